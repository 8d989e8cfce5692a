"""A station's observations, reduced for plotting."""

from datetime import datetime, timedelta

from windstream.model.serialise import Json
from windstream.queries import charts
from windstream.store import stations
from windstream.store.database import Connection
from windstream.web.parameters import FROM, STATION_ID, TO, ParameterError
from windstream.web.routing import API, Call, Route
from windstream.web.schema import INTEGER, NUMBER, TEXT, TIME, array, noted, nullable, record

_LONGEST = timedelta(days=366)

_PERIOD = record(station=TEXT, **{"from": TIME, "to": TIME})
_POINT = record(
    time=TIME,
    **dict.fromkeys(
        ("direction_deg", "speed_ms", "gust_ms", "temperature_c", "pressure_hpa"), nullable(NUMBER)
    ),
    flags=array(TEXT),
    suspect=noted(array(TEXT), "The fields that do not count."),
)
_ROSE = record(
    "Rose",
    _PERIOD,
    observations=INTEGER,
    calm=INTEGER,
    variable=noted(INTEGER, "Winds with no usable direction."),
    speeds_from_ms=noted(array(NUMBER), "Where each speed class starts."),
    sectors=array(record(direction_deg=NUMBER, counts=array(INTEGER))),
)


def get_series(call: Call) -> Json:
    """Up to a year of observations, thinned to the top gust of each of 1,500 steps.

    By default, the two days up to the station's last observation.
    """
    with call.database.transaction() as connection:
        return charts.series(connection, call["id"], *_period(connection, call, timedelta(days=2)))


def get_rose(call: Call) -> Json:
    """The wind rose of up to a year; by default, of the year up to the station's last observation."""
    with call.database.transaction() as connection:
        return charts.rose(connection, call["id"], *_period(connection, call, timedelta(days=365)))


def _period(connection: Connection, call: Call, usual: timedelta) -> tuple[datetime, datetime]:
    stations.require(connection, call["id"])
    start, end = call["from"], call["to"]
    if end is None:
        _, last_time = stations.extent(connection, call["id"]) or (None, call.now)
        end = min(last_time, call.now) if start is None else start + usual
    if start is not None and end - start > _LONGEST:
        raise ParameterError("from", f"is more than {_LONGEST.days} days before `to`")
    return start or end - usual, end


_PARAMETERS = (STATION_ID, FROM, TO)
ROUTES = (
    Route(
        f"{API}/stations/{{id}}/series",
        get_series,
        record("Series", _PERIOD, step_s=INTEGER, points=array(_POINT)),
        _PARAMETERS,
    ),
    Route(f"{API}/stations/{{id}}/rose", get_rose, _ROSE, _PARAMETERS),
)
