"""A station's three fits: synoptic, non-synoptic and mixed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from windstream.extremes import cautions, summary
from windstream.extremes.cautions import DESIGN_VARIATE
from windstream.extremes.curve import FloatArray
from windstream.extremes.donors import MOST_DONORS, TopStorms, by_relevance
from windstream.extremes.estimate import CannotFitError, Estimate
from windstream.extremes.fit import Fit, StormType
from windstream.extremes.inputs import KINDS, Inputs, draw_inputs
from windstream.extremes.methods import METHODS, regional
from windstream.extremes.mixing import Climate, mixed_interval
from windstream.extremes.options import FitOptions
from windstream.extremes.samples import Sample
from windstream.model.neighbours import Neighbour
from windstream.model.record import Record
from windstream.model.times import HOUR_S

LEAST_YEARS = 2  # the shortest record that Vallis tested


def fit_record(
    record: Record, options: FitOptions | None = None, *, neighbours: Mapping[Neighbour, Record] | None = None
) -> list[Fit]:
    """Fit a station's synoptic, non-synoptic and mixed storms, in that order. Return levels are in m/s.

    Only the method `regional` reads the records of `neighbours`. With none it falls back to BR-MIS, in a note.
    """
    return StationFits.of(record, options or FitOptions(), neighbours).fits()


class _Part(NamedTuple):
    """One of the curves that make a mixed climate."""

    sample: Sample
    estimate: Estimate


class _Mixture(NamedTuple):
    mixing: str
    parts: dict[StormType, _Part]
    notes: tuple[str, ...] = ()

    def climate(self) -> Climate:
        return Climate([part.estimate.curve for part in self.parts.values()], self.mixing == "combined")


@dataclass(frozen=True)
class StationFits:
    """Fits a station from its samples and, for the regional method, those of its neighbours."""

    inputs: Inputs
    options: FitOptions
    neighbours: Mapping[Neighbour, Inputs] = field(default_factory=dict)

    @classmethod
    def of(
        cls, record: Record, options: FitOptions, neighbours: Mapping[Neighbour, Record] | None = None
    ) -> "StationFits":
        records = neighbours if neighbours and options.is_regional else {}
        drawn = {neighbour: draw_inputs(other, options) for neighbour, other in records.items()}
        return cls(draw_inputs(record, options), options, drawn)

    def fits(self) -> list[Fit]:
        by_type = [self.fit(kind) for kind in KINDS]
        mixed = self.fit(StormType.MIXED)
        if mixed.levels and self.options.applied_mixing != "pooled":
            mixed = self._mixed(mixed, self._mixture())
        if mixed.mixing == "pooled":
            mixed = _allow_for_types(mixed, by_type)
        return [*by_type, replace(mixed, notes=mixed.notes + cautions.below_a_type(mixed, by_type))]

    def climate(self) -> Climate:
        """The mixed fit's curve alone, which is far quicker. Raises CannotFitError."""
        self._require_years()
        return self._mixture().climate()

    def fit(self, kind: StormType) -> Fit:
        """One curve through the sample of a storm type. For `MIXED` that is the pooled fit."""
        sample = self.inputs.samples[kind]
        bare = Fit(
            storm_type=kind,
            method=self.options.method,
            years=self.inputs.years,
            storms=len(sample.peaks),
            sample=sample.peaks,
            station_class=self.inputs.station_class,
            mixing="pooled" if kind is StormType.MIXED else None,
            notes=self.inputs.notes[kind],
        )
        try:
            self._require_years()
        except CannotFitError as error:
            return replace(bare, reason=str(error))
        estimator = partial(self._estimate, kind, sample)
        return summary.complete(bare, sample.arrays.gusts_ms, sample.years, self.options, estimator)

    @cached_property
    def _donors(self) -> dict[Neighbour, Inputs]:
        long_enough = (each for each, inputs in self.neighbours.items() if inputs.years >= LEAST_YEARS)
        best = by_relevance(long_enough)[:MOST_DONORS]
        return {each: self.neighbours[each] for each in best if not self.neighbours[each].doubtful_site}

    def _require_years(self) -> None:
        if (years := self.inputs.years) < LEAST_YEARS:
            raise CannotFitError(f"too few valid years: {years:g}, and at least {LEAST_YEARS} are needed")

    def _estimate(self, kind: StormType, sample: Sample, gusts: FloatArray, years: float) -> Estimate:
        """The `gusts` and `years` are the sample's own, or those less one value, to see what it does."""
        if not self.options.is_regional:
            return METHODS[self.options.method].estimate(gusts, years, self.options)
        own = TopStorms(gusts, sample.arrays.times_s, years)
        donors = {each: inputs.samples[kind].arrays for each, inputs in self._donors.items()}
        # Within half the time between independent storms, a storm matches at most one at each other station.
        return regional.estimate(own, donors, self.options, self.options.independence_hours * HOUR_S / 2)

    def _part(self, kind: StormType, sample: Sample | None = None) -> _Part:
        sample = sample or self.inputs.samples[kind]
        return _Part(sample, self._estimate(kind, sample, sample.arrays.gusts_ms, sample.years))

    def _mixture(self) -> _Mixture:
        mixing = self.options.applied_mixing
        if mixing == "pooled":
            return _Mixture(mixing, {StormType.MIXED: self._part(StormType.MIXED)})
        try:
            return self._both_types(mixing)
        except CannotFitError as error:
            note = f"Pooled, not {mixing}, because one storm type has no fit: {error}."
        parts = {StormType.MIXED: self._part(StormType.MIXED)}
        for kind in KINDS if self.options.is_regional else ():
            with suppress(CannotFitError):
                parts[kind] = self._part(kind)
        if len(parts) == 1:
            return _Mixture("pooled", parts, (note,))
        return _Mixture("envelope", parts, (note, "Where the other type's level is higher, it is used."))

    def _both_types(self, mixing: str) -> _Mixture:
        parts = {kind: self._part(kind) for kind in KINDS}
        governing = max(KINDS, key=lambda kind: float(parts[kind].estimate.curve.gust(DESIGN_VARIATE)))
        if self.inputs.with_untyped[governing] == self.inputs.samples[governing]:
            return _Mixture(mixing, parts)
        typed = parts[governing].estimate.curve
        sample, estimate = self._part(governing, self.inputs.with_untyped[governing])
        if self.options.is_regional:  # more storms can flatten a fitted line, but cannot lower the true one
            location, scale = np.maximum(typed, estimate.curve).tolist()[:2]
            estimate = replace(estimate, curve=typed._replace(location=location, scale=scale))
        note = f"Storms of unknown type are counted as {governing}, the type that governs here."
        return _Mixture(mixing, parts | {governing: _Part(sample, estimate)}, (note,))

    def _mixed(self, pooled: Fit, mixture: _Mixture) -> Fit:
        """Put the types' curves together. The pooled storms stay as the sample that the result is judged on."""
        if mixture.mixing == "pooled":
            return replace(pooled, notes=mixture.notes + pooled.notes)
        climate = mixture.climate()
        estimates = [part.estimate for part in mixture.parts.values()]
        everything, plotted = self._part(StormType.MIXED)
        interval = mixed_interval(climate, [estimate.interval for estimate in estimates])
        fallbacks = [note for each in estimates for note in each.notes if self.options.is_regional]
        notes = (*self.inputs.notes[StormType.MIXED], *mixture.notes, *fallbacks, *self._swaying(mixture))
        fit = replace(
            pooled,
            mixing=mixture.mixing,
            parameters={},
            components={str(kind): summary.parameters(part.estimate) for kind, part in mixture.parts.items()},
            levels=summary.levels(climate, interval, self.options),
            goodness=summary.goodness(
                climate, everything.arrays.gusts_ms, plotted.positions[plotted.unfitted :]
            ),
            notes=tuple(dict.fromkeys(notes)),
        )
        return summary.with_evidence(fit, everything.years, estimates, climate.shares(DESIGN_VARIATE))

    def _swaying(self, mixture: _Mixture) -> list[str]:
        def level_ms(kind: StormType, gusts: FloatArray, years: float) -> float:
            sample = mixture.parts[kind].sample
            parts = mixture.parts | {kind: _Part(sample, self._estimate(kind, sample, gusts, years))}
            return float(mixture._replace(parts=parts).climate().gust(DESIGN_VARIATE))

        return [
            note
            for kind, (sample, _) in mixture.parts.items()
            for note in cautions.swaying_values(
                sample.arrays.gusts_ms,
                sample.years,
                sample.peaks,
                float(mixture.climate().gust(DESIGN_VARIATE)),
                partial(level_ms, kind),
                annual=METHODS[self.options.method].annual,
            )
        ]


def _allow_for_types(pooled: Fit, by_type: list[Fit]) -> Fit:
    """Raise a pooled line's upper limits to those of the storm types.

    All storms together are no weaker than any type, but a line through them all misses a steep, rare type.
    """
    if not pooled.levels or pooled.parameters["shape"] != 0:
        return pooled
    rows = zip(pooled.levels, *(fit.levels for fit in by_type if fit.levels), strict=True)
    levels = tuple(row[0]._replace(upper_ms=max(level.upper_ms for level in row)) for row in rows)
    return replace(pooled, levels=levels)
