"""Corroborate an event from other stations. They can clear a suspect gust; here their silence never makes one."""

from collections.abc import Sequence

from windstream.model.events import Event, Judgement, Verdict, Witness
from windstream.model.times import HOUR_S
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.storms.rules import SUSTAINED, TYPE_RULES
from windstream.storms.spatial import squall_line

NEIGHBOUR_RADIUS_KM = 50.0  # neighbours are this near: about what a storm travels in NEIGHBOUR_WINDOW_S
NEIGHBOUR_WINDOW_S = HOUR_S  # a neighbour's report can support an event this long before or after it

MIN_GUST_SHARE = 0.6  # of the event's gust: an outflow weakens fast away from its core
MIN_PEAK_SHARE = 0.8  # of the neighbour's usual monthly peak: a summit's everyday gale bears nothing out
# Thunder is common and severe gusts are not, so thunder alone supports only weaker gusts, and only close by.
THUNDER_RADIUS_KM = 25.0
THUNDER_VOUCHES_UP_TO_MS = 30.0

_MAX_QUOTED = 3
_TYPE_RULES = {rule.name: rule for rule in TYPE_RULES}


def corroborate(event: Event, witnesses: Sequence[Witness], twins: Sequence[str]) -> Judgement:
    """Revise the verdict of an event from `find_events`, given what neighbours saw within NEIGHBOUR_WINDOW_S.

    `twins` are the stations that filed an identical report at the same time. They cannot support the event.
    """
    verdict, rule, reasons = event.judgement
    support = supporting_evidence(event, [seen for seen in witnesses if seen.station not in twins])
    copied = f"the same report was filed under {', '.join(sorted(set(twins)))}"

    if verdict is not Verdict.SUSPECT and twins and not support and _rests_on_one_report(event):
        doubt = f"{copied}, and this station's other reports do not bear it out"
        return Judgement(Verdict.SUSPECT, "repeated_station", (doubt, *reasons[1:]))
    if_real = _TYPE_RULES.get(str(event.features.get("rule_if_real")))
    if verdict is Verdict.SUSPECT and event.rescuable and support and if_real:
        alone = f"on its own it was suspect: {reasons[0]}"
        return Judgement(
            if_real.verdict, "rescued_by_neighbour", (*support, if_real.reason, alone, *reasons[1:])
        )
    return Judgement(verdict, rule, (*reasons, *support, *([copied] if twins else [])))


def supporting_evidence(event: Event, witnesses: Sequence[Witness]) -> tuple[str, ...]:
    """How neighbours bear the event out: the same storm close by, or else a squall line across the region."""
    supporters = [seen for seen in witnesses if _supports(seen, event.gust_ms)]
    supporters.sort(key=lambda seen: (seen.distance_km, seen.station))
    return tuple(_testimony(seen) for seen in supporters[:_MAX_QUOTED]) or squall_line(event, witnesses)


def _supports(witness: Witness, gust_ms: float) -> bool:
    if witness.thunder and witness.distance_km <= THUNDER_RADIUS_KM and gust_ms <= THUNDER_VOUCHES_UP_TO_MS:
        return True
    needed_ms = max(STRONG_GUST_MS, MIN_GUST_SHARE * gust_ms, MIN_PEAK_SHARE * (witness.usual_peak_ms or 0))
    return witness.distance_km <= NEIGHBOUR_RADIUS_KM and (witness.gust_ms or 0) >= needed_ms


def _rests_on_one_report(event: Event) -> bool:
    """A copied report repeats the storm's signs too, so only the station's other reports can support it."""
    adjacent = event.features.get("rg_adjacent")
    windy_beside = isinstance(adjacent, int | float) and adjacent < SUSTAINED
    backed = (
        windy_beside
        or event.features.get("storm_in_other_reports")
        or event.features.get("operator_accepted")
    )
    return event.gust_ms >= STRONG_GUST_MS and not backed


def _testimony(witness: Witness) -> str:
    seen = [] if witness.gust_ms is None else [f"a gust of {witness.gust_ms:.1f} m/s"]
    seen += ["thunder"] if witness.thunder else []
    return f"{witness.station}, {witness.distance_km:.0f} km away, had {' and '.join(seen)}"
