"""Load history. It goes through the same pipeline as live reports, but opens no alert."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from time import sleep

from windstream.formats.raw_export import SavedStation
from windstream.formats.reading.document import FileItem
from windstream.model.aliases import AliasEdit
from windstream.model.decisions import Decision
from windstream.model.editions import Edition
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport
from windstream.model.stations import Station, catalogue
from windstream.pipeline.batch import Pipeline
from windstream.store import (
    aliases,
    archive,
    decisions,
    editions,
    joining,
    pending,
    pending_verdicts,
    stations,
)
from windstream.store.database import Connection, Database
from windstream.store.pending import Run
from windstream.store.spans import Span

_BUSY_PAUSE_S = 0.05


@dataclass
class LoadCounts:
    read: int = 0
    new: int = 0  # to the archive, readable or not

    def add(self, other: "LoadCounts") -> None:
        self.read += other.read
        self.new += other.new


def load(
    pipeline: Pipeline,
    items: Iterable[FileItem],
    on_batch: Callable[[LoadCounts], object] | None = None,
) -> LoadCounts:
    """Archive and process what a reader yields, in bounded memory. Call `finish` after the last load.

    If the reader raises, what it yielded before is still archived and passed to `on_batch`.
    """
    total = LoadCounts()
    for batch in _batches(items):
        reports = [item for item in batch if isinstance(item, RawReport)]
        others = (
            [item for item in batch if not isinstance(item, RawReport)] if len(reports) < len(batch) else []
        )
        if described := [item for item in others if isinstance(item, Station)]:
            pipeline.database.run(_register, described)
        if edits := [item for item in others if isinstance(item, AliasEdit)]:
            pipeline.database.run(joining.edit, edits)
        counts = LoadCounts(len(reports), pipeline.database.run(_archive, reports))
        if files := [item for item in others if isinstance(item, Edition)]:
            pipeline.database.run(editions.add, files)
        if decided := [item for item in others if isinstance(item, Decision)]:
            pipeline.database.run(_import_decisions, decided)
        total.add(counts)
        if on_batch:
            on_batch(counts)
        while pipeline.step(live=False):  # neighbours' verdicts wait for `finish`, to be judged once
            pass
    return total


def finish(pipeline: Pipeline, on_progress: Callable[[int], object] = lambda waiting: None) -> None:
    """Return once no history waits, whichever process is working on it."""
    while waiting := pipeline.database.run(pending.backlog)["history"]:
        on_progress(waiting)
        if not pipeline.step(live=False):
            sleep(_BUSY_PAUSE_S)
    while True:
        if not pipeline.follow_up(live=False):
            if not pipeline.database.run(pending_verdicts.any_waiting, live=False):
                return
            sleep(_BUSY_PAUSE_S)  # another process has the rest
        on_progress(0)


def require_none_set_aside(database: Database) -> None:
    """Fail a command that leaves reports unprocessed, even if an earlier command set them aside."""
    backlog = database.run(pending.backlog)
    if backlog["set_aside"]:
        raise WindstreamError(
            f"{backlog['set_aside']:,} reports are archived but set aside, as processing them failed"
            f" ({' '.join(backlog['error'].split())}); `windstream rebuild` tries them again"
        )


def _archive(connection: Connection, reports: Sequence[RawReport]) -> int:
    if new := archive.append(connection, reports, live=False):
        editions.note_new_rows(connection, reports)
    return new


def _register(connection: Connection, described: Sequence[Station]) -> None:
    """Register stations without overwriting, except that a raw export's edits replace unedited catalogue entries."""
    if saved := [station for station in described if isinstance(station, SavedStation)]:
        known = stations.find(connection, [station.id for station in saved])
        untouched = [station for station in saved if _is_unedited(known.get(station.id))]
        stations.register(connection, untouched, overwrite=True)
    joining.register(connection, described)


def _is_unedited(station: Station | None) -> bool:
    return station is None or station._replace(aliases=None) == catalogue().get(station.id)


def _import_decisions(connection: Connection, decided: Sequence[Decision]) -> None:
    """Record the decisions of a raw export, and queue the spans that they affect."""
    reporting = set(stations.with_reports(connection))  # the pipeline can lock no other station
    for decision in decided:
        decisions.add(connection, decision)
    station_of = aliases.stations_of(connection, {decision.station for decision in decided})
    runs = [Run(Span(station_of.get(d.station, d.station), d.time, d.time), 1, d.decided_at) for d in decided]
    pending.add(connection, [run for run in runs if run.span.station in reporting], live=False)


def _batches(items: Iterable[FileItem]) -> Iterator[list[FileItem]]:
    batch: list[FileItem] = []
    try:
        for item in items:
            batch.append(item)
            if len(batch) == pending.BATCH_REPORTS:
                yield batch
                batch = []
    except Exception:
        yield batch
        raise
    yield batch
