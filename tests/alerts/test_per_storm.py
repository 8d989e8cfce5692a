"""A channel that chooses one alert a storm."""

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, UNSERVED, Scene, breeze, slip, squall
from tests.support.storms import MASTS, place_masts, stored_storms
from windstream.alerts import operations

IDS = [mast.id for mast in MASTS]
A, B, C, *_, F = IDS
FIELDS = ("change", "severity", "station")


@pytest.fixture
def scene(database, settings):
    place_masts(database)
    channels = {"ops": UNSERVED | {"per": "storm"}, "log": UNSERVED}
    scene = Scene(database, settings, NOON - HOUR, channels=channels)
    scene.receive(*(report for station in IDS for report in breeze(NOON - HOUR, station=station)))
    return scene


def hit(scene, station, minutes, gust_kt=42):
    scene.receive(squall(NOON + minutes * MINUTE, gust_kt, station=station))


def test_a_squall_over_six_stations_pages_once_and_clears_once(scene):
    for step, station in enumerate(IDS):
        hit(scene, station, 10 * step, 41 + step)
    [storm] = stored_storms(scene.database)
    [page] = scene.sent()
    assert page["title"] == "[WARNING] Storm at SXAA Mast A: gust of 21.1 m/s (76 km/h, 41 kt)"
    assert (page["storm"], page["link"].rpartition("#")[2]) == (storm, f"/storms/{storm}")
    assert scene.story("log", ["change"]) == ["fired"] * 6

    scene.calm(4, IDS[:-1])
    assert "resolved" not in scene.story(fields=["state"])
    scene.calm(4, IDS)
    last = scene.sent()[-1]
    assert scene.story(fields=["change"]).count("resolved") == 1
    assert (last["id"], last["state"], last["station"], last["stations"]) == (page["id"], "resolved", F, IDS)
    assert scene.alerts(state="firing", kind="high_gust") == []


def test_only_a_worse_gust_pages_again(scene):
    for step, (station, gust_kt) in enumerate([(A, 42), (B, 60), (C, 55)]):
        hit(scene, station, 10 * step, gust_kt)
    assert scene.story(fields=FIELDS) == [f"fired warning {A}", f"escalated severe {B}"]
    assert scene.sent()[1]["summary"].endswith("the highest of 2 stations")


def test_distant_storms_page_apart_and_merging_pages_no_more(scene):
    for step, station in enumerate((C, A, B)):
        hit(scene, station, 10 * step)
    assert len(stored_storms(scene.database)) == 1
    assert scene.story(fields=FIELDS) == [f"fired warning {C}", f"fired warning {A}"]


def test_a_storm_whose_id_changes_keeps_its_alert(scene):
    hit(scene, A, 0)
    hit(scene, A, 10, 44)
    hit(scene, B, 20)
    assert scene.story(fields=FIELDS) == [f"fired warning {A}"]


def test_a_second_storm_pages_though_the_first_ones_alert_is_open(scene):
    hit(scene, A, 0, 48)
    hit(scene, B, 10)
    scene.calm(2, [A])
    hit(scene, A, 150)  # a return within the same storm
    scene.calm(2, [A])
    hit(scene, A, 345, 46)
    fired = [message for message in scene.sent() if message["change"] == "fired"]
    assert [message["time"][11:16] for message in fired] == ["12:00", "17:45"]
    assert fired[0]["id"] != fired[1]["id"]
    assert "resolved" not in scene.story(fields=["state"])


def test_a_silenced_station_neither_pages_nor_hides_the_storm(scene):
    times = {"starts_at": scene.now, "ends_at": NOON + 9 * HOUR}
    scene.database.run(operations.add_silence, station=A, who="ana", why="mast work", **times)
    hit(scene, A, 0, 60)
    hit(scene, B, 10)
    assert scene.story(fields=FIELDS) == [f"fired warning {B}"]


def test_a_corrected_gust_takes_the_alert_back(scene):
    hit(scene, A, 0)
    scene.receive(squall(NOON, 22, station=A, prefix="METAR COR", fetched_at=NOON + 5 * MINUTE))
    assert scene.story(fields=("change", "state")) == scene.story("log", ("change", "state"))
    assert scene.sent()[-1]["state"] == "resolved"


def test_a_suspect_gust_is_not_called_a_storm(scene):
    scene.receive(slip(NOON, station=A))
    [page] = scene.sent()
    assert (page["kind"], page["storm"]) == ("suspicious_gust", None)
    assert page["title"].startswith("[WARNING] SXAA Mast A: suspect")


def test_a_station_that_stops_in_the_storm_leaves_no_all_clear(scene):
    hit(scene, A, 0)
    hit(scene, B, 10)
    scene.calm(5, [A])
    assert scene.sent()[-1]["title"].startswith("[WARNING, WIND UNKNOWN] Storm at")
    scene.calm(1, [A])
    scene.wait(20 * HOUR)
    assert scene.sent()[-1]["title"].startswith("[LAPSED, WIND UNKNOWN] Storm at")
