"""Messages from users' own stations, with a broken record or a bad field."""

import json
from datetime import UTC, datetime
from time import process_time

import pytest

from windstream.decode import attempt, decode_report
from windstream.decode.filing import file_own
from windstream.decode.own import own_local_time, read_own
from windstream.model.observations import Kind, Note, Weather
from windstream.model.time_zones import find_time_zone
from windstream.model.times import parse_time

NOW = datetime(2024, 3, 20, tzinfo=UTC)


def own(**fields):
    return json.dumps({"station": "MAST", "time": "2024-03-19T12:00:00Z", "gust_ms": 35} | fields)


@pytest.mark.parametrize(
    "other",
    [
        '{"station": "B", "time": 1710849600, "gust_ms":}',
        '{"station": "B", "meta": {"battery": 12}, "gust_ms":}',
        '{"station": "B", "weather": ["rain"]',
        '{"station": "B',
        '{"station": "B\\',
        '{"gust_ms":',
        'ms": 3}',
        '{"station": "B"}',
        "rebooting...",
        "METAR SBPA 191200Z 18005KT 9999 25/20 Q1010=",
    ],
)
@pytest.mark.parametrize("layout", ["{0}\n{1}\n{0}\n{1}", "{0}{1}{0}{1}", "[{0}, {1},\r\n{0}, {1}]"])
def test_reading_resumes_at_the_next_record(other, layout):
    reports = file_own(layout.format(other, own()), "own", NOW)
    assert [report.body for report in reports] == [other, own()] * 2
    assert [report.format for report in reports] == ["metar" if "METAR" in other else "unreadable", "own"] * 2


def test_each_broken_line_is_a_record_and_a_printed_object_stays_whole():
    printed = json.dumps(json.loads(own(note="{}")), indent=2)
    bodies = ['{"a":', '{"b":', printed.replace("35", ""), printed]
    assert [report.body for report in file_own("\n".join(bodies), "own", NOW)] == bodies


@pytest.mark.parametrize(
    "field",
    [
        *(
            {"pressure_hpa": 101325},
            {"direction_deg": 999},
            {"rain_mm": "0"},
            {"temperature_c": float("nan")},
        ),
        *({"kind": "daily"}, {"weather": "rain"}, {"correction": "no"}, {"latitude": 12}),
        *(
            {"unit_id": "7"},
            {"temperature_unit": "C"},
            {"units": "m/s"},
            {"humidity": 80},
            {"gps": {"fix": 3}},
        ),
    ],
)
def test_a_bad_side_field_costs_only_itself(field):
    observation, wind_faults, [fault] = read_own(own(**field))
    assert observation._replace(detail=None) == read_own(own()).observation
    assert (wind_faults, observation.detail.remarks) == ([], (f"left out: {fault}",))
    assert next(iter(field)) in fault


def test_known_weather_is_kept_beside_unknown():
    observation = read_own(own(weather=["frogs", "Thunder"])).observation
    assert (observation.kind, observation.weather) == (Kind.HOURLY, Weather.THUNDER)


@pytest.mark.parametrize(
    "name", ["gust", "Gust_ms", "gsut_ms", "gust_kt", "windSpeed", "sped_ms", "paek_ms", "rajada", "ws_max"]
)
def test_a_name_like_a_wind_field_is_a_fault(name):
    observation, [fault], _ = read_own(own(**{name: 50}))
    assert (observation.gust_ms, observation.notes, name in fault) == (35, Note.REPAIRED, True)


def test_a_report_inside_another_is_a_fault():
    [fault] = read_own(own(gust_ms=5, temperature_c=json.loads(own()))).wind_faults
    assert "inside 'temperature_c'" in fault


def test_a_gust_that_is_given_twice_is_a_fault_unless_both_agree():
    twice = own(speed_ms=20)[:-1] + ', "gust_ms": %s}'
    assert read_own(twice % "null").wind_faults
    [report] = file_own(twice % 35, "own", NOW)
    assert decode_report(report).gust_ms == 35


@pytest.mark.parametrize("time", ["2024-11-03T05:30Z", "2024-11-03T06:30Z"])
def test_the_repeated_hour_of_summer_time_is_told_by_its_arrival(time):
    zone = find_time_zone("America/New_York")
    assert own_local_time({"time": "2024-11-03T01:30"}, zone, parse_time(time)) == parse_time(time)


@pytest.mark.parametrize("name", ["", "America", "../zoneinfo/UTC", "UTC+15", "zone.tab", "leapseconds"])
def test_what_is_no_time_zone(name):
    assert find_time_zone(name) is None


@pytest.mark.parametrize("frame", ["A{}A", "SBGR 191200Z 18005KT{}A", '{{"station": "A"{}A'])
def test_a_run_of_any_separator_takes_no_quadratic_time(frame):
    """That would be ten seconds or more at this length. benchmarks/linear_time.py measures the growth."""
    for run in [*map(chr, range(33)), *',;=:/\\"{}[]\x7f\x85\u2028', "\r\n", "\n ", '{"', '{"a":', '\\"']:
        started = process_time()
        for report in file_own(frame.format(run * (100_000 // len(run))), "own", NOW):
            attempt(report)
        assert process_time() - started < 2, run
