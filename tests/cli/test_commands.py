"""The commands of the archive, as a person uses them."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tests.support.reports import DOWNBURST, SPIKE, afternoon, feed
from tests.support.service import Windstream
from windstream import cli
from windstream.model.errors import WindstreamError
from windstream.store import listings


@pytest.fixture
def say(pipeline, database_url, monkeypatch):
    feed(pipeline, afternoon("SBGR", SPIKE) + afternoon("SBPA", DOWNBURST))
    feed(pipeline, afternoon("SBCT", "270047KT 2000 +TSRA FEW030CB 19/18 Q1016"))
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)

    def run(line, *more, status=0):
        result = CliRunner().invoke(cli.windstream, [*line.split(), *more], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


def test_listings_are_readable_tables(say):
    assert len(say("observations sbgr --from 2024-03-10T11:00 --to 2024-03-10").splitlines()) == 2 + 13
    assert "2024-03-10 12:00      29.8  non_synoptic  yes" in say("events SBPA --min-gust 50kt")
    assert "no such events" in say("events SBPA --verdict suspect")
    assert "METAR SBGR 101200Z 09058KT" in say("observations SBGR --versions")
    assert "3 stations, 2024-03-10 to 2024-03-11 00:00" in say("status")


def test_review_from_queue_to_log(say):
    queue = say("review")
    assert "270047KT" in queue
    assert "is suspect" in queue
    say("review accept SBCT 2024-03-10T12:00 --candidate 1 --why", "read the tower log")
    say("review correct SBGR 2024-03-10T12:00 --speed 8kt --who observer --why typo")
    say("review overrule SBPA 2024-03-10T12:00 --verdict synoptic --why front")
    assert "Nothing waits" in say("review")
    assert "speed_ms=4.1" in say("review log --station SBGR")
    say("rebuild")
    assert "  synoptic" in say("events SBPA --min-gust 25")


def test_a_reversed_range_is_refused(say):
    for listing in ("events SBPA", "observations SBPA", "observations SBPA --versions"):
        assert "'--from': is later" in say(f"{listing} --from 2024-03-11 --to 2024-03-10", status=2)
        assert "2024-03-10 12:00" in say(f"{listing} --from 2024-03-10T12:00 --to 2024-03-10T12:00")


def test_verdicts_are_repeated_or_joined_by_commas(say):
    found = say("events SBPA --verdict non_synoptic --verdict suspect")
    assert "non_synoptic" in found
    assert say("events SBPA --verdict suspect,non_synoptic") == found
    assert "choose from synoptic, non_synoptic" in say("events SBPA --verdict windy", status=2)


def test_a_listing_longer_than_one_read_is_whole(say, monkeypatch):
    lines = ("observations SBGR --json", "events SBPA --json")
    whole = [say(line) for line in lines]
    monkeypatch.setattr(listings, "_ROWS_PER_READ", 1)
    assert [say(line) for line in lines] == whole


def test_options_before_a_review_subcommand_earn_a_warning(say):
    warned = say("review --station SBGR --limit 5 --json log")
    for option in ("--station", "--limit", "--json"):
        assert f"{option} is ignored: the options of `log` go after its name" in warned
    assert "ignored" not in say("review log --station SBGR --limit 5 --json")


def test_no_gust_removes_only_what_is_not_given(say):
    correct = "review correct SBPA 2024-03-10T12:00 --why typo --no-gust --gust 40"
    assert "ignored" not in say(correct)
    wind = json.loads(say("review log --json"))["wind"]
    assert (wind["gust_ms"], wind["peak_ms"]) == (40, None)
    assert "--no-gust is ignored" in say(f"{correct} --peak 41")


def test_a_bad_decision_names_the_cause(say):
    assert "'TIME': 'noon' is not a time" in say("review reject SBGR noon --why typo", status=2)
    with pytest.raises(WindstreamError, match="no candidate 9"):
        say("review accept SBCT 2024-03-10T12:00 --candidate 9 --why log")


def test_a_station_can_be_renamed(say):
    assert "My airport" in say("stations set SBGR --name", "My airport")
    assert "SBGR" in say("stations --search airport")


def test_every_command_has_help():
    for name in cli.COMMANDS:
        result = CliRunner().invoke(cli.windstream, [name, "--help"])
        assert (result.exit_code, result.output[:6]) == (0, "Usage:"), name


@pytest.mark.parametrize("arguments", [["--help"], ["decode", "SBGR 101200Z 09005KT CAVOK"]])
def test_light_commands_load_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "windstream", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "scipy", "psycopg", "aiohttp"}


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("log_levle = 'info'", "there is no setting log_levle"),
        ("[web]\nport = 'eighty'", "setting web.port"),
        ("[web", "windstream.toml is not valid TOML"),
        ("database_url = 'postgresql://me:hunter2@127.0.0.1:1/x'", "the database is not available"),
    ],
)
def test_a_wrong_setting_gets_one_line(tmp_path, toml, message):
    windstream = Windstream(tmp_path)
    del windstream.environment["WINDSTREAM_WEB__PORT"]
    (tmp_path / "windstream.toml").write_text(toml)
    result = windstream.run("status", check=False)
    [line] = result.stderr.splitlines()
    assert (result.returncode, message in line, "hunter2" in line) == (1, True, False)
