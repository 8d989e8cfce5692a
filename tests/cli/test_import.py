"""`windstream import` on tables that need options."""

import json

import pytest
from click.testing import CliRunner

from tests.support.files import LOGGER, PORTAL
from windstream import cli

SETTLED = ["--station", "M1", "--unit", "km/h", "--timezone", "America/Sao_Paulo"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "logger.csv").write_text(LOGGER)
    (tmp_path / "portal.csv").write_text(PORTAL)
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(cli.windstream, list(map(str, arguments)), catch_exceptions=False)


def gusts(result):
    return [(row["time"], row["gust_ms"]) for row in map(json.loads, result.stdout.splitlines())]


def test_a_dry_run_shows_what_import_stores_and_rebuild_keeps(folder, pipeline, database_url, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    listing = ["observations", "M1", "--from", "2024-03-19", "--to", "2024-03-20", "--json"]
    expected = [("2024-03-19T15:00:00Z", 5.97), ("2024-03-19T15:10:00Z", 5.06)]
    assert gusts(run("import", folder / "logger.csv", *SETTLED, "--dry-run", "--json")) == expected

    imported = run("import", folder / "logger.csv", *SETTLED, "--month", "2024-03", "--json")
    assert json.loads(imported.stdout)["new"] == 2
    assert "gust from 'gust', in km/h" in imported.stderr
    assert [line.split()[1] for line in imported.stderr.splitlines() if "is ignored" in line] == ["--month"]
    assert run("rebuild", "M1").exit_code == 0
    assert sorted(gusts(run(*listing))) == expected


def test_a_dry_run_needs_no_database_and_fails_as_the_import_would(folder, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_DATA_DIR", str(folder / "data"))
    result = run("import", folder, "--dry-run")
    assert result.exit_code == 1
    assert "A999     2021-10-13 00:00" in result.stdout
    assert "logger.csv: it names no station" in result.stderr
    assert not (folder / "data").exists()


def test_an_option_earns_a_warning_only_if_no_file_needed_it(folder):
    more = ["--date-order", "dmy", "--columns", "gust=gust", "--dry-run"]
    alone = run("import", folder / "portal.csv", *SETTLED, *more).stderr
    assert all(
        f"--{name} is ignored" in alone for name in ("station", "unit", "timezone", "date-order", "columns")
    )
    both = run("import", folder, *SETTLED, *more)
    assert both.stderr.count("is ignored") == 1
    assert "A999     2021-10-13 00:00      225.0        9.1       26.4" in both.stdout
