"""Item 5: import the network with today's code and with the first release's."""

import resource
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.network.stations import Figure
from tests.conftest import SHARED
from tests.support.database import embedded_database
from tests.support.release import FIRST_RELEASE, Released
from tests.support.service import Windstream

NETWORK = SHARED / "data" / "inmet" / "network"
EARLIER_YEARS = SHARED / "data" / "inmet" / "portal" / "A801"  # two of the labelled gusts are here
MOST_RATIO = 1.25


def figures(data_dir):
    """Fill the empty data folder, and compare the time that took with the release's."""
    with TemporaryDirectory(prefix="windstream-") as folder:
        released = _timed_import(Released(folder), Path(folder) / "data")
        today = Windstream(folder, data_dir=data_dir)
        ours = _timed_import(today, data_dir)
        today.run("import", EARLIER_YEARS)
    for name, now_s, then_s in zip(("elapsed", "CPU"), ours, released, strict=True):
        text = f"{now_s / then_s:.2f} ({now_s:.0f} s against {then_s:.0f} s, all stations)"
        met = now_s <= MOST_RATIO * then_s
        yield Figure(
            5, f"Import's {name} time, over release {FIRST_RELEASE}'s", text, "", f"≤ {MOST_RATIO}", met
        )


def _timed_import(windstream, data_dir):
    """The elapsed seconds, and the CPU seconds of the command and of PostgreSQL together."""
    with embedded_database(data_dir) as url:
        environment = windstream.environment | {"WINDSTREAM_DATABASE_URL": url}
        server = psutil.Process(int((data_dir / "postgres" / "postmaster.pid").read_text().split()[0]))
        started_s, used_s = time.perf_counter(), _cpu_s(server)
        command = [*windstream.command, "import", str(NETWORK)]
        subprocess.run(command, env=environment, cwd=windstream.folder, stdout=subprocess.DEVNULL, check=True)
        elapsed_s = time.perf_counter() - started_s
        time.sleep(1)  # for the server to collect the times of the backends that have just ended
        return elapsed_s, _cpu_s(server) - used_s


def _cpu_s(server):
    commands = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (
        commands.ru_utime
        + commands.ru_stime
        + sum(sum(p.cpu_times()[:4]) for p in (server, *server.children()))
    )
