"""The general reader, on made-up tables in the styles of real loggers and providers."""

import json
import re

import pytest

from tests.support.files import BOM, FETCHED_AT, LOGGER, PORTAL, SMN, TOA5, observed, reports, stations, utc
from windstream.decode import decode_report
from windstream.formats import ReadOptions
from windstream.formats.tables.clock import SKIPPED_TIME
from windstream.formats.tables.names import measurement_of
from windstream.model.errors import UnreadableReportError, WindstreamError
from windstream.model.observations import Kind, Note
from windstream.model.reports import RawReport
from windstream.model.units import Unit

SETTLED = {"station": "M1", "unit": "m/s", "timezone": "UTC"}
NOON = utc(2024, 3, 19, 12)


def winds(content, **options):
    """The time, direction, speed and gust of each row."""
    return [(time, *observation[1:4]) for _, time, observation in observed(content, **SETTLED | options)]


def times(content, **options):
    return [row if isinstance(row, str) else row[1] for row in observed(content, **SETTLED | options)]


def refusal(content, **options):
    with pytest.raises(WindstreamError) as caught:
        reports(content, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("field", "names"),
    [
        (
            "speed_ms",
            [
                "WSPD",
                "WS_ms_S_WVT",
                "Spd80mN",
                "Vel. Vento",
                "VelViento",
                "Velocidad del viento",
                "Wind (km/h)",
                "FF",
            ],
        ),
        (
            "gust_ms",
            ["GST", "WS_ms_Max", "Spd80mNMax", "Rajada", "Ráfaga", "Racha", "Hi Speed", "windGustMph"],
        ),
        ("direction_deg", ["WDIR", "WindDir_D1_WVT", "Direção", "Dirección del viento", "DD"]),
        (None, ["WS_ms_Std", "WS_ms_TMx", "WindDir_SD1_WVT", "Wind Chill", "Wind Run", "Gust direction"]),
        (None, ["Wind speed quality", "Minimum wind speed", "Time of max gust", "Radiação direta", "August"]),
        (
            None,
            ["Dew point temperature", "Sea level pressure", "Rain since 9am", "PTemp_C_Avg", "Rotor speed"],
        ),
    ],
)
def test_what_a_name_means(field, names):
    assert {name: measurement_of(name) for name in names} == dict.fromkeys(names, field)


def test_one_refusal_gives_every_option_to_add_and_what_was_understood():
    message = refusal(LOGGER)
    assert "give --station ID --timezone ZONE --unit m/s|km/h|kt|mph." in message
    assert message.endswith("time from 'time'; speed from 'speed'; gust from 'gust'.")
    assert "give --timezone ZONE." in refusal(LOGGER, station="M1", unit="kt")


def test_a_row_is_kept_verbatim_and_decodes_with_no_options():
    [report, _] = reports(LOGGER, station="M1", unit="kt", timezone="UTC-3")
    assert (report.body, report.time) == (LOGGER.splitlines()[1], utc(2024, 3, 19, 15))
    observation = decode_report(report)
    assert (observation.speed_ms, observation.gust_ms, observation.unit) == (6.38, 11.06, Unit.KT)


def test_the_stored_description_of_a_row_stays_readable():
    layout = (
        '{"columns": {"gust_ms": [1, "km/h", null]}, "header": ";t;g", "kind": 3, "repair": "", "width": 2}'
    )
    report = RawReport("M1", NOON, "x;72,0", "own-table", "table", FETCHED_AT, layout)
    assert decode_report(report).gust_ms == 20


@pytest.mark.parametrize(
    "table",
    [
        "Data;Hora;Velocidade do Vento (km/h);Direção;Rajada (km/h)\n19/03/2024;12:00;36;L;72,0",
        "Fecha y hora;Viento (m/s);Dirección (°);Ráfaga (m/s)\n19/03/2024 12:00;10;90;20",
        'Plot Title: 1\n#,"Time, GMT-04:00","Wind Speed, m/s",Dir,"Gust Speed, m/s"\n1,03/19/24 08:00 AM,10,90,20',
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n2024 03 19 12 00  90 10.0 20.0",
        "\t\tWind\tWind\tHi\tHi\nDate\tTime\tSpeed\tDir\tSpeed\tDir\n3/19/24\t12:00p\t10\tE\t20\tN",
        "Time zone: UTC-03:00\nSpeeds in km/h\ntimestamp,speed,dir,gust\n2024-03-19 09:00,36,90,72",
        "time speed dir gust\n2024-03-19 12:00 10 90 20",
        ",speed,dir,gust\n2024-03-19T14:00:00+02:00,10,90,20",
        "time,speed,Wind Dir (10s deg),gust\n1710849600,36 km/h,9,72 km/h",
        '{"ts": 1710849600000, "windSpeedKph": 36, "windDir": 90, "windGustKph": 72}',
        '[\n{"time": "2024-03-19 12:00",\n"speed": 10, "dir": 90, "gust": 20}]',
    ],
    ids=range(11),
)
def test_one_observation_in_many_styles(table):
    assert winds(table) == [(NOON, 90, 10, 20)]


def test_columns_are_named_or_numbered():
    expected = [(NOON, None, 10, 20)]
    assert winds("2024-03-19 12:00,20,10\n", columns="speed=3,gust=2") == expected
    assert winds('when,"A, B",C\n2024-03-19 12:00,10,20', columns="time=when,speed=A, B,gust=c") == expected


def test_side_measurements_are_converted_or_left_out():
    table = "time,gust,Temp (°F),Pressure (h Pa),rain\n2024-03-19 12:00,20,77,999,5"
    [(_, _, plain)], [(_, _, named)] = (
        observed(table, **SETTLED),
        observed(table, **SETTLED, columns="rain=rain"),
    )
    assert (plain.temperature_c, plain.pressure_hpa, plain.rain_mm, named.rain_mm) == (25, 999, None, 5)


@pytest.mark.parametrize("mark", ["NAN", "-9999", "7999", "999.9", "99.0", "---", "MM", ""])
def test_a_mark_for_a_missing_value_is_no_record_wind(mark):
    assert winds(LOGGER.replace("21.5", mark))[0] == (NOON, None, 12.4, None)


def test_a_speed_in_another_unit_than_its_columns_is_unreadable():
    table = "time,gust (m/s)\n2024-03-19 12:00,20\n" + "2024-03-19 12:10,3\n" * 50 + "2024-03-19 12:20,40 kt"
    with pytest.raises(UnreadableReportError, match="the gust is not a number"):
        decode_report(reports(table, **SETTLED)[-1])


def test_a_logger_takes_its_station_and_units_from_its_own_header():
    (station, time, first), _ = observed(TOA5, timezone="UTC-3")
    assert (station, time, first[1:4], first.temperature_c) == (
        "RIDGE",
        utc(2024, 3, 19, 15),
        (33.5, 4.7, 7.1),
        26.7,
    )
    assert reports(TOA5, timezone="UTC", station="RIDGE-80M")[0].station == "RIDGE-80M"
    assert "names no station" in refusal(TOA5.replace("Ridge", "CR1000"), timezone="UTC")


def test_joined_loggers_keep_their_own_stations_and_columns():
    other = TOA5.replace("Ridge", "Vale").replace("WS_ms", "WS20m").replace("meters/second", "knots")
    rows = [(station, each.speed_ms) for station, _, each in observed(TOA5 + other, timezone="UTC")]
    assert rows == [("RIDGE", 4.7), ("RIDGE", 5), ("VALE", 2.42), ("VALE", 2.57)]


def test_several_anemometers_need_naming():
    table = "time,Spd80,Spd60,Spd80Max,Spd60Max\n2024-03-19 12:00,10,9,20,19"
    assert "give --columns speed=Spd80,gust=Spd80Max." in refusal(table, **SETTLED)
    assert winds(table, columns="speed=Spd60,gust=") == [(NOON, None, 9, None)]


def test_smn_has_fixed_widths_with_blank_cells():
    (first_id, time, first), (second_id, _, second) = observed(SMN)
    assert (first_id, time, first[:4]) == (
        "VILLA_EJEMPLO_AERO",
        utc(2024, 2, 1, 3),
        (Kind.SYNOP, 60, 10, None),
    )
    assert (second_id, second.speed_ms, second.notes) == ("CERRO_NUNEZ", 5, Note.VARIABLE_DIRECTION)
    assert stations(SMN)[1][:4] == ("CERRO_NUNEZ", "synop", "CERRO ÑUÑEZ", "AR")


def test_bom_is_read_in_standard_time_and_without_values_marked_wrong():
    (station, time, first), (_, _, second) = observed(BOM, timezone="Australia/Sydney")
    assert (station, time, first[1:4]) == ("9999", utc(2014, 12, 31, 14), (40, 5, 10))
    assert (second.gust_ms, second.detail.remarks) == (None, ("the provider marks gust_ms 225.9 as wrong",))


def test_our_own_reports_and_our_own_output():
    line = {"station": "m1", "time": "2024-03-19T12:00:00Z", "gust_ms": 36, "unit": "km/h"}
    text = json.dumps(line) + "\nbroken\n"
    assert (reports(text)[0].body, observed(text)[0][2].gust_ms) == (json.dumps(line), 10)
    assert isinstance(observed(text)[1], str)
    printed = json.dumps(line | {"flags": [], "thunder": False})  # here, `unit` is the original report's
    assert observed(printed)[0][2].gust_ms == 36


def test_our_own_reports_in_local_time_need_their_zone():
    line = '{"station": "m1", "time": "2024-03-19T09:00:00", "gust_ms": 20}'
    assert "give --timezone ZONE" in refusal(line)
    assert times(line, timezone="UTC-3") == [NOON]


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_the_hour_that_comes_twice_when_summer_time_ends(step):
    clocks = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = [f"2023-11-05 {clock},{gust}" for gust, clock in enumerate(clocks, 1)][::step]
    found = sorted(winds("time,gust\n" + "\n".join(rows), timezone="America/New_York"))
    assert [(f"{time:%H:%M}", gust) for time, _, _, gust in found] == list(
        zip(["04:30", "05:00", "05:30", "06:00", "06:30", "07:00"], range(1, 7), strict=True)
    )


def test_a_time_that_summer_time_skips_is_unreadable():
    assert times("time,gust\n2024-03-10 02:30,5", timezone="America/New_York") == [SKIPPED_TIME]


def test_hours_as_numbers_and_a_midnight_that_lost_its_time():
    table = "date,time,gust\n2024-03-19,10,5\n2024-03-19,50,5\n2024-03-19,100,5"
    assert [f"{time:%H:%M}" for time in times(table)] == ["00:10", "00:50", "01:00"]
    assert times("time,gust\n2024-03-18 23:50,5\n2024-03-19,5")[1] == utc(2024, 3, 19)


def test_rows_a_minute_apart_are_one_minute_data():
    assert observed(LOGGER.replace("12:10", "12:01"), **SETTLED)[0][2].kind == Kind.MINUTE


ROWS = [(10.5, 200, 15.2), (8.1, 190, 12.9), (9.4, 250, 14.0)]


@pytest.mark.parametrize("header", ["dir,speed,gust", "gust,dir,speed", "speed,gust,dir"])
def test_a_header_out_of_order_is_mended_and_the_repair_recorded(header):
    table = f"time,{header}\n" + "".join(
        f"2024-03-19 1{n}:00,{a},{b},{c}\n" for n, (a, b, c) in enumerate(ROWS)
    )
    first = observed(table, **SETTLED)[0][2]
    assert (first[1:4], first.notes) == ((200, 10.5, 15.2), Note.REPAIRED)
    assert first.detail.remarks[0].startswith("the header is out of order")


def test_directions_of_a_trade_wind_are_not_taken_for_gusts():
    rows = "".join(f"2024-03-19 1{n}:00,5.{n},{70 + n},9.{n}\n" for n in range(3))
    assert winds("time,dir,speed,gust\n" + rows)[0][1:] == (70, 5, 9)


def test_a_portal_file_with_its_header_out_of_order_is_mended():
    swapped = re.sub(r"(VENTO, DIR[^;]*);([^;]*);([^;]*)", r"\3;\2;\1", PORTAL)
    assert [row[2][1:4] for row in observed(swapped)] == [row[2][1:4] for row in observed(PORTAL)]


@pytest.mark.parametrize(
    "rows",
    [
        [(60, 40, 75), (62, 45, 80), (58, 50, 77)],  # a cyclone
        [(8, 200, 3), (9, 210, 3), (7, 220, 3)],  # a stuck gust sensor
        [(8, 200, 12), (9, 210, 250), (7, 220, 11)],  # a spike
    ],
)
def test_wild_values_under_the_right_names_are_left_to_the_checks(rows):
    table = "time,speed,dir,gust\n" + "".join(
        f"2024-03-19 1{n}:00,{a},{b},{c}\n" for n, (a, b, c) in enumerate(rows)
    )
    assert [(speed, direction, gust) for _, direction, speed, gust in winds(table)] == rows


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "time,speed,dir\n2024-03-19 12:00,1012,200",
            "cannot be what .* give --columns direction=dir,speed=speed",
        ),
        ("time,speed (0.1 m/s)\n2024-03-19 12:00,124", "is in none of m/s"),
        ("time,speed (ft/s)\n2024-03-19 12:00,12", "is in none of m/s"),
        ("date,gust\n2024-03-19,20\n2024-03-20,21", "no hour column"),
        ("time,gust\n24-03-19 12:00,20\n24-03-20 12:00,21", "seem to start with the year"),
        ("time,gust\n03/04/2024 12:00,20", "give --date-order"),
        ("time,V\n2024-03-19 12:00,20", "no wind speed or gust is named among 'time', 'V'"),
        (TOA5.replace("WS_ms", "V"), "no wind speed or gust is named among 'TIMESTAMP', 'RECORD', 'V_Avg'"),
        ("n,gust\n1,20", "no date and time is found"),
        (
            "time,z,gust\n" + "".join(f"2024-03-19 12:00,{z},20\n" for z in (10, 40, 80)),
            "several rows have the time",
        ),
    ],
    ids=range(10),
)
def test_a_doubtful_table_is_refused_with_its_cause(table, message):
    assert re.search(message, refusal(table, **SETTLED))


@pytest.mark.parametrize(
    "options",
    [
        {"unit": "knots"},
        {"timezone": "EST"},
        {"timezone": "../a/b"},
        {"columns": "wind=WS"},
        {"columns": "WS"},
    ],
)
def test_a_wrong_option_is_refused(options):
    with pytest.raises(WindstreamError, match=re.escape(*options.values())):
        ReadOptions(FETCHED_AT, **options)
