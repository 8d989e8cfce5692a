"""Import files and rebuild, on a pool of workers. Either can be interrupted and run again."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from windstream import formats
from windstream.formats.options import ReadLog
from windstream.formats.reading.document import FileItem
from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.model.reports import RawReport
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.fitter import refresh_fits
from windstream.pipeline.history import LoadCounts
from windstream.pipeline.worker_pool import WorkerContext, WorkerPool, default_size, start_pool
from windstream.store import compression, pending, unreadable

_PARALLEL_BYTES = 1_000_000
_IDLE_PAUSE_S = 0.05
_QUEUED_AT_ONCE = 50


@dataclass
class Imported:
    """Each report read is new, a duplicate of one in the archive, or new but unreadable."""

    read: int = 0
    new: int = 0
    duplicate: int = 0
    unreadable: int = 0
    reasons: dict[str, int] = field(default_factory=dict)  # why reports were unreadable
    refused: list[str] = field(default_factory=list)  # why files were refused


class _Read(NamedTuple):
    counts: LoadCounts
    refusal: str | None
    fetched_earlier: bool  # its reports keep their own fetch times, as those of a raw export do
    log: ReadLog


def import_files(
    pipeline: Pipeline,
    files: Sequence[Path],
    options: formats.ReadOptions,
    progress: Progress,
    jobs: int | None = None,
) -> Imported:
    """Return when observations, events and fits are up to date. A refused file does not stop the others."""
    options = replace(options, simulated=pipeline.settings.simulated)
    known_faults = Counter(pipeline.database.run(unreadable.reasons_before, options.fetched_at))
    sizes = [file.stat().st_size for file in files]
    with start_pool(pipeline, jobs or (default_size() if sum(sizes) > _PARALLEL_BYTES else 1)) as pool:
        reads = [pool.submit(_import_file, file, options) for file in files]
        # These start when no file is left to take, and process what the last readers archive.
        assistants = [pool.submit(_assist) for _ in range(pool.size - 1)]

        def show() -> None:
            done = sum(size for size, read in zip(sizes, reads, strict=True) if read.done())
            progress(f"{pool.context.counter.value:,} reports", done, sum(sizes))

        results = pool.gather(reads, show)
        pool.context.stopping.set()
        pool.gather(assistants, show)
        pool.context.stopping.clear()
        _catch_up(pool, progress)

    for file, result in zip(files, results, strict=True):
        options.log.add(str(file), result.log)
    read, archived = sum(each.counts.read for each in results), sum(each.counts.new for each in results)
    reasons = Counter(pipeline.database.run(unreadable.reasons_of_fetch, options.fetched_at))
    if any(each.fetched_earlier for each in results):
        reasons += (
            Counter(pipeline.database.run(unreadable.reasons_before, options.fetched_at)) - known_faults
        )
    # An interrupted import's backlog may have added to the earlier ones.
    faulty = min(reasons.total(), archived)
    refused = [each.refusal for each in results if each.refusal]
    return Imported(read, archived - faulty, read - archived, faulty, dict(reasons.most_common()), refused)


def rebuild(pipeline: Pipeline, stations: Sequence[str], progress: Progress, jobs: int | None = None) -> int:
    """Derive these stations again, and count their reports. What is stored stays readable meanwhile."""
    compression.rewrite_outdated_chunks(pipeline.database, progress)
    for done in range(0, len(stations), _QUEUED_AT_ONCE):
        progress("queueing", done, len(stations))
        pipeline.database.run(pending.add_archive, stations[done : done + _QUEUED_AT_ONCE], pipeline.clock())
    return catch_up(pipeline, progress, jobs)


def catch_up(pipeline: Pipeline, progress: Progress, jobs: int | None = None) -> int:
    """Process and fit all the history that waits, and count its reports."""
    reports: int = pipeline.database.run(pending.backlog)["history"]
    with start_pool(pipeline, jobs or (default_size() if reports > 4 * pending.BATCH_REPORTS else 1)) as pool:
        _catch_up(pool, progress)
    return reports


def _catch_up(pool: WorkerPool, progress: Progress) -> None:
    def waiting() -> int:
        return int(pool.context.pipeline.database.run(pending.backlog)["history"])

    total = waiting()
    checks = [pool.submit(_finish) for _ in range(pool.size)]
    pool.gather(checks, lambda: progress("checking", max(0, total - waiting()), total))
    pool.gather([pool.submit(_fit) for _ in range(pool.size)], lambda: progress("fitting", 0, 0))


def _import_file(context: WorkerContext, path: Path, options: formats.ReadOptions) -> _Read:
    refusal, fetched_earlier = None, False
    options = replace(options, log=ReadLog())

    def items() -> Iterator[FileItem]:
        nonlocal refusal, fetched_earlier
        try:
            for item in formats.read_path(path, options):
                if isinstance(item, RawReport) and item.fetched_at < options.fetched_at:
                    fetched_earlier = True
                yield item
        except WindstreamError as error:
            refusal = str(error)
        yield from options.log.editions
        options.log.editions.clear()

    def count(batch: LoadCounts) -> None:
        _raise_if_stopping(context)
        with context.counter.get_lock():
            context.counter.value += batch.read

    counts = history.load(context.pipeline, items(), count)
    return _Read(counts, refusal, fetched_earlier, options.log)


def _assist(context: WorkerContext) -> None:
    while not context.stopping.is_set():
        if not context.pipeline.step(live=False):
            context.stopping.wait(_IDLE_PAUSE_S)


def _finish(context: WorkerContext) -> None:
    history.finish(context.pipeline, lambda _: _raise_if_stopping(context))


def _fit(context: WorkerContext) -> None:
    refresh_fits(
        context.pipeline.database,
        context.pipeline.settings,
        on_progress=lambda _: _raise_if_stopping(context),
    )


def _raise_if_stopping(context: WorkerContext) -> None:
    if context.stopping.is_set():
        raise KeyboardInterrupt
