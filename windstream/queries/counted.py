"""Whether events enter the fits, by the bad periods that the fitter last stored and the overrides of this moment."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from windstream.model.decisions import OPERATOR_RULE
from windstream.model.events import Verdict
from windstream.model.times import DAY_S
from windstream.quality.health.counting import REASONS, Exclusions, LeftOut
from windstream.queries import daily_summaries
from windstream.store import periods
from windstream.store.database import Connection
from windstream.store.events import StoredEvent
from windstream.store.peaks import BriefEvent


def why_not(connection: Connection, events: Sequence[StoredEvent]) -> list[LeftOut | None]:
    """For each event, why the fits leave it out, or None if it counts."""
    brief = [
        BriefEvent(*event[:4], judgement.verdict == Verdict.SUSPECT, judgement.rule == OPERATOR_RULE)
        for event, judgement in ((stored.event, stored.judgement) for stored in events)
    ]
    return why_not_brief(connection, brief)


def why_not_brief(connection: Connection, events: Sequence[BriefEvent]) -> list[LeftOut | None]:
    if not events:
        return []
    rows: defaultdict[str, list[int]] = defaultdict(list)
    for row, event in enumerate(events):
        rows[event.station].append(row)
    day = np.array([event.time.timestamp() // DAY_S for event in events], np.int64)
    suspect, decided = np.array([(event.suspect, event.decided) for event in events]).T

    days = daily_summaries.current_on(connection, {station: day[own] for station, own in rows.items()})
    found, overrides = periods.load(connection, rows), periods.overrides(connection, rows)
    codes = np.zeros(len(events), np.int64)
    for station, own in rows.items():
        exclusions = Exclusions(found.get(station, []), overrides[station])
        codes[own] = exclusions.left_out(days[station], day[own], suspect[own], decided[own])
    return [REASONS[code] for code in codes.tolist()]
