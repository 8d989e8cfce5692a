"""A station's observations, reduced for plotting."""

from windstream.model.options import StationInPath, TimeRange
from windstream.queries import charts
from windstream.web.routing import API, Call, Route


def get_series(call: Call, station: StationInPath, period: TimeRange) -> charts.Series:
    """Up to a year of observations, thinned to the top gust of each of 1,500 steps.

    By default, the two days up to the station's last observation.
    """
    return call.database.run(charts.series, station, period, call.now)


def get_rose(call: Call, station: StationInPath, period: TimeRange) -> charts.Rose:
    """The wind rose of up to a year; by default, of the year up to the station's last observation."""
    return call.database.run(charts.rose, station, period, call.now)


ROUTES = (Route(f"{API}/stations/{{id}}/series", get_series), Route(f"{API}/stations/{{id}}/rose", get_rose))
