"""Operators' decisions. Like reports, they are only ever added."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.reports import storable
from windstream.model.serialise import to_json
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import FILED_SPANS, Span, filed_within

_FIELDS = "time, subject, action, who, why, decided_at, wind, verdict"


def add(connection: Connection, decision: Decision) -> None:
    connection.execute(
        """INSERT INTO decisions (station, time, subject, action, who, why, decided_at, wind, verdict)
           VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s) ON CONFLICT DO NOTHING""",
        [
            decision.station,
            decision.time,
            decision.subject.value,
            decision.action.value,
            storable(decision.who),
            storable(decision.why),
            decision.decided_at,
            to_json(dict(decision.wind)),
            decision.verdict and decision.verdict.value,
        ],
    )


def in_force(
    connection: Connection, subject: Subject, wanted: Sequence[Span]
) -> dict[tuple[str, datetime], Decision]:
    """The latest decision for each station and time in these spans."""
    rows = connection.execute(
        f"""SELECT span.station, {_FIELDS} FROM decisions, {FILED_SPANS}
            WHERE subject = %(subject)s AND {filed_within("decisions")} ORDER BY decided_at""",
        spans.parameters(wanted) | {"subject": subject.value},
    )
    return {(row[0], row[1]): _decision(row) for row in rows}


def history(
    connection: Connection, station: str | None = None, time: datetime | None = None, limit: int | None = None
) -> list[Decision]:
    """Decisions, the latest first, each under its station's main id."""
    rows = connection.execute(
        f"""SELECT main_id(station), {_FIELDS} FROM decisions
            WHERE (%(station)s::text IS NULL OR station IN (SELECT filed_ids(%(station)s)))
              AND (%(time)s::timestamptz IS NULL OR time = %(time)s)
            ORDER BY decided_at DESC LIMIT %(limit)s""",
        {"station": station, "time": time, "limit": limit},
    )
    return [_decision(row) for row in rows]


def as_filed(connection: Connection) -> list[Decision]:
    """Every decision, under the id that it was recorded with."""
    query = (
        f'SELECT station, {_FIELDS} FROM decisions ORDER BY station, time, subject COLLATE "C", decided_at'
    )
    return [_decision(row) for row in connection.execute(query)]


def _decision(row: tuple[Any, ...]) -> Decision:
    station, time, subject, action, who, why, decided_at, wind, verdict = row
    verdict = verdict and Verdict(verdict)
    return Decision(station, time, Subject(subject), Action(action), who, why, decided_at, wind, verdict)
