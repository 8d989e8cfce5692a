import json
from datetime import UTC, datetime
from time import process_time

import pytest

from windstream.analysis.rain.rain import parse_rain
from windstream.model.errors import WindstreamError
from windstream.model.serialise import to_json
from windstream.model.times import parse_time
from windstream.model.units import parse_speed


@pytest.mark.parametrize(
    ("text", "speed_ms"), [("25", 25), ("90 km/h", 25), ("50KT", 25.72), ("10 mph", 4.47)]
)
def test_speeds_in_any_unit(text, speed_ms):
    assert parse_speed(text) == pytest.approx(speed_ms, abs=0.005)


@pytest.mark.parametrize("text", ["", "fast", "-3", "25 furlongs", "nan", "2,5"])
def test_what_is_no_speed_is_named(text):
    with pytest.raises(WindstreamError, match="is not a speed"):
        parse_speed(text)


def test_times_are_utc_unless_they_say_otherwise():
    assert (
        parse_time("2014-10-01T18:00")
        == parse_time("2014-10-01T15:00-03:00")
        == datetime(2014, 10, 1, 18, tzinfo=UTC)
    )


def test_a_bare_end_date_includes_its_day():
    assert parse_time("2019-05-31", end_of_day=True) == datetime(2019, 5, 31, 23, 59, 59, tzinfo=UTC)
    assert parse_time("2019-05-31T00:00", end_of_day=True) == datetime(2019, 5, 31, tzinfo=UTC)


@pytest.mark.parametrize("text", ["yesterday", "31/05/2019", "2019-02-30", "0001-01-01T00:00+05:00"])
def test_what_is_no_time_is_named(text):
    with pytest.raises(WindstreamError, match="is not a time"):
        parse_time(text)


def test_json_stays_on_one_line_whatever_the_text():
    value = {"raw": "São\u2028Paulo\x85\n\udcff"}
    [line] = to_json(value).encode().decode().splitlines()
    assert json.loads(line) == value


@pytest.mark.parametrize("parse", [parse_speed, parse_rain])
@pytest.mark.parametrize("run", [" ", "1"])
def test_a_long_parameter_is_refused_quickly(parse, run):
    started = process_time()
    with pytest.raises(WindstreamError):
        parse(f"1{run * 50_000}!")
    assert process_time() - started < 1
