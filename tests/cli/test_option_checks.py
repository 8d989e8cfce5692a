"""Commands that move data refuse a reversed time range, and warn of options that have no effect."""

import pytest
from click.testing import CliRunner

from windstream import cli


@pytest.fixture
def run(database, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    return lambda line: CliRunner().invoke(cli.windstream, line.split(), catch_exceptions=False)


# No source knows NOWHERE, so the backfill could contact nothing even if the range were accepted.
@pytest.mark.parametrize("command", ["export", "backfill NOWHERE", "alerts replay"])
def test_a_reversed_range_is_refused(run, command):
    result = run(f"{command} --from 2024-02-01 --to 2024-01-01")
    assert result.exit_code == 2
    assert "'--from': is later than" in result.stderr


@pytest.mark.parametrize("option", ["--json", "--overwrite"])
def test_a_piped_backup_warns_of_options_for_a_file(run, option):
    piped = run(f"backup - {option}")
    assert f"{option} is ignored" in piped.stderr
    assert piped.stdout_bytes.startswith(b"\x1f\x8b")
    assert "ignored" not in run(f"backup wind.backup {option}").stderr
