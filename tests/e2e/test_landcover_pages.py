"""Saved land cover on the station's page and in its report, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.exposure import SIGNATURE, describe, make_automatic
from tests.support.health import add_history
from tests.support.landcover import GRASS, TREES, cover_of, forest_to_the_east
from windstream.analysis.exposure import landcover
from windstream.exposure.landcover.legends import CoverClass, Legend

MARKUP = "<b>$x_$</b>"
RED_AT = (
    'x => document.querySelector(".cover-maps canvas").getContext("2d").getImageData(x, 10, 1, 1).data[0]'
)


@pytest.mark.slow
def test_the_page_and_the_report_show_land_cover_beside_gust_factors(database, settings):
    add_history(database, "SBGR", years=1)
    make_automatic(database, "SBGR", 1.9)
    describe(database, "SBGR", anemometer="sonic")
    legend = Legend("mine", {TREES: CoverClass(MARKUP, 1.5), GRASS: CoverClass("grassland", 0.03)})

    with Api(database, settings) as api, chromium() as browser, tab(browser) as page:
        page.goto(f"{api.url}/#/stations/SBGR")
        panel = page.get_by_role("region", name="Land cover and roughness")
        expect(panel).to_contain_text("windstream exposure landcover SBGR --save")

        database.run(
            landcover.save, "SBGR", cover_of(forest_to_the_east, legend=legend), None, None, SIGNATURE
        )
        measured_m = api.get("stations/SBGR/exposure/roughness", sectors=12)["items"][3]["roughness_m"]
        east = [f"{MARKUP} 100%", "1.500", "1.500", f"{measured_m:.3f}"]
        page.reload()
        expect(panel).to_contain_text("height is assumed to be 10 m")
        assert panel.locator("tbody tr").nth(3).locator("td").all_inner_texts()[1:5] == east
        assert page.evaluate(RED_AT, 150) < 50 < 200 < page.evaluate(RED_AT, 10)

        page.goto("about:blank")
        page.set_content(api.get("stations/SBGR/report", resamples=200))
        expect(page.locator("body")).to_contain_text("10.0 (assumed)")
        rows = page.locator("table", has_text="From gust factors").locator("tbody tr")
        assert rows.nth(3).locator("td").all_inner_texts()[1:5] == east
        assert (
            page.locator("figure img").evaluate("image => image.decode().then(() => image.naturalWidth)")
            > 1000
        )
