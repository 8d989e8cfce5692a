"""`windstream export`, as a person uses it."""

import json
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from windstream import cli
from windstream.exports import observations_frame
from windstream.model.errors import WindstreamError
from windstream.store import extracts


@pytest.fixture
def run(archive, monkeypatch, tmp_path):
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", archive.settings.database_url.get_secret_value())
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(cli.windstream, ["export", *line.split()], catch_exceptions=False)


def test_to_standard_output(run):
    assert (
        len(run("sbpa SBGR sbpa --from 2024-03-10T12:00 --to 2024-03-10").stdout.splitlines()) == 1 + 2 * 12
    )
    assert '"non_synoptic"' in run("SBPA --events").stdout
    assert run("SBPA --format raw").stdout.startswith('{"windstream_raw_export":1')
    assert "no observations to export" in run("SBPA --from 2025-01-01").output


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ("A.NC", b"\x89HDF"),
        ("a.parquet", b"PAR1"),
        ("a.jsonl.gz", b"\x1f\x8b"),
        ("a.x --format parquet", b"PAR1"),
    ],
)
def test_the_format_comes_from_the_name_or_the_option(run, options, start):
    summary = json.loads(run(f"SBGR --json -o {options}").stdout)
    [file] = Path().iterdir()
    assert (summary["rows"], summary["bytes"], summary["simulated"]) == (25, file.stat().st_size, False)
    assert file.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-o a.xlsx", "does not tell the format"),
        ("--format netcdf", "netcdf needs a file"),
        ("--format parquet -o a.gz", "parquet needs a file"),
        ("--events -o a.jsonl", "drop --events"),
        ("NOWHERE -o a.nc", "no station 'NOWHERE'"),
        ("NOWHERE -o a.jsonl", "no station 'NOWHERE'"),
        ("-o no/a.csv", "cannot write no/a.csv: No such file"),
    ],
)
def test_a_wrong_request_gets_one_line_and_leaves_nothing(run, line, message):
    with pytest.raises(WindstreamError, match=message):
        run(line)
    assert not list(Path().iterdir())


def test_overwrite_is_ignored_with_a_warning_on_standard_output(run):
    assert "--overwrite is ignored" in run("SBGR --overwrite").stderr
    assert "ignored" not in run("SBGR --overwrite -o a.csv").stderr


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.nc"])
def test_an_old_file_gives_way_only_when_told_and_to_a_whole_one(run, monkeypatch, name):
    Path(name).write_bytes(b"old")
    with pytest.raises(WindstreamError, match="--overwrite"):
        run(f"-o {name}")

    def fail(*_):
        raise WindstreamError("the database went away")

    with monkeypatch.context() as broken:
        broken.setattr(extracts, "current_reports", fail)
        with pytest.raises(WindstreamError, match="went away"):
            run(f"-o {name} --overwrite")
    assert [file.read_bytes() for file in Path().iterdir()] == [b"old"]
    run(f"-o {name} --overwrite")
    assert Path(name).stat().st_size > 1000


def test_a_missing_extra_is_named(run, monkeypatch):
    for module in ("pandas", "netCDF4", "pyarrow.parquet"):
        monkeypatch.setitem(sys.modules, module, None)
    for extra, attempt in {
        "parquet": lambda: run("-o a.parquet"),
        "netcdf": lambda: run("-o a.nc"),
        "pandas": lambda: observations_frame("SBPA"),
    }.items():
        with pytest.raises(WindstreamError, match=rf"pip install 'windstream\[{extra}\]'"):
            attempt()
    assert run("SBPA -o a.csv").exit_code == 0
