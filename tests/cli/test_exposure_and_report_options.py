"""How `windstream exposure` and `report` read their options."""

import getpass
import json

import pytest
from click.testing import CliRunner

from windstream.analysis.design_report import ReportOptions
from windstream.cli import windstream


@pytest.fixture
def run(database, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url})
    return lambda line: runner.invoke(windstream, line, catch_exceptions=False)


def test_an_edit_changes_only_the_fields_that_are_given(run):
    def edit(options):
        era = json.loads(run(f"exposure set SBGR --from 2020-01-01 --why survey --json {options}").stdout)
        return era["height_m"], era["terrain"], era["gust_s"], era["recorder_s"]

    assert edit("--height 6 --terrain II.5 --gust-duration 5 --recorder 1") == (6, [2.5], 5, 1)
    assert edit("--height 8") == (8, [2.5], 5, 1)
    assert edit("--gust-duration 3") == (8, [2.5], 3, 1)
    assert edit("--height 9 --clear") == (9, [], 3, 0)


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        (
            "exposure set SBGR --from 2020-01-01 --why x --terrain VI",
            "'--terrain': 'VI' is no terrain category",
        ),
        ("exposure set SBGR --from 2020-01-01 --why x --height nan", "'--height': must be a finite number"),
        ("exposure remove SBGR --why x", "Missing option '--from'"),
        ("exposure roughness SBGR --min-speed fast", "'--min-speed'"),
    ],
)
def test_a_wrong_value_names_its_option(run, line, problem):
    result = run(line)
    assert result.exit_code == 2
    assert problem in result.stderr


def test_a_user_with_no_login_name_is_asked_for_one(run, monkeypatch):
    def no_login():
        raise KeyError("uid not found")

    monkeypatch.setattr(getpass, "getuser", no_login)
    edit = "exposure set SBGR --from 2020-01-01 --height 6 --why survey"
    assert "say who you are with --who" in run(edit).stderr
    assert run(f"{edit} --who ana").exit_code == 0


def test_a_report_warns_only_of_options_that_none_of_its_methods_reads(run):
    assert ReportOptions(return_periods=(1, 50)).ignored() == {}
    said = run("report SBGR --threshold 30kt --threshold-rule rate --robustness 3 --year-start 7").stderr
    assert [line.split()[1] for line in said.splitlines() if "is ignored" in line] == ["--threshold-rule"]
