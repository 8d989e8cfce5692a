"""GHCNh, LCD and five-minute ASOS."""

import pytest

from tests.support.files import observed, reports, stations, utc
from windstream.decode import attempt
from windstream.model.errors import WindstreamError
from windstream.model.observations import Kind, Note, Weather

METAR = "METAR SBGR 292100Z 27030G56KT 2000 +TSRA 20/19 Q1015="
GHCNH_HEADER = (
    "STATION|Station_name|DATE|LATITUDE|LONGITUDE|ELEVATION|temperature|wind_direction|wind_speed"
    "|wind_speed_Measurement_Code|wind_speed_Quality_Code|wind_speed_Report_Type|wind_gust|pres_wx_MW1|REM"
)
LCD_HEADER = (
    "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDryBulbTemperature,HourlyPresentWeatherType,"
    "HourlyWindDirection,HourlyWindGustSpeed,HourlyWindSpeed,REM,REPORT_TYPE"
)


def ghcnh(remarks="", wind="270|15.4|N|1|FM15|28.8", station="BRI0000SBGR"):
    return f"{GHCNH_HEADER}\n{station}|GUARULHOS|2010-11-29T21:00:00|-23.4|-46.5|750|20.0|{wind}|TS:95|{remarks}\n"


def lcd(*rows):
    return "\n".join([LCD_HEADER, *(f"{row},FM-15" for row in rows)])


@pytest.mark.parametrize("remarks", [METAR, f"MET{len(METAR):03}{METAR}", METAR.removeprefix("METAR ")])
def test_ghcnh_gives_the_raw_report_however_its_remarks_are_written(remarks):
    [report] = reports(ghcnh(remarks))
    assert (report.station, report.time, report.source) == ("SBGR", utc(2010, 11, 29, 21), "ghcnh")
    assert METAR.endswith(report.body)


def test_a_ghcnh_row_with_no_report_gives_nceis_values_flagged():
    [(station, _, found)] = observed(ghcnh())
    assert (station, found[:4], found.temperature_c) == ("SBGR", (Kind.METAR, 270, 15.4, 28.8), 20)
    assert (found.notes, found.weather) == (Note.THIRD_PARTY_DECODED, Weather.THUNDER | Weather.RAIN)


@pytest.mark.parametrize(
    ("wind", "expected"),
    [
        ("999||C-Calm|1|FM-12|", (Kind.SYNOP, None, 0, None)),
        ("999|1.5|V|1|FM15|-9999", (Kind.METAR, None, 1.5, None)),
        ("999|999.9||9|FM15|", (Kind.METAR, None, None, None)),
    ],
)
def test_ghcnhs_codes_for_calm_and_missing(wind, expected):
    assert observed(ghcnh(wind=wind))[0][2][:4] == expected


@pytest.mark.parametrize(
    ("number", "station"), [("KZM00036894", "36894"), ("BRM00082862", "SBAA"), ("ASN00072059", "ASN00072059")]
)
def test_a_ghcn_id_gives_the_wmo_number_or_icao_code_in_it(number, station):
    [described] = stations(ghcnh(station=number))
    assert (reports(ghcnh(station=number))[0].station, described.id) == (station, station)
    assert described.aliases == (None if number == station else (number,))


def test_where_the_text_gives_no_wind_nceis_is_added():
    text, row = reports(ghcnh(METAR.replace("27030G56KT", "/////KT")))
    assert (text.source, row.source, attempt(row).observation.gust_ms) == ("ghcnh", "ghcnh-decoded", 28.8)


def test_a_row_cut_inside_its_remarks_is_refused():
    [report] = reports(ghcnh(METAR).replace("|REM", "|REM|REM_Source_Code").replace("6KT 2000", "\n")[:-22])
    assert "fewer cells" in attempt(report).reason


@pytest.mark.parametrize(
    ("values", "speed_ms", "gust_ms", "temperature_c"),
    [
        ("29.86,59,TS:7 RA:02 |RA,VRB,28s,15", 6.71, 12.52, 15),
        ("1011.2,15.0,TS |,VRB,12.4,6.7", 6.7, 12.4, 15),
    ],
)
def test_lcds_units_follow_from_its_pressures(values, speed_ms, gust_ms, temperature_c):
    content = lcd(f"USW00013874,2020-07-03T08:52:00,FM-15,{values},")
    [(station, time, found)] = observed(content, timezone="America/New_York")
    assert (station, time) == ("USW00013874", utc(2020, 7, 3, 13, 52))  # standard time, even in July
    assert (found.speed_ms, found.gust_ms, found.temperature_c) == (speed_ms, gust_ms, temperature_c)
    assert (found.pressure_hpa, bool(found.weather & Weather.THUNDER)) == (1011.2, True)


def test_lcd_never_guesses_a_zone_or_a_unit():
    content = lcd("USW00013874,2020-07-03T08:52:00,FM-15,,59,,90,,15,")
    with pytest.raises(WindstreamError, match="--unit mph or --unit m/s"):
        reports(content)
    with pytest.raises(WindstreamError, match="--timezone"):
        reports(content, unit="mph")
    assert observed(content, unit="mph", timezone="UTC-5")[0][2].speed_ms == 6.71


def test_each_station_of_an_lcd_file_has_its_own_zone():
    content = lcd(
        "72219013874,2020-01-31T22:00:00,FM-15,29.86,59,,90,,7,",
        "72219013874,2020-01-31T22:52:00,FM-15,29.86,59,,90,,7,METAR KATL 010352Z 09006KT 15/10 A2986",
        "91212041415,2020-02-01T01:00:00,FM-15,29.86,79,,90,,7,",
        "91212041415,2020-02-01T01:54:00,FM-15,29.86,79,,90,,7,METAR PGUM 311554Z 09006KT 26/22 A2986",
    )
    assert [f"{report.time:%d %R}" for report in reports(content)] == [
        "01 03:00",
        "01 03:52",
        "31 15:00",
        "31 15:54",
    ]


def test_five_minute_reports_cross_the_end_of_the_local_month():
    line = (
        "24229KPDX PDX20170131203511501/31/17 20:35:31  5-MIN KPDX 010435Z 11014G24KT 10SM CLR 01/M04 A2981"
    )
    found = observed(f"{line} 130 69 -1500 090/14G24 RMK AO2{line}\nrubbish\n")
    assert [(*each[:2], each[2].gust_ms) for each in found[:2]] == [
        ("KPDX", utc(2017, 2, 1, 4, 35), 12.35)
    ] * 2
    assert found[2:] == ["the line has no readable station and time"]


@pytest.mark.parametrize("number", ["72219013874.0", '"72,219,013,874"'])
def test_a_resaved_lcd_file_keeps_its_station_and_its_dates(number):
    content = lcd(
        f"{number},3/1/2020 08:00,FM-15,29.86,59,,90,,7,",
        f"{number},3/1/2020 08:52,FM-15,29.86,59,,90,,7,METAR KATL 031352Z 09006KT 15/10 A2986",
    ).replace("HourlyWindSpeed", "Hourly Wind Speed")
    station, time, found = observed(content)[0]
    assert (station, time, found.speed_ms) == ("72219", utc(2020, 1, 3, 13), 3.13)
