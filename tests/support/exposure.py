"""Made-up winds for standard exposure, and made-up regions."""

from datetime import UTC, date, datetime

import numpy as np

from tests.support.health import add_history
from windstream.analysis.exposure import eras
from windstream.model.observations import CODES, MEASUREMENTS, Kind
from windstream.model.series import Series
from windstream.pipeline.fitter import refresh_fits

START_S = int(datetime(2010, 1, 1, tzinfo=UTC).timestamp())
SIGNATURE = eras.Signature("ops", "a survey", datetime(2024, 5, 1, tzinfo=UTC))
REGION = {"SBGR": 1.0, "SBSP": 1.05, "SBKP": 1.1, "SBSJ": 0.7}  # each station's gusts, as a share of SBGR's
LEVELS = "station,years,gust_ms\nSBGR,20,40\nSBSP,22,36\nSBKP,10,38\nSBSJ,18,30\n"
BACKGROUND = "latitude,longitude,gust_ms,error_ms\n-26,-50,30,3\n-26,-43,30,3\n-20,-50,30,3\n-20,-43,30,3\n"


def series_of(seconds, kind=Kind.HOURLY, **columns):
    """One station's reports, so many seconds after the start of 2010."""
    time = START_S + np.asarray(seconds, np.int64)
    measured = {
        name: np.broadcast_to(columns.get(name, np.nan), time.shape).astype(float) for name in MEASUREMENTS
    }
    codes = {name: np.full(time.shape, int(kind) if name == "kind" else 0) for name in CODES}
    return Series(("A001",), np.zeros_like(time), time, details={}, **measured, **codes)


def describe(database, station, first_day=date(2000, 1, 1), **fields):
    database.run(eras.set_era, station, first_day, fields, SIGNATURE)


def make_automatic(database, station, gust_factor):
    """Turn a station's made-up history into hourly gusts over a steady 8 m/s, from each point in turn."""
    with database.transaction() as connection:
        connection.execute(
            """UPDATE observations SET kind = %s, speed_ms = 8, gust_ms = 8 * %s,
                                       direction_deg = 22.5 * (extract(doy FROM time)::int %% 16)
               WHERE station = %s""",
            [int(Kind.HOURLY), gust_factor, station],
        )


def add_region(database, settings, stations=tuple(REGION)):
    """Stations around São Paulo that see the same storms, fitted and of class A."""
    for station in stations:
        share = REGION.get(station, 1)
        add_history(database, station, years=3.1)
        with database.transaction() as connection:
            connection.execute(
                "UPDATE events SET gust_ms = gust_ms * %s WHERE station = %s", [share, station]
            )
    refresh_fits(database, settings)
