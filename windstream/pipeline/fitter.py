"""The fitter: it keeps each station's health and fits up to date, off the ingest path."""

import logging
from collections import deque
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import CancelledError
from datetime import UTC, datetime
from threading import Event
from time import sleep

from windstream.analysis.fits.fits import fitted
from windstream.analysis.record.daily_summaries import refreshed
from windstream.analysis.record.health import exclusions
from windstream.analysis.record.screened_record import ScreenedRecord, screen_stations
from windstream.extremes import METHODS, FitOptions, fit_inputs
from windstream.model.serialise import to_json
from windstream.settings import Settings
from windstream.store import changes, days, fits, periods, stale
from windstream.store.database import Connection, Database, DatabaseUnavailableError
from windstream.store.digests import digest

log = logging.getLogger(__name__)

# One transaction takes many short records, to spread its fixed cost, or a few long ones.
_BATCH_STATIONS = 200
_BATCH_DAYS = 10_000
_BUSY_PAUSE_S = 0.05


def refresh_fits(
    database: Database,
    settings: Settings,
    stations: Collection[str] | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> int:
    """Refit the stale stations, of these or of all. Return how many got new fits. Blocking.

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
        """Take each station that is stale now once, so that a pass ends however fast reports come."""
        record_days = self.database.run(stale.waiting, stations)
        queue, refitted = deque(record_days), 0
        while True:
            if on_progress is not None:
                on_progress(len(queue))
            if not queue:
                return refitted
            batch = _next_batch(queue, record_days)
            busy, count = self._attempt(batch)
            refitted += count
            queue.extend(busy)
            if len(busy) == len(batch):
                sleep(_BUSY_PAUSE_S)

    def _attempt(self, batch: list[str]) -> tuple[list[str], int]:
        """Refresh a batch. On failure, bisect it to find the station at fault, which stays stale for the next pass."""
        try:
            return self.database.run(self._refresh, batch)
        except (DatabaseUnavailableError, CancelledError):
            raise
        except Exception:
            if len(batch) == 1:
                log.exception("cannot fit %s; its last fits stay as they are", batch[0])
                return [], 0
        middle = len(batch) // 2
        (busy, count), (more_busy, more) = self._attempt(batch[:middle]), self._attempt(batch[middle:])
        return busy + more_busy, count + more

    def _refresh(self, connection: Connection, batch: list[str]) -> tuple[list[str], int]:
        """Return the stations that another fitter holds, and how many of the others were fitted anew."""
        self._raise_if_stopped()
        locked = stale.lock(connection, batch)
        marks = stale.take(connection, locked)
        stored = days.load(connection, {mark.station for mark in marks})
        current = refreshed(connection, stored, marks, self._raise_if_stopped)
        days.save(connection, stored, current)

        found = screen_stations(connection, current, thunder=self.options.separation == "thunder")
        known = fits.digests(connection, found.keys())
        refits = [refit for station in found if (refit := self._refit(station, found[station], known))]
        fits.save(connection, refits, self._options_json, datetime.now(UTC))
        changed = periods.replace(connection, {station: found[station].periods for station in found})
        if updated := sorted({*changed, *(refit.station for refit in refits)}):
            changes.append(connection, "fits", {"stations": updated})
        return sorted(set(batch) - set(locked)), len(refits)

    def _refit(self, station: str, screened: ScreenedRecord, known: Mapping[str, int]) -> fits.Refit | None:
        self._raise_if_stopped()
        counted = screened.counted()
        fingerprint = counted.fingerprint(annual=METHODS[self.options.method].annual)
        if self._seen.get(station) == (fingerprint, known.get(station)):
            return None
        record = counted.record()
        inputs = digest(to_json([self._options_json, fit_inputs(record, self.options)]))
        self._seen[station] = (fingerprint, inputs)
        if inputs == known.get(station):
            return None
        return fits.Refit(station, inputs, exclusions(screened), fitted(station, record, self.options))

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
