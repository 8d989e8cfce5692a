"""The whole `windstream import` command, against a bare COPY of the same rows, already decoded, and release 1ddffaf."""

import resource
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.speed.inputs import inmet_files, metar_files, reports_in
from benchmarks.speed.measuring import Result, medians, new_site, run_gauged, seconds
from tests.support.release import Released
from tests.support.service import Windstream
from windstream.decode import decode_report
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import MEASUREMENTS
from windstream.settings import Settings
from windstream.store.opening import connect_database


def run(repeats: int) -> Iterator[Result]:
    for name, find, target in (("INMET", inmet_files, 0.3), ("METAR", metar_files, 0.16)):
        with TemporaryDirectory() as folder:
            yield from _compare(name, find(Path(folder)), target, repeats)


def _compare(name: str, files: Sequence[Path], target: float, repeats: int) -> Iterator[Result]:
    rows = {}
    for report in reports_in(files):
        with suppress(UnreadableReportError):
            values = decode_report(report)
            rows[report[:2]] = (*report[:3], *(getattr(values, field) for field in MEASUREMENTS))
    sizes, rebuilds = [], []
    cpu_s: dict[type[Windstream], list[float]] = {Windstream: [], Released: []}

    def imported(kind: type[Windstream]) -> float:
        with _with_database(kind) as windstream:
            empty, before_s = _size_bytes(windstream), _children_cpu_s()
            elapsed, _ = run_gauged(windstream, "import", *files)
            cpu_s[kind].append(_children_cpu_s() - before_s)
            if kind is Windstream and not rebuilds:
                sizes.append(_size_bytes(windstream) - empty)
                rebuilds.append(run_gauged(windstream, "rebuild")[0])
            return elapsed

    def bare_copy() -> float:
        with new_site() as site:
            return seconds(lambda: site.database.run(_copy, rows.values()))

    times_s = medians(repeats, partial(imported, Windstream), partial(imported, Released), bare_copy)
    rate, released, baseline = (len(rows) / elapsed for elapsed in times_s)
    ratio = rate / baseline
    case = f"Import {len(rows):,} {name} rows"
    yield Result(case, f"{rate:,.0f}/s", f"COPY: {baseline:,.0f}/s", ratio, f"≥ {target}", ratio >= target)
    yield Result(
        "The same in the release", f"{released:,.0f}/s", f"COPY: {baseline:,.0f}/s", released / baseline
    )
    ours_s, released_s = median(cpu_s[Windstream]), median(cpu_s[Released])
    yield Result(
        "Its CPU time, less PostgreSQL's",
        f"{ours_s:.1f} s",
        f"release: {released_s:.1f} s",
        ours_s / released_s,
    )
    yield Result(f"Rebuild those {name} rows, once", f"{len(rows) / rebuilds[0]:,.0f}/s")
    yield Result(f"Stored for each {name} report", f"{sizes[0] / len(rows):,.0f} bytes")


@contextmanager
def _with_database(kind: type[Windstream]) -> Iterator[Windstream]:
    """An installation whose embedded database is running."""
    with (
        TemporaryDirectory(prefix="windstream-") as folder,
        connect_database(Settings(data_dir=Path(folder) / "server", database_url=None)) as database,
        kind(folder, database_url=database.url) as windstream,
    ):
        yield windstream


def _size_bytes(windstream: Windstream) -> int:
    return windstream.json("status")[0]["archive"]["size_bytes"]


def _children_cpu_s() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def _copy(connection, rows) -> None:
    measurements = ", ".join(f"{name} real" for name in MEASUREMENTS)
    connection.execute(
        f"CREATE TABLE bare (station text, time timestamptz, raw text, {measurements}, PRIMARY KEY (station, time))"
    )
    with connection.cursor().copy("COPY bare FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
