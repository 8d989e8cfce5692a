"""Storms through the API and the command line."""

import json

import pytest

from tests.support.reports import feed
from tests.support.service import Windstream
from tests.support.storms import MASTS, place_masts, squall, stored_storms
from windstream.model.stations import Station
from windstream.store import stations

IDS = [mast.id for mast in MASTS]


@pytest.fixture
def storm(database, pipeline):
    """The id of a squall line that crosses all the masts from 12:00 to 22:00, two days before a lone gust."""
    place_masts(database)
    line = [squall(id_, 2 * step, 60 if id_ == "SXAC" else 45) for step, id_ in enumerate(IDS)]
    feed(pipeline, [report for reports in (*line, squall("SXAA", 48)) for report in reports])
    return next(iter(stored_storms(database)))


def test_a_storm_is_summed_up(api, storm):
    found = api.get(f"storms/{storm}")
    assert [gale["station"] for gale in found.pop("gales")] == IDS
    assert found == {
        "id": storm,
        "start": "2024-03-10T12:00:00Z",
        "end": "2024-03-10T22:00:00Z",
        "stations": IDS,
        "top_gust_ms": pytest.approx(30.87),
        "top_estimated": False,
        "top_station": "SXAC",
        "top_time": "2024-03-10T16:00:00Z",
        "type": "non_synoptic",
        "towards_deg": pytest.approx(90, abs=3),
        "speed_ms": pytest.approx(13.6, abs=0.2),
        "routine": False,
    }
    assert api.get("events/SXAC/2024-03-10T16:00:00Z")["storm"] == storm


def test_the_list_is_filtered_and_paged(api, storm):
    def sizes(**query):
        return [len(each["stations"]) for each in api.get("storms", **query)["items"]]

    assert (sizes(), sizes(order="oldest")) == ([1, 6], [6, 1])
    assert sizes(min_stations=2) == sizes(min_gust="50kt") == sizes(station="sxab") == [6]
    assert (
        sizes(**{"from": "2024-03-10T15:10", "to": "2024-03-10T15:20"}) == sizes(to="2024-03-10T12:00") == [6]
    )
    assert sizes(**{"from": "2024-03-10T22:01"}) == [1]
    assert sizes(cursor=api.get("storms", limit=1)["next"]) == [6]
    assert [api.request("GET", path).status for path in ("storms/none", "storms?station=NONE")] == [404, 404]


def test_the_footprint_and_replay_of_a_station_with_no_position(api, database, pipeline):
    database.run(stations.register, [Station("SXZZ")])
    feed(pipeline, squall("SXZZ", 0))
    [id_] = stored_storms(database)
    assert [each["geometry"] for each in api.get(f"storms/{id_}/footprint.geojson")["features"]] == [
        None,
        None,
    ]
    [station] = api.get(f"storms/{id_}/replay")["stations"]
    assert [wind["estimated"] for wind in station["winds"]] == [True] * 3 + [False] + [True] * 3


def test_the_command_lists_storms_and_writes_a_footprint(storm, settings, tmp_path):
    windstream = Windstream(tmp_path, database_url=settings.database_url.get_secret_value())
    [row] = windstream.json("storms", "--from", "2024-03-10", "--to", "2024-03-10")
    assert (row["id"], row["stations"]) == (storm, IDS)
    area, *points = json.loads(windstream.run("storms", storm, "--geojson").stdout)["features"]
    assert (area["geometry"]["type"], area["properties"]["top_gust_ms"]) == ("Polygon", row["top_gust_ms"])
    assert [point["geometry"]["coordinates"] for point in points] == [
        [m.longitude, m.latitude] for m in MASTS
    ]
