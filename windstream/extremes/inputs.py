"""All that a station's fits depend on, drawn from its record."""

import math
from calendar import monthrange
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from windstream.extremes.cautions import LEAST_DESIGN_YEARS
from windstream.extremes.fit import StormType, peak_as_json
from windstream.extremes.methods import METHODS
from windstream.extremes.options import FitOptions
from windstream.extremes.samples import Sample, draw_sample, valid_years
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.record import Peak, Record
from windstream.model.serialise import Json

KINDS = (StormType.SYNOPTIC, StormType.NON_SYNOPTIC)

_CLASS_A_COVERAGE = 0.5  # Vallis chapter 7
_COUNTED = (Verdict.SYNOPTIC, Verdict.NON_SYNOPTIC, Verdict.UNDETERMINED)


@dataclass(frozen=True)
class Inputs:
    years: float
    station_class: str
    samples: Mapping[StormType, Sample]
    with_untyped: Mapping[StormType, Sample]  # each kind, were all storms of unknown type its own
    notes: Mapping[StormType, tuple[str, ...]]
    doubtful_site: bool  # such a station is no donor


def fit_inputs(record: Record, options: FitOptions | None = None) -> Json:
    """The data that `fit_record` would fit, as JSON. Equal inputs and options give equal fits."""
    inputs = draw_inputs(record, options or FitOptions())
    return {
        "years": inputs.years,
        "station_class": inputs.station_class,
        "samples": _samples_as_json(inputs.samples),
        "with_untyped": _samples_as_json(inputs.with_untyped),
        "notes": {str(kind): list(notes) for kind, notes in inputs.notes.items()},
    }


def draw_inputs(record: Record, options: FitOptions) -> Inputs:
    def draw(peaks: list[Peak]) -> Sample:
        return draw_sample(peaks, record.valid_hours, METHODS[options.method].sampling, options)

    counted = counted_peaks(record)
    *typed, untyped = _separate(counted, options)
    peaks = dict(zip(StormType, [*typed, counted], strict=True))
    samples = {kind: draw(peaks[kind]) for kind in StormType}
    with_untyped = {kind: draw(peaks[kind] + untyped) for kind in KINDS if options.applied_mixing != "pooled"}
    notes = {kind: _left_out(kind, samples, peaks[kind], options) for kind in StormType}
    years = valid_years(record.valid_hours.values())
    return Inputs(
        years, _station_class(record, years, options), samples, with_untyped, notes, record.doubtful_site
    )


def counted_peaks(record: Record) -> list[Peak]:
    """Every peak but the suspect, which a record should not hold in the first place."""
    if wrong := next((peak for peak in record.peaks if not 0 <= peak.gust_ms < math.inf), None):
        raise WindstreamError(f"the peak of {wrong.time:%Y-%m-%d %H:%M} is no speed: {wrong.gust_ms}")
    return [peak for peak in record.peaks if peak.verdict in _COUNTED]


def _separate(peaks: Sequence[Peak], options: FitOptions) -> list[list[Peak]]:
    """The synoptic peaks, the non-synoptic, and those of unknown type."""
    if options.separation == "thunder":
        return [[peak for peak in peaks if peak.thunder == heard] for heard in (False, True, None)]
    return [[peak for peak in peaks if peak.verdict == verdict] for verdict in _COUNTED]


def _station_class(record: Record, years: float, options: FitOptions) -> str:
    """Coverage is that of the months in which the station ran at all."""
    months = {(day.year, day.month) for day, hours in record.valid_hours.items() if hours > 0}
    running_years = valid_years(24 * monthrange(*month)[1] for month in months)
    if years < LEAST_DESIGN_YEARS or years < _CLASS_A_COVERAGE * running_years:
        return "C"
    return "B" if record.doubtful_site or options.doubtful_site else "A"


def _left_out(
    kind: StormType, samples: Mapping[StormType, Sample], peaks: list[Peak], options: FitOptions
) -> tuple[str, ...]:
    """Name the large storms that a sample lacks."""
    notes = []
    *_, untyped = _separate(samples[StormType.MIXED].peaks, options)
    if untyped and kind is not StormType.MIXED:
        notes.append(
            f"Storms of unknown type count only in the mixed fit: {len(untyped)}, "
            f"the largest {_describe(untyped[0])}."
        )
    if METHODS[options.method].annual and samples[kind].peaks:
        largest = max(peaks, key=lambda peak: peak.gust_ms)
        if largest.gust_ms > samples[kind].peaks[0].gust_ms:
            notes.append(f"The largest storm, {_describe(largest)}, is left out: its year has too many gaps.")
    return tuple(notes)


def _describe(peak: Peak) -> str:
    return f"{peak.gust_ms:.1f} m/s on {peak.time:%Y-%m-%d}"


def _samples_as_json(samples: Mapping[StormType, Sample]) -> Json:
    return {
        str(kind): {"years": sample.years, "storms": [peak_as_json(peak) for peak in sample.peaks]}
        for kind, sample in samples.items()
    }
