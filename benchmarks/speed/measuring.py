"""Timers, a memory gauge, and the row that each case reports."""

import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

from tests.support.service import Windstream
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.store.opening import open_database


class Result(NamedTuple):
    case: str
    ours: str
    baseline: str = ""
    ratio: float | None = None
    target: str = ""
    met: bool | None = None

    def as_row(self) -> str:
        ratio = "" if self.ratio is None else f"{self.ratio:.2f}"
        met = "" if self.met is None else "yes" if self.met else "**no**"
        return f"| {self.case} | {self.ours} | {self.baseline} | {ratio} | {self.target} | {met} |"


class Site(NamedTuple):
    """An installation on a new embedded database, with the settings that users get."""

    windstream: Windstream
    database: Database
    settings: Settings


@contextmanager
def new_site(**settings: object) -> Iterator[Site]:
    with TemporaryDirectory(prefix="windstream-") as folder, Windstream(folder, **settings) as windstream:
        defaults = Settings(data_dir=Path(folder) / "data", database_url=None)
        with open_database(defaults, for_reports=True) as database:
            yield Site(windstream, database, defaults)
            windstream.__exit__()


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def medians(repeats: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each measure. They take turns, so that a busy moment slows them alike."""
    rounds = [[measure() for measure in measures] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def memory_mb(pid: int) -> float:
    """The resident memory of a process and its workers. PostgreSQL is nobody's child, so it is left out."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            total += process.memory_info().rss
    return total / 1e6


def run_gauged(windstream: Windstream, *arguments: object) -> tuple[float, float]:
    """Run a command, and return its seconds and its peak memory in MB."""
    started, peak_mb = time.perf_counter(), 0.0
    command = [*windstream.command, *map(str, arguments)]
    # From the checkout, `python -m` would find today's package before the release's.
    with subprocess.Popen(
        command, cwd=windstream.folder, env=windstream.environment, stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak_mb = max(peak_mb, memory_mb(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
    if process.returncode:
        raise RuntimeError(f"windstream {arguments[0]} failed")
    return time.perf_counter() - started, peak_mb
