"""The pipeline: one transaction takes reports off the queue and writes their observations, events and alerts."""

import logging
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime
from time import perf_counter

from windstream.alerts.evaluation import evaluate_batch
from windstream.model.errors import WindstreamError
from windstream.pipeline import metrics
from windstream.pipeline.clocks import measure_clocks
from windstream.pipeline.derive import derive
from windstream.pipeline.storms import link_queued, update_storms
from windstream.pipeline.verdicts import is_long_history, judge_again, update_verdicts
from windstream.settings import Settings
from windstream.store import changes, events, pending, pending_verdicts, stale
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection, Database, is_transient
from windstream.store.locks import Lock, hold
from windstream.store.pending import Run
from windstream.store.spans import Span

log = logging.getLogger(__name__)


def utc_now() -> datetime:
    return datetime.now(UTC)


class _FaultyBatchError(WindstreamError):
    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs


class Pipeline:
    """Processes batches from the queue. Any number may work on one database at once, in any processes."""

    def __init__(
        self, database: Database, settings: Settings, clock: Callable[[], datetime] = utc_now
    ) -> None:
        self.database = database
        self.settings = settings
        self.clock = clock

    def step(
        self, *, live: bool, stations: Collection[str] | None = None, received_before: datetime | None = None
    ) -> int:
        """Process one batch, and return how many reports it had: none if there is no work that we can take."""

        def claim_and_process(connection: Connection) -> int:
            runs = pending.claim(connection, live=live, stations=stations, received_before=received_before)
            try:
                if runs:
                    self.process(connection, runs, live=live)
            except Exception as error:
                if is_transient(error):
                    raise
                raise _FaultyBatchError(runs) from error
            return sum(run.reports for run in runs)

        started = perf_counter()
        try:
            reports = self.database.run(claim_and_process)
        except _FaultyBatchError as failure:
            return self._isolate(failure, live)
        if reports:
            metrics.record_batch(reports, perf_counter() - started, live=live)
        return reports

    def drain(self, *, live: bool, stations: Collection[str] | None = None) -> None:
        """Process batches until none is left that we can take."""
        while self.step(live=live, stations=stations) or (not live and self.judge_pending()):
            pass

    def judge_pending(self) -> int:
        """Judge one batch of the events that history left in the queue, or else link one. Return how many."""

        def take_and_judge(connection: Connection) -> int:
            if not pending_verdicts.any_waiting(connection):
                return 0
            now = self.clock()
            hold(connection, Lock.COMMIT_ORDER)
            keys = pending_verdicts.take(connection)
            if moved := [
                Span(station, time, time) for station, time in sorted(judge_again(connection, keys))
            ]:
                stale.mark(connection, moved)
                update_storms(connection, moved, defer=True)
                evaluate_batch(connection, BatchResult(False, now, [], moved, []), self.settings, now)
                with_events = sorted({span.station for span in moved})
                changes.append(
                    connection, "observations", {"stations": [], "events_at": with_events, "live": False}
                )
            return len(keys)

        return self.database.run(take_and_judge) or self.database.run(link_queued)

    def process(self, connection: Connection, runs: Sequence[Run], *, live: bool) -> None:
        """Bring all that depends on these runs up to date. The caller holds their stations' locks."""
        now = self.clock()
        arrived = [run.span for run in runs]
        stations = sorted({span.station for span in arrived})
        derived = derive(connection, arrived)
        stale.mark(connection, derived.affected)
        if live:
            measure_clocks(connection, arrived, now)

        # Events are written under the lock, as a neighbour's batch may be about to update the same rows.
        hold(connection, Lock.COMMIT_ORDER)
        rewritten = events.replace(connection, derived.affected, derived.events, now)
        moved = update_verdicts(connection, derived.affected, rewritten, live=live)
        moved |= events.finalise(connection, stations, now)
        elsewhere = [Span(station, time, time) for station, time in sorted(moved)]
        stale.mark(connection, elsewhere)
        update_storms(
            connection, derived.affected + elsewhere, defer=is_long_history(derived.affected, live=live)
        )

        received_at = min(run.received_at for run in runs)
        batch = BatchResult(live, received_at, arrived, derived.affected + elsewhere, derived.revised)
        evaluate_batch(connection, batch, self.settings, now)
        with_events = sorted({station for station, _ in rewritten.keys | moved})
        changes.append(
            connection, "observations", {"stations": stations, "events_at": with_events, "live": live}
        )

    def _isolate(self, failure: _FaultyBatchError, live: bool) -> int:
        """Bisect a failed batch to find the station at fault, and set that station's reports aside."""
        stations = sorted({run.span.station for run in failure.runs})
        if len(stations) > 1:
            middle = len(stations) // 2
            return sum(self.step(live=live, stations=half) for half in (stations[:middle], stations[middle:]))
        cause = failure.__cause__
        log.error("cannot process %s; its reports stay archived for `rebuild`", stations[0], exc_info=cause)
        self.database.run(pending.set_aside, failure.runs, f"{type(cause).__name__}: {cause}")
        return sum(run.reports for run in failure.runs)
