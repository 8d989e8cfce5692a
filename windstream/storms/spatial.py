"""The spatial check: a buddy check as in MADIS and titanlib, with each gust taken against its station's own climate.

A downburst is a few kilometres wide, so quiet neighbours say nothing about a short gust. A gale of hours needs a
pressure gradient hundreds of kilometres wide, and a squall line is as long, so there they do.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from windstream.model.events import Event, Judgement, Verdict, Witness
from windstream.model.times import HOUR_S
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.storms.peaks import GALE_MS
from windstream.storms.rules import CLEAR_DROP_C, SHOWER_MM

REGION_RADIUS_KM = 250.0
REGION_WINDOW_S = 3 * HOUR_S  # about what a squall line takes to cross that radius
MOST_WITNESSES = 12  # the nearest, so that a dense network is not judged by its far edge

# A gale.
LASTING_H = 2.0  # three hourly reports: longer than one storm cell's outflow
LASTING_IN_COLD_AIR_H = 4.0  # behind a storm's cold air, a large cluster can blow this long
UNUSUAL = 1.0  # of the station's usual monthly peak: a cape's or a summit's everyday gales stay below it
OUT_OF_STEP = 2.0  # times the region's wind, each as a share of its own usual peak
DECOUPLED_M = 500.0  # a station this far below can lie calm under an inversion while a gale blows above
_LEAST_WITNESSES = 2

# A squall line.
_SQUALL_SHARE = 0.9  # of a neighbour's usual monthly peak
_LEAST_HIT, _LEAST_HIT_SHARE = 2, 1 / 3  # storm cells leave gaps along the line
_CORE_RATIO = 1.6  # the most by which one station's gust can top the others that the line hit


class RegionalWind(NamedTuple):
    """How hard it blew around a station: the upper quartile, so that no one neighbour decides."""

    share: float  # of each neighbour's usual monthly peak
    witnesses: int
    radius_km: float

    def __str__(self) -> str:
        return (
            f"most of {self.witnesses} stations within {self.radius_km:.0f} km had at most "
            f"{self.share:.0%} of their usual monthly peak"
        )


def feature(event: Event, name: str) -> float:
    """A numeric feature. NaN if it is unknown, or if the event was stored before the feature existed."""
    value = event.features.get(name)
    return float(value) if isinstance(value, int | float) else math.nan


def is_gale(event: Event) -> bool:
    """Whether a strong wind lasted too long to be one storm's."""
    chilled = feature(event, "spell_drop_c") <= CLEAR_DROP_C
    lasted = feature(event, "spell_h") >= (LASTING_IN_COLD_AIR_H if chilled else LASTING_H)
    return event.gust_ms >= GALE_MS and lasted


def is_unusual_gale(event: Event, usual_peak_ms: float | None) -> bool:
    """Whether the station believes in a gale that, hour after hour, topped its usual monthly peak."""
    if event.judgement.verdict is Verdict.SUSPECT or event.features.get("operator_accepted"):
        return False
    return (
        is_gale(event) and usual_peak_ms is not None and feature(event, "spell_ms") >= UNUSUAL * usual_peak_ms
    )


def regional_wind(witnesses: Sequence[Witness]) -> RegionalWind | None:
    """None if too few neighbours at a like height reported and have a climate."""
    level = [seen for seen in _nearest(witnesses) if (seen.height_difference_m or 0) > -DECOUPLED_M]
    shares = sorted(
        (seen.gust_3h_ms / seen.usual_peak_ms, seen.distance_km)
        for seen in level
        if seen.gust_3h_ms and seen.usual_peak_ms
    )
    if len(shares) < _LEAST_WITNESSES:
        return None
    share, _ = shares[-1 - len(shares) // 4]
    return RegionalWind(share, len(shares), max(distance_km for _, distance_km in shares))


def check_gale(event: Event, usual_peak_ms: float, witnesses: Sequence[Witness]) -> Judgement:
    """The verdict on an unusual gale, given how hard it blew in the region."""
    verdict, rule, reasons = event.judgement
    region = regional_wind(witnesses)
    if region is None:
        return Judgement(verdict, rule, (*reasons, "too few neighbours reported to check this gale"))
    own_share = feature(event, "spell_ms") / usual_peak_ms
    if own_share < OUT_OF_STEP * region.share:
        return Judgement(
            verdict, rule, (*reasons, f"it was windy at the {region.witnesses} nearest stations too")
        )
    here = (
        f"for hours the gusts here were {own_share:.0%} of the usual monthly peak of {usual_peak_ms:.1f} m/s"
    )
    doubt = "a gale of hours is hundreds of kilometres wide, and the neighbours had none"
    return Judgement(Verdict.SUSPECT, "local_gale", (doubt, f"{here}, but {region}", *reasons[1:]))


def squall_line(event: Event, witnesses: Sequence[Witness]) -> tuple[str, ...]:
    """The evidence that the event was part of a squall line, if there is any.

    The station's own air must have changed too, where it can tell: a spike on a windy day is still a spike.
    """
    if feature(event, "group") >= 3 and not feature(event, "rain_mm") >= SHOWER_MM:
        return ()
    near = _nearest(witnesses)
    hit_ms = [seen.gust_3h_ms for seen in near if seen.gust_3h_ms and seen.gust_3h_ms >= _squall_ms(seen)]
    if len(hit_ms) < max(_LEAST_HIT, _LEAST_HIT_SHARE * len(near)) or event.gust_ms > _CORE_RATIO * max(
        hit_ms
    ):
        return ()
    return (
        f"{len(hit_ms)} of the {len(near)} stations within {near[-1].distance_km:.0f} km had a squall "
        f"within {REGION_WINDOW_S // HOUR_S} hours, of up to {max(hit_ms):.1f} m/s",
    )


def _squall_ms(witness: Witness) -> float:
    """What counts as a squall at a neighbour: less at a sheltered one, and more on a summit."""
    return _SQUALL_SHARE * witness.usual_peak_ms if witness.usual_peak_ms else STRONG_GUST_MS


def _nearest(witnesses: Sequence[Witness]) -> list[Witness]:
    """An anemometer that stood still for hours is no witness."""
    turning = [seen for seen in witnesses if seen.gust_3h_ms and seen.distance_km <= REGION_RADIUS_KM]
    return sorted(turning, key=lambda seen: (seen.distance_km, seen.station))[:MOST_WITNESSES]
