"""`windstream demo`, as a new user meets it."""

import signal

import pytest

from tests.support.feed_server import FeedServer
from tests.support.service import Windstream, eventually
from windstream.demo.scenario import DOWNBURST, EXTREME, GALE, LONG_RECORDS, SPIKE, STATIONS
from windstream.demo.squall_line import MASTS


def latest(demo, route):
    [row] = demo.get(f"/api/v1/{route}limit=1")["items"]
    return row


def is_withdrawn(demo):
    rows = demo.get(f"/api/v1/stations/{EXTREME.station}/observations?limit=3")["items"]
    return any(row["gust_ms"] == 41.7 and "withdrawn_upstream" in row["flags"] for row in rows)


@pytest.mark.slow
def test_the_demo_plays_its_scenes_apart_from_all_that_is_real_and_starts_again_after_a_crash(tmp_path):
    with (
        FeedServer() as outside,
        Windstream(tmp_path, database_url=f"postgresql://{outside.host}/real") as demo,
    ):
        demo.environment |= outside.variables("awc", "redemet", redemet={"api_key": "a-real-key"})
        demo.start("demo")
        for station in LONG_RECORDS:
            assert all(fit["levels"] for fit in demo.get(f"/api/v1/stations/{station}/fits")["items"])
        design = demo.get("/api/v1/map?at=-29,-52")["summary"]["at"]
        assert design["lower_ms"] < design["gust_ms"] < design["upper_ms"]
        eventually(lambda: is_withdrawn(demo), 120)
        events = {
            scene: latest(demo, f"events?station={scene.station}&") for scene in (DOWNBURST, GALE, SPIKE)
        }
        assert [event["verdict"] for event in events.values()] == ["non_synoptic", "synoptic", "suspect"]
        assert min(event["gust_ms"] for event in events.values()) > 25
        alerted = {alert["station"] for alert in demo.get("/api/v1/alerts")["items"]}
        assert alerted >= {DOWNBURST.station, GALE.station, SPIKE.station, EXTREME.station}
        stations = demo.get("/api/v1/stations")["items"]
        assert [station["name"].endswith("(simulated)") for station in stations] == [True] * len(
            STATIONS + MASTS
        )
        eventually(lambda: demo.get("/api/v1/alerts?site=power-line&kind=site_watch")["items"])
        assert "already running" in demo.run("demo", check=False).stderr

        demo.stop(signal.SIGKILL)
        demo.start("demo")
        assert not is_withdrawn(demo)
        assert demo.stop() == 0
    assert not outside.requests
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["demo"]
    assert "WARNING" not in demo.log
