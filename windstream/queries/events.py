"""Gust events with their verdicts."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from windstream import extremes, storms
from windstream.model.errors import NotFoundError
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.model.times import format_time
from windstream.queries import decisions, observations, stored_fits
from windstream.store import events, listings
from windstream.store.database import Connection, Database
from windstream.store.events import StoredEvent
from windstream.store.listings import Selection

_PAGE = 5000


def described(connection: Connection, found: Sequence[StoredEvent]) -> list[Json]:
    """Each event with its return period by its station's stored mixed fit, unless it is suspect."""
    latest = stored_fits.latest(connection, {stored.event.station for stored in found})
    return [_described(stored, latest.get(stored.event.station, {}).get("mixed")) for stored in found]


def _described(stored: StoredEvent, fit: Json | None) -> Json:
    event, judgement = stored.event, stored.judgement
    believed = judgement.verdict != Verdict.SUSPECT
    years = extremes.return_period(fit, event.gust_ms) if fit and believed else None
    return {
        "station": event.station,
        "time": event.time,
        "report_time": event.report_time,
        "gust_ms": event.gust_ms,
        "direction_deg": event.direction_deg,
        "verdict": judgement.verdict,
        "return_period_years": None if years is None else round(years, 2),
        "final": stored.final,
        "rule": judgement.rule,
        "reasons": list(judgement.reasons),
        "features": dict(event.features),
    }


def page(
    connection: Connection,
    selection: Selection,
    *,
    min_gust_ms: float = 0,
    verdicts: Collection[Verdict] = tuple(Verdict),
    undecided: bool = False,
    strongest_first: bool = False,
) -> list[Json]:
    found = listings.gust_events(
        connection,
        selection,
        min_gust_ms=min_gust_ms,
        verdicts=verdicts,
        undecided=undecided,
        strongest_first=strongest_first,
    )
    return described(connection, found)


def every(
    database: Database, selection: Selection, min_gust_ms: float, verdicts: Collection[Verdict]
) -> Iterator[Json]:
    """All that a selection holds, whatever its limit, a page at a time."""
    selection = replace(selection, limit=_PAGE)
    while rows := database.run(page, selection, min_gust_ms=min_gust_ms, verdicts=verdicts):
        yield from rows
        selection = replace(selection, after=(rows[-1]["report_time"], rows[-1]["station"]))


def one(connection: Connection, station: str, time: datetime) -> Json:
    """An event with its evidence: what neighbours saw, every version of its report, and the decisions on it."""
    stored = listings.event_at(connection, station, time)
    if stored is None:
        raise NotFoundError(f"{station} has no event at {format_time(time)}")
    report_time = stored.event.report_time
    window = timedelta(seconds=storms.NEIGHBOUR_WINDOW_S)
    [witnesses] = events.witnesses(connection, [stored.event], storms.NEIGHBOUR_RADIUS_KM, window)
    return described(connection, [stored])[0] | {
        "neighbours": [witness._asdict() for witness in witnesses],
        "versions": observations.versions(connection, station, report_time, report_time),
        "decisions": decisions.history(connection, station, report_time),
    }
