"""Gust events with their verdicts."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Annotated, cast

from windstream import extremes
from windstream.model.errors import NotFoundError
from windstream.model.events import Verdict
from windstream.model.options import COMMAS, Speed, TimeRange, one_of, option
from windstream.model.replies import Scalar, TypedDict, noted
from windstream.model.serialise import Row
from windstream.model.times import format_time
from windstream.quality.health import LeftOut
from windstream.queries import counted, decisions, observations, stored_fits
from windstream.store import listings, stations, storms, witnesses
from windstream.store.database import Connection, Database
from windstream.store.events import StoredEvent
from windstream.store.listings import Selection

VerdictName = Annotated[str, one_of(map(str, Verdict))]


class EventOptions(TimeRange):
    min_gust_ms: Annotated[Speed, option("Only gusts of at least this: 20 (m/s), or 40kt.", "min_gust")] = 0
    verdicts: Annotated[tuple[VerdictName, ...], COMMAS, option("Only these verdicts.", "verdict")] = tuple(
        Verdict
    )


class EventJson(TypedDict):
    station: str
    time: Annotated[datetime, noted("Of the gust.")]
    report_time: Annotated[
        datetime, noted("Of the report that carries it. With the station, the event's identity.")
    ]
    gust_ms: float
    direction_deg: float | None
    verdict: Verdict
    return_period_years: Annotated[float | None, noted("By the station's stored mixed fit. Null if suspect.")]
    counted: Annotated[bool, noted("Whether it enters the fits, by the bad periods that were last stored.")]
    why_not_counted: LeftOut | None
    final: bool
    rule: str
    reasons: list[str]
    features: dict[str, Scalar]


class WitnessJson(TypedDict):
    station: str
    distance_km: float
    gust_ms: Annotated[float | None, noted("Its top trusted gust within an hour of the event.")]
    thunder: bool
    gust_3h_ms: Annotated[float | None, noted("The same within 3 hours.")]
    usual_peak_ms: Annotated[
        float | None, noted("Its top gust of a typical month. Null if its record is short.")
    ]
    height_difference_m: Annotated[float | None, noted("Positive if it is higher than the event's station.")]


class EventInFull(EventJson):
    storm: Annotated[str | None, noted("The id of its storm. Null if it is suspect, or below gale force.")]
    neighbours: list[WitnessJson]
    versions: list[observations.Version]
    decisions: list[decisions.DecisionJson]


def page(
    connection: Connection,
    selection: Selection,
    *,
    min_gust_ms: float = 0,
    verdicts: Collection[str] = tuple(Verdict),
    undecided: bool = False,
    strongest_first: bool = False,
) -> list[EventJson]:
    found = listings.gust_events(
        connection,
        selection,
        min_gust_ms=min_gust_ms,
        verdicts=verdicts,
        undecided=undecided,
        strongest_first=strongest_first,
    )
    return described(connection, found)


def every(database: Database, station: str | None, options: EventOptions) -> Iterator[EventJson]:
    """The events of one station or of all, the oldest first, read a page at a time."""
    if station is not None:
        database.run(stations.require, station)

    def read_page(part: Selection) -> list[EventJson]:
        return database.run(page, part, min_gust_ms=options.min_gust_ms, verdicts=options.verdicts)

    return listings.all_pages(read_page, Selection(station, options.start, options.end), "report_time")


def one(connection: Connection, station: str, time: datetime) -> EventInFull:
    """An event with its evidence: what neighbours saw, every version of its report, and the decisions on it."""
    stored = listings.event_at(connection, station, time)
    if stored is None:
        raise NotFoundError(f"{station} has no event at {format_time(time)}")
    report_time = stored.event.report_time
    [seen] = witnesses.around(connection, [stored.event])
    return {
        **described(connection, [stored])[0],
        "storm": next((gale.storm for gale in storms.find(connection, [stored.key])), None),
        "neighbours": [cast(WitnessJson, row._asdict()) for row in seen],
        "versions": observations.versions(connection, station, report_time, report_time),
        "decisions": decisions.history(connection, station, report_time),
    }


def described(connection: Connection, found: Sequence[StoredEvent]) -> list[EventJson]:
    """Each event with whether it counts, and its return period by its station's stored mixed fit."""
    fitted = stored_fits.best_mixed(connection, {stored.event.station for stored in found})
    return [
        _as_json(stored, fitted.get(stored.event.station), left_out)
        for stored, left_out in zip(found, counted.why_not(connection, found), strict=True)
    ]


def _as_json(stored: StoredEvent, fit: Row | None, left_out: LeftOut | None) -> EventJson:
    event, judgement = stored.event, stored.judgement
    trusted = judgement.verdict != Verdict.SUSPECT
    years = extremes.return_period(fit, event.gust_ms) if fit and trusted else None
    return {
        "station": event.station,
        "time": event.time,
        "report_time": event.report_time,
        "gust_ms": event.gust_ms,
        "direction_deg": event.direction_deg,
        "verdict": judgement.verdict,
        "return_period_years": None if years is None else round(years, 2),
        "counted": left_out is None,
        "why_not_counted": left_out,
        "final": stored.final,
        "rule": judgement.rule,
        "reasons": list(judgement.reasons),
        "features": dict(event.features),
    }
