import random

import pytest

from tests.support.files import observed, reports, utc
from windstream.decode import decode_report
from windstream.formats.noaa import isd
from windstream.formats.reading import table as text_table
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Weather
from windstream.model.units import Unit

HEADER = '"STATION","DATE","REPORT_TYPE","CALL_SIGN","WND","TMP","MW1","OC1","REM","EQD"\n'
METAR = "METAR SBBR 301800Z 13003KT 9999 FEW040 29/13 Q1018;"
SYNOP = "AAXX  30184 83378 32670 41303 10285 20127 38961;"
RECORD = (
    "0072010010999991988010103004+70933-008667FM-12+0009ENJA V0203301N01851220001CN0050001N9-02231-02421100151"
    "ADDMW1951OC102631REMSYN011333   91151"
)


def table(*remarks, number="83378099999", wind="130,1,N,0015,1"):
    text = "".join(f"{kind}{len(text):03}{text}" for kind, text in remarks)
    return (
        HEADER
        + f'"{number}","2013-04-30T18:00:00","FM-12","99999","{wind}","+0285,1","95,1","0210,1","{text}",\n'
    )


def test_each_raw_report_of_a_row_is_filed_under_its_own_station():
    filed = reports(table(("SYN", SYNOP), ("MET", METAR), number="83075099999"))
    assert [(report.station, report.format, report.source, report.body) for report in filed] == [
        ("SBBR", "synop", "isd", SYNOP),
        ("SBBR", "metar", "isd", METAR),
    ]
    assert {report.time for report in filed} == {utc(2013, 4, 30, 18)}


def test_the_local_time_before_a_us_report_is_left_out():
    assert reports(table(("MET", "04/30/13 13:00:02 " + METAR)))[0].body == METAR


@pytest.mark.parametrize(("wind", "unit"), [("130,1,N,0051,1", Unit.KT), ("130,1,N,0100,1", Unit.MPS)])
def test_a_synop_without_its_heading_gets_its_unit_from_the_decoded_speed(wind, unit):
    [(_, _, observation)] = observed(table(("SYN", "15015 32670 41310 10285="), wind=wind))
    assert (observation.unit, observation.notes & Note.UNIT_ASSUMED) == (unit, 0)


@pytest.mark.parametrize(
    "remarks", [[], [("SYN", "BUFR")], [("SYN", "333 91151")], [("MET", "PK WND 27030/1750")]]
)
def test_a_row_without_a_whole_report_is_marked_as_decoded_by_a_third_party(remarks):
    [report] = reports(table(*remarks))
    observation = decode_report(report)
    assert (report.station, report.source) == ("SBBR", "isd-decoded")
    assert observation[:4] == (Kind.SYNOP, 130, 1.5, 21)
    assert (observation.temperature_c, observation.notes) == (28.5, Note.THIRD_PARTY_DECODED)


@pytest.mark.parametrize(("wind", "speed_ms"), [("999,9,9,9999,9", None), ("999,9,C,9999,9", 0)])
def test_nines_are_missing_unless_the_wind_is_calm(wind, speed_ms):
    assert observed(table(wind=wind))[0][2][1:3] == (None, speed_ms)


@pytest.mark.parametrize(("number", "station"), [("1001099999", "01001"), ("99999912345", "ISD-99999912345")])
def test_stations_known_only_by_number(number, station):
    assert reports(table(number=number))[0].station == station


def test_a_row_cut_inside_its_report_gives_no_wind():
    whole = table(("MET", METAR))
    [report] = reports(whole[: whole.index("3KT")])
    with pytest.raises(UnreadableReportError, match="fewer cells"):
        decode_report(report)


def test_a_fixed_width_record():
    [(station, time, observation), reason] = observed(RECORD + "\nnot a record\n")
    assert (station, time, observation[1:4]) == ("ENJA", utc(1988, 1, 1, 3), (330, 18.5, 26.3))
    assert (observation.temperature_c, observation.weather) == (-22.3, Weather.THUNDER | Weather.RAIN)
    assert reason == "the row has no readable date and time"


def test_a_fixed_width_record_with_a_raw_report():
    metar = "METAR ENJA 010300Z 33036KT 5000 M22/M24 Q1001="
    record = RECORD.partition("REM")[0] + f"REMMET{len(metar):03}{metar}EQDQ01+000742APC3"
    assert [report.body for report in reports(record)] == [metar]


@pytest.mark.parametrize(
    ("additional", "speed", "peak_ms"),
    [
        ("OA149903551", "0185", 35.5),
        ("OD14060355190", "0185", 35.5),
        (
            "OA129903551",
            "0185",
            26.24,
        ),  # a mean wind, so the remark is read, in knots like the row's own wind
        ("", "0120", 51),
        ("", "0180", None),  # 18 m/s is also 35 kt
    ],
)
def test_a_remark_with_only_section_3_keeps_its_peak(additional, speed, peak_ms):
    record = RECORD.replace("OC102631", additional).replace("N0185", f"N{speed}")
    assert observed(record)[0][2].peak_ms == peak_ms


def test_the_short_cuts_for_plain_rows_change_nothing(monkeypatch):
    chance = random.Random(1)
    damage = ["=", " ", "Z", '"', ",", "x", "AAXX ", "301800Z ", " SBGR 301800Z 13003KT", "\t", "é", ""]
    rows = []
    for _ in range(400):
        at = chance.randint(0, len(METAR))
        row = table(("MET", METAR[:at] + chance.choice(damage) + METAR[at + chance.randint(0, 1) :]))
        at = chance.randint(len(HEADER), len(row) - 1)
        rows += [row, row[:at] + chance.choice(damage) + row[at + 1 :]]
    text = HEADER + "".join(row.removeprefix(HEADER).rstrip("\n") + "\n" for row in rows)
    quick = reports(text)
    monkeypatch.setattr(isd, "plain_report", lambda *_: None)
    monkeypatch.setattr(text_table, "_QUOTED_CELL", "(?!)")
    assert reports(text) == quick
    assert len(quick) > 700
