"""A finished fit, and its JSON form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from windstream.extremes.methods import METHODS
from windstream.model.record import Peak
from windstream.model.serialise import Json
from windstream.model.times import format_time


class StormType(StrEnum):
    """The storms that a fit covers. `MIXED` is all of them."""

    SYNOPTIC = "synoptic"
    NON_SYNOPTIC = "non_synoptic"
    MIXED = "mixed"


class Level(NamedTuple):
    """A return level: the gust in m/s for a return period in years, with its 95% interval."""

    return_period: float
    gust_ms: float
    lower_ms: float
    upper_ms: float


class Goodness(NamedTuple):
    """How closely the fitted storms follow the curve at their plotting positions."""

    r_squared: float
    rmse_ms: float


@dataclass(frozen=True, kw_only=True)
class Fit:
    """An extreme-value fit of one storm type. It has either return `levels`, or the `reason` why it has none."""

    storm_type: StormType
    method: str
    years: float  # of valid time, rounded to 0.01
    storms: int
    sample: tuple[Peak, ...] = ()  # largest first; empty for a fit of plain numbers
    sample_return_periods: tuple[float, ...] = ()  # where each storm plots; empty without levels
    parameters: Mapping[str, float] = field(default_factory=dict)  # a Curve's fields, and the method's own
    levels: tuple[Level, ...] = ()
    goodness: Goodness | None = None
    station_class: str | None = None  # A, B or C
    mixing: str | None = None  # of a mixed fit
    components: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # if combined or envelope
    notes: tuple[str, ...] = ()
    reason: str | None = None

    def as_json(self) -> Json:
        """Only dicts, lists, strings, finite numbers, booleans and None."""
        periods = self.sample_return_periods[: len(self.sample)] or (None,) * len(self.sample)
        return {
            "storm_type": str(self.storm_type),
            "method": self.method,
            "years": self.years,
            "storms": self.storms,
            "levels": [level._asdict() for level in self.levels],
            "reason": self.reason,
            "station_class": self.station_class,
            "goodness": self.goodness._asdict() if self.goodness else None,
            "annual": METHODS[self.method].annual,
            "parameters": dict(self.parameters),
            "mixing": self.mixing,
            "components": {name: dict(parameters) for name, parameters in self.components.items()},
            "notes": list(self.notes),
            "sample": [
                peak_as_json(peak) | {"return_period": period}
                for peak, period in zip(self.sample, periods, strict=True)
            ],
        }


def peak_as_json(peak: Peak) -> Json:
    return {
        "time": format_time(peak.time),
        "gust_ms": float(peak.gust_ms),
        "verdict": str(peak.verdict),
        "direction_deg": None if peak.direction_deg is None else float(peak.direction_deg),
    }
