import json
from datetime import timedelta

import pytest

from tests.support.alerting import HOUR, NOON
from windstream.formats.inmet.api_json import read_reply
from windstream.model.reports import RawReport


def inmet(time, gust_ms, fetched_at=None, temperature_c=25):
    row = {
        "CD_ESTACAO": "A880",
        "DT_MEDICAO": f"{time:%Y-%m-%d}",
        "HR_MEDICAO": f"{time:%H}00",
        "VEN_RAJ": gust_ms and str(gust_ms),
        "VEN_VEL": str(3 + time.hour % 3),
        "VEN_DIR": str(100 + time.hour),
        "TEM_INS": temperature_c and str(temperature_c),
    }
    [report] = (
        item
        for item in read_reply(json.dumps([row]).encode(), fetched_at or time)
        if isinstance(item, RawReport)
    )
    return report


@pytest.mark.parametrize(
    ("gust_ms", "days_later", "live", "alerts"),
    [(41.7, 14, True, 1), (12.0, 14, True, 0), (41.7, 31, True, 0), (41.7, 14, False, 0)],
)
def test_only_a_strong_gust_that_a_live_feed_withdraws_within_a_month_alerts(
    scene, gust_ms, days_later, live, alerts
):
    scene.receive(*(inmet(NOON + h * HOUR, 7 + h % 2 if h else gust_ms) for h in range(-6, 7)), live=False)
    scene.receive(inmet(NOON, None, NOON + timedelta(days=days_later)), live=live)
    assert scene.story() == ["fired firing value_withdrawn warning"] * alerts


def test_a_withdrawal_is_told_once_and_leaves_the_storm_standing(scene):
    scene.receive(*(inmet(NOON + h * HOUR, 7 + h % 2 if h else 41.7) for h in range(-6, 1)))
    scene.receive(inmet(NOON, None, NOON + HOUR))
    assert [alert["gust_ms"] for alert in scene.alerts(state="firing")] == [41.7, 41.7]
    scene.wait(25 * HOUR)
    scene.receive(inmet(NOON, None, scene.now, temperature_c=24))

    withdrawn = [message for message in scene.sent() if message["kind"] == "value_withdrawn"]
    assert [message["change"] for message in withdrawn] == ["fired", "resolved"]
    assert "withdrawn a gust of 41.7 m/s" in withdrawn[0]["title"]


def test_a_withdrawn_temperature_is_no_alert(scene):
    scene.receive(*(inmet(NOON + h * HOUR, 7 + h % 2 if h else 41.7) for h in range(-6, 7)), live=False)
    scene.receive(inmet(NOON, 41.7, NOON + 9 * HOUR, temperature_c=None))
    assert scene.alerts() == []
