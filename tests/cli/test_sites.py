"""`windstream sites` and `alerts replay --site`, in this process."""

import json

import pytest
from click.testing import CliRunner

from tests.support.alerting import HOUR, NOON, Scene, breeze, squall
from tests.support.database import empty_database
from windstream.cli import windstream


@pytest.fixture
def run(database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    monkeypatch.setenv("WINDSTREAM_ALERTS__WEBHOOK_URL", "http://127.0.0.1:9/")
    return lambda *arguments: CliRunner().invoke(windstream, [str(each) for each in arguments])


def rows(result):
    assert result.exit_code == 0, result.output or result.exception
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_add_set_show_and_remove(run):
    [site] = rows(
        run("sites", "add", "crane-7", "--at", "-23.5,-46.6", "--radius", 30, "--warning", "55km/h", "--json")
    )
    assert (site["geometry"]["coordinates"], site["warning_ms"]) == ([-46.6, -23.5], pytest.approx(55 / 3.6))
    line = ("--line", "-23.5, -46.6; -23.0, -47.1")
    [changed] = rows(
        run("sites", "set", "crane-7", *line, "--channel", "webhook", "--page-watches", "true", "--json")
    )
    assert (changed["shape"], changed["channels"], changed["page_watches"]) == ("line", ["webhook"], True)
    assert changed["warning_ms"] == site["warning_ms"]
    assert rows(run("sites", "set", "crane-7", "--channels", "all", "--json"))[0]["channels"] is None
    assert "GUARULHOS" in run("sites", "show", "crane-7").stdout
    assert "is the unit missing?" in run("sites", "set", "crane-7", "--warning", 55).stderr
    assert "give a setting or a place" in str(run("sites", "set", "crane-7").exception)
    assert rows(run("sites", "remove", "crane-7", "--why", "dismantled", "--json"))[0]["why"] == "dismantled"
    assert rows(run("sites", "--json")) == []
    assert len(rows(run("sites", "log", "crane-7", "--json"))) == 5


def test_imported_sites_and_their_log_are_in_a_backup(run, tmp_path, server_url, monkeypatch):
    (tmp_path / "sites.csv").write_text("name,lat,lon\nport,-24,-46.3\n")
    assert rows(run("sites", "import", "sites.csv", "--all-clear", "1h", "--json"))[0]["added"] == ["port"]
    before = [rows(run("sites", each, "--json")) for each in ("list", "log")]
    assert before[0][0]["all_clear_minutes"] == 60
    assert run("backup", "sites.backup").exit_code == 0
    with empty_database(server_url) as url:
        monkeypatch.setenv("WINDSTREAM_DATABASE_URL", url)
        assert run("restore", "sites.backup").exit_code == 0
        assert [rows(run("sites", each, "--json")) for each in ("list", "log")] == before


def test_replay_tells_how_often_a_site_would_have_been_paged(run, database, settings):
    Scene(database, settings).receive(*breeze(NOON - HOUR), squall(NOON, 44), live=False)
    run("sites", "add", "crane-7", "--at", "-23.5,-46.6")
    replay = ("alerts", "replay", "--site", "crane-7")
    result = run(*replay, "--rule", "default")
    assert "at SBGR GUARULHOS, 15 km NE of the site" in result.stdout
    assert "Pages: 1." in result.stderr
    assert "--rule is ignored" in result.stderr
    assert "No alert would have fired" in run(*replay, "--warning", "50kt").stderr
    assert "No station in reach has data" in run(*replay, "--from", "2025-01-01").stderr
    assert "not both" in run(*replay, "SBGR").output
