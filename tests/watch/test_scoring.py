import numpy as np

from tests.support.watch import NOW_H, ROW, ordinary, scene_of
from tests.support.weather import START_S, change, series_of
from windstream.model.times import HOUR_S
from windstream.quality import check_series
from windstream.watch.outcomes import Outcomes
from windstream.watch.scoring import Trial, score

HOURS = np.arange(100)


def at_hours(values):
    return np.array([values.get(hour, 0) for hour in HOURS], float)


def trial(gust_hours, probability, own_gust_ms):
    """A station with gales at these hours, and with the model's and the first rule's values by hour."""
    outcomes = Outcomes(
        START_S + HOUR_S * np.arange(NOW_H), np.where(np.isin(range(NOW_H), gust_hours), 20.0, 5)
    )
    scene = scene_of(dict.fromkeys(ROW, ordinary()), "SXCC", HOURS)
    found = Trial.of(scene, at_hours(probability), outcomes, 17.2)
    return found._replace(own_gust_ms=at_hours(own_gust_ms))


def test_watches_onsets_and_lead_times_are_counted():
    # Onsets at 20, 50 and 80; the gale at 24 follows no lull. Watches begin at 17, 46, 49 (a renewal) and 60.
    model = dict.fromkeys([17, 18, 19, 22, 46, 47, 48, 49, 60], 0.5) | {79: 0.1}
    rule = {10: 16, 30: 15, 40: 14, 78: 13, 19: 12}
    found = score([trial([20, 24, 50, 80], model, rule)], 17.2, [0.3])
    [compared] = found["comparisons"]
    assert found["onsets"] == 3
    assert compared["model"] == {
        "watches": 4,
        "came_true": 0.5,
        "foreseen": 0.667,
        "foreseen_by_lead": [1, 0, 1],
    }
    assert compared["own_gust"] == {
        "watches": 4,
        "came_true": 0.25,
        "foreseen": 0.333,
        "foreseen_by_lead": [0, 1, 0],
    }
    assert found["reliability"][-1] == {"reports": 8, "forecast": 0.5, "observed": 0.75}


def test_a_tie_gives_the_rule_more_watches_and_stations_do_not_share_one():
    one = trial([20], {19: 0.5}, {19: 15, 40: 15})
    found = score([one, one], 17.2, [0.3, 0.9])
    some, none = found["comparisons"]
    assert (found["onsets"], some["model"]["watches"], some["own_gust"]["watches"]) == (2, 2, 4)
    assert (none["own_gust"]["watches"], none["model"]["came_true"], none["ratio"]) == (0, None, None)
    assert score([trial([], {}, {})], 17.2, [0.3]) is None


def test_an_outcome_is_unknown_across_a_gap_or_a_suspect_gust():
    reports = change(change(ordinary(), [10, 40], speed_ms=9, gust_ms=19), 20, speed_ms=None, gust_ms=None)
    outcomes = Outcomes.of(check_series(series_of(reports)), np.array([START_S + 40 * HOUR_S]))
    ahead_ms = outcomes.top_ahead_ms(START_S + HOUR_S * np.array([6, 7, 9, 10, 17, 20, 39]))
    np.testing.assert_array_equal(ahead_ms, [6.5, 19, 19, 6.5, np.nan, 6.5, np.nan])
