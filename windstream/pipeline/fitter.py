"""The fitter: it keeps each station's health and fits up to date, off the ingest path."""

import logging
from collections import deque
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import CancelledError
from datetime import UTC, datetime
from threading import Event
from time import sleep
from typing import NamedTuple

import numpy as np

from windstream.analysis.fits import revisions
from windstream.analysis.fits.fits import fitted
from windstream.analysis.fits.stored_samples import StationSamples
from windstream.analysis.record.current_health import to_store
from windstream.analysis.record.health import exclusions
from windstream.analysis.record.references import dependants
from windstream.analysis.record.screened_record import RecordColumns, ScreenedRecord, screen_stations
from windstream.extremes import METHODS, FitOptions, fit_inputs
from windstream.extremes.samples import valid_years
from windstream.extremes.station import LEAST_YEARS
from windstream.model.serialise import to_json
from windstream.pipeline.regional_fitter import RegionalFitter
from windstream.quality.health.days import NO_DAYS, Days
from windstream.quality.health.reference import LEAST_NEIGHBOUR_DAYS
from windstream.queries.daily_summaries import refreshed
from windstream.settings import Settings
from windstream.store import aliases, changes, days, fits, periods, regional_fits, stale, stored_health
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


class _Digests(NamedTuple):
    inputs: int | None  # of the station's own fits
    samples: int | None  # that regional fits read; None if its record is too short


class _Change(NamedTuple):
    """What to store for a station whose record has changed."""

    refit: fits.Refit | None
    samples: str | None  # JSON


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
        self._seen: dict[
            str, tuple[int, _Digests]
        ] = {}  # by station: its record's fingerprint, and what that gave
        self.stopped = Event()  # a thread cannot be cancelled, so it polls this
        self._regional = RegionalFitter(database, options, self._raise_if_stopped)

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
                self._regional.catch_up()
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
        now_stale = dependants(connection, days.load(connection, joined), dict.fromkeys(joined, NO_DAYS))
        fits.forget(connection, joined)
        marks = [mark for mark in stale.take(connection, locked) if mark.station not in joined]
        stored = days.load(connection, {mark.station for mark in marks})
        current = refreshed(connection, stored, marks, self._raise_if_stopped)
        days.save(connection, stored, current)
        # Marked in the transaction that stores the days: whoever takes a mark then reads the days that caused it.
        now_stale = (now_stale | dependants(connection, stored, current)) - current.keys()
        stale.mark_stations(connection, now_stale)
        return current, _Outcome(sorted(set(batch) - set(locked)), 0, now_stale)

    def _refresh(self, connection: Connection, batch: list[str]) -> _Outcome:
        """Bring the stations' days, health and fits up to date."""
        current, outcome = self._store_days(connection, batch)
        thunder = self.options.separation == "thunder"
        found = screen_stations(connection, current, thunder=thunder, read_neighbours=days.load)
        inputs, sampled = (
            fits.digests(connection, found.keys()),
            regional_fits.sample_digests(connection, found.keys()),
        )
        news = {
            station: change
            for station, screened in found.items()
            if (
                change := self._change(station, screened, _Digests(inputs.get(station), sampled.get(station)))
            )
        }
        refits = self._save(connection, news)
        stored_health.replace(connection, {station: to_store(station, found[station]) for station in found})
        changed = periods.replace(connection, {station: found[station].periods for station in found})
        if updated := sorted({*changed, *(refit.station for refit in refits)}):
            changes.append(connection, "fits", {"stations": updated})
        return outcome._replace(refitted=len(refits))

    def _change(self, station: str, screened: ScreenedRecord, stored: _Digests) -> _Change | None:
        self._raise_if_stopped()
        counted = screened.counted()
        left_out = screened.strongest_left_out()
        fingerprint = hash((self._fingerprint(counted), to_json(left_out)))
        if self._seen.get(station) == (fingerprint, stored):
            return None
        record = counted.record()
        samples = None
        if valid_years(record.valid_hours.values()) >= LEAST_YEARS:
            samples = to_json(StationSamples.draw(record, self._regional.options).as_json())
        # Sorted, so that the order in which the options are declared does not matter.
        inputs = digest(
            to_json([sorted(self._options_json.items()), fit_inputs(record, self.options), left_out])
        )
        digests = _Digests(inputs, None if samples is None else digest(samples))
        self._seen[station] = (fingerprint, digests)
        if inputs == stored.inputs:
            return None if digests == stored else _Change(None, samples)
        found = fitted(station, record, self.options, left_out)
        return _Change(fits.Refit(station, inputs, exclusions(screened), found), samples)

    def _fingerprint(self, counted: RecordColumns) -> int:
        """The backtest's halves have their own valid years, which are rounded apart from the whole."""
        is_odd = counted.day.astype("M8[D]").astype("M8[Y]").astype(np.int64) % 2 == 1
        halves = (valid_years(counted.hours[half].tolist()) for half in (is_odd, ~is_odd))
        return hash((counted.fingerprint(annual=METHODS[self.options.method].annual), *halves))

    def _save(self, connection: Connection, news: Mapping[str, _Change]) -> list[fits.Refit]:
        now = datetime.now(UTC)
        regional_fits.save_samples(connection, {station: change.samples for station, change in news.items()})
        refits = [change.refit for change in news.values() if change.refit]
        fits.save(connection, refits, self._options_json, now)
        # If the settings ask for regional fits, the network step replaces these, and writes their history.
        final = [each for each in refits if not (self.options.is_regional and news[each.station].samples)]
        if final:
            revisions.add(connection, final, self._options_json, now)
        return refits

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
