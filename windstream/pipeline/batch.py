"""The pipeline: one transaction takes reports off the queue and writes their observations, events and alerts."""

import logging
from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta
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
from windstream.pipeline.verdicts import judge_again, queue_neighbours, update_verdicts
from windstream.settings import Settings
from windstream.store import changes, events, pending, pending_verdicts, spans, stale
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection, Database, is_transient
from windstream.store.pending import Run
from windstream.store.spans import Span

log = logging.getLogger(__name__)

_LONG_HISTORY = timedelta(days=60)  # of one batch's spans together: its gales are linked later

# Claims a batch, of the given stations or of any.
_Claim = Callable[[Connection, Collection[str] | None], list[Run]]
_Work = Callable[[Connection, Sequence[Run]], None]
_SetAside = Callable[[Connection, Sequence[Run], str], None]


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
            return self.step_urgent(stations) or self._run_live("live", claim, self._process_live, stations)
        return self._run("history", claim, partial(self.process, live=False), stations)

    def step_urgent(self, stations: Collection[str] | None = None) -> int:
        """Like `step`, for only the live reports that could alert."""

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            from_ms = triage.urgent_from_ms(connection, self.settings)
            return pending.claim(connection, live=True, stations=among, from_ms=from_ms)

        return self._run_live("live", claim, partial(self.process, live=True), stations)

    def recheck(self, stations: Collection[str] | None = None, *, early: bool = False) -> int:
        """Like `step`, for the quiet reports whose full check is due, or with `early` for any that await it."""

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            return pending.claim_rechecks(connection, self.id, among, early=early)

        return self._run_live("recheck", claim, partial(self.process, live=True, announce=False), stations)

    def drain(self, *, live: bool, stations: Collection[str] | None = None) -> None:
        """Process batches until none is left that we can take, with all the work that they put off."""
        while (
            self.step(live=live, stations=stations)
            or (live and self.recheck(stations, early=True))
            or self.follow_up(live=live)
        ):
            pass

    def follow_up(self, *, live: bool) -> bool:
        """Do one part of what batches left for their neighbours and storms. Return whether we could take any.

        It skips the stations that are locked, and so never waits for another processor's batch.
        """

        def claim(connection: Connection, among: Collection[str] | None) -> list[Run]:
            return pending_verdicts.claim(connection, among, self.clock(), live=live)

        judge = partial(self._judge_again, live=live)
        return bool(
            self.database.run(queue_neighbours, live=live)
            or self._run("network", claim, judge, None, pending_verdicts.set_aside)
            or (not live and self.database.run(link_queued))
        )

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
        events.rewrite(connection, rewritten, now)
        moved = update_verdicts(connection, derived.affected, rewritten, live=live)
        moved |= events.finalise(connection, stations, now)
        elsewhere = spans.instants(moved)
        stale.mark(connection, elsewhere)
        # History looks at every gale, so that a rebuild mends the storms too.
        touched = spans.instants(rewritten.keys | moved) if live else derived.affected + elsewhere
        update_storms(connection, touched, defer=not live and _is_long(derived.affected))

        received_at = min(run.received_at for run in runs)
        batch = BatchResult(live, received_at, arrived, derived.affected + elsewhere, derived.revised)
        evaluate_batch(connection, batch, self.settings, now)
        with_events = sorted({station for station, _ in rewritten.keys | moved})
        changes.append(
            connection, "observations", {"stations": stations, "events_at": with_events, "live": live}
        )

    def _judge_again(self, connection: Connection, runs: Sequence[Run], *, live: bool) -> None:
        now = self.clock()
        keys = [(run.span.station, run.span.first) for run in runs]
        if moved := spans.instants(judge_again(connection, keys, live=live)):
            stale.mark(connection, moved)
            update_storms(connection, moved, defer=not live)
            evaluate_batch(connection, BatchResult(live, now, [], moved, []), self.settings, now)
            with_events = sorted({span.station for span in moved})
            changes.append(
                connection, "observations", {"stations": [], "events_at": with_events, "live": live}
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

    def _run_live(self, lane: str, claim: _Claim, work: _Work, stations: Collection[str] | None) -> int:
        """Run a batch, and at once judge the neighbours' events again, since a gust may only now be believed."""
        reports = self._run(lane, claim, work, stations)
        while reports and self.follow_up(live=True):
            pass
        return reports

    def _run(
        self,
        lane: str,
        claim: _Claim,
        work: _Work,
        stations: Collection[str] | None,
        set_aside: _SetAside = pending.set_aside,
    ) -> int:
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
                return self._set_aside(failure, set_aside)
            middle = len(failed) // 2
            halves = failed[:middle], failed[middle:]
            return sum(self._run(lane, claim, work, half, set_aside) for half in halves)
        if reports:
            metrics.record_batch(reports, perf_counter() - started, lane)
        return reports

    def _set_aside(self, failure: _FaultyBatchError, set_aside: _SetAside) -> int:
        station, cause = failure.runs[0].span.station, failure.__cause__
        log.error("cannot process %s; its reports stay archived for `rebuild`", station, exc_info=cause)
        self.database.run(set_aside, failure.runs, f"{type(cause).__name__}: {cause}")
        return sum(run.reports for run in failure.runs)


def _is_long(affected: Sequence[Span]) -> bool:
    return sum((span.last - span.first for span in affected), timedelta(0)) > _LONG_HISTORY
