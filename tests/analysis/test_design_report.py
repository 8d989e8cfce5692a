"""The report as a reader gets it."""

import re
from datetime import UTC, date, datetime

import pytest

from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.rain import add_wet_history
from tests.support.reports import DOWNBURST, NOON, SPIKE, afternoon, feed, hours
from windstream.analysis import design_report
from windstream.analysis.exposure import eras
from windstream.analysis.record import health
from windstream.extremes import METHODS, FitOptions
from windstream.model.stations import Station
from windstream.store import stations
from windstream.store.opening import open_database

NOW = datetime(2025, 1, 1, tzinfo=UTC)
MARKUP = "<script>alert(1)</script> & $x_$"
QUICK = FitOptions(resamples=200)


def page_of(database, station, **asked):
    return design_report.render(database.run(design_report.gather, station, QUICK, NOW, **asked))


def test_a_station_with_no_reports_has_reasons_and_no_plots(database):
    page = page_of(database, "SBGR")
    assert "No 50-year gust" in page
    assert "Not standardised" in page
    assert "<svg" not in page
    assert "simulated data" not in page.lower()


def test_a_suspect_gust_is_listed_apart(pipeline):
    feed(pipeline, afternoon("SBGR", DOWNBURST) + afternoon("SBGR", SPIKE, noon=NOON + hours(96)))
    contents = pipeline.database.run(design_report.gather, "SBGR", QUICK, NOW)
    assert [storm["time"] for storm in contents["storms"]] == [NOON]
    assert [event["time"] for event in contents["suspects"]] == [NOON + hours(96)]
    earlier = pipeline.database.run(design_report.gather, "SBGR", QUICK, NOW, NOON - hours(24 * 40))
    assert earlier["storms"] == earlier["suspects"] == earlier["health"]["months"] == []


def test_simulated_data_is_marked(settings):
    with open_database(settings.model_copy(update={"simulated": True}), for_reports=True) as database:
        database.run(stations.register, [Station("SBGR")])
        assert "Simulated data" in page_of(database, "SBGR")


@pytest.mark.slow
def test_a_full_report_in_a_browser(database, settings):
    add_wet_history(database, "A001")
    database.run(stations.register, [Station("A001", name=MARKUP)], overwrite=True)
    override = (
        "A001",
        health.OverrideAction.EXCLUDE,
        date(2023, 1, 1),
        date(2023, 1, 9),
        MARKUP,
        MARKUP,
        NOW,
    )
    database.run(health.add_override, health.Override(*override))
    era = {"height_m": 10, "terrain": (3,), "anemometer": MARKUP}
    database.run(eras.set_era, "A001", date(2000, 1, 1), era, eras.Signature(MARKUP, MARKUP, NOW))

    with Api(database, settings) as api, chromium() as browser, tab(browser) as page:
        requests = []
        page.on("request", requests.append)
        html = page.goto(f"{api.url}/api/v1/stations/A001/report?standardise=true").text()
        text = page.inner_text("body")
        assert len(requests) == 1
        assert page.locator("script").count() == 0
        assert page.locator("figure svg").count() == 6
        assert (
            page.locator("table td.number").first.evaluate("cell => getComputedStyle(cell).textAlign")
            == "right"
        )
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
        assert page.evaluate("document.documentElement.scrollWidth") == 688

    assert text.count(MARKUP) == 6
    for expected in ("Standardised to 10 m", "As measured", "2023-01-01 to 2023-01-09", "(hourly data)"):
        assert expected in text
    assert all(method.description in text for method in METHODS.values())
    ids = re.findall(r' id="([^"]+)"', html)
    assert len(set(ids)) == len(ids)
    assert set(re.findall(r'(?:href="|url\()#?([^")]+)', html)) <= set(ids)
