"""A station's observations, and every version of one."""

from typing import Annotated

from windstream.model.observations import MEASUREMENTS
from windstream.model.options import StationInPath, Time, TimeRange, limit, one_of, option
from windstream.queries import observations
from windstream.store import stations
from windstream.store.listings import Selection
from windstream.web.paging import Page, TimeCursor, page_of, time_key
from windstream.web.routing import API, Call, CsvDownload, Route

_NUMBERS = [name for name in MEASUREMENTS if name != "peak_age_s"]
_COLUMNS = ("station", "time", *_NUMBERS, "peak_time", "weather", "quality", "flags", "source", "raw")


def list_observations(
    call: Call,
    station: StationInPath,
    period: TimeRange,
    order: Annotated[str, one_of(("newest", "oldest")), option("Which come first.")] = "newest",
    limit: Annotated[int, limit(5000)] = 1000,
    cursor: TimeCursor = None,
) -> Page[observations.ObservationJson]:
    """A station's current values."""
    selection = Selection(station, period.start, period.end, limit + 1, order == "newest", cursor)
    with call.database.transaction() as connection:
        stations.require(connection, station)
        return page_of(observations.page(connection, selection), limit, time_key("time"))


def download_observations(call: Call, station: StationInPath, period: TimeRange) -> CsvDownload:
    """A station's current values as CSV, the oldest first."""
    return CsvDownload(
        f"{station}-observations", _COLUMNS, observations.every(call.database, station, period)
    )


def get_observation(
    call: Call, station: StationInPath, time: Annotated[Time, option("The observation's time.")]
) -> observations.ObservationInFull:
    """One observation, with every version of its report and the decisions on it."""
    return call.database.run(observations.in_full, station, time)


_OBSERVATIONS = f"{API}/stations/{{id}}/observations"
ROUTES = (
    Route(_OBSERVATIONS, list_observations),
    Route(f"{_OBSERVATIONS}.csv", download_observations),
    Route(f"{_OBSERVATIONS}/{{time}}", get_observation),
)
