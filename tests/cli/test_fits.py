"""`windstream fits` and `windstream health`."""

import json

import pytest
from click.testing import CliRunner

from tests.support.health import add_history
from windstream.cli import windstream


@pytest.fixture
def run(database, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    add_history(database, "SBGR")
    runner = CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url})
    return lambda line: runner.invoke(windstream, line)


def test_fits_as_tables_and_json(run):
    lines = [json.loads(line) for line in run("fits sbgr --to 2023-12-31 --json").stdout.splitlines()]
    assert [(fit["storm_type"], fit["years"]) for fit in lines][-1] == ("mixed", 2.34)
    level = next(level for level in lines[-1]["levels"] if level["return_period"] == 50)
    table = run("fits SBGR --to 2023-12-31").stdout
    assert f"{level['gust_ms']:.1f} ({level['lower_ms']:.1f} to {level['upper_ms']:.1f})" in table
    assert "too few valid years" in run("fits SBGR --to 2022-01-01").output
    sectors = [
        json.loads(line) for line in run("fits SBGR --directions --sectors 4 --json").stdout.splitlines()
    ]
    assert [sector["direction_deg"] for sector in sectors] == [0, 90, 180, 270]
    assert "1.00" in run("fits SBGR --directions --sectors 4").stdout
    assert "takes only --limit" in run("fits SBGR --history --method gev").output


def test_an_override_shows_in_health_and_in_the_history(run):
    shown = run(
        "health SBGR --exclude --from 2024-01-01 --to 2024-01-31 --who ops --why 'a crane\x1b[2J'"
    ).stdout
    assert "2.41 valid years, and 0.08 excluded" in shown
    assert "a crane" in shown
    assert "\x1b" not in shown
    assert "Periods left out: 1" in run("fits SBGR").output
    undone = json.loads(run("health SBGR --undo --from 2024-01-01 --why mistake --json").stdout)
    assert [override["action"] for override in undone["overrides"]] == ["undo", "exclude"]
    assert "exclusions" in run("fits SBGR --history").stdout

    assert "needs one of" in run("health SBGR --exclude --keep --from 2024-01-01 --why both").output
    assert "needs one of" in run("health SBGR --exclude --from 2024-01-01").output
    assert "is later than" in run("health SBGR --keep --from 2024-02-01 --to 2024-01-01 --why x").output
