"""The fitter's network step: each station's regional fit and backtest, from its neighbours' stored samples.

There is no queue. A regional fit is stored with a digest of all that it read, and is made again when that differs,
so the result does not depend on the order in which stations were fitted, moved or added.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

from windstream.analysis.fits import revisions
from windstream.analysis.fits.fits import as_replies
from windstream.analysis.fits.stored_samples import StationSamples, regional_digest
from windstream.analysis.record.health import exclusions
from windstream.analysis.record.screened_record import screen_station
from windstream.extremes import FitOptions
from windstream.extremes.donors import MOST_DONORS, RADIUS_KM, by_relevance
from windstream.extremes.station import StationFits
from windstream.model.neighbours import Neighbour
from windstream.regional import backtest
from windstream.store import changes, fits, neighbours, regional_fits
from windstream.store.database import Connection, Database
from windstream.store.locks import Lock, hold
from windstream.store.regional_fits import RegionalRefit

log = logging.getLogger(__name__)

_BATCH_STATIONS = 200
_COMPARED = ("br-mis", "regional")


class RegionalFitter:
    def __init__(self, database: Database, options: FitOptions, raise_if_stopped: Callable[[], None]) -> None:
        self._database = database
        self._configured = options
        self.options = replace(options, method="regional")
        self._digest = partial(regional_digest, options)
        self._raise_if_stopped = raise_if_stopped
        self._settled: object = None  # the samples and positions of the last complete pass

    def catch_up(self) -> None:
        sampled = self._database.run(regional_fits.sampled)
        if sampled == self._settled:
            return
        stations = sorted({*sampled, *self._database.run(regional_fits.digests)})
        batches = [
            stations[first : first + _BATCH_STATIONS] for first in range(0, len(stations), _BATCH_STATIONS)
        ]
        failures = sum(self._database.run(self._refresh, batch) for batch in batches)
        self._settled = None if failures else sampled

    def _refresh(self, connection: Connection, batch: Sequence[str]) -> int:
        """Return how many stations failed."""
        hold(connection, Lock.REGIONAL_FITS)  # so that a later view of the samples is always written later
        known = regional_fits.digests(connection)
        current = {station: hashed for station, (hashed, *_) in regional_fits.sampled(connection).items()}
        near = neighbours.within(connection, [station for station in batch if station in current], RADIUS_KM)
        donors = {
            station: by_relevance(each for each in around if each.station in current)[:MOST_DONORS]
            for station, around in near.items()
        }
        wanted = {station: self._digest(station, around, current) for station, around in donors.items()}
        outdated = {station: donors[station] for station in wanted if wanted[station] != known.get(station)}
        refits = self._refits(connection, outdated)
        gone = [station for station in batch if station in known and station not in current]
        if refits or gone:
            self._save(connection, gone, refits)
        return len(outdated) - len(refits)

    def _refits(self, connection: Connection, outdated: Mapping[str, list[Neighbour]]) -> list[RegionalRefit]:
        needed = {*outdated, *(each.station for around in outdated.values() for each in around)}
        stored = regional_fits.samples(connection, needed)
        digests = {station: hashed for station, (hashed, _) in stored.items()}
        samples = {station: StationSamples.from_json(own) for station, (_, own) in stored.items()}
        refits = []
        for station, donors in outdated.items():
            self._raise_if_stopped()
            if not samples.keys() >= {station, *(each.station for each in donors)}:
                continue  # another fitter has just removed some, and its own network step is yet to come
            try:
                refits.append(self._refit(station, donors, samples, self._digest(station, donors, digests)))
            except Exception:
                log.exception("cannot fit %s regionally; its last fits stay as they are", station)
        return refits

    def _refit(
        self, station: str, donors: Sequence[Neighbour], samples: Mapping[str, StationSamples], hashed: int
    ) -> RegionalRefit:
        whole, halves = samples[station]
        found = StationFits(
            whole, self.options, {each: samples[each.station].whole for each in donors}
        ).fits()
        around = {each: samples[each.station].halves for each in donors}
        tests = backtest.mixed_samples(halves)
        trials = {
            name: backtest.try_halves(halves, around, tests, replace(self.options, method=name))
            for name in _COMPARED
        }
        # A station with no donors uses BR-MIS whichever method wins, so it has no say.
        return RegionalRefit(
            station, hashed, as_replies(station, found, None), backtest.in_common(trials) if donors else {}
        )

    def _save(self, connection: Connection, gone: Sequence[str], refits: Sequence[RegionalRefit]) -> None:
        now = datetime.now(UTC)
        regional_fits.replace(connection, gone, refits, now)
        stored = regional_fits.trials(connection)
        scores = {
            name: backtest.score([[backtest.Trial(*trial) for trial in own.get(name, [])] for own in stored])
            for name in _COMPARED
        }
        regional_fits.save_scores(connection, scores)
        if self._configured.is_regional:
            entries = [_history_entry(connection, refit) for refit in refits]
            revisions.add(connection, entries, self._configured.as_json(), now)
        changes.append(connection, "fits", {"stations": sorted([*gone, *(each.station for each in refits)])})


def _history_entry(connection: Connection, refit: RegionalRefit) -> fits.Refit:
    """The history also keeps what was left out of a fit, which the stored samples do not say."""
    screened = screen_station(connection, refit.station)
    found = [{**fit, "strongest_left_out": screened.strongest_left_out()} for fit in refit.fits]
    return fits.Refit(refit.station, refit.digest, exclusions(screened), found)
