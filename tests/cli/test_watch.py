"""`windstream watch`: showing, training and scoring."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.support.watch import add_row
from windstream.cli import windstream
from windstream.model.errors import WindstreamError
from windstream.watch import training


@pytest.fixture
def run(database, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url})
    return lambda line: runner.invoke(windstream, line, catch_exceptions=False)


def lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_each_report_gets_a_probability_with_its_drivers_and_cautions(run, pipeline):
    add_row(pipeline, 60, [30])
    day = "watch sxcc --from 2024-01-02 --to 2024-01-02"
    rows = lines(run(f"{day} --json"))
    assert [row["time"] for row in rows] == [f"2024-01-02T{hour:02}:00:00Z" for hour in range(24)]
    assert {row["station"] for row in rows} == {"SXCC"}
    lower = lines(run(f"{day} --json --threshold 36km/h"))
    assert lower[7]["threshold_ms"] == 10
    assert lower[7]["probability"] > rows[7]["probability"] > rows[3]["probability"]

    shown = run(f"{day} --threshold 10").output
    assert "SXBB (48 km W, 22.1 m/s)" in shown
    assert "never scored in this region on this kind of station" in shown
    assert "does not replace official warnings" in shown
    assert "no report with a wind in that period" in run("watch SXCC --from 2025-01-01").output
    assert "must be greater than 0" in run("watch SXCC --threshold 0").output


@pytest.mark.slow
def test_training_and_scoring_on_an_own_archive(run, pipeline, monkeypatch):
    monkeypatch.setattr(training, "_NETWORKS", 1)
    add_row(pipeline, 40 * 24, list(range(30, 950, 31)))
    run("watch train --to 2024-01-28 --without SXEE -o mine.json")
    trained = json.loads(Path("mine.json").read_text())["training"]
    assert (trained["stations"], trained["last"]) == (
        ["SXAA", "SXBB", "SXCC", "SXDD"],
        "2024-01-28T23:00:00Z",
    )
    last_hour = "watch SXCC --from 2024-02-10 --json"
    assert "never_scored" in lines(run(f"{last_hour} --model mine.json"))[0]["cautions"]

    result = run("watch score --model mine.json --save mine.json --without SXEE -o score.png --json")
    [score] = lines(result)
    [compared] = [each for each in score["comparisons"] if each["probability"] == 0.5]
    assert score["onsets"] == 4 * 9  # only the lines after the training period
    assert compared["model"]["foreseen"] >= 0.75  # nothing announces a line to the westernmost station
    assert compared["model"]["came_true"] > 0.5 > compared["own_gust"]["came_true"]
    assert "that the model was trained on" in result.stderr
    assert Path("score.png").read_bytes().startswith(b"\x89PNG")

    Path("windstream.toml").write_text('[watch]\nmodel = "mine.json"\n')
    assert lines(run(last_hour))[0]["cautions"] == []
    assert "onsets foreseen" in run("watch score --stations SXCC").output
    for line, problem in {
        "watch score --to 2024-01-20 --stations SXCC": "the model was trained on these reports",
        "watch score --stations SXCC --save other.json": "needs 30 onsets",
        "watch score --stations SXCC --threshold 40": "no gust reached 40.0 m/s",
    }.items():
        with pytest.raises(WindstreamError, match=problem):
            run(line)


def test_what_cannot_be_done_is_explained(run, pipeline):
    add_row(pipeline, 30, [])
    Path("notes.json").write_text("{")
    for line, problem in {
        "watch NONE": "there is no station 'NONE'",
        "watch SXCC --model lost.json": "cannot read the watch model lost.json",
        "watch SXCC --model notes.json": "notes.json is not a watch model",
        "watch train -o mine.json": "too few gusts",
        "watch train -o mine.json --from 2030-01-01": "no observations in that period",
        "watch train -o mine.json --without NONE": "there is no station 'NONE'",
        "watch train -o nowhere/mine.json": "cannot write nowhere/mine.json",
    }.items():
        with pytest.raises(WindstreamError, match=problem):
            run(line)
    assert not Path("mine.json").exists()
