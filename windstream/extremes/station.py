"""A station's three fits: synoptic, non-synoptic and mixed."""

from dataclasses import replace

import numpy as np

from windstream.extremes import summary
from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import CannotFitError, Estimate
from windstream.extremes.fit import Fit, StormType
from windstream.extremes.inputs import KINDS, Inputs, draw_inputs
from windstream.extremes.methods import METHODS
from windstream.extremes.mixing import Climate, mixed_interval
from windstream.extremes.options import FitOptions
from windstream.extremes.samples import Sample
from windstream.model.record import Record

LEAST_YEARS = 2  # the shortest record that Vallis tested
_GOVERNING_VARIATE = np.log(50)  # the type with the higher 50-year gust governs


def fit_record(record: Record, options: FitOptions | None = None) -> list[Fit]:
    """Fit a station's synoptic, non-synoptic and mixed storms, in that order. Return levels are in m/s."""
    options = options or FitOptions()
    inputs = draw_inputs(record, options)
    *by_type, pooled = (fit_storm_type(kind, inputs, options) for kind in StormType)
    if options.mixing != "pooled" and pooled.levels:
        try:
            return [*by_type, _mix_types(pooled, inputs, options)]
        except CannotFitError as error:
            note = f"Pooled, not {options.mixing}, because one storm type has no fit: {error}."
            pooled = replace(pooled, notes=(*pooled.notes, note))
    return [*by_type, _allow_for_types(pooled, by_type)]


def fit_storm_type(kind: StormType, inputs: Inputs, options: FitOptions) -> Fit:
    sample = inputs.samples[kind]
    bare = Fit(
        storm_type=kind,
        method=options.method,
        years=inputs.years,
        storms=len(sample.peaks),
        sample=sample.peaks,
        station_class=inputs.station_class,
        mixing="pooled" if kind is StormType.MIXED else None,
        notes=inputs.notes[kind],
    )
    if inputs.years < LEAST_YEARS:
        return replace(
            bare, reason=f"too few valid years: {inputs.years:g}, and at least {LEAST_YEARS} are needed"
        )
    return summary.complete(bare, _gusts(sample), sample.years, options)


def _allow_for_types(pooled: Fit, by_type: list[Fit]) -> Fit:
    """Raise a pooled line's upper limits to those of the storm types.

    All storms together are no weaker than any type, but a line through them all misses a steep, rare type.
    """
    if not pooled.levels or pooled.parameters["shape"] != 0:
        return pooled
    rows = zip(pooled.levels, *(fit.levels for fit in by_type if fit.levels), strict=True)
    levels = tuple(row[0]._replace(upper_ms=max(level.upper_ms for level in row)) for row in rows)
    return replace(pooled, levels=levels)


def _mix_types(pooled: Fit, inputs: Inputs, options: FitOptions) -> Fit:
    """Put the types' curves together. The pooled storms stay as the sample that the result is judged on."""
    parts = {kind: _estimate(inputs.samples[kind], options) for kind in KINDS}
    notes = inputs.notes[StormType.MIXED]
    governing = max(KINDS, key=lambda kind: float(parts[kind].curve.gust(_GOVERNING_VARIATE)))
    if inputs.with_untyped[governing] != inputs.samples[governing]:
        parts[governing] = _estimate(inputs.with_untyped[governing], options)
        notes += (f"Storms of unknown type are counted as {governing}, the type that governs here.",)
    climate = Climate([part.curve for part in parts.values()], combined=options.mixing == "combined")
    everything = inputs.samples[StormType.MIXED]
    plotted = _estimate(everything, options)
    return replace(
        pooled,
        mixing=options.mixing,
        parameters={},
        components={str(kind): summary.parameters(part) for kind, part in parts.items()},
        levels=summary.levels(
            climate, mixed_interval(climate, [part.interval for part in parts.values()]), options
        ),
        goodness=summary.goodness(climate, _gusts(everything), plotted.positions[plotted.unfitted :]),
        notes=notes,
    )


def _estimate(sample: Sample, options: FitOptions) -> Estimate:
    return METHODS[options.method].estimate(_gusts(sample), sample.years, options)


def _gusts(sample: Sample) -> FloatArray:
    return np.array([peak.gust_ms for peak in reversed(sample.peaks)], dtype=float)
