"""`windstream alerts`, in this process."""

import json

import pytest
from click.testing import CliRunner

from tests.support.alerting import HOUR, NOON, breeze, squall
from tests.support.receiver import Receiver
from windstream.cli.alerts import command
from windstream.model.errors import WindstreamError


@pytest.fixture
def run(database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    return lambda *arguments: CliRunner().invoke(command, [str(each) for each in arguments])


def rows(result):
    assert result.exit_code == 0, result.output or result.exception
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_list_show_and_acknowledge(scene, run):
    scene.receive(*breeze(NOON - HOUR), squall(NOON, 44))
    [alert] = rows(run("--json"))
    assert rows(run("--json", "list", "--station", "sbgr")) == [alert]
    assert rows(run("list", "--state", "resolved", "--json")) == []
    assert rows(run("acknowledge", alert["id"], "--who", "ops", "--json"))[0]["acknowledged_by"] == "ops"
    shown = run("show", alert["id"]).stdout
    for part in ("firing, acknowledged", squall(NOON, 44).body, "[WARNING] SBGR", "waiting"):
        assert part in shown


def test_silence_and_unsilence(run):
    assert "or else give --all" in run("silence", "--for", "2h", "--why", "work").output
    assert "not a length of time" in run("silence", "--all", "--for", "2", "--why", "work").output
    [made] = rows(run("silence", "--station", "sbgr", "--for", "2h", "--why", "work", "--json"))
    assert rows(run("silences", "--json")) == [made]
    assert "SBGR" in run("unsilence", made["id"]).stdout
    assert rows(run("silences", "--json")) == []


def test_replay_tries_another_level_and_sends_nothing(scene, run):
    reports = (*breeze(NOON - HOUR), squall(NOON, 44), *breeze(NOON + 8 * HOUR), squall(NOON + 12 * HOUR, 35))
    scene.receive(*reports, live=False)
    assert [row["gust_ms"] for row in rows(run("replay", "--json"))] == [22.64]
    assert [row["gust_ms"] for row in rows(run("replay", "SBGR", "--warning", "35kt", "--json"))] == [
        22.64,
        18.01,
    ]
    assert rows(run("replay", "--from", "2024-03-07", "--json")) == []
    assert "no rule 'cranes'" in str(run("replay", "--rule", "cranes").exception)
    assert scene.alerts() == scene.sent() == []


def test_replay_warns_of_a_level_that_the_rule_does_not_use(scene, run, tmp_path):
    rules = '[[alerts.rules]]\nname = "rare"\nkinds = ["rare_gust"]\n[[alerts.rules]]\nname = "all"\n'
    (tmp_path / "windstream.toml").write_text(rules)
    assert "--warning is ignored" in run("replay", "--rule", "rare", "--warning", "35kt").stderr
    for arguments in (["--warning", "35kt"], ["--rule", "rare"], ["--rule", "all", "--warning", "20"]):
        result = run("replay", *arguments)
        assert (result.exit_code, "ignored" in result.stderr) == (0, False)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("list --kind gust", "'--kind': choose from high_gust"),
        ("failures --limit 1001", "'--limit': must be less than or equal to 1000"),
        ("silence --all --for 0m --why work", "'--for': '0m' is not a length of time"),
        ("replay --warning 1kt", "'--warning': must be greater than"),
    ],
)
def test_a_wrong_option_is_named(run, line, complaint):
    assert complaint in run(*line.split()).stderr


def test_each_channel_is_tried_and_a_dead_one_fails_the_command(run, monkeypatch):
    assert "no channel is set up" in str(run("test").exception)
    with Receiver() as receiver:
        monkeypatch.setenv("WINDSTREAM_ALERTS__WEBHOOK_URL", receiver.url)
        monkeypatch.setenv("WINDSTREAM_ALERTS__CHANNELS__DEAD__URL", Receiver().url)
        result = run("test", "--json")
    outcomes = {row["channel"]: row["error"] for row in map(json.loads, result.stdout.splitlines())}
    assert outcomes == {"webhook": None, "dead": "cannot connect: Connection refused"}
    assert isinstance(result.exception, WindstreamError)
    assert [request.json["type"] for request in receiver.requests] == ["alert.test"]
