"""False gusts that keep a mean wind, come in a row, or fall in a shower."""

import pytest

from tests.support.weather import change, events_by_hour, quiet
from windstream.model.events import Verdict

COLD_AIR = {"temperature_c": 16, "pressure_hpa": 1014}


def blowing(hours, gust_ms=25):
    reports = quiet()
    for hour in hours:
        reports = change(
            reports, hour, gust_ms=gust_ms - hour % 3, speed_ms=round((gust_ms - hour % 4) / 1.6, 1)
        )
    return reports


def rules(reports):
    return {event.judgement.rule for event in events_by_hour(reports).values() if event.gust_ms >= 17.2}


def believed(reports):
    return [
        hour
        for hour, event in events_by_hour(reports).items()
        if event.judgement.verdict is not Verdict.SUSPECT
    ]


def test_a_spell_has_its_length_level_and_edges():
    features = events_by_hour(change(blowing(range(23, 27)), range(23, 48), **COLD_AIR))[24].features
    spell = {
        name: features[name] for name in ("spell_h", "spell_ms", "onset_ratio", "end_ratio", "spell_drop_c")
    }
    assert spell == {
        "spell_h": 3,
        "spell_ms": 23.8,
        "onset_ratio": 3.83,
        "end_ratio": 3.54,
        "spell_drop_c": -9,
    }


@pytest.mark.parametrize("length", [2, 4, 7])
def test_hours_that_start_and_end_at_once_do_not_vouch_for_each_other(length):
    assert believed(blowing(range(20, 20 + length))) == []


def test_an_evening_does_not_excuse_a_burst_but_a_storm_does():
    burst = blowing(range(23, 27))
    assert believed(change(burst, range(23, 48), temperature_c=20)) == []
    assert believed(change(burst, range(23, 48), **COLD_AIR)) == [24]


def test_a_gale_that_builds_and_fades_is_believed():
    reports = quiet()
    for hour, gust_ms in enumerate((9, 13, 17, 21, 24, 26, 25, 22, 18, 14, 10), 19):
        reports = change(reports, hour, gust_ms=gust_ms, speed_ms=gust_ms / 2)
    assert believed(reports) == [24]


def test_a_mean_wind_cannot_vanish_on_the_hour():
    shower = change(quiet(), 24, gust_ms=29, speed_ms=25.6, rain_mm=3)
    assert rules(change(shower, 25, gust_ms=2, speed_ms=1)) == {"vanishing_wind"}
    assert 24 in believed(change(shower, 25, gust_ms=27, speed_ms=5))


def test_rain_excuses_no_severe_gust_in_a_light_wind_without_cold_air():
    spike = change(quiet(), 24, gust_ms=35, speed_ms=1.1, rain_mm=7)
    assert rules(change(spike, range(24, 48), pressure_hpa=1013)) == {"spike_in_rain"}
    assert believed(change(spike, range(24, 48), **COLD_AIR)) == [24]


def test_an_anemometer_that_stalls_after_a_spike_casts_doubt_unless_it_stalled_before_too():
    spike = change(change(quiet(), 24, gust_ms=35, speed_ms=6, rain_mm=2), range(24, 48), temperature_c=19)
    stalled = change(spike, [26, 27], gust_ms=0, speed_ms=0)
    assert believed(spike) == believed(change(stalled, 22, gust_ms=0, speed_ms=0)) == [24]
    assert rules(stalled) == {"spike_before_stall"}


def test_a_dry_spike_in_cooling_air_counts_but_goes_to_review():
    spike = change(change(quiet(), 24, gust_ms=29, speed_ms=4), range(24, 48), temperature_c=16)
    assert events_by_hour(spike)[24].judgement[:2] == (Verdict.UNDETERMINED, "dry_spike")
