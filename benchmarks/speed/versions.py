"""Today's code and release 1ddffaf, each with a PostgreSQL of its own, to be measured side by side."""

import json
import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
import psycopg

from tests.support.database import embedded_database
from tests.support.release import Released
from tests.support.service import Windstream
from windstream.model.stations import Station

Batch = tuple[datetime, list[str]]  # when the texts were received
_DRIVER = Path(__file__).with_name("driver.py")
_PLACE = ("id", "network", "latitude", "longitude", "altitude_m")


class Cost(NamedTuple):
    elapsed_s: float
    cpu_s: float  # of windstream and PostgreSQL together


class Version:
    def __init__(self, windstream: Windstream, connection: psycopg.Connection) -> None:
        self.windstream = windstream
        self.connection = connection
        self._server = psutil.Process(connection.info.backend_pid).parent()

    def load(self, batches: Sequence[Batch], stations: Sequence[Station]) -> None:
        """Import history."""
        self._drive([batches], stations, live=False)

    def ingest(self, *shares: Sequence[Batch]) -> Cost:
        """Process live reports, with all the work that they cause. Each share has a process of its own."""
        return self._drive(shares, (), live=True)

    def value(self, query: str) -> object:
        return self.connection.execute(query).fetchone()[0]

    def _drive(self, shares: Sequence[Sequence[Batch]], stations: Sequence[Station], *, live: bool) -> Cost:
        places = [{name: getattr(station, name) for name in _PLACE} for station in stations]
        with ExitStack() as stack:
            drivers = []
            for number, batches in enumerate(shares):
                job = self.windstream.folder / f"job-{number}"
                job.write_bytes(pickle.dumps({"batches": batches, "stations": places, "live": live}))
                driver = subprocess.Popen(
                    [sys.executable, "-P", _DRIVER, job],
                    env=self.windstream.environment,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                )
                drivers.append(stack.enter_context(driver))
            if not all(driver.stdout.readline() for driver in drivers):
                raise RuntimeError("a driver did not start")
            server_s = self._server_cpu_s()
            for driver in drivers:
                driver.stdin.close()
            elapsed_s, cpu_s = zip(*(json.loads(driver.stdout.readline()) for driver in drivers), strict=True)
        if error := self.value("SELECT min(error) FROM pending"):
            raise RuntimeError(f"reports were set aside: {error}")
        return Cost(max(elapsed_s), sum(cpu_s) + self._server_cpu_s() - server_s)

    def _server_cpu_s(self) -> float:
        total_s = sum(self._server.cpu_times()[:4])  # with the children that have ended
        for child in self._server.children():
            with suppress(psutil.NoSuchProcess):
                total_s += sum(child.cpu_times()[:2])
        return total_s


@contextmanager
def new_version(kind: type[Windstream] = Windstream, **settings: object) -> Iterator[Version]:
    with (
        TemporaryDirectory(prefix="windstream-") as folder,
        embedded_database(Path(folder) / "server") as url,
        psycopg.connect(url, autocommit=True) as connection,
        kind(folder, database_url=url, **settings) as windstream,
    ):
        yield Version(windstream, connection)


@contextmanager
def today_and_release(**settings: object) -> Iterator[tuple[Version, Version]]:
    with new_version(**settings) as today, new_version(Released, **settings) as release:
        yield today, release
