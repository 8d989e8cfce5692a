"""A station's false gusts weigh on its others: on its next one, and on the rest of a false gale."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from windstream.model.events import Event, Judgement, Verdict, Witness
from windstream.storms.corroboration import supporting_evidence
from windstream.storms.peaks import GALE_MS
from windstream.storms.rules import CLEAR_DROP_C, CLEAR_RISE_HPA, DEEP_RISE_HPA, SLIGHT_DROP_C, SUSTAINED
from windstream.storms.spatial import LOCAL_GALE, WINDY_REGION, compare, feature, is_gale

FAULT_MEMORY = timedelta(days=14)  # a wet connector or a failing logger comes and goes for weeks
_ONE_EPISODE = timedelta(hours=12)  # one violent day that fools the checks is not a faulty station
_EVERYDAY = 0.9  # of the usual monthly peak: a cape has such gales while it is quiet inland
_IN_STEP = 1.4  # a gale may top the region's wind by this much, each as a share of its own usual peak
GALE_LENGTH = timedelta(hours=24)  # peaks this close may belong to one gale
_CORE_RISE_HPA = 2 * DEEP_RISE_HPA  # more than most cold fronts give


class Fault(NamedTuple):
    """A suspect event, with the rule that found it so."""

    time: datetime
    rule: str


def is_on_probation(event: Event, faults: Sequence[Fault]) -> bool:
    """Whether a gust with no storm of its own follows repeated faults, or a false gale. Faults are in time order."""
    recent = _recent(event, faults)
    repeated = bool(recent) and recent[-1].time - recent[0].time >= _ONE_EPISODE
    continued = any(rule == LOCAL_GALE and event.report_time - time <= _ONE_EPISODE for time, rule in recent)
    return (repeated or continued) and lacks_evidence(event)


def weigh_faults(
    event: Event,
    judgement: Judgement,
    faults: Sequence[Fault],
    usual_peak_ms: float | None,
    witnesses: Sequence[Witness],
) -> Judgement:
    """The verdict on a gust on probation. A wind that lasts is doubted only if the neighbours had much less."""
    held = feature(event, "rg_before_3h") < SUSTAINED and not feature(event, "rg_after_3h") >= SUSTAINED
    if held or is_gale(event):
        found = compare(event, usual_peak_ms, witnesses)
        if not found or found.own_share < _EVERYDAY or not found.exceeds(_IN_STEP):
            return judgement
        unsupported = str(found)
    elif supporting_evidence(event, witnesses):
        return judgement
    else:
        unsupported = "no storm's cold air came with it, and no neighbour bears it out"
    count = len(_recent(event, faults))
    doubt = f"it follows suspect gusts at this station, {count} of them within {FAULT_MEMORY.days} days"
    return Judgement(Verdict.SUSPECT, "recent_faults", (doubt, unsupported, *event.judgement.reasons[1:]))


def adjoins_local_gale(event: Event, faults: Sequence[Fault]) -> bool:
    """Whether it is a gale within a day of a false one, before or after it."""
    return (
        is_gale(event)
        and not event.features.get("operator_accepted")
        and any(rule == LOCAL_GALE and abs(event.report_time - time) <= GALE_LENGTH for time, rule in faults)
    )


def weigh_local_gale(
    event: Event, judgement: Judgement, usual_peak_ms: float | None, witnesses: Sequence[Witness]
) -> Judgement:
    """The verdict on a gale that adjoins a false one.

    A long gale has several peaks, and the region's wind rises and falls under it. The peak that meets a breezy
    afternoon or a passing front is as false as the others, and about as high, so it must not stay in the fits.
    """
    found = compare(event, usual_peak_ms, witnesses)
    if not found or found.own_share < _EVERYDAY or not found.exceeds(_IN_STEP):
        return judgement
    if found.region_share >= WINDY_REGION or feature(event, "spell_rise_hpa") >= _CORE_RISE_HPA:
        return judgement
    doubt = "within a day of it, this station had a gale that its neighbours did not"
    return Judgement(Verdict.SUSPECT, "adjoins_local_gale", (doubt, str(found), *event.judgement.reasons[1:]))


def lacks_evidence(event: Event) -> bool:
    """Whether a believed gust of gale force came with no storm. Rain is not enough: it sets off many faults."""
    if event.gust_ms < GALE_MS or event.judgement.verdict is Verdict.SUSPECT:
        return False
    drop_c = feature(event, "temperature_drop_c")
    dome = feature(event, "pressure_rise_hpa") >= CLEAR_RISE_HPA and drop_c <= SLIGHT_DROP_C
    seen = event.features.get("violent_weather") or event.features.get("operator_accepted")
    return not (drop_c <= CLEAR_DROP_C or dome or seen)


def _recent(event: Event, faults: Sequence[Fault]) -> list[Fault]:
    return [fault for fault in faults if event.report_time - FAULT_MEMORY <= fault.time < event.report_time]
