"""Health that is judged against neighbours, as the fitter stores it."""

from datetime import date

import pytest

from tests.support.health import add_history
from windstream.analysis.record import health
from windstream.model.stations import Station
from windstream.pipeline.fitter import refresh_fits
from windstream.store import periods, stale, stations

NEIGHBOURS = ("N1", "N2", "N3")


def add_station(database, station, longitude=-50.0):
    add_history(database, station, years=1)
    database.run(stations.register, [Station(station, latitude=-10.0, longitude=longitude)])


@pytest.fixture
def halved(database):
    """A station too young to be judged alone, whose speeds halve for its last three months."""
    add_station(database, "HERE")
    query = "UPDATE observations SET speed_ms = 1.5 WHERE time >= '2023-12-01Z'"
    database.run(lambda connection: connection.execute(query))


def stored(database):
    return [period[:4] for period in database.run(periods.load, ["HERE"]).get("HERE", [])]


LOW = [("reads_low", date(2023, 12, 1), date(2024, 2, 29), True)]


@pytest.mark.parametrize("neighbours_come_later", [False, True])
def test_the_order_of_a_station_and_its_neighbours_does_not_matter(
    database, settings, halved, neighbours_come_later
):
    if neighbours_come_later:
        refresh_fits(database, settings)
        assert stored(database) == []
    for station in NEIGHBOURS:
        add_station(database, station, -50.5)
    assert [period["fault"] for period in database.run(health.health, "HERE")["periods"]] == ["reads_low"]
    for station in NEIGHBOURS if neighbours_come_later else [None]:
        refresh_fits(database, settings, station and [station])
    assert stored(database) == LOW
    assert database.run(stale.waiting) == {}


def test_a_neighbour_that_moves_away_is_no_longer_the_reference(database, settings, halved):
    for station in NEIGHBOURS:
        add_station(database, station, -50.5)
    refresh_fits(database, settings)
    for longitude, expected in ((-60.0, []), (-50.5, LOW)):
        database.run(stations.register, [Station("N1", latitude=-10.0, longitude=longitude)], overwrite=True)
        refresh_fits(database, settings)
        assert stored(database) == expected
