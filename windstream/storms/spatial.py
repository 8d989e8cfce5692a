"""The spatial check: a buddy check as in MADIS and titanlib, with each gust taken against its station's own climate.

A downburst is a few kilometres wide, so quiet neighbours say nothing about a short gust. A gale of hours needs a
pressure gradient hundreds of kilometres wide, and a squall line is as long, so there they do.
"""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from windstream.model.events import Event, Judgement, Verdict, Witness
from windstream.model.times import HOUR_S
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.storms.peaks import GALE_MS
from windstream.storms.rules import CLEAR_RISE_HPA, DEEP_RISE_HPA, SHOWER_MM, SPELL_DROP_C

REGION_RADIUS_KM = 250.0
REGION_WINDOW_S = 3 * HOUR_S  # about what a squall line takes to cross that radius
MOST_WITNESSES = 12  # the nearest, so that a dense network is not judged by its far edge

# A gale.
LOCAL_GALE = "local_gale"
LASTING_H = 2.0  # three hourly reports: longer than a dry gust front blows
UNUSUAL = 1.1  # of the station's usual monthly peak: a cape's or a summit's everyday gales stay below it
OUT_OF_STEP = 1.8  # times the region's share of its usual peak; downslope winds at sound stations reach 1.6
# In so windy a region, one station may lie in a cyclone's core. Less is needed if its own barometer shows one.
WINDY_REGION, WINDY_REGION_WITH_PRESSURE_JUMP = 1.0, 0.6
DECOUPLED_M = 500.0  # a station this far below can lie calm under an inversion while a gale blows above
_LEAST_WITNESSES = 2
_SHELTERED = 0.8  # a usual peak lower than this share of the neighbours' may be a worn sensor's
_EXPOSED = 1.4  # a cape's usual peak over that of stations inland

# A squall line.
_SQUALL_SHARE = 0.9  # of a neighbour's usual monthly peak
_SQUALL_DROP_C = -3.0  # less than a storm's whole fall, as a gap in the reports can hide the rest
_LEAST_HIT, _LEAST_HIT_SHARE = 2, 1 / 3  # storm cells leave gaps along the line
_CORE_RATIO = 1.6  # the most by which one station's gust can top the others that the line hit


class Comparison(NamedTuple):
    """A station's wind and its region's, each as a share of the usual monthly peak."""

    own_share: float
    region_share: float  # the upper quartile of the neighbours', so that no one of them decides
    witnesses: int
    radius_km: float

    def exceeds(self, ratio: float) -> bool:
        return self.own_share >= ratio * self.region_share

    def __str__(self) -> str:
        return (
            f"the gusts here held at {self.own_share:.0%} of a usual monthly peak, while most of the "
            f"{self.witnesses} stations within {self.radius_km:.0f} km had at most {self.region_share:.0%} of theirs"
        )


def feature(event: Event, name: str) -> float:
    """A numeric feature. NaN if it is unknown, or if the event was stored before the feature existed."""
    value = event.features.get(name)
    return float(value) if isinstance(value, int | float) else math.nan


def is_gale(event: Event) -> bool:
    """Whether a strong wind lasted too long to be one storm's. Each sign of a storm allows it an hour more."""
    signs = (
        feature(event, "spell_drop_c") <= SPELL_DROP_C,
        feature(event, "spell_rise_hpa") >= CLEAR_RISE_HPA,
        feature(event, "spell_rain_mm") >= SHOWER_MM or bool(event.features.get("violent_weather")),
    )
    return event.gust_ms >= GALE_MS and feature(event, "spell_h") >= LASTING_H + sum(signs)


def may_be_local_gale(event: Event, usual_peak_ms: float | None) -> bool:
    """Whether it is a gale that is not ordinary at its station, so that neighbours must be asked."""
    beyond_rescue = event.judgement.verdict is Verdict.SUSPECT and not event.rescuable
    if beyond_rescue or event.features.get("operator_accepted"):
        return False
    return is_gale(event) and feature(event, "spell_ms") >= UNUSUAL * (usual_peak_ms or 0)


def compare(event: Event, usual_peak_ms: float | None, witnesses: Sequence[Witness]) -> Comparison | None:
    """Compare the event's spell with its region. None if too few neighbours at a like height reported.

    A neighbour with no climate yet is taken to be like the others, and the station itself to be well exposed.
    """
    level = [seen for seen in _nearest(witnesses) if (seen.height_difference_m or 0) > -DECOUPLED_M]
    if len(level) < _LEAST_WITNESSES:
        return None
    typical_ms = median([seen.usual_peak_ms for seen in level if seen.usual_peak_ms] or [STRONG_GUST_MS])
    shares = sorted((seen.gust_3h_ms or 0) / (seen.usual_peak_ms or typical_ms) for seen in level)
    own_ms = max(usual_peak_ms, _SHELTERED * typical_ms) if usual_peak_ms else _EXPOSED * typical_ms
    own_share = feature(event, "spell_ms") / own_ms
    return Comparison(own_share, shares[-1 - len(shares) // 4], len(level), level[-1].distance_km)


def check_gale(
    event: Event, so_far: Judgement, usual_peak_ms: float | None, witnesses: Sequence[Witness]
) -> Judgement:
    """The verdict on a gale, given how hard it blew in the region."""
    verdict, rule, reasons = so_far
    found = compare(event, usual_peak_ms, witnesses)
    if found is None:
        return Judgement(verdict, rule, (*reasons, "too few neighbours reported to check this gale"))
    jumped = feature(event, "spell_rise_hpa") >= DEEP_RISE_HPA
    windy = found.region_share >= (WINDY_REGION_WITH_PRESSURE_JUMP if jumped else WINDY_REGION)
    if not found.exceeds(OUT_OF_STEP):
        return Judgement(verdict, rule, (*reasons, f"it fits the wind at {found.witnesses} neighbours"))
    if found.own_share < UNUSUAL or windy:
        excuse = "this may be a cyclone's core" if windy else "such a gale may be usual at this station"
        return Judgement(verdict, rule, (*reasons, f"the neighbours had much less wind, but {excuse}"))
    doubt = "a gale of hours is hundreds of kilometres wide, and the neighbours had none"
    return Judgement(Verdict.SUSPECT, LOCAL_GALE, (doubt, str(found), *event.judgement.reasons[1:]))


def squall_line(event: Event, witnesses: Sequence[Witness]) -> tuple[str, ...]:
    """The evidence that the event was part of a squall line, if there is any.

    The station's own air must have changed too, where it can tell: a spike on a windy day is still a spike.
    """
    felt = feature(event, "temperature_drop_c") <= _SQUALL_DROP_C or feature(event, "rain_mm") >= SHOWER_MM
    if feature(event, "group") >= 3 and not felt:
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
