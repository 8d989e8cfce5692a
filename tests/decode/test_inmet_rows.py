import pytest

from windstream.decode.inmet.decoder import decode_json, decode_row
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import MEASUREMENTS

LAYOUT = ";Data;Hora;Temp. Ins. (C);Raj. Vento (m/s);Vel. Vento (m/s);"


@pytest.mark.parametrize("missing", ["", "-9999", "9999", "-9999,0", "null"])
def test_a_blank_hour_is_an_observation_of_nothing(missing):
    observation = decode_row("2021-10-13;0100;" + f"{missing};" * 3, LAYOUT)
    assert {getattr(observation, field) for field in MEASUREMENTS} == {None}


def test_values_are_not_judged():
    observation = decode_row("2021-10-13;0100;-80;99,7 m/s;-1;", LAYOUT)
    assert (observation.temperature_c, observation.gust_ms, observation.speed_ms) == (-80, 99.7, -1)


def test_a_spoilt_temperature_does_not_cost_the_gust():
    observation = decode_row("2021-10-13;0100;#REF!;26,4;9;", LAYOUT)
    assert (observation.temperature_c, observation.gust_ms) == (None, 26.4)
    assert observation.detail.remarks == ("temperature_c left out: '#REF!' is not a number",)


@pytest.mark.parametrize(
    ("cells", "reason"),
    [("19;2", "fewer cells"), ("19;4;26;9;", "more cells"), ("19;95 km/h;9;", "the gust is not a number")],
)
def test_a_row_that_could_be_misread_is_refused(cells, reason):
    with pytest.raises(UnreadableReportError, match=reason):
        decode_row("2021-10-13;0100;" + cells, LAYOUT)


def test_the_apis_numbers_may_be_text_numbers_or_null():
    observation = decode_json('{"VEN_RAJ":"5.2","VEN_VEL":1.7,"VEN_DIR":null,"TEM_INS":NaN}', "")
    assert (observation[1:4], observation.temperature_c) == ((None, 1.7, 5.2), None)
    with pytest.raises(UnreadableReportError):
        decode_json("[]", "")
