"""Gust events, as the pipeline writes them and reads them back."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from windstream.model.events import Event, Judgement, Verdict
from windstream.model.serialise import to_json
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.digests import digest
from windstream.store.spans import SPANS, Span, within
from windstream.storms.peaks import GALE_MS

# Six hours of later data are all that the features look at (Vallis 6.5). Three more allow for slow feeds.
FINAL_AFTER_DATA = timedelta(hours=6)
FINAL_AFTER_WAIT = timedelta(hours=9)

EventKey = tuple[str, datetime]  # station, report time
Fingerprint = tuple[datetime, int]  # with its report time

COLUMNS = """events.station, events.report_time, events.time, events.gust_ms, events.direction_deg, events.verdict,
             events.rule, events.reasons, events.own_judgement, events.features, events.fingerprint,
             events.rescuable, events.final, events.compared"""


class StoredEvent(NamedTuple):
    event: Event  # with the classifier's own judgement
    judgement: Judgement  # the one in force, after neighbours and operators
    final: bool
    compared: bool = False  # with neighbours, so their reports can change the verdict

    @property
    def key(self) -> EventKey:
        return self.event.station, self.event.report_time


class Rewritten(NamedTuple):
    """How the stored events must change."""

    outdated: Collection[EventKey]
    fresh: Sequence[tuple[Event, str, int]]  # each with its features as JSON, and its digest
    keys: set[EventKey]  # added, changed or gone
    fingerprints: set[Fingerprint]  # of their reports, before and after


def differences(connection: Connection, judged: Sequence[Span], events: Sequence[Event]) -> Rewritten:
    """Compare these events with those stored in the spans."""
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT station, report_time, digest, fingerprint FROM events
                WHERE {within("events", "report_time")} OFFSET 0) AS found""",
        spans.parameters(judged),
        binary=True,
    )
    outdated = {(station, time): (content, fingerprint) for station, time, content, fingerprint in rows}
    fresh = []
    for event in events:
        features = to_json(dict(event.features))
        content = digest(f"{event.time}{event[3:6]}{features}{event[7:]}")
        key = (event.station, event.report_time)
        if key in outdated and outdated[key][0] == content:
            del outdated[key]
        else:
            fresh.append((event, features, content))
    fingerprints = {(time, fingerprint) for (_, time), (_, fingerprint) in outdated.items()}
    fingerprints |= {(event.report_time, event.fingerprint) for event, _, _ in fresh}
    return Rewritten(
        outdated.keys(),
        fresh,
        outdated.keys() | {(event.station, event.report_time) for event, _, _ in fresh},
        {(time, fingerprint) for time, fingerprint in fingerprints if fingerprint},
    )


def rewrite(connection: Connection, rewritten: Rewritten, now: datetime) -> None:
    if rewritten.outdated:
        connection.execute(
            """DELETE FROM events WHERE (station, report_time) IN
                   (SELECT * FROM unnest(%b::text[], %b::timestamptz[]))""",
            _columns(rewritten.outdated),
        )
    if rewritten.fresh:
        _insert(connection, rewritten.fresh, now)


def finalise(connection: Connection, stations: Collection[str], now: datetime) -> set[EventKey]:
    """Make final the stations' verdicts that have enough later data, or have waited long enough."""
    rows = connection.execute(
        """UPDATE events SET final = true FROM extents
           WHERE NOT final AND extents.station = events.station AND events.station = ANY(%b)
             AND (report_time <= last_time - %s OR report_time <= %s)
           RETURNING events.station, report_time""",
        [list(stations), FINAL_AFTER_DATA, now - FINAL_AFTER_WAIT],
    )
    return set(rows)


def overdue(connection: Connection, now: datetime) -> list[EventKey]:
    """Provisional events whose wait has run out, at stations that are not in the queue anyway."""
    query = """SELECT station, report_time FROM events WHERE NOT final AND report_time <= %s
               AND NOT EXISTS (SELECT FROM pending WHERE pending.station = events.station AND live)"""
    return connection.execute(query, [now - FINAL_AFTER_WAIT]).fetchall()


def find(connection: Connection, keys: Collection[EventKey]) -> list[StoredEvent]:
    if not keys:
        return []
    rows = connection.execute(
        f"""SELECT {COLUMNS} FROM unnest(%b::text[], %b::timestamptz[]) AS wanted (station, report_time)
            JOIN events USING (station, report_time) ORDER BY 1, 2""",
        _columns(keys),
    )
    return [stored_event(row) for row in rows]


def in_spans(connection: Connection, wanted: Sequence[Span], min_gust_ms: float = 0) -> list[StoredEvent]:
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT {COLUMNS} FROM events WHERE {within("events", "report_time")} AND gust_ms >= %(gust)s
                ORDER BY report_time) AS found""",
        spans.parameters(wanted) | {"gust": min_gust_ms},
    )
    return [stored_event(row) for row in rows]


def open_to_network(connection: Connection, wanted: Sequence[Span]) -> set[EventKey]:
    """The events in these spans that the network step can change or has changed, or that count as faults."""
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT station, report_time FROM events WHERE {within("events", "report_time")}
                   AND (gust_ms >= {GALE_MS} OR verdict = 'suspect' OR own_judgement IS NOT NULL) OFFSET 0) AS found""",
        spans.parameters(wanted),
        binary=True,
    )
    return set(rows)


def compared(connection: Connection, first: datetime, last: datetime) -> list[EventKey]:
    """The events of all stations, in this time, whose verdict rests on neighbours."""
    query = "SELECT station, report_time FROM events WHERE compared AND report_time BETWEEN %s AND %s"
    return connection.execute(query, [first, last], binary=True).fetchall()


def duplicates(connection: Connection, fingerprints: Collection[Fingerprint]) -> dict[Fingerprint, list[str]]:
    """For each fingerprint, the stations that have an event with it.

    An event that is alone is given only if the network step has touched it, as it may have just lost its twin.
    """
    if not fingerprints:
        return {}
    wanted = set(fingerprints)
    rows = connection.execute(
        """SELECT report_time, fingerprint, array_agg(station ORDER BY station) FROM events
           WHERE report_time = ANY(%b) AND fingerprint = ANY(%b::int[]) GROUP BY 1, 2
           HAVING count(*) > 1 OR bool_or(compared OR own_judgement IS NOT NULL)""",
        [list(set(column)) for column in zip(*wanted, strict=True)],
        binary=True,
    )
    return {
        (time, fingerprint): stations for time, fingerprint, stations in rows if (time, fingerprint) in wanted
    }


def set_judgement(connection: Connection, event: Event, judgement: Judgement, *, compared: bool) -> None:
    own = None if judgement == event.judgement else to_json(event.judgement)
    connection.execute(
        """UPDATE events SET verdict = %s, rule = %s, reasons = %s, own_judgement = %s, compared = %s
           WHERE station = %s AND report_time = %s""",
        [
            judgement.verdict.value,
            judgement.rule,
            list(judgement.reasons),
            own,
            compared,
            event.station,
            event.report_time,
        ],
    )


def stored_event(row: tuple[Any, ...]) -> StoredEvent:
    """The event in a row of COLUMNS."""
    station, report_time, time, gust, direction, *in_force, own, features, fingerprint, rescuable = row[:-2]
    judgement = _judgement(*in_force)
    own_judgement = _judgement(*own) if own else judgement
    event = Event(
        station, report_time, time, gust, direction, own_judgement, features, fingerprint, rescuable
    )
    return StoredEvent(event, judgement, *row[-2:])


def _judgement(verdict: str, rule: str, reasons: list[str]) -> Judgement:
    return Judgement(Verdict(verdict), rule, tuple(reasons))


def _columns(pairs: Collection[tuple[object, object]]) -> list[list[object]]:
    return [list(column) for column in zip(*pairs, strict=True)]


def _insert(connection: Connection, fresh: Sequence[tuple[Event, str, int]], now: datetime) -> None:
    statement = """COPY events (station, report_time, time, gust_ms, direction_deg, verdict, rule, reasons, features,
                                fingerprint, rescuable, final, digest) FROM STDIN"""
    with connection.cursor().copy(statement) as copy:
        for event, features, content in fresh:
            verdict, rule, reasons = event.judgement
            final = event.report_time <= now - FINAL_AFTER_WAIT
            judged = (verdict.value, rule, list(reasons))
            copy.write_row(
                (*event[:5], *judged, features, event.fingerprint, event.rescuable, final, content)
            )
