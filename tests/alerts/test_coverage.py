"""Rules and silences that would leave a gust unheard, or that do nothing."""

from datetime import timedelta

import pytest

from tests.support.alerting import HOUR, NOON, UNSERVED, breeze
from windstream.alerts import coverage, operations

SAO_PAULO = {"latitude": -23.5, "longitude": -46.6, "radius_km": 40}


def problems(scene):
    return [each.detail for each in scene.database.run(coverage.problems, scene.settings.alerts, scene.now)]


@pytest.mark.parametrize(
    ("rule", "problem"),
    [
        ({"stations": ["SBGR"], "states": ["sp"], "near": SAO_PAULO, "except_stations": ["SBSP"]}, None),
        ({"stations": ["SBGR", "SBXX"]}, "names an unknown station: SBXX"),
        ({"except_stations": ["SBXX"]}, "names an unknown station: SBXX"),
        ({"states": ["Sao Paulo"]}, "names a state with no station: Sao Paulo"),
        ({"near": SAO_PAULO | {"latitude": 23.5}}, "has a circle with no station in it"),
        ({"stations": ["SBGR"], "except_stations": ["SBGR"]}, "covers no station"),
        ({"stations": ["SBPA"]}, "covers no station that has reported live in 7 days"),
    ],
)
def test_a_rule_that_misses_its_stations(make_scene, rule, problem):
    scene = make_scene(rules=[rule])
    scene.receive(*breeze(NOON, 1))
    assert problems(scene) == ([f"the rule 'default' {problem}"] if problem else [])


def test_a_channel_that_no_rule_names(make_scene):
    scene = make_scene(channels={"ops": UNSERVED, "pager": UNSERVED}, rules=[{"channels": ["ops"]}])
    assert problems(scene) == ["no rule sends to the channel pager"]


@pytest.mark.parametrize(
    ("matching", "problem"),
    [
        ({"station": "SBGR"}, None),
        ({"feed": "awc", "kind": "feed_down"}, None),
        ({}, "withholds every alert until 2024-03-06T13:00:00Z"),
        ({"kind": "high_gust", "ends_at": NOON + timedelta(days=31)}, "lasts over 30 more days"),
        ({"station": "SBGR", "kind": "feed_down"}, "nothing: a feed_down alert is never about a station"),
        ({"feed": "awc", "kind": "high_gust"}, "nothing: a high_gust alert is never about a feed"),
        ({"station": "SBPA"}, "nothing: no rule raises such an alert at SBPA"),
        ({"kind": "rare_gust"}, "nothing: no rule raises such an alert"),
    ],
)
def test_a_silence_that_hides_too_much_or_nothing(make_scene, matching, problem):
    scene = make_scene(rules=[{"states": ["SP"], "kinds": ["high_gust", "feed_down"]}])
    given = {"starts_at": NOON, "ends_at": NOON + HOUR, "who": "ops", "why": "work"}
    scene.database.run(operations.add_silence, **given | matching)
    assert [problem in found for found in problems(scene)] == ([True] if problem else [])
