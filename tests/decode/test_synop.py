import pytest

from windstream.decode.synop.decoder import decode_synop
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Weather
from windstream.model.units import Unit


def test_wind_gusts_temperature_and_pressure():
    observation = decode_synop(
        "AAXX 17121 15108 01/92 92514 11028 21038 37901 48315 333 55300 22270 91020 90425 91127 91536="
    )
    assert observation[:8] == (Kind.SYNOP, 250, 14, 20, 27, 360, 2.5 * 3600, -2.8)
    assert (observation.pressure_hpa, observation.unit, observation.notes) == (790.1, Unit.MPS, 0)


def test_an_aerodromes_pressure_is_qnh_like_its_metar():
    """Brasília's METAR of the same hour gives Q1017."""
    assert decode_synop("AAXX 01004 83378 32570 60000 10240 20166 38950 48520").pressure_hpa == 1017


def test_a_temperature_is_not_read_as_a_56_knot_wind():
    observation = decode_synop("AAXX 06184 83971 32970 10256 20084 30129 40134 56012")
    assert (observation.speed_ms, observation.temperature_c, observation.notes) == (None, 25.6, Note.REPAIRED)


@pytest.mark.parametrize(
    ("groups", "speed_ms"), [("11005 20171", 2.57), ("10608 20066", 4.12), ("01207 20153", 3.6)]
)
def test_a_wind_is_kept_when_it_is_the_temperature_that_is_missing(groups, speed_ms):
    observation = decode_synop(f"AAXX 19064 83378 32570 {groups} 48550")
    assert (observation.speed_ms, observation.temperature_c) == (speed_ms, None)


@pytest.mark.parametrize("group", ["32970", "32670", "530103", "04520", "00015", "02999"])
def test_a_damaged_wind_group_is_doubtful(group):
    observation = decode_synop(f"AAXX 12124 83378 32970 {group} 10202 20137")
    assert (observation.speed_ms, observation.notes, observation.temperature_c) == (None, Note.DOUBTFUL, 20.2)


def test_metres_a_second_are_doubted_only_at_brazilian_aerodromes():
    aerodrome = decode_synop("AAXX 06181 83971 32970 02910 10256")
    assert (aerodrome.speed_ms, aerodrome.notes) == (5.14, Note.UNIT_ASSUMED)
    assert [wind.speed_ms for wind in aerodrome.detail.candidates] == [5.14, 10]
    assert decode_synop("AAXX 02231 86973 26/// /1204 10165").speed_ms == 4


@pytest.mark.parametrize(
    ("groups", "direction_deg", "speed_ms"),
    [
        ("01470 72799 00105 10250", 270, 105),
        ("01470 79903 10250", None, 3),
        ("01470 70000 10250", None, 0),
        ("01470 7//// 10250", None, None),
        ("0147072712 10250", 270, 12),
        ("22270 22203 10250 222// 00150", 220, 3),
    ],
)
def test_wind_groups(groups, direction_deg, speed_ms):
    observation = decode_synop(f"AAXX 31001 78310 {groups}")
    assert (*observation[1:3], observation.temperature_c) == (direction_deg, speed_ms, 25)


@pytest.mark.parametrize(
    ("indicators", "groups", "weather"),
    [
        ("01470", "79598 8597/", Weather.THUNDER | Weather.RAIN | Weather.CUMULONIMBUS),
        ("01470", "70299 8517/", 0),  # thunder up to six hours before
        ("01470", "72600", 0),  # a manned station's snow shower
        ("07470", "72600", Weather.THUNDER),  # is an automatic station's thunder
    ],
)
def test_weather(indicators, groups, weather):
    assert decode_synop(f"AAXX 31001 78310 {indicators} 70303 10250 {groups}").weather == weather


def test_a_correction():
    assert decode_synop("AAXX 31001 COR 78310 01470 70303 10250").notes == Note.CORRECTION


@pytest.mark.parametrize("text", ["AAXX 31001 78310 NIL=", "AAXX 31001 78310 ///// /////=", "AAXX"])
def test_nothing_to_read(text):
    with pytest.raises(UnreadableReportError):
        decode_synop(text)
