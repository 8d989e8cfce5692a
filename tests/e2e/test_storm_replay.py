"""A storm's replay in Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.reports import feed
from tests.support.storms import MASTS, place_masts, squall, stored_storms

pytestmark = pytest.mark.slow

# Notes what the map writes in each frame, as a canvas has no text to look for.
NOTE_TEXTS = """
    const { fillText, reset } = CanvasRenderingContext2D.prototype;
    Object.assign(CanvasRenderingContext2D.prototype, {
      reset() { window.texts = []; reset.call(this); },
      fillText(text, ...place) { window.texts.push(text); fillText.call(this, text, ...place); },
    });
"""


def expect_on_map(page, start):
    page.wait_for_function("start => window.texts?.some(text => text.startsWith(start))", arg=start)


def test_an_old_link_opens_the_merged_storm_and_the_slider_replays_it(database, settings, pipeline):
    place_masts(database)
    line = [squall(mast.id, 2 * step, 60 if step == 2 else 45) for step, mast in enumerate(MASTS)]
    feed(pipeline, [report for reports in line[3:] for report in reports])
    [old_id] = stored_storms(database)
    feed(pipeline, [report for reports in line[:3] for report in reports])
    [new_id] = stored_storms(database)

    with Api(database, settings) as api, chromium() as browser, tab(browser) as page:
        page.add_init_script(NOTE_TEXTS)
        page.goto(f"{api.url}/#/storms/{old_id}")
        readout, slider = page.locator(".player output"), page.get_by_role("slider", name="Time")
        expect(readout).to_contain_text("1 of 6 stations hit")
        expect(page.locator(".tiles")).to_contain_text(re.compile(r"49\skm/h\s*to the E"))
        expect_on_map(page, "Passo Fundo")

        for _ in range(4):
            slider.press("ArrowRight")
        expect(readout).to_contain_text("3 of 6 stations hit")
        expect_on_map(page, "SXAC · 31")
        page.reload()
        expect(readout).to_contain_text("3 of 6 stations hit")

        page.get_by_role("button", name="Play").click()
        expect(readout).to_contain_text("6 of 6 stations hit")
        with page.expect_download() as download:
            page.get_by_role("link", name="Footprint (GeoJSON)").click()
        assert json.loads(download.value.path().read_text())["features"][0]["properties"]["id"] == new_id

        page.get_by_role("link", name="SXAC").click()
        page.get_by_role("link", name="Replay its storm").click()
        page.get_by_role("navigation").get_by_role("link", name="Storms").click()
        expect(page.locator(f"tbody a[href='#/storms/{new_id}']")).to_have_count(1)
