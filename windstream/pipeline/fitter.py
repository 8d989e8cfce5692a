"""The fitter: it keeps each station's health and fits up to date, off the ingest path."""

import logging
from collections import deque
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import CancelledError
from datetime import UTC, datetime
from threading import Event
from time import sleep
from typing import NamedTuple

from windstream.analysis.fits.fits import fitted
from windstream.analysis.record.health import exclusions
from windstream.analysis.record.references import dependants
from windstream.analysis.record.screened_record import ScreenedRecord, screen_stations
from windstream.extremes import METHODS, FitOptions, fit_inputs
from windstream.model.serialise import to_json
from windstream.quality.health.days import Days
from windstream.quality.health.reference import LEAST_NEIGHBOUR_DAYS
from windstream.queries.daily_summaries import refreshed
from windstream.settings import Settings
from windstream.store import aliases, changes, days, fits, periods, stale
from windstream.store.database import Connection, Database, DatabaseUnavailableError
from windstream.store.digests import digest

log = logging.getLogger(__name__)

# One transaction takes many short records, to spread its fixed cost, or a few long ones.
_BATCH_STATIONS = 200
_BATCH_DAYS = 10_000
_BUSY_PAUSE_S = 0.05


class _Outcome(NamedTuple):
    busy: list[str]  # the stations that another fitter holds
    refitted: int
    now_stale: set[str]  # the stations whose neighbours' days changed


_Step = Callable[[Connection, list[str]], _Outcome]


def refresh_fits(
    database: Database,
    settings: Settings,
    stations: Collection[str] | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> int:
    """Refit the stale stations, of these or of all. Return how many got new fits. Blocking.

    Neighbours whose health depends on their new data are refitted too.
    Several processes may do so at once, and share the work. `on_progress` gets the number of stations left.
    """
    fitter = Fitter(database, settings.fits.options())
    fitter.adopt_options(stations)
    return fitter.catch_up(stations, on_progress)


class Fitter:
    def __init__(self, database: Database, options: FitOptions) -> None:
        self.database = database
        self.options = options
        self._options_json = options.as_json()
        self._seen: dict[str, tuple[int, int]] = {}  # by station: fingerprint, and inputs' digest
        self.stopped = Event()  # a thread cannot be cancelled, so it polls this

    def adopt_options(self, stations: Collection[str] | None) -> None:
        with self.database.transaction() as connection:
            outdated = fits.with_other_options(connection, self._options_json, stations)
            stale.mark_stations(connection, outdated)

    def catch_up(
        self, stations: Collection[str] | None = None, on_progress: Callable[[int], object] | None = None
    ) -> int:
        """Take each station that is stale now, and any that these make stale. A pass ends however fast reports come."""
        record_days = self.database.run(stale.waiting, stations)
        report = on_progress or (lambda _: None)
        # A station's health reads its neighbours' days. Storing them all first spares judging each station twice.
        long_records = deque(
            station for station, length in record_days.items() if length >= LEAST_NEIGHBOUR_DAYS
        )
        while len(record_days) > 1 and long_records:
            report(len(record_days))
            outcome = self._attempt(self._summarise, _next_batch(long_records, record_days))
            record_days |= self._lengths(outcome.now_stale - record_days.keys())

        queue, refitted = deque(record_days), 0
        while True:
            report(len(queue))
            if not queue:
                return refitted
            batch = _next_batch(queue, record_days)
            busy, count, now_stale = self._attempt(self._refresh, batch)
            refitted += count
            queue.extend(busy)
            again = self._lengths(now_stale.difference(queue))
            record_days |= again
            queue.extend(again)
            if len(busy) == len(batch):
                sleep(_BUSY_PAUSE_S)

    def _lengths(self, stations: Collection[str]) -> dict[str, int]:
        return self.database.run(stale.waiting, stations) if stations else {}

    def _attempt(self, step: _Step, batch: list[str]) -> _Outcome:
        """Run a step. On failure, bisect the batch to find the station at fault, which then stays stale."""
        try:
            return self.database.run(step, batch)
        except (DatabaseUnavailableError, CancelledError):
            raise
        except Exception:
            if len(batch) == 1:
                log.exception("cannot fit %s; its last fits stay as they are", batch[0])
                return _Outcome([], 0, set())
        middle = len(batch) // 2
        one, other = self._attempt(step, batch[:middle]), self._attempt(step, batch[middle:])
        return _Outcome(one.busy + other.busy, one.refitted + other.refitted, one.now_stale | other.now_stale)

    def _summarise(self, connection: Connection, batch: list[str]) -> _Outcome:
        """Store the stations' days, and leave their health and fits stale."""
        current, outcome = self._store_days(connection, batch)
        stale.mark_stations(connection, current.keys())
        return outcome

    def _store_days(self, connection: Connection, batch: list[str]) -> tuple[dict[str, Days], _Outcome]:
        """Take the marks of the stations that are free, and bring their days up to date."""
        self._raise_if_stopped()
        locked = stale.lock(connection, batch)
        joined = aliases.stations_of(connection, locked)
        fits.forget(connection, joined)
        marks = [mark for mark in stale.take(connection, locked) if mark.station not in joined]
        stored = days.load(connection, {mark.station for mark in marks})
        current = refreshed(connection, stored, marks, self._raise_if_stopped)
        days.save(connection, stored, current)
        # Marked in the transaction that stores the days: whoever takes a mark then reads the days that caused it.
        now_stale = dependants(connection, stored, current) - current.keys()
        stale.mark_stations(connection, now_stale)
        return current, _Outcome(sorted(set(batch) - set(locked)), 0, now_stale)

    def _refresh(self, connection: Connection, batch: list[str]) -> _Outcome:
        """Bring the stations' days, health and fits up to date."""
        current, outcome = self._store_days(connection, batch)
        thunder = self.options.separation == "thunder"
        found = screen_stations(connection, current, thunder=thunder, read_neighbours=days.load)
        known = fits.digests(connection, found.keys())
        refits = [refit for station in found if (refit := self._refit(station, found[station], known))]
        fits.save(connection, refits, self._options_json, datetime.now(UTC))
        changed = periods.replace(connection, {station: found[station].periods for station in found})
        if updated := sorted({*changed, *(refit.station for refit in refits)}):
            changes.append(connection, "fits", {"stations": updated})
        return outcome._replace(refitted=len(refits))

    def _refit(self, station: str, screened: ScreenedRecord, known: Mapping[str, int]) -> fits.Refit | None:
        self._raise_if_stopped()
        counted = screened.counted()
        left_out = screened.strongest_left_out()
        fingerprint = hash(
            (counted.fingerprint(annual=METHODS[self.options.method].annual), to_json(left_out))
        )
        if self._seen.get(station) == (fingerprint, known.get(station)):
            return None
        record = counted.record()
        inputs = digest(to_json([self._options_json, fit_inputs(record, self.options), left_out]))
        self._seen[station] = (fingerprint, inputs)
        if inputs == known.get(station):
            return None
        return fits.Refit(
            station, inputs, exclusions(screened), fitted(station, record, self.options, (), left_out)
        )

    def _raise_if_stopped(self) -> None:
        if self.stopped.is_set():
            raise CancelledError


def _next_batch(queue: deque[str], record_days: Mapping[str, int]) -> list[str]:
    batch: list[str] = []
    total = 0
    while queue and len(batch) < _BATCH_STATIONS and total < _BATCH_DAYS:
        batch.append(queue.popleft())
        total += record_days[batch[-1]]
    return batch
