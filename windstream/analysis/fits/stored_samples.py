"""A station's top storms as the fitter stores them, so that a regional fit need not read its neighbours' records."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from windstream.extremes import FitOptions, StormType
from windstream.extremes.inputs import Inputs, draw_inputs
from windstream.extremes.samples import Sample
from windstream.model.events import Verdict
from windstream.model.neighbours import Neighbour
from windstream.model.record import Peak, Record
from windstream.model.serialise import Json, to_json
from windstream.model.times import from_seconds
from windstream.regional.backtest import Halves, is_odd, split
from windstream.store.digests import digest


class StationSamples(NamedTuple):
    whole: Inputs
    halves: Halves  # the odd years and the even, for the backtest

    @classmethod
    def draw(cls, record: Record, options: FitOptions) -> "StationSamples":
        odd, even = (draw_inputs(half, options) for half in split(record, is_odd))
        return cls(draw_inputs(record, options), (odd, even))

    @classmethod
    def from_json(cls, stored: list[Json]) -> "StationSamples":
        whole, odd, even = map(inputs_from_json, stored)
        return cls(whole, (odd, even))

    def as_json(self) -> list[Json]:
        return [
            {
                **vars(inputs),
                "samples": {kind: _storms(sample) for kind, sample in inputs.samples.items()},
                "with_untyped": {kind: _storms(sample) for kind, sample in inputs.with_untyped.items()},
            }
            for inputs in (self.whole, *self.halves)
        ]


def regional_digest(
    options: FitOptions, station: str, donors: Sequence[Neighbour], digests: Mapping[str, int]
) -> int:
    """Of all that a stored regional fit depends on. The `digests` are those of stations' samples."""
    around = [(*each, digests[each.station]) for each in donors]
    return digest(to_json([sorted(options.as_json().items()), digests[station], around]))


def _storms(sample: Sample) -> list[tuple[int, float, str, float | None]]:
    return [
        (round(peak.time.timestamp()), peak.gust_ms, peak.verdict, peak.direction_deg)
        for peak in sample.peaks
    ]


def inputs_from_json(stored: Json) -> Inputs:
    def samples(by_type: Json) -> dict[StormType, Sample]:
        return {
            StormType(kind): Sample(
                tuple(
                    Peak(from_seconds(time), gust, Verdict(verdict), deg)
                    for time, gust, verdict, deg in storms
                ),
                stored["years"],
            )
            for kind, storms in by_type.items()
        }

    return Inputs(
        stored["years"],
        stored["station_class"],
        samples(stored["samples"]),
        samples(stored["with_untyped"]),
        {StormType(kind): tuple(notes) for kind, notes in stored["notes"].items()},
        stored["doubtful_site"],
    )
