"""The pipeline: one transaction takes reports off the queue and writes their observations, events and alerts."""

import logging
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime
from functools import partial
from time import perf_counter
from uuid import uuid4

from windstream.alerts.evaluation import announce_reports, evaluate_batch
from windstream.alerts.station_time import StationTime
from windstream.model.errors import WindstreamError
from windstream.pipeline import metrics, triage
from windstream.pipeline.clocks import measure_clocks
from windstream.pipeline.derive import derive, store_unchecked
from windstream.pipeline.storms import link_queued, update_storms
from windstream.pipeline.verdicts import is_long_history, judge_again, update_verdicts
from windstream.settings import Settings
from windstream.store import changes, events, pending, pending_verdicts, regions, stale
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection, Database, is_transient
from windstream.store.locks import Lock, hold, share
from windstream.store.pending import Run
from windstream.store.spans import Span
from windstream.storms.spatial import REGION_RADIUS_KM

log = logging.getLogger(__name__)

_DISTANCE_ROUNDING_KM = 1

# Claims a batch, of the given stations or of any.
_Claim = Callable[[Connection, Collection[str] | None], list[Run]]
_Work = Callable[[Connection, Sequence[Run]], None]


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
        self.id = uuid4()  # marks the work in the queue that this processor means to do itself

    def step(
        self, *, live: bool, stations: Collection[str] | None = None, received_before: datetime | None = None
    ) -> int:
        """Process one batch, and return how many reports it had: none if there is no work that we can take.

        Live reports that could alert make a batch of their own, ahead of the rest.
        """

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            return pending.claim(connection, live=live, stations=among, received_before=received_before)

        if live:
            return self.step_urgent(stations) or self._run("live", claim, self._process_live, stations)
        return self._run("history", claim, partial(self.process, live=False), stations)

    def step_urgent(self, stations: Collection[str] | None = None) -> int:
        """Like `step`, for only the live reports that could alert."""

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            from_ms = triage.urgent_from_ms(connection, self.settings)
            return pending.claim(connection, live=True, stations=among, from_ms=from_ms)

        return self._run("live", claim, partial(self.process, live=True), stations)

    def recheck(self, stations: Collection[str] | None = None, *, early: bool = False) -> int:
        """Like `step`, for the quiet reports whose full check is due, or with `early` for any that await it."""

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            return pending.claim_rechecks(connection, self.id, among, early=early)

        return self._run("recheck", claim, partial(self.process, live=True, announce=False), stations)

    def drain(self, *, live: bool, stations: Collection[str] | None = None) -> None:
        """Process batches until none is left that we can take, with all the work that they put off."""
        put_off = partial(self.recheck, stations, early=True) if live else self.judge_pending
        while self.step(live=live, stations=stations) or put_off():
            pass

    def judge_pending(self) -> int:
        """Judge one batch of the events that history left in the queue, or else link one. Return how many."""

        def take_and_judge(connection: Connection) -> int:
            if not pending_verdicts.any_waiting(connection):
                return 0
            now = self.clock()
            hold(connection, Lock.ALL_REGIONS)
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

    def process(
        self, connection: Connection, runs: Sequence[Run], *, live: bool, announce: bool = True
    ) -> None:
        """Bring all that depends on these runs up to date. The caller holds their stations' locks.

        A recheck does not `announce` its reports, as that was done when they were stored.
        """
        now = self.clock()
        changed = [run.span for run in runs]
        arrived = changed if announce else []
        stations = sorted({span.station for span in changed})
        derived = derive(connection, changed)
        stale.mark(connection, derived.affected)
        if live and announce:
            measure_clocks(connection, arrived, now)
        rewritten = events.differences(connection, derived.affected, derived.events)

        # Events are written under the locks, as a neighbour's batch may be about to update the same rows.
        _lock_regions(connection, stations, rewritten.fingerprints)
        events.rewrite(connection, rewritten, now)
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

    def _process_live(self, connection: Connection, runs: Sequence[Run]) -> None:
        quiet = triage.quiet_among(connection, runs, triage.urgent_from_ms(connection, self.settings))
        if quiet:
            self._store_quiet(connection, [run for run in runs if run.span.station in quiet])
        if others := [run for run in runs if run.span.station not in quiet]:
            self.process(connection, others, live=True)

    def _store_quiet(self, connection: Connection, runs: Sequence[Run]) -> None:
        """Make quiet reports visible at once, and leave the checks that need their context to a recheck."""
        now = self.clock()
        arrived = [run.span for run in runs]
        store_unchecked(connection, arrived)
        pending.add_rechecks(connection, runs, self.id)
        measure_clocks(connection, arrived, now)
        announce_reports(connection, arrived, self.settings, StationTime(connection, now, arrived))
        stations = sorted({span.station for span in arrived})
        changes.append(connection, "observations", {"stations": stations, "events_at": [], "live": True})

    def _run(self, lane: str, claim: _Claim, work: _Work, stations: Collection[str] | None) -> int:
        """Claim a batch and work on it, in one transaction. If that fails, bisect it to find the station at fault."""

        def claim_and_work(connection: Connection) -> int:
            runs = claim(connection, stations)
            try:
                if runs:
                    work(connection, runs)
            except Exception as error:
                if is_transient(error):
                    raise
                raise _FaultyBatchError(runs) from error
            return sum(run.reports for run in runs)

        started = perf_counter()
        try:
            reports = self.database.run(claim_and_work)
        except _FaultyBatchError as failure:
            failed = sorted({run.span.station for run in failure.runs})
            if len(failed) == 1:
                return self._set_aside(failure)
            middle = len(failed) // 2
            return sum(self._run(lane, claim, work, half) for half in (failed[:middle], failed[middle:]))
        if reports:
            metrics.record_batch(reports, perf_counter() - started, lane)
        return reports

    def _set_aside(self, failure: _FaultyBatchError) -> int:
        station, cause = failure.runs[0].span.station, failure.__cause__
        log.error("cannot process %s; its reports stay archived for `rebuild`", station, exc_info=cause)
        self.database.run(pending.set_aside, failure.runs, f"{type(cause).__name__}: {cause}")
        return sum(run.reports for run in failure.runs)


def _lock_regions(
    connection: Connection, stations: Sequence[str], fingerprints: Collection[tuple[datetime, int]]
) -> None:
    """Lock the regions of all whose events a batch can change: its stations' neighbours, and copies of its reports."""
    share(connection, Lock.ALL_REGIONS)
    regions.lock_fingerprints(connection, {fingerprint for _, fingerprint in fingerprints})
    copies = {station for filed in events.duplicates(connection, fingerprints).values() for station in filed}
    regions.lock_around(connection, copies.union(stations), REGION_RADIUS_KM + _DISTANCE_ROUNDING_KM)
