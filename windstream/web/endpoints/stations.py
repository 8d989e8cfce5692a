"""Stations, and the latest wind at each."""

from operator import itemgetter

from windstream.model.serialise import Json
from windstream.queries import overview
from windstream.store import overview as stored
from windstream.web import paging, parameters
from windstream.web.parameters import STATION_ID
from windstream.web.routing import API, Call, Route
from windstream.web.schema import BOOLEAN, NUMBER, TEXT, TIME, array, noted, nullable, page, record

STATION = record(
    "Station",
    id=TEXT,
    **dict.fromkeys(("network", "name", "country", "state", "wmo"), nullable(TEXT)),
    **dict.fromkeys(("latitude", "longitude", "altitude_m"), nullable(NUMBER)),
    first_time=noted(nullable(TIME), "Of its first observation."),
    last_time=nullable(TIME),
)
_LATEST = record(
    "LatestWind",
    station=TEXT,
    name=nullable(TEXT),
    state=nullable(TEXT),
    latitude=nullable(NUMBER),
    longitude=nullable(NUMBER),
    time=TIME,
    direction_deg=nullable(NUMBER),
    speed_ms=nullable(NUMBER),
    gust_ms=noted(nullable(NUMBER), "The greater of the report's gust and its peak wind."),
    suspect=noted(BOOLEAN, "The wind failed a check, was rejected, or is a suspect event."),
)


def list_stations(call: Call) -> Json:
    """Stations, by id."""
    rows = call.database.run(
        stored.stations, call["search"], call["reporting"], call["cursor"] or "", call["limit"] + 1
    )
    return paging.paged(rows, call["limit"], itemgetter("id"))


def get_station(call: Call) -> Json:
    """One station, with its nearest neighbours."""
    return call.database.run(overview.station, call["id"])


def list_latest(call: Call) -> Json:
    """The latest wind at each station that has reported, by id."""
    rows = call.database.run(
        overview.latest_winds, call["stations"], call["cursor"] or "", call["limit"] + 1, call.now
    )
    return paging.paged(rows, call["limit"], itemgetter("station"))


ROUTES = (
    Route(
        f"{API}/stations",
        list_stations,
        page(STATION),
        [
            parameters.text("search", "Part of the id, name or state; case and accents do not matter.", ""),
            parameters.switch("reporting", "Only stations that have observations."),
            parameters.limit(1000, 5000),
            paging.STATION_CURSOR,
        ],
    ),
    Route(
        f"{API}/stations/{{id}}",
        get_station,
        record(
            "StationInFull",
            STATION,
            neighbours=array(record(station=TEXT, name=nullable(TEXT), distance_km=NUMBER)),
        ),
        [STATION_ID],
    ),
    Route(
        f"{API}/latest",
        list_latest,
        page(_LATEST),
        [
            parameters.several(parameters.station("stations", "Only these stations."), 200),
            parameters.limit(1000, 10_000),
            paging.STATION_CURSOR,
        ],
    ),
)
