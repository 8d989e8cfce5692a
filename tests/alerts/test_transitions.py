from dataclasses import replace

import pytest

from tests.support.alerting import HOUR, NOON
from windstream.alerts.transitions import change_since
from windstream.model.alerts import AlertKind, Finding, Notified, Severity

GUST = Finding(
    AlertKind.HIGH_GUST, Severity.WARNING, "", NOON, (), NOON, 30.0, verdict="non_synoptic", final=False
)
LATER = {"report_time": NOON + HOUR}


@pytest.mark.parametrize(
    ("was", "found", "change"),
    [
        ({}, {}, None),
        ({}, {"final": True, "reasons": ("more",)}, None),
        ({}, {"verdict": "synoptic"}, None),
        ({}, {"verdict": "synoptic", "final": True}, "verdict_changed"),
        ({}, {"verdict": "synoptic", "by_operator": True}, "verdict_changed"),
        ({}, {"verdict": "suspect"}, "verdict_changed"),
        ({"verdict": "suspect"}, {"severity": Severity.SEVERE}, "verdict_changed"),
        ({"verdict": "undetermined"}, {}, "verdict_changed"),
        ({}, LATER | {"gust_ms": 22.0, "suspect_gust_ms": 30.0}, "verdict_changed"),
        ({}, LATER | {"gust_ms": 34.0}, None),
        ({}, LATER | {"gust_ms": 35.0}, "escalated"),
        ({}, LATER | {"gust_ms": 31.0, "kind": AlertKind.RARE_GUST}, "escalated"),
        ({}, {"suspect_gust_ms": 45.0}, "escalated"),
        ({"suspect_gust_ms": 45.0}, {}, "corrected"),
        ({}, {"gust_ms": 31.0}, "corrected"),
        ({}, LATER | {"gust_ms": 22.0}, "corrected"),
    ],
)
def test_what_is_news_of_a_firing_alert(was, found, change):
    assert change_since(Notified(replace(GUST, **was), True), replace(GUST, **found), firing=True) == change


def test_nobody_hears_the_end_of_what_they_never_heard_begin():
    assert change_since(None, GUST, firing=False) is None
