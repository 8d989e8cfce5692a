"""Sites in Chromium, and on the running service."""

import json
import signal
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.alerting import HOUR, MINUTE, NOON, Scene, breeze, slip
from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.receiver import Receiver
from tests.support.service import TOKEN, Windstream, eventually
from windstream.demo.squall_line import CRANE
from windstream.web import application

pytestmark = pytest.mark.slow

NAME = "<b>crane</b> 7/8"
COUNT_NOTICES = """
window.notices = [];
window.tones = 0;
window.Notification = class {
  static permission = "granted";
  static requestPermission = async () => "granted";
  constructor(title, { body }) { notices.push(`${title}: ${body}`); }
};
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (time) { tones++; start.call(this, time); };
"""


@pytest.fixture
def scene(database, settings, monkeypatch):
    """The API is on the scene's clock too."""
    scene = Scene(database, settings, rules=[])
    monkeypatch.setattr(application, "datetime", type("Clock", (datetime,), {"now": lambda zone: scene.now}))
    return scene


@pytest.fixture
def page(scene):
    with (
        Api(scene.database, scene.settings) as api,
        chromium() as browser,
        tab(browser, base_url=api.url) as page,
    ):
        yield page


def submit(page, action, **fields):
    dialog = page.get_by_role("dialog")
    for name, value in ({"who": "Ana"} | fields).items():
        dialog.locator(f"[name={name}]").fill(value)
    if dialog.get_by_label("Token").is_visible():
        dialog.get_by_label("Token").fill(TOKEN)
    dialog.get_by_role("button", name=action, exact=True).click()


def test_a_site_is_added_and_goes_through_its_states(scene, page):
    page.add_init_script(COUNT_NOTICES)
    page.goto("/#/sites")
    page.get_by_label("Speed unit").select_option("km/h")
    page.get_by_label("Sound").check()
    page.get_by_label("Desktop notification").check()
    page.get_by_role("button", name="Add a site").click()
    longitude, latitude = CRANE.geometry["coordinates"]
    submit(page, "Add", name=NAME, place="131.75 S")
    expect(page.get_by_role("dialog")).to_contain_text("write LATITUDE,LONGITUDE")
    page.get_by_label("Send watches too").check()
    submit(
        page, "Add", place=f"{latitude}, {longitude}", radius_km="10", warning_ms="55", all_clear_minutes="5"
    )
    row = page.locator(".board li", has_text=NAME)
    expect(row).to_contain_text("Blind")
    expect(row).to_contain_text("no station is within 10 km")

    approach = sites.Approach(scene)
    approach.until(30)
    expect(row).to_contain_text("On watch")
    tones = page.evaluate("tones")
    approach.until(150)
    expect(row).to_contain_text("In warning")
    expect(row).to_contain_text("XM08, 6.0 km S")
    watch, warning = page.evaluate("notices")
    assert "Most watches are false alarms" in watch
    assert warning.startswith(f"High gust: {NAME}: 86")
    assert tones > 2, "the watch sounded, as well as the trial"

    approach.until(600)
    expect(row).to_contain_text("Clear")
    scene.now += 20 * MINUTE
    sites.check_sites(scene)
    expect(row).to_contain_text("Blind")
    assert sites.labels(scene) == ["WATCH", "WARNING", "RESOLVED", "WATCH ENDED", "BLIND"]

    row.get_by_role("link").click()
    page.get_by_role("button", name="Change…").click()
    submit(page, "Save", radius_km="45")
    expect(page.get_by_role("region", name="Changes").locator("code")).to_have_text("radius_km: 10 → 45")
    expect(page.get_by_role("region", name="Stations in reach")).to_contain_text("XM07")
    page.get_by_role("button", name="Remove…").click()
    submit(page, "Remove")
    expect(page.locator("main")).to_contain_text("There are no sites yet.")


def test_an_imported_site_shows_an_equivalent_gust_as_an_estimate(scene, page):
    page.goto("/#/sites")
    page.get_by_role("button", name="Import…").click()
    text = b'name,wkt\napron,"POLYGON((-46.6 -23.5,-46.4 -23.5,-46.4 -23.4,-46.6 -23.4))"'
    page.get_by_label("File").set_input_files({"name": "sites.csv", "mimeType": "text/csv", "buffer": text})
    submit(page, "Import")
    expect(page.locator(".imported")).to_contain_text("1 added")
    scene.receive(*breeze(NOON - HOUR), slip(NOON))
    expect(page.locator(".board li")).to_contain_text("SBGR, on the site")
    page.get_by_role("link", name="Now").click()
    for panel in ("Open alerts", "Top gusts"):
        expect(page.get_by_role("region", name=panel).locator(".figure").first).to_have_text(
            "≈35.0m/sestimate"
        )


def test_a_kill_changes_neither_the_one_page_nor_blindness(tmp_path, database_url):
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    north, east = sites.CRANE

    def post(station, position, time, gust_ms=None):
        place = dict(zip(("latitude", "longitude"), position, strict=True))
        earlier = [sites.record(station, time - back * sites.STEP) for back in range(18, 0, -1)]
        service.post(
            "/api/v1/reports", [each | place for each in (*earlier, sites.record(station, time, gust_ms))]
        )

    def board():
        return {site["name"]: site for site in service.get("/api/v1/sites")["items"]}

    def states():
        return {name: site["state"] for name, site in board().items()}

    with (
        Receiver() as receiver,
        Windstream(tmp_path, database_url=database_url, alerts__webhook_url=receiver.url).start() as service,
    ):
        added = service.run(
            "sites", "add", "crane-7", "--at", f"{north},{east}", "--radius", 30, "--warning", "55km/h"
        )
        assert "no station is within 30 km" in added.stderr
        service.post("/api/v1/sites", {"name": "port", "at": "-45,-30"})
        post("PORT1", (-45, -30), now - HOUR)
        for number, (mast, position) in enumerate(sites.MASTS.items()):
            post(mast, position, now - (6 - number) * MINUTE, 21 + number / 2)
            if number == 2:
                eventually(lambda: states() == {"crane-7": "warning", "port": "blind"})
                service.stop(signal.SIGKILL)
                service.start()
                assert states() == {"crane-7": "warning", "port": "blind"}

        def pages():
            messages = [json.loads(request.body)["data"] for request in receiver.requests]
            return {
                message["message_id"]: message["site"]
                for message in messages
                if message["change"] == "fired" or message["site"]
            }

        eventually(lambda: list(pages().values()).count(None) == 6)
        assert board()["crane-7"]["alerts"][0]["station"] == "M6"
        assert [site for site in pages().values() if site] == ["crane-7"]
        assert board()["port"]["stations"][0]["report_time"] is not None
        [replayed] = service.json("alerts", "replay", "--site", "crane-7")
        assert (replayed["pages"], replayed["stations"]) == (1, list(sites.MASTS))
