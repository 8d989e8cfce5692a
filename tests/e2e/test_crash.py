"""kill -9 in mid-stream costs nothing, on the embedded database."""

import signal
from datetime import UTC, datetime

import pytest

from tests.support.database import tables
from tests.support.service import Windstream, eventually
from windstream import formats
from windstream.model.reports import RawReport
from windstream.pipeline.batch import Pipeline
from windstream.settings import Settings
from windstream.store import archive, pending, pending_verdicts
from windstream.store.opening import open_database

pytestmark = [pytest.mark.realdata, pytest.mark.slow]


def test_tables_after_kill_9_equal_those_of_an_undisturbed_run(tmp_path, shared, database, settings):
    options = formats.ReadOptions(datetime(2026, 1, 1, tzinfo=UTC))
    paths = sorted((shared / "data/metar/isd").glob("SB*_201[0-2]*"))
    reports = [
        item for path in paths for item in formats.read_path(path, options) if isinstance(item, RawReport)
    ]
    database.run(archive.append, reports, live=True)
    Pipeline(database, settings).drain(live=True)

    embedded = Settings(data_dir=tmp_path / "data")
    with Windstream(tmp_path) as service, open_database(embedded, for_reports=True) as disturbed:

        def waiting():
            return disturbed.run(pending.backlog)["live"]

        disturbed.run(archive.append, reports, live=True)
        for _ in range(2):
            before = waiting()
            service.start(ready=False)
            eventually(lambda before=before: waiting() < before)
            service.stop(signal.SIGKILL)
            assert waiting() > 0
        service.start()
        eventually(lambda: not waiting() and not disturbed.run(pending_verdicts.any_waiting, live=True))
        assert tables(disturbed) == tables(database)
        undisturbed = Windstream(tmp_path / "other", database_url=settings.database_url.get_secret_value())
        assert service.json("fits", "SBGR") == undisturbed.json("fits", "SBGR")


def test_a_restart_attaches_to_the_server_that_outlived_the_kill_and_sigterm_stops_all(tmp_path):
    pid_file = tmp_path / "data/postgres/postmaster.pid"
    with Windstream(tmp_path) as service:
        now = datetime.now(UTC)
        service.start().post("/api/v1/reports", f"METAR SBGR {now:%d%H%M}Z 09005KT CAVOK 25/18 Q1012")
        service.stop(signal.SIGKILL)
        server = pid_file.read_text().split()[0]
        service.start()
        assert pid_file.read_text().split()[0] == server
        assert eventually(lambda: service.json("observations", "SBGR"))[0]["speed_ms"] == 2.57
        assert service.stop() == 0
    assert not pid_file.exists()
    assert "Traceback" not in service.log
