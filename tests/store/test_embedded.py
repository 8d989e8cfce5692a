import os
import signal

import psycopg
import pytest

from tests.support.service import eventually
from windstream.model.errors import WindstreamError
from windstream.settings import Settings
from windstream.store import stations
from windstream.store.database import DatabaseUnavailableError
from windstream.store.embedded import EmbeddedServer
from windstream.store.opening import open_database


@pytest.mark.parametrize("name", ["São Paulo's; data", "a,b", "long" * 30])
def test_the_last_holder_stops_the_server(tmp_path, name):
    first, second = (
        EmbeddedServer(tmp_path / name),
        EmbeddedServer(tmp_path / name),
    )
    url = first.start()
    assert second.start() == url
    first.release()
    psycopg.connect(url).close()
    second.release()
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(url)


def test_a_server_that_dies_is_started_again(tmp_path):
    with open_database(Settings(data_dir=tmp_path)) as database:
        pid = int((tmp_path / "postgres/postmaster.pid").read_text().split()[0])
        os.kill(pid, signal.SIGQUIT)
        eventually(lambda: not (tmp_path / "postgres/postmaster.pid").exists())

        def answer():
            try:
                return database.run(stations.require, "SBGR")
            except DatabaseUnavailableError:
                return None

        assert eventually(answer).state == "SP"


def test_a_folder_that_cannot_be_used_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(WindstreamError, match=r"cannot use the data folder .*WINDSTREAM_DATA_DIR"):
        EmbeddedServer(tmp_path / "file" / "data")
