import pytest

from tests.support.reports import afternoon, feed
from windstream.model.neighbours import Neighbour, as_neighbour, neighbours_among
from windstream.model.stations import Station, catalogue
from windstream.store import neighbours, stations


def placed(station, latitude, longitude, altitude_m=None):
    return Station(station, latitude=latitude, longitude=longitude, altitude_m=altitude_m)


def test_a_neighbour_has_a_distance_a_bearing_and_a_height():
    here = placed("HERE", 0, 0, 100)
    assert as_neighbour(here, placed("N", 1, 0, 350)) == Neighbour("N", 111.2, 0, 250)
    west = as_neighbour(here, placed("W", 0, -1))
    assert west == Neighbour("W", 111.2, 270, None)
    assert (west.east_km, west.north_km) == pytest.approx((-111.2, 0))
    assert as_neighbour(here, Station("NOWHERE")) is None


def test_neighbours_are_the_reporting_stations_in_reach(pipeline, database):
    reporting = ("SBGR", "SBSP", "SBRJ", "SBBR")
    feed(pipeline, [report for station in reporting for report in afternoon(station)])
    found = database.run(neighbours.within, ["SBGR", "SBBR", "UNKNOWN"], 400)
    assert [neighbour.station for neighbour in found["SBGR"]] == ["SBSP", "SBRJ"]
    assert found["SBGR"] == neighbours_among(catalogue()["SBGR"], map(catalogue().get, reporting), 400)
    assert found["SBBR"] == found["UNKNOWN"] == []
    nearest = found["SBGR"][0]
    assert database.run(neighbours.of, "SBGR", nearest.distance_km) == [nearest]
    assert database.run(neighbours.of, "SBGR", nearest.distance_km - 0.1) == []


def test_neighbours_across_the_date_line(pipeline, database):
    database.run(
        stations.register, [placed("XXAA", -17, 179.9), placed("XXBB", -17, -179.9), Station("XXCC")]
    )
    feed(pipeline, afternoon("XXBB"))
    assert database.run(neighbours.within, ["XXAA", "XXCC"], 50) == {
        "XXAA": [Neighbour("XXBB", 21.3, 90)],
        "XXCC": [],
    }
