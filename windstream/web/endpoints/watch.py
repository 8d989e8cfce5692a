"""The probability of a strong gust in the next three hours."""

from datetime import timedelta
from itertools import islice
from typing import Annotated

from windstream.analysis.watch.forecasts import configured_model, forecasts_over
from windstream.analysis.watch.options import Threshold
from windstream.analysis.watch.replies import WatchForecast, described
from windstream.model.options import StationInPath, TimeRange, limit
from windstream.store import stations
from windstream.storms.peaks import GALE_MS
from windstream.web.paging import Page, TimeCursor, page_of, time_key
from windstream.web.routing import API, Call, Route


def list_watch_forecasts(
    call: Call,
    station: StationInPath,
    period: TimeRange,
    threshold: Threshold = GALE_MS,
    limit: Annotated[int, limit(1000)] = 1000,
    cursor: TimeCursor = None,
) -> Page[WatchForecast]:
    """The probability of a gust within three hours of each report, oldest first. Without `from`, for the last day."""
    model = configured_model(call.settings)
    with call.database.transaction() as connection:
        extent = stations.extent(connection, stations.require(connection, station).id)
        if extent is None:
            return {"items": [], "next": None}
        end = max(extent[0], min(extent[1], period.end or extent[1]))
        start = period.start or end - timedelta(days=1)
        if cursor:
            start = max(start, min(cursor[0], end) + timedelta(seconds=1))
        found = forecasts_over(connection, model, station, start, period.end, threshold)
        return page_of([described(each) for each in islice(found, limit + 1)], limit, time_key("time"))


ROUTES = (Route(f"{API}/stations/{{id}}/watch", list_watch_forecasts),)
