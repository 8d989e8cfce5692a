"""The neighbours' evidence on the event page, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.pipeline.test_network_verdicts import climate, gale
from tests.support.browser import chromium, tab
from tests.support.reports import feed
from tests.support.service import Windstream

pytestmark = pytest.mark.slow


def test_each_neighbour_is_shown_against_its_own_climate(pipeline, database_url, tmp_path):
    feed(pipeline, gale("SBGR") + gale("SBKP", 16) + climate("SBKP", 40) + gale("SBSJ", 14))
    with (
        Windstream(tmp_path, database_url=database_url).start() as service,
        chromium() as browser,
        tab(browser) as page,
    ):
        page.goto(f"{service.url}/#/events/SBGR/2024-03-10T12:00:00Z")
        rows = page.get_by_role("region", name="Neighbours", exact=True).get_by_role("row")
        cells = rows.filter(has_text="SBKP").get_by_role("cell")
        for column, text in {4: "8.2", 5: "20.6", 6: "40%"}.items():
            expect(cells.nth(column)).to_contain_text(text)
        expect(rows.filter(has_text="SBSJ").get_by_role("cell").last).not_to_contain_text("%")
