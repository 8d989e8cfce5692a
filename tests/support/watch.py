"""A made-up row of stations that squall lines cross from the west."""

from datetime import UTC, datetime

import numpy as np

from tests.support.reports import feed, hours, metar
from tests.support.weather import START_S, change, quiet, series_of, side_by_side
from windstream.model.neighbours import neighbours_among
from windstream.model.stations import Station
from windstream.model.times import HOUR_S
from windstream.quality import check_series
from windstream.store import stations
from windstream.watch.features import RADIUS_KM, Scene
from windstream.watch.signals import Signals

START = datetime(2024, 1, 1, tzinfo=UTC)
ROW = ("SXAA", "SXBB", "SXCC", "SXDD", "SXEE")  # from west to east, 48 km apart
NOW_H = 8 * 24 + 19


def placed(latitude=-29.5, network="inmet"):
    return [Station(id_, network, latitude=latitude, longitude=-54 + at / 2) for at, id_ in enumerate(ROW)]


def ordinary():
    return quiet(count=NOW_H + 12)


def squall(reports, hour=NOW_H):
    """A downburst in that hour, with its cold air, pressure jump and rain."""
    wind = {"direction_deg": 260, "speed_ms": 11, "gust_ms": 24}
    return change(
        reports, hour, **wind, temperature_c=17, pressure_hpa=1013, pressure_max_hpa=1015, rain_mm=18
    )


def scene_of(reports, station, at_h=NOW_H, row=None):
    """`reports` are by station id."""
    row = {each.id: each for each in row or placed()}
    series = side_by_side([series_of(own, id_) for id_, own in reports.items()])
    near = neighbours_among(row[station], row.values(), RADIUS_KM)
    times = START_S + (HOUR_S * np.atleast_1d(at_h)).astype(np.int64)
    return Scene.at(Signals.of(check_series(series)), row[station], near, times)


def squall_lines(first_h, last_h, squall_hours):
    """Hourly METAR. Each line reaches the first station at its hour, and each further one an hour later."""
    reports = []
    for at, station in enumerate(ROW):
        for hour in range(first_h, last_h + 1):
            groups = f"{90 + 10 * (hour % 3):03}{2 + hour * 5 % 7:02}KT 9999 FEW030 26/18 Q1012"
            if hour - at in squall_hours:
                groups = f"270{22 + hour % 5}G{40 + hour % 7}KT 2000 +TSRA BKN015 FEW030CB 19/18 Q1016"
            elif {hour - at - 1, hour - at - 2} & set(squall_hours):
                groups = "25009KT 9999 -RA BKN030 20/18 Q1015"
            reports.append(metar(station, START + hours(hour), groups))
    return reports


def add_row(pipeline, last_h, squall_hours):
    pipeline.database.run(stations.register, placed(network="aerodrome"))
    feed(pipeline, squall_lines(0, last_h, squall_hours))
