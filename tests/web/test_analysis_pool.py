"""Heavy routes: stand-ins that spin, allocate or crash, on the real server."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from unittest.mock import patch

import psutil

from tests.support.api import Api
from tests.support.service import eventually
from windstream.web import analysis_pool, server
from windstream.web.endpoints import ROUTES
from windstream.web.routing import API, Route


def spin(call):
    (call.settings.data_dir / f"{os.getpid()}.pid").touch()
    while True:
        pass


def allocate(call):
    return {"bytes": len(bytearray(600 * 2**20))}


def crash(call):
    os.kill(os.getpid(), signal.SIGKILL)


def divide(call):
    return {"ratio": 1 / 0}


def identify(call):
    print("noise")
    return {"pid": os.getpid()}


STAND_INS = [Route(f"{API}/{f.__name__}", f, heavy=True) for f in (spin, allocate, crash, divide, identify)]


@contextmanager
def serving(database, settings, **limits):
    api = Api(database, settings, **{"analysis_workers": 1} | limits)
    settings.data_dir.mkdir(exist_ok=True)

    with patch.object(server, "ROUTES", (*ROUTES, *STAND_INS)), api:
        yield api


def send(api, path):
    client = api.connect()
    client.request("GET", f"{API}/{path}")
    return closing(client)


def spinning(settings):
    """The workers that have begun to spin, and still live."""
    return [pid for file in settings.data_dir.glob("*.pid") if psutil.pid_exists(pid := int(file.stem))]


def test_analyses_hold_up_no_other_route_and_end_when_their_clients_leave(database, settings):
    with serving(database, settings) as api:
        with ExitStack() as clients:
            for _ in range(5):
                clients.enter_context(send(api, "spin"))
            eventually(lambda: spinning(settings))
            assert api.get("alerts")["items"] == []
            assert len(spinning(settings)) == 1
        eventually(lambda: not spinning(settings), 5)
        assert api.get("identify")["pid"] != os.getpid()


def test_stopping_ends_the_analyses_and_tells_their_clients(database, settings):
    with serving(database, settings) as api, send(api, "spin") as running, send(api, "spin") as waiting:
        eventually(lambda: spinning(settings))
        api.stop()
        assert [client.getresponse().status for client in (running, waiting)] == [503, 503]
        assert not spinning(settings)


def test_the_limits_of_time_and_of_the_queue_are_named(database, settings, monkeypatch):
    monkeypatch.setattr(analysis_pool, "MOST_WAITING", 0)
    with serving(database, settings, analysis_timeout_s=2) as api, ThreadPoolExecutor(2) as clients:
        slow, refused = sorted(clients.map(api.request, ["GET"] * 2, ["spin"] * 2), key=lambda r: r.status)
        assert (slow.status, refused.status) == (422, 429)
        assert "over 2 s (web.analysis_timeout_s)" in slow.body["error"]
        assert refused.headers["Retry-After"]
        assert not spinning(settings)


def test_a_worker_is_reused_until_it_runs_out_of_memory_dies_or_idles(
    database, settings, caplog, monkeypatch
):
    with serving(database, settings, analysis_memory_mb=512) as api:
        first = api.get("identify")
        assert api.request("GET", "divide").status == 500
        assert "ZeroDivisionError" in caplog.text
        assert api.request("GET", "stations/NONE/fits").status == 404
        assert api.get("identify") == first

        too_big = api.request("GET", "allocate")
        assert too_big.status == 422
        assert "over 512 MB (web.analysis_memory_mb)" in too_big.body["error"]
        assert not psutil.pid_exists(first["pid"])
        assert api.request("GET", "crash").status == 503

        monkeypatch.setattr(analysis_pool, "_IDLE_S", 0.1)
        last = api.get("identify")
        eventually(lambda: not psutil.pid_exists(last["pid"]), 5)
