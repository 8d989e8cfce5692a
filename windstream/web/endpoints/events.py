"""Gust events and their verdicts."""

from typing import Annotated

from windstream.model.errors import OptionError
from windstream.model.options import OnlyStation, StationInPath, Time, limit, one_of, option
from windstream.queries import events
from windstream.store import stations
from windstream.store.listings import Selection
from windstream.web.paging import Page, TimeCursor, page_of, time_key
from windstream.web.routing import API, Call, CsvDownload, Route

_COLUMNS = [name for name in events.EventJson.__annotations__ if name != "features"]


def list_events(
    call: Call,
    options: events.EventOptions,
    station: OnlyStation = None,
    order: Annotated[str, one_of(("newest", "oldest", "strongest")), option("Which come first.")] = "newest",
    limit: Annotated[int, limit(2000)] = 200,
    cursor: TimeCursor = None,
) -> Page[events.EventJson]:
    """Gust events. The order `strongest` gives a top list, which has one page."""
    strongest = order == "strongest"
    if strongest and cursor:
        raise OptionError("cursor", "the order `strongest` has only one page")
    selection = Selection(station, options.start, options.end, limit + 1, order != "oldest", cursor)
    with call.database.transaction() as connection:
        if station:
            stations.require(connection, station)
        rows = events.page(
            connection,
            selection,
            min_gust_ms=options.min_gust_ms,
            verdicts=options.verdicts,
            strongest_first=strongest,
        )
    return page_of(rows[:limit] if strongest else rows, limit, time_key("report_time"))


def download_events(call: Call, options: events.EventOptions, station: OnlyStation = None) -> CsvDownload:
    """Gust events as CSV, the oldest first."""
    return CsvDownload(f"{station or 'all'}-events", _COLUMNS, events.every(call.database, station, options))


def get_event(
    call: Call,
    station: StationInPath,
    time: Annotated[Time, option("The time of the gust, or of its report.")],
) -> events.EventInFull:
    """One event, with what neighbours saw, every version of its report, and the decisions on it."""
    return call.database.run(events.one, station, time)


ROUTES = (
    Route(f"{API}/events", list_events),
    Route(f"{API}/events.csv", download_events),
    Route(f"{API}/events/{{id}}/{{time}}", get_event),
)
