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
from windstream.store.spans import Span


def why_not(connection: Connection, events: Sequence[StoredEvent]) -> list[LeftOut | None]:
    """For each event, why the fits leave it out, or None if it counts."""
    if not events:
        return []
    rows: defaultdict[str, list[int]] = defaultdict(list)
    for row, stored in enumerate(events):
        rows[stored.event.station].append(row)
    times = [stored.event.time for stored in events]
    day = np.array([time.timestamp() // DAY_S for time in times], np.int64)
    suspect = np.array([stored.judgement.verdict == Verdict.SUSPECT for stored in events])
    decided = np.array([stored.judgement.rule == OPERATOR_RULE for stored in events])

    spans = [
        Span(station, min(times[n] for n in own), max(times[n] for n in own)) for station, own in rows.items()
    ]
    days = daily_summaries.current_in(connection, spans)
    found, overrides = periods.load(connection, rows), periods.overrides(connection, rows)
    codes = np.zeros(len(events), np.int64)
    for station, own in rows.items():
        exclusions = Exclusions(found.get(station, []), overrides[station])
        codes[own] = exclusions.left_out(days[station], day[own], suspect[own], decided[own])
    return [REASONS[code] for code in codes.tolist()]
