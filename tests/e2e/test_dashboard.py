"""The dashboard in Chromium, on the running service."""

import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from tests.support.alerting import HOUR, MINUTE, recent_breeze, squall
from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.database import empty_database
from tests.support.health import add_history
from tests.support.proxy import Proxy
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours, metar
from tests.support.service import TOKEN, Windstream, eventually
from windstream.model.stations import Station
from windstream.pipeline.batch import Pipeline
from windstream.settings import Settings
from windstream.store import stations
from windstream.store.opening import open_database

pytestmark = pytest.mark.slow

MARKUP = "<marquee><script>alert(1)</script>"  # with no equals sign, which would end a METAR
EVENT = "/#/events/SBGR/2024-03-10T12:00:00Z"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    with tab(browser) as opened:
        yield opened


@pytest.fixture(scope="module")
def service(server_url, tmp_path_factory):
    """One service for all these tests, each of which changes only its own station."""
    folder = tmp_path_factory.mktemp("dashboard")
    with empty_database(server_url) as url:
        settings = Settings(database_url=url, data_dir=folder, feeds={"only": []})
        with open_database(settings, for_reports=True) as database:
            add_history(database, "SBGR")
            database.run(stations.register, [Station("ZZZZ", name=MARKUP, latitude=-10, longitude=-50)])
            doubtful = metar("SBGL", NOON + hours(50), "090045KT 6000 24/23 Q1017")
            feed(Pipeline(database, settings), [*afternoon("SBGR", DOWNBURST), doubtful])
        with Windstream(folder, database_url=url, fits__interval_s=0.5).start() as running:
            yield running


def send_storm(service, station, gust_kt, remark=""):
    time = datetime.now(UTC).replace(second=0, microsecond=0) - 2 * MINUTE
    reports = [*recent_breeze(time - HOUR, station=station), squall(time, gust_kt, station=station)]
    service.post("/api/v1/reports", "\n".join(report.body for report in reports) + remark)


def visit(page, url):
    page.goto(url)
    expect(page.locator("main h1")).to_be_attached()
    expect(page.locator("[aria-busy]")).to_have_count(0)


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def sign(page, action, why="checked", token=TOKEN):
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Why").fill(why)
    dialog.get_by_label("Your name").fill("ops")
    if dialog.get_by_label("Token").is_visible():
        dialog.get_by_label("Token").fill(token)
    dialog.get_by_role("button", name=action, exact=True).click()


def test_a_gust_appears_with_no_reload(service, page):
    visit(page, service.url)
    expect(page.locator(".connection")).to_have_text("Live")
    page.evaluate("window.neverReloaded = true")
    picture = "document.querySelector('canvas').toDataURL()"
    before = page.evaluate(picture)

    send_storm(service, "SBCT", 78)
    expect(region(page, "Top gusts").locator("li", has_text="SBCT")).to_contain_text("40.1")
    expect(page.locator(".tile", has_text="Strongest now")).to_contain_text("SBCT")
    alert = region(page, "Open alerts").locator("li", has_text="SBCT")
    expect(alert).to_contain_text("Severe")
    eventually(lambda: page.evaluate(picture) != before)

    alert.get_by_role("button", name="Acknowledge").click()
    sign(page, "Acknowledge")
    expect(alert).to_contain_text("Acknowledged by ops")
    assert page.evaluate("window.neverReloaded")
    expect(page.locator(".simulated")).to_be_hidden()


def test_an_event_is_overruled_and_the_fit_changes(service, page):
    engineer = page.context.new_page()
    visit(engineer, f"{service.url}/#/stations/SBGR")
    level = engineer.locator('[data-level="mixed 50"] b')
    before = level.inner_text()
    expect(region(engineer, "How the 50-year gust moved")).to_contain_text("first fit")

    visit(page, service.url + EVENT)
    page.get_by_role("button", name="Overrule").click()
    page.get_by_role("dialog").get_by_label("Verdict").select_option("suspect")
    sign(page, "Overrule", token="not-the-token")
    expect(page.get_by_role("dialog")).to_contain_text("That token is not the right one.")
    sign(page, "Overrule", why="a jet's blast")
    expect(page.locator("h1")).to_contain_text("Suspect")
    expect(region(page, "Decisions")).to_contain_text("ops: a jet's blast")

    expect(level).not_to_have_text(before)
    assert float(level.inner_text()) < float(before)
    expect(region(engineer, "How the 50-year gust moved")).to_contain_text("− 29.8 m/s")

    page.get_by_role("button", name="Undo").click()
    sign(page, "Undo")
    expect(level).to_have_text(before)


def test_markup_shows_as_text(service, page):
    send_storm(service, "ZZZZ", 50, remark=f" RMK {MARKUP}")

    def shows_as_text(locator):
        expect(locator).to_contain_text(MARKUP)
        expect(page.locator("marquee, body script")).to_have_count(0)

    visit(page, service.url)
    shows_as_text(region(page, "Top gusts"))
    page.get_by_role("combobox", name="Find a station").fill("marquee")
    shows_as_text(page.get_by_role("listbox"))
    page.get_by_role("listbox").get_by_role("option").click()
    shows_as_text(page.locator("h1"))
    page.get_by_role("link", name="Alerts").click()
    shows_as_text(page.locator(".alert", has_text="ZZZZ").locator(".raw"))
    page.locator(".alert a", has_text="ZZZZ").click()
    shows_as_text(region(page, "Raw reports and revisions"))


def test_it_says_when_it_is_disconnected_and_catches_up(service, page):
    with Proxy(service.port) as proxy:
        visit(page, f"http://127.0.0.1:{proxy.port}/#/alerts")  # its list is refreshed by the stream alone
        proxy.cut()
        expect(page.locator(".banner.lost")).to_contain_text("Disconnected since")
        send_storm(service, "SBFL", 55)
        eventually(lambda: service.get("/api/v1/alerts?station=SBFL")["items"])
        proxy.mend()
        expect(region(page, "Alerts")).to_contain_text("SBFL")
        expect(page.locator(".banner.lost")).to_be_hidden()


def test_hidden_tabs_leave_the_browsers_few_connections_free(service, page):
    page.context.add_init_script("Object.defineProperty(document, 'hidden', {get: () => !window.shown})")
    for other in [page, *(page.context.new_page() for _ in range(6))]:
        visit(other, f"{service.url}/#/alerts")
    send_storm(service, "SBPA", 52)
    page.evaluate("window.shown = true; document.dispatchEvent(new Event('visibilitychange'))")
    expect(region(page, "Alerts")).to_contain_text("SBPA")


def test_a_doubtful_report_is_settled_from_the_queue(service, page):
    visit(page, f"{service.url}/#/review")
    region(page, "Doubtful reports").get_by_role("button", name="Choose a reading").click()
    reading = page.get_by_role("dialog").get_by_label("Reading")
    reading.select_option(reading.locator("option", has_text="2.6").get_attribute("value"))
    sign(page, "Choose a reading")
    expect(region(page, "Doubtful reports")).to_contain_text("No report is waiting.")

    visit(page, f"{service.url}/#/observations/SBGL/2024-03-12T14:00:00Z")
    page.get_by_label("Speed unit").select_option("kt")
    page.get_by_role("button", name="Correct").click()
    page.get_by_role("dialog").get_by_label("Gust (kt)").fill("20")
    sign(page, "Correct")
    expect(region(page, "Decisions").locator("li")).to_have_count(2)
    [observation] = service.get("/api/v1/stations/SBGL/observations")["items"]
    assert (observation["speed_ms"], observation["gust_ms"]) == (2.57, 10.29)


def test_on_a_brazilian_phone(service, browser):
    phone = {"viewport": {"width": 360, "height": 740}, "locale": "pt-BR", "timezone_id": "America/Sao_Paulo"}
    with tab(browser, **phone) as page:
        for route in ("/", "/#/alerts", "/#/review", "/#/health", "/#/stations/SBGR", EVENT):
            visit(page, service.url + route)
            assert page.evaluate("document.documentElement.scrollWidth") == 360, route
        expect(page.locator("h1")).to_contain_text("Rajada de 29,8 m/s")
        expect(region(page, "Motivos da classificação")).to_contain_text("vezes a rajada média das 3 horas")
        page.get_by_label("Unidade de velocidade").select_option("km/h")
        page.get_by_label("Fuso horário").select_option("local")
        page.get_by_label("Idioma").select_option("en")
        page.reload()
        expect(page.locator("h1")).to_contain_text("Gust of 107 km/h")
        expect(page.locator(".heading")).to_contain_text("10 Mar 2024, 09:00 UTC−3")


def test_by_keyboard_alone(service, page):
    visit(page, service.url)
    page.locator("canvas").press("+")
    expect(page).to_have_url(re.compile(r"#/\?at="))
    page.keyboard.press("/")
    page.keyboard.type("sbgr")
    page.keyboard.press("Enter")
    expect(page).to_have_url(f"{service.url}/#/stations/SBGR")
    chart = page.locator("[data-key=timeline]")
    chart.press("ArrowLeft")
    chart.press("ArrowLeft")
    expect(page.locator(".tooltip")).to_contain_text("10 Mar 2024, 23:00")
    chart.press("Enter")
    expect(page).to_have_url(f"{service.url}/#/observations/SBGR/2024-03-10T23:00:00Z")


def test_a_guarded_demo_asks_for_the_token_and_is_labelled(database_url, tmp_path, page):
    settings = Settings(database_url=database_url, data_dir=tmp_path, simulated=True, feeds={"only": []})
    with (
        open_database(settings, for_reports=True) as database,
        Api(database, settings, allowed_hosts="wall") as api,
    ):
        page.goto(api.url)
        page.get_by_role("dialog").get_by_label("Token").fill(TOKEN)
        page.keyboard.press("Enter")
        expect(page.locator(".map")).to_contain_text("No station has reported yet.")
        database.run(stations.register, [Station("SBGR")])  # a simulated database has no catalogue
        visit(page, f"{api.url}/#/stations/SBGR")
        expect(page.locator("main")).to_contain_text("windstream backfill SBGR")
        expect(page.get_by_text("Simulated data")).to_be_visible()

        api.post("reports", afternoon("SBGR")[0].body)
        with page.expect_download() as download:
            page.get_by_role("link", name="Observations").click()
        assert download.value.suggested_filename == "SBGR-observations.csv"
        assert afternoon("SBGR")[0].body in download.value.path().read_text()
