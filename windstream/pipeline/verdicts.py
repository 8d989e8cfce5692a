"""The network step: the verdict in force, from the station's own, its neighbours, its recent faults and operators.

A transaction writes only the events of the stations that it has locked, and reads its neighbours without locks. Two
neighbours processed at once cannot see each other, so each looks again after its commit:

- A batch queues what it changed, and `queue_neighbours` then finds the events that rest on that.
- An event that is newly compared with its neighbours queues itself, as their batches may not have seen it.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from windstream import storms
from windstream.model.decisions import Subject
from windstream.model.events import Event, Judgement, Verdict, Witness
from windstream.store import decisions, events, neighbours, pending_verdicts, witnesses
from windstream.store.database import Connection
from windstream.store.events import EventKey, Fingerprint, Rewritten
from windstream.store.pending_verdicts import Changed
from windstream.store.spans import Span, joined
from windstream.storms import climate, recent_faults, spatial
from windstream.storms.recent_faults import FAULT_MEMORY, GALE_LENGTH, Fault

_DUPLICATES_NAMED = 3  # or each new copy of a report would rewrite the reasons of all the others
_PEAK_AGE = timedelta(days=1)  # the most by which a gust can precede the report that carries it
_HISTORY_BATCHES_AT_ONCE = 200  # so that an import queues an event a few times, not once for each neighbour
_NO_TIME = timedelta(0)


def update_verdicts(
    connection: Connection, affected: Sequence[Span], rewritten: Rewritten, *, live: bool
) -> set[EventKey]:
    """Judge the events at a batch's own stations that its changes could affect. Return those whose verdict changed."""
    pending_verdicts.add_changed(connection, Changed(affected, rewritten.fingerprints), live=live)
    stations = {span.station for span in affected}
    keys = {key for key in _copies(connection, rewritten.fingerprints) if key[0] in stations}
    keys.update(decisions.in_force(connection, Subject.EVENT, affected))
    own = [_reach(span).widened(GALE_LENGTH, _NO_TIME) for span in affected]  # a false gale may have gone
    return judge_again(connection, keys | events.open_to_network(connection, own), live=live)


def queue_neighbours(connection: Connection, *, live: bool) -> bool:
    """Queue the events that rest on what some committed batches changed. Return whether there were any batches."""
    changed = pending_verdicts.take_changed(connection, 1 if live else _HISTORY_BATCHES_AT_ONCE, live=live)
    if not changed.spans:
        return False
    reach = joined([_reach(span) for span in changed.spans], _NO_TIME)
    candidates = set(
        events.compared(connection, min(span.first for span in reach), max(span.last for span in reach))
    )
    if live:  # a single batch, which has judged its own events with all of this in view
        candidates -= _inside(candidates, _by_station(reach))
    keys = _resting_on(connection, reach, candidates) | _copies(connection, changed.fingerprints)
    pending_verdicts.add(connection, keys, live=live)
    return True


def judge_again(connection: Connection, keys: Collection[EventKey], *, live: bool) -> set[EventKey]:
    """Judge these events, and the others that their faults weigh on. Return those whose verdict changed."""
    if not keys:
        return set()
    weighed = [Span(station, time - GALE_LENGTH, time + FAULT_MEMORY) for station, time in keys]
    wanted = events.open_to_network(connection, joined(weighed, _NO_TIME)) | set(keys)
    stored = events.find(connection, wanted)
    context = [
        Span(event.station, event.report_time - FAULT_MEMORY, event.report_time + GALE_LENGTH)
        for event in (each.event for each in stored)
        if recent_faults.lacks_evidence(event) or spatial.is_gale(event)
    ]
    stored += events.find(connection, events.open_to_network(connection, joined(context, _NO_TIME)) - wanted)
    stored.sort(key=lambda each: each.key)

    moved, newly_compared = set(), []
    for each, (judgement, compared) in zip(
        stored, _judge(connection, [s.event for s in stored]), strict=True
    ):
        if each.key in wanted and (judgement, compared) != (each.judgement, each.compared):
            events.set_judgement(connection, each.event, judgement, compared=compared)
            if judgement != each.judgement:
                moved.add(each.key)
            if compared and not each.compared:
                newly_compared.append(each.key)
    pending_verdicts.add(connection, newly_compared, live=live)
    return moved


def _judge(connection: Connection, own: Sequence[Event]) -> list[tuple[Judgement, bool]]:
    """For events in order of station and time: the verdict, and whether neighbours were asked for it."""
    decided = decisions.in_force(
        connection, Subject.EVENT, [Span(e.station, e.report_time, e.report_time) for e in own]
    )
    twins = _twins(connection, own)
    seen: dict[int, list[Witness]] = {}
    usual_ms: dict[int, float | None] = {}

    def load_climates(numbers: Sequence[int]) -> None:
        wanted = [(own[number].station, own[number].time) for number in numbers]
        usual_ms.update(zip(numbers, witnesses.usual_peaks_ms(connection, wanted), strict=True))

    def load_witnesses(numbers: Sequence[int]) -> None:
        for number, found in zip(
            numbers, witnesses.around(connection, [own[n] for n in numbers]), strict=True
        ):
            seen[number] = [witness for witness in found if witness.station not in twins[number]]

    def with_decision(event: Event, judgement: Judgement) -> Judgement:
        decision = decided.get((event.station, event.report_time))
        return decision.on_judgement(judgement) if decision else judgement

    load_climates([number for number, event in enumerate(own) if spatial.is_gale(event)])
    gales = {number for number, ms in usual_ms.items() if spatial.may_be_local_gale(own[number], ms)}
    load_witnesses([number for number, event in enumerate(own) if event.rescuable or number in gales])
    judgements = []
    faults: defaultdict[str, list[Fault]] = defaultdict(list)
    for number, event in enumerate(own):
        supporters = seen[number] if event.rescuable else ()
        judgement = storms.corroborate(event, supporters, twins[number][:_DUPLICATES_NAMED])
        if number in gales and judgement.verdict is not Verdict.SUSPECT:
            judgement = spatial.check_gale(event, judgement, usual_ms[number], seen[number])
        judgements.append(judgement)
        if (in_force := with_decision(event, judgement)).verdict is Verdict.SUSPECT:
            faults[event.station].append(Fault(event.report_time, in_force.rule))

    # What this step doubts is not a fault in its turn, or one fault could reach forward without end.
    believed = [(n, event) for n, event in enumerate(own) if judgements[n].verdict is not Verdict.SUSPECT]
    on_probation = [n for n, event in believed if recent_faults.is_on_probation(event, faults[event.station])]
    adjoining = [n for n, event in believed if recent_faults.adjoins_local_gale(event, faults[event.station])]
    load_climates([number for number in on_probation if number not in usual_ms])
    load_witnesses(sorted({*on_probation, *adjoining} - seen.keys()))
    for number in on_probation:
        event = own[number]
        judgements[number] = recent_faults.weigh_faults(
            event, judgements[number], faults[event.station], usual_ms[number], seen[number]
        )
    for number in adjoining:
        if judgements[number].verdict is not Verdict.SUSPECT:
            judgements[number] = recent_faults.weigh_local_gale(
                own[number], judgements[number], usual_ms[number], seen[number]
            )
    return [(with_decision(event, judgements[number]), number in seen) for number, event in enumerate(own)]


def _twins(connection: Connection, own: Sequence[Event]) -> list[list[str]]:
    """For each event, the other stations that filed the same report."""
    filed = events.duplicates(connection, {(e.report_time, e.fingerprint) for e in own if e.fingerprint})
    return [
        [other for other in filed.get((event.report_time, event.fingerprint), ()) if other != event.station]
        for event in own
    ]


def _reach(changed: Span) -> Span:
    """The report times of the events that can read this span: as a witness's wind, or as a station's climate."""
    return Span(changed.station, changed.first - witnesses.WINDOW, _climate_ends(changed.last))


@lru_cache(maxsize=1024)  # a snapshot's stations share a few times
def _climate_ends(time: datetime) -> datetime:
    return climate.month_start(climate.month_of(time) + climate.CLIMATE_MONTHS + 1) + _PEAK_AGE


def _copies(connection: Connection, fingerprints: Collection[Fingerprint]) -> set[EventKey]:
    filed = events.duplicates(connection, fingerprints)
    return {(station, time) for (time, _), stations in filed.items() for station in stations}


def _resting_on(connection: Connection, reach: Sequence[Span], candidates: set[EventKey]) -> set[EventKey]:
    """Those of the compared events that have a neighbour in these spans."""
    changed = _by_station(reach)
    read: defaultdict[str, list[Span]] = defaultdict(list)
    for station, other in _pairs(connection, {station for station, _ in candidates}, set(changed)):
        read[station] += changed[other]
    return _inside(candidates, read)


def _by_station(spans: Sequence[Span]) -> dict[str, list[Span]]:
    return {station: list(own) for station, own in groupby(spans, attrgetter("station"))}


def _inside(keys: set[EventKey], spans: Mapping[str, Sequence[Span]]) -> set[EventKey]:
    return {key for key in keys if any(span.first <= key[1] <= span.last for span in spans.get(key[0], ()))}


def _pairs(connection: Connection, these: set[str], those: set[str]) -> list[tuple[str, str]]:
    """Each of these stations with each of those in its region. The search starts from the smaller set."""
    if len(those) < len(these):
        return [(this, that) for that, this in _pairs(connection, those, these)]
    near = neighbours.within(connection, these, spatial.REGION_RADIUS_KM)
    return [(this, other.station) for this in these for other in near[this] if other.station in those]
