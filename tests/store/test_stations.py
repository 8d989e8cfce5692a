import pytest

from tests.support.reports import afternoon, feed
from windstream.model.errors import NotFoundError
from windstream.model.stations import Station
from windstream.store import stations


def test_an_unknown_station_registers_itself(pipeline, database):
    with pytest.raises(NotFoundError, match="no station 'EGLL'"):
        database.run(stations.require, "EGLL")
    feed(pipeline, afternoon("EGLL"))
    assert database.run(stations.require, "EGLL") == Station("EGLL", "aerodrome")


def test_feeds_fill_gaps_and_only_users_overwrite(database):
    database.run(
        stations.register, [Station("XXAA", name="First"), Station("XXAA", name="Second", state="RS")]
    )
    assert database.run(stations.require, "XXAA") == Station("XXAA", name="First", state="RS")
    database.run(stations.register, [Station("XXAA", name="Mine")], overwrite=True)
    assert database.run(stations.require, "XXAA") == Station("XXAA", name="Mine", state="RS")


@pytest.mark.parametrize(("latitude", "longitude"), [(999, 10), (float("nan"), 10), (10, None)])
def test_a_position_that_cannot_be_is_left_unknown(database, latitude, longitude):
    database.run(stations.register, [Station("XXAA", latitude=latitude, longitude=longitude)])
    assert database.run(stations.require, "XXAA") == Station("XXAA")
