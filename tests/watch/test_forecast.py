"""The shipped model, on made-up weather."""

import numpy as np
import pytest

from tests.support.watch import NOW_H, ROW, START, ordinary, placed, scene_of, squall
from tests.support.weather import change, faulty_series, side_by_side
from windstream.model.neighbours import neighbours_among
from windstream.model.observations import Note
from windstream.model.stations import Station
from windstream.model.times import HOUR_S
from windstream.quality import check_series
from windstream.watch.cautions import Caution
from windstream.watch.features import RADIUS_KM, Scene, features_of
from windstream.watch.forecast import forecasts
from windstream.watch.model import ScoredStation, Scoring, shipped_model
from windstream.watch.signals import Signals

QUIET = dict.fromkeys(ROW, ordinary())
FROM_THE_WEST = QUIET | {"SXBB": squall(ordinary()), "SXAA": squall(ordinary(), NOW_H - 1)}


def forecast(reports, station="SXCC", model=None, **where):
    [found] = forecasts(model or shipped_model(), scene_of(reports, station, **where), 17.2)
    return found


def test_a_squall_upstream_raises_the_probability_more_than_one_that_has_passed():
    passed = forecast(QUIET | {"SXDD": squall(ordinary()), "SXEE": squall(ordinary(), NOW_H - 1)})
    calm, coming = forecast(QUIET), forecast(FROM_THE_WEST)
    assert calm.probability < 0.005
    assert calm.drivers == ()
    assert coming.probability > 10 * calm.probability
    assert coming.probability > 2 * passed.probability


def test_the_station_with_the_squall_is_named_with_its_weather():
    coming = forecast(FROM_THE_WEST).at_threshold(12)
    driver = coming.drivers[0]
    assert (driver.station, driver.gust_ms, driver.cooling_c, driver.rain_mm) == ("SXBB", 24, 8, 18)
    assert (round(driver.distance_km), round(driver.bearing_deg)) == (48, 270)
    without = forecast(FROM_THE_WEST | {"SXBB": ordinary()}).at_threshold(12)
    assert driver.contribution == pytest.approx(coming.probability - without.probability, rel=0.2)


def test_the_probability_falls_as_the_threshold_rises():
    coming = forecast(FROM_THE_WEST)
    probabilities = [coming.at_threshold(each).probability for each in np.arange(0.5, 100, 0.25)]
    assert probabilities == sorted(probabilities, reverse=True)
    assert probabilities[0] > 0.9
    assert probabilities[-1] == 0


def test_the_northern_hemisphere_mirrors_the_southern():
    def features(sign, direction_deg):
        row = [each._replace(latitude=sign * (29 + at / 3)) for at, each in enumerate(placed())]
        reports = {id_: change(own, NOW_H, direction_deg=direction_deg) for id_, own in FROM_THE_WEST.items()}
        return features_of(scene_of(reports, "SXCC", row=row))

    np.testing.assert_allclose(features(1, 320), features(-1, 220), atol=1e-9)


@pytest.mark.parametrize(
    "fault", [{"gust_ms": 300}, {"notes": Note.OPERATOR_REJECTED}, {"notes": Note.DOUBTFUL | Note.SETTLED}]
)
def test_a_wind_that_cannot_be_trusted_on_sight_is_not_used(fault):
    gusty = change(ordinary(), NOW_H, speed_ms=12, gust_ms=25)
    blank = change(ordinary(), NOW_H, speed_ms=None, gust_ms=None)
    spoilt, without, used = (
        forecast(QUIET | {"SXBB": each}).at_threshold(8).probability
        for each in (change(gusty, NOW_H, **fault), blank, gusty)
    )
    assert spoilt == without < used


def scored(foreseen):
    there = ScoredStation(id="SXZZ", network="inmet", latitude=-30, longitude=-52)
    period = {"first": START, "last": START}
    return shipped_model().with_scoring(
        Scoring(**period, threshold_ms=17.2, foreseen=foreseen, foreseen_by_rule=0.3, stations=[there])
    )


def test_cautions():
    skilled = scored(0.4)

    def cautions(reports=QUIET, model=skilled, **where):
        return set(forecast(reports, model=model, **where).cautions)

    silent = {second: each for second, each in ordinary().items() if second < (NOW_H - 1) * HOUR_S}
    assert cautions() == set()
    assert cautions(model=scored(0.3)) == {Caution.NO_SKILL}
    assert cautions(QUIET | {"SXAA": silent, "SXBB": silent}) == {Caution.FEW_NEIGHBOURS}
    assert cautions(row=placed(latitude=-10)) == {Caution.NEVER_SCORED}
    assert cautions(row=placed(network="aerodrome")) == {Caution.NEVER_SCORED}
    assert cautions(row=[Station("SXCC", "own")]) == {Caution.FEW_NEIGHBOURS, Caution.NEVER_SCORED}
    assert cautions(at_h=30) == {Caution.SHORT_HISTORY}
    assert cautions(QUIET | {"SXCC": change(ordinary(), NOW_H, pressure_hpa=None)}) == {
        Caution.MISSING_SENSORS
    }
    assert forecast(QUIET, model=skilled).at_threshold(40).cautions == (Caution.UNTRAINED_THRESHOLD,)


def test_later_reports_change_no_feature_though_they_change_flags():
    row = placed()[:3]
    series = side_by_side([faulty_series(at, each.id, days=6) for at, each in enumerate(row)])
    near = neighbours_among(row[2], row, RADIUS_KM)
    hindsight = check_series(series)
    signals = Signals.of(hindsight)
    flags_changed = 0
    for time in signals.time[signals.rows_of(2)][::3]:
        known = np.flatnonzero(series.time <= time)
        then = check_series(series.take(known))
        flags_changed += (then.failed != hindsight.failed[known]).any()
        live, later = (Scene.at(each, row[2], near, np.array([time])) for each in (Signals.of(then), signals))
        np.testing.assert_array_equal(features_of(live), features_of(later))
    assert flags_changed
