"""Stations, and the latest wind at each."""

from operator import itemgetter
from typing import Annotated

from pydantic import Field

from windstream.model.options import COMMAS, StationId, StationInPath, limit, option
from windstream.queries import stations as queries
from windstream.queries.stations import LatestWind, Search, StationInFull, StationJson
from windstream.web.paging import Page, StationCursor, page_of
from windstream.web.routing import API, Call, Route

_Only = Annotated[
    Annotated[tuple[StationId, ...], Field(max_length=200), COMMAS] | None, option("Only these stations.")
]


def list_stations(
    call: Call,
    search: Search = "",
    reporting: Annotated[bool, option("Only stations that have observations.")] = False,
    limit: Annotated[int, limit(5000)] = 1000,
    cursor: StationCursor = None,
) -> Page[StationJson]:
    """Stations, by id."""
    rows = call.database.run(queries.listing, search, reporting, cursor or "", limit + 1)
    return page_of(rows, limit, itemgetter("id"))


def get_station(call: Call, station: StationInPath) -> StationInFull:
    """One station, with its nearest neighbours."""
    return call.database.run(queries.station, station)


def list_latest(
    call: Call,
    stations: _Only = None,
    limit: Annotated[int, limit(10_000)] = 1000,
    cursor: StationCursor = None,
) -> Page[LatestWind]:
    """The latest wind at each station that has reported, by id."""
    rows = call.database.run(queries.latest_winds, stations, cursor or "", limit + 1, call.now)
    return page_of(rows, limit, itemgetter("station"))


ROUTES = (
    Route(f"{API}/stations", list_stations),
    Route(f"{API}/stations/{{id}}", get_station),
    Route(f"{API}/latest", list_latest),
)
