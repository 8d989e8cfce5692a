"""Gust events and their verdicts."""

from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.queries import events
from windstream.store import stations
from windstream.store.listings import Selection
from windstream.web import paging, parameters
from windstream.web.endpoints.decisions import DECISION
from windstream.web.endpoints.observations import VERSION
from windstream.web.parameters import FROM, STATION, STATION_ID, TO, ParameterError
from windstream.web.routing import API, Call, CsvDownload, Route
from windstream.web.schema import (
    BOOLEAN,
    NUMBER,
    SCALAR,
    TEXT,
    TIME,
    array,
    enum,
    mapping,
    noted,
    nullable,
    page,
    record,
)

EVENT = record(
    "Event",
    station=TEXT,
    time=noted(TIME, "Of the gust."),
    report_time=noted(TIME, "Of the report that carries it. With the station, the event's identity."),
    gust_ms=NUMBER,
    direction_deg=nullable(NUMBER),
    verdict=enum(Verdict),
    return_period_years=noted(nullable(NUMBER), "By the station's stored mixed fit. Null if suspect."),
    final=BOOLEAN,
    rule=TEXT,
    reasons=array(TEXT),
    features=mapping(SCALAR),
)
_WITNESS = record("Witness", station=TEXT, distance_km=NUMBER, gust_ms=nullable(NUMBER), thunder=BOOLEAN)
_COLUMNS = [name for name in EVENT["properties"] if name != "features"]
_FILTERS = (
    STATION,
    FROM,
    TO,
    parameters.speed("min_gust", "Only gusts of at least this.", 0),
    parameters.several(parameters.choice("verdict", "Only these verdicts.", Verdict), 4, list(Verdict)),
)


def list_events(call: Call) -> Json:
    """Gust events. The order `strongest` gives a top list, which has one page."""
    strongest = call["order"] == "strongest"
    if strongest and call["cursor"]:
        raise ParameterError("cursor", "the order `strongest` has only one page")
    with call.database.transaction() as connection:
        if call["station"]:
            stations.require(connection, call["station"])
        rows = events.page(
            connection,
            paging.selection(call, call["station"]),
            min_gust_ms=call["min_gust"],
            verdicts=call["verdict"],
            strongest_first=strongest,
        )
    return paging.paged(
        rows[: call["limit"]] if strongest else rows, call["limit"], paging.time_key("report_time")
    )


def download_events(call: Call) -> CsvDownload:
    """Gust events as CSV, the oldest first."""
    if call["station"]:
        call.database.run(stations.require, call["station"])
    selection = Selection(call["station"], call["from"], call["to"])
    rows = events.every(call.database, selection, call["min_gust"], call["verdict"])
    return CsvDownload(f"{call['station'] or 'all'}-events", _COLUMNS, rows)


def get_event(call: Call) -> Json:
    """One event, with what neighbours saw, every version of its report, and the decisions on it."""
    return call.database.run(events.one, call["id"], call["time"])


ROUTES = (
    Route(
        f"{API}/events",
        list_events,
        page(EVENT),
        [
            *_FILTERS,
            parameters.choice("order", "Which come first.", ("newest", "oldest", "strongest"), "newest"),
            parameters.limit(200, 2000),
            paging.TIME_CURSOR,
        ],
    ),
    Route(f"{API}/events.csv", download_events, TEXT, _FILTERS, media_type="text/csv"),
    Route(
        f"{API}/events/{{id}}/{{time}}",
        get_event,
        record(
            "EventInFull",
            EVENT,
            neighbours=array(_WITNESS),
            versions=array(VERSION),
            decisions=array(DECISION),
        ),
        [STATION_ID, parameters.time("time", "The time of the gust, or of its report.")],
    ),
)
