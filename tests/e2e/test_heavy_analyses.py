import signal
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import psutil
import pytest

from tests.support.service import Windstream, eventually

REPORT = "/api/v1/stations/A001/report?method=gpd&threshold=0&independence=1&mixing=combined"


def cpu_s(service):
    process = psutil.Process(service.pid)
    return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children()))


def ask_for_reports(site, clients):
    """Send four requests, and return once the service is well into them."""
    before = cpu_s(site.process)
    for _ in range(4):
        clients.enter_context(closing(HTTPConnection("127.0.0.1", site.port))).request("GET", REPORT)
    eventually(lambda: cpu_s(site.process) > before + 5)


def have_ended(processes):
    try:
        return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
@pytest.mark.realdata
def test_design_reports_neither_block_alerts_nor_outlast_the_service(tmp_path, shared, database_url):
    with Windstream(tmp_path, database_url=database_url) as site:
        site.run("import", shared / "data/inmet/portal/A001")
        site.start()
        with ExitStack() as clients:
            ask_for_reports(site, clients)
        abandoned = time.monotonic()
        assert site.get("/api/v1/alerts")["items"] == []
        assert time.monotonic() - abandoned < 5
        eventually(lambda: not psutil.Process(site.process.pid).children(), 5, "the workers to end")

        for ending in (signal.SIGTERM, signal.SIGKILL):
            with ExitStack() as clients:
                ask_for_reports(site if site.process.poll() is None else site.start(), clients)
                workers = psutil.Process(site.process.pid).children()
                assert len(workers) == 2
                site.process.send_signal(ending)
                site.process.wait(10)
                eventually(lambda workers=workers: have_ended(workers), 5, "the workers to end")
