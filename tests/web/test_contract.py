"""Every route against openapi.json. `Api.request` checks each reply, and refuses a field that is not described."""

import re
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator, ValidationError

from tests.support.alerting import HOUR, UNSERVED, recent_breeze, squall, with_alerts
from tests.support.api import Api, check_reply
from tests.support.exposure import BACKGROUND, LEVELS, SIGNATURE, add_region, make_automatic
from tests.support.health import add_history
from tests.support.landcover import cover_of, forest_to_the_east
from tests.support.rain import add_wet_history
from tests.support.reports import DOWNBURST, NOON, SPIKE, afternoon, feed, hours, metar
from windstream.analysis.exposure import landcover
from windstream.pipeline.fitter import refresh_fits
from windstream.store import feeds, outbox
from windstream.web.endpoints import ROUTES

SIGNED = {"who": "ops", "why": "a test"}
AT_NOON = "2024-03-10T12:00:00Z"


def read_the_archive(api):
    """Each list is checked for being full, since an empty one would match any schema."""
    for path in (
        "stations?search=guarulhos",
        "latest",
        "stations/SBGR/observations",
        "stations/SBGR/watch",
        "stations/SBGR/fits",
        "stations/SBGR/fits/history",
        "stations/SBGR/fits/directions?sectors=4",
        "events",
        "decisions",
        "unreadable",
    ):
        assert api.get(path)["items"], path
    assert {item["subject"] for item in api.get("review")["items"]} == {"event", "observation"}
    assert api.get("stations/SBGR")["neighbours"]
    assert api.get("stations/SBGR/series")["points"]
    assert api.get("stations/SBGR/rose")["observations"]
    assert api.get("stations/SBGR/health")["overrides"]
    assert api.get("health")["stations"]
    assert api.get(f"stations/SBGR/observations/{AT_NOON}")["versions"]
    assert api.get(f"events/SBGR/{AT_NOON}")["neighbours"]
    storm = f"storms/{api.get('storms')['items'][0]['id']}"
    assert api.get(storm)["gales"]
    assert api.get(f"{storm}/replay")["stations"]
    assert api.get(f"{storm}/footprint.geojson")["features"]
    assert api.get("status")["feeds"]
    for path in ("stations/SBGR/observations.csv?from=2024-03-09", "stations/SBGR/fits.csv", "events.csv"):
        assert len(api.get(path).splitlines()) > 1


def describe_a_region(api):
    add_region(api.database, api.settings, ("SBKP", "SBSJ", "SBJD"))
    make_automatic(api.database, "SBKP", 1.9)
    era = {"first_day": "2000-01-01", "height_m": 6, "terrain": [4], "anemometer": "sonic"}
    api.post("stations/SBKP/exposure", SIGNED | era)
    for part in ("", "/history", "/roughness", "/mean-winds"):
        assert api.get(f"stations/SBKP/exposure{part}")["items"]
    assert api.request("GET", "stations/SBKP/exposure/landcover").status == 404
    api.database.run(landcover.save, "SBKP", cover_of(forest_to_the_east), None, date(2001, 1, 1), SIGNATURE)
    assert api.get("stations/SBKP/exposure")["items"][-1]["land_cover"]
    assert api.get("stations/SBKP/exposure/landcover")["from_gust_factors"][0]["roughness_m"]
    assert api.get("pool", stations="SBKP,SBSJ")["items"][-1]["levels"]
    assert len(api.get("s3")["items"]) == 42
    assert api.get("map", stations="all", at="-23,-47", nodes=10)["summary"]["at"]["gust_ms"]
    files = {"levels": LEVELS, "background": BACKGROUND}
    assert api.post("map?station_error=1&nodes=10", files)["summary"]["method"] == "bratseth"
    for picture in (api.get("map.png", stations="all"), api.post("map.png", {"levels": LEVELS})):
        assert picture.startswith("\x89PNG")


def weigh_the_rain(api):
    for station in ("A001", "A701", "A714"):
        add_wet_history(api.database, station)
    assert api.get("stations/A001/rain")["curves"]
    assert api.get("rain-map", nodes=10)["summary"]["stations"] == 3
    for picture in (api.get("stations/A001/rain.png"), api.get("rain-map.png", nodes=10)):
        assert picture.startswith("\x89PNG")
    assert "Wind with rain" in api.get("stations/A001/report")


def handle_an_alert(api, now):
    api.post("reports", "\n".join(report.body for report in [*recent_breeze(now - HOUR), squall(now, 60)]))
    [alert] = api.get("alerts", state="firing")["items"]
    [letter] = api.database.run(outbox.due, "ops", [], 10)
    api.database.run(outbox.record_failure, letter, "refused", HOUR)
    assert api.get(f"alerts/{alert['id']}")["deliveries"] == api.get("deliveries/failed")["items"] != []
    assert api.post("deliveries/resend", {}) == {"queued": 1}
    assert api.post(f"alerts/{alert['id']}/acknowledge", {"who": "ops"})["acknowledged_by"] == "ops"
    silence = api.post("silences", SIGNED | {"station": "sbgr", "ends_at": (now + 5 * HOUR).isoformat()})
    assert api.get("silences")["items"] == [silence]
    assert api.request("DELETE", f"/api/v1/silences/{silence['id']}").status == 200
    assert api.get("silences")["items"] == []


def manage_a_site(api):
    assert api.post("sites", {"name": "crane", "at": "-23.5,-46.6"})["stations_reporting"]
    assert api.post("sites/import", "name,lat,lon\nport,-24,-46.3")["added"]
    assert api.request("PATCH", "sites/crane", {"radius_km": 20}).body == api.get("sites/crane")
    assert api.request("DELETE", "sites/port").body == api.get("site-edits")["items"][0]
    assert api.get("sites")["items"]


def test_every_route_replies_as_described(database, settings, pipeline):
    now = datetime.now(UTC).replace(second=0, microsecond=0) - timedelta(minutes=5)
    add_history(database, "SBGR")
    feed(pipeline, afternoon("SBGR", DOWNBURST) + afternoon("SBSP") + afternoon("SBPA", SPIKE))
    feed(pipeline, [metar("SBGL", NOON + hours(50), "090045KT 6000 24/23 Q1017")])
    refresh_fits(database, settings)
    database.run(feeds.enable_only, {"awc": 60}, now)

    with Api(database, with_alerts(settings, channels={"ops": UNSERVED})) as api:
        api.post(
            "decisions",
            SIGNED | {"station": "SBGR", "time": AT_NOON, "subject": "event", "action": "confirm"},
        )
        api.post(
            "stations/SBGR/overrides",
            SIGNED | {"action": "exclude", "first_day": "2023-01-01", "last_day": "2023-01-09"},
        )
        assert api.request("POST", "reports", "not a report").status == 422
        read_the_archive(api)
        handle_an_alert(api, now)
        manage_a_site(api)
        describe_a_region(api)
        weigh_the_rain(api)
        for path in ("/readyz", "/metrics", "openapi.json"):
            api.get(path)

    assert {(route.method, route.path) for route in ROUTES} - api.answered == {("GET", "/api/v1/stream")}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda station: station.pop("name"),
        lambda station: station.update(colour="red"),
        lambda station: station.update(latitude="south"),
        lambda station: station.update(last_time="yesterday"),
    ],
)
def test_the_check_fails_on_a_reply_that_has_drifted(api, spoil):
    reply = api.request("GET", "stations?limit=1")
    spoil(reply.body["items"][0])
    with pytest.raises(ValidationError):
        check_reply("GET", "/api/v1/stations", reply)


def test_the_description_is_sound(api):
    description = api.get("openapi.json")
    operations = [(path, each) for path, methods in description["paths"].items() for each in methods.values()]
    assert len({operation["operationId"] for _, operation in operations}) == len(ROUTES)
    for path, operation in operations:
        assert operation["summary"], path
        in_path = {parameter["name"] for parameter in operation["parameters"] if parameter["in"] == "path"}
        assert in_path == set(re.findall(r"{(\w+)}", path))
    for schema in description["components"]["schemas"].values():
        Draft202012Validator.check_schema(schema)


def test_the_manual_lists_every_route():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    missing = [
        route.path
        for route in ROUTES
        if f"{route.method} {route.path.removeprefix('/api/v1/')}`" not in manual
    ]
    assert not missing
