"""Data that a release stored opens whole in today's code."""

from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pytest

from tests.release.facts import RELEASES
from tests.release.kept import expected, kept_rows, lasting, listed_rows, losses, without
from tests.release.usage import InProcess
from tests.support.database import embedded_database
from tests.support.release import Released, released_source
from tests.support.timescale import Timescale

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def assert_whole(released, present):
    assert all(released.values()), "the release's data has no rows of some kind"
    if lost := losses(released, present):
        pytest.fail("\n".join(lost[:20]), pytrace=False)


def assert_decisions_apply(installation):
    days = ("--from", "2024-03-06", "--to", "2024-03-08")
    winds = {row["time"]: row for row in installation.json("observations", "SBGR", *days)}
    verdicts = {row["report_time"]: row["verdict"] for row in installation.json("events", "SBGR", *days)}
    assert winds["2024-03-06T06:00:00Z"]["speed_ms"] == 4
    assert winds["2024-03-06T08:00:00Z"]["quality"] == "rejected"
    assert winds["2024-03-06T09:00:00Z"]["direction_deg"] == 140  # the revision's
    assert winds["2024-03-06T10:00:00Z"]["quality"] == "good"  # rejected, and that undone
    assert verdicts["2024-03-06T12:00:00Z"] == "synoptic"


def test_its_backup_restores_and_rebuilds(release, tmp_path, database_url):
    today, contents = InProcess(tmp_path, database_url=database_url), expected(release)
    today.run("restore", release / "archive.backup")
    assert_whole(contents["tables"], kept_rows(database_url))
    assert_whole(contents["listings"], listed_rows(today))
    assert_decisions_apply(today)

    today.run("rebuild", "--jobs", 1)
    assert_whole(lasting(contents["tables"]), kept_rows(database_url))
    assert_whole(lasting(contents["listings"]), listed_rows(today))
    assert_decisions_apply(today)


def test_its_raw_export_imports(release, tmp_path, database_url):
    today, tables = InProcess(tmp_path, database_url=database_url), expected(release)["tables"]
    today.run("import", release / "archive.jsonl.gz", "--jobs", 1)
    exported = {name: tables[name] for name in ("stations", "origins", "reports")}
    assert_whole(exported | {"decisions": without(tables["decisions"], "id")}, kept_rows(database_url))
    assert_decisions_apply(today)


@pytest.mark.slow
@pytest.mark.parametrize("database", ["embedded", "timescaledb"])
def test_its_data_folder_is_upgraded_in_place(release, database):
    commit = (release / "commit").read_text().strip()
    with ExitStack() as stack:
        # Not tmp_path: any other pytest that starts closes its parent to the server's own user.
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="windstream-")))
        settings = {"database_url": stack.enter_context(Timescale()).url} if database == "timescaledb" else {}
        old, today = Released(folder, commit, **settings), InProcess(folder, **settings)
        assert str(released_source(commit)) in old.python("import windstream; print(windstream.__file__)")
        old.run("restore", release / "archive.backup")
        with old.start():  # the service sets up more than the commands do
            old.post("/api/v1/reports", {"station": "OLD", "time": "2024-03-09T12:00:00Z", "speed_ms": 5})
        url = settings.get("database_url") or stack.enter_context(embedded_database(folder / "data"))
        if database == "timescaledb":
            _compress_if_licensed(url)
        tables, listings = kept_rows(url), expected(release)["listings"]
        assert_whole(lasting(expected(release)["tables"]), tables)

        [status] = today.json("status")  # any command migrates
        assert bool(status["archive"]["timescaledb"]) == (database == "timescaledb")
        assert_whole(tables, kept_rows(url))
        assert_decisions_apply(today)

        with today.start():
            today.post("/api/v1/reports", {"station": "OLD", "time": "2024-03-09T13:00:00Z", "speed_ms": 6})
            assert today.stop() == 0
        today.run("rebuild", "--jobs", 1)
        assert_whole(lasting(tables), kept_rows(url))
        assert_whole(lasting(listings), listed_rows(today))
        assert_decisions_apply(today)
        speeds = [row["speed_ms"] for row in today.json("observations", "OLD", "--from", "2024-03-09")]
        assert sorted(speeds) == [5, 6]


def _compress_if_licensed(url):
    """As the server's background job would have by now. Some changes of schema fail on a compressed chunk."""
    with psycopg.connect(url) as connection:
        if connection.execute("SHOW timescaledb.license").fetchone() == ("timescale",):
            assert connection.execute("SELECT compress_chunk(c) FROM show_chunks('reports') AS c").fetchall()
