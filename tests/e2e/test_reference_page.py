"""A reanalysis series on the station's page, in Chromium."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.api import Api
from tests.support.browser import chromium, tab
from tests.support.health import HISTORY_END, add_history
from windstream.analysis.reference import series
from windstream.model.reference_series import ReferenceSeries


@pytest.mark.slow
def test_the_health_panel_shows_the_means_the_differences_and_the_step(database, settings):
    add_history(database, "SBGR", years=0.5)
    times = np.arange("2014", "2025", dtype="M8[h]")
    speed_ms = np.where(times < np.datetime64("2020"), 3.2, 4.0)
    modelled = ReferenceSeries("ERA5 netCDF", None, None, 10, times.astype(np.int64), speed_ms)
    database.run(series.add, "SBGR", {"era5.nc": modelled}, False, HISTORY_END)

    with Api(database, settings) as api, chromium() as browser, tab(browser) as page:
        page.goto(f"{api.url}/#/stations/SBGR")
        panel = page.get_by_role("region", name="Health and excluded periods")
        expect(panel).to_contain_text("by −25% in total, and by 25% without")
        expect(panel).to_contain_text("In January 2020 the reanalysis itself steps to 125%")
        expect(panel.get_by_role("img", name="Monthly mean wind").locator("rect")).to_have_count(6)
