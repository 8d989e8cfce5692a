import json
from datetime import UTC, datetime

import pytest

from windstream.decode import attempt, decode_report
from windstream.decode.filing import file_own, file_text
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Weather
from windstream.model.reports import UNREADABLE, RawReport
from windstream.model.times import parse_time

NOW = datetime(2024, 3, 20, tzinfo=UTC)


def metar(stamp):
    return f"METAR SBPA {stamp}Z 18005KT 9999 25/20 Q1010="


@pytest.mark.parametrize(
    ("stamp", "received", "time", "notes"),
    [
        ("312355", "2024-01-01T00:02", "2023-12-31T23:55", 0),
        ("010000", "2023-12-31T23:52", "2024-01-01T00:00", 0),
        ("292300", "2024-03-01T00:10", "2024-02-29T23:00", 0),
        ("302300", "2024-03-01T00:10", "2024-01-30T23:00", 0),
        ("312400", "2024-01-01T00:02", "2024-01-01T00:00", 0),
        ("251200", "2024-03-10T12:00", "2024-02-25T12:00", 0),
        ("101800", "2024-03-10T12:00", "2024-03-10T18:00", Note.FROM_THE_FUTURE),
    ],
)
def test_the_month_comes_from_the_receipt(stamp, received, time, notes):
    [report] = file_text(metar(stamp), "awc", parse_time(received))
    assert (report.time, decode_report(report).notes) == (parse_time(time), notes)


@pytest.mark.parametrize(
    ("stamp", "time", "notes"),
    [
        ("312355", "2009-12-31T23:55", 0),
        ("010000", "2010-01-01T00:00", 0),
        ("302355", "2009-12-30T23:55", Note.TIME_MISMATCH),
        ("317755", "2009-12-31T23:55", Note.TIME_MISMATCH),
    ],
)
def test_an_envelope_gives_the_month_and_the_report_the_rest(stamp, time, notes):
    [report] = file_text(metar(stamp), "isd", NOW, time=parse_time("2009-12-31T23:55"), station="SBCO")
    assert (report.station, report.time, decode_report(report).notes) == ("SBPA", parse_time(time), notes)


def test_the_envelope_stands_in_for_a_missing_heading():
    [report] = file_text("18005KT 9999 25/20 Q1010", "iem", NOW, time=NOW, station="sbpa")
    assert (report.station, report.time, decode_report(report).speed_ms) == ("SBPA", NOW, 2.57)


@pytest.mark.parametrize(
    "bodies",
    [
        ["SBEG 192100Z 11009KT 9999 32/25 Q101O", "SBTT 192100Z 30004KT 9999 ///// Q1010="],
        ["METAR SBEG 192100Z 11009KT 9999=", "SBTT 192100Z 30004KT 9999="],
        ["SBEG 192100Z 11009KT 9999", "METAR COR SBTT 192100Z 30004KT 9999"],
    ],
)
def test_joined_reports_are_split(bodies):
    reports = file_text("".join(bodies), "text", NOW)
    assert [report.body for report in reports] == bodies
    assert [(report.station, decode_report(report).direction_deg) for report in reports] == [
        ("SBEG", 110),
        ("SBTT", 300),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "CYYT 191200Z 06006KT 15SM 10/05 A2992 RMK LAST OBS/NEXT 201200Z",
        "METAR 191200Z METAR CYYT 191200Z 06006KT CAVOK 25/06 Q1021",
        "\u200bmetar cyyt 191200z 06006kt\r\n   CAVOK 25/06 Q1021==",
        "CYYT 191200 06006KT CAVOK",
        "CYYT 1912OOZ 06006KT CAVOK",
    ],
)
def test_one_untidy_report_stays_whole(text):
    [report] = file_text(text, "text", NOW)
    assert (report.station, report.time, report.body) == ("CYYT", parse_time("2024-03-19T12:00"), text)
    assert decode_report(report).speed_ms == 3.09


def test_a_synop_bulletin_hands_down_its_time_and_unit():
    reports = file_text("AAXX 06184 83971 32970 02910 10256= 83999 32970 02910 10256=", "text", NOW)
    assert [report.station for report in reports] == ["SBPA", "83999"]
    assert {(report.time, decode_report(report)[2], decode_report(report).notes) for report in reports} == {
        (parse_time("2024-03-06T18:00"), 5.14, 0)
    }


@pytest.mark.parametrize(
    ("text", "reason"),
    [("METAR HLLT NIL=", "NIL"), (metar("329900"), "impossible"), ("hello\0", "no station"), ("", "empty")],
)
def test_text_without_station_or_time_is_kept(text, reason):
    [report] = file_text(text, "text", NOW)
    assert (report.format, report.body) == (UNREADABLE, text.replace("\0", "\\x00"))
    assert reason in attempt(report).reason


def test_an_unknown_format_is_a_reason():
    with pytest.raises(UnreadableReportError, match="no decoder"):
        decode_report(RawReport("SBPA", NOW, "", "text", "taf", NOW))


def own(**fields):
    return json.dumps({"station": "roof-1", "time": "2024-03-19T09:00:00.5-03:00", "gust_ms": 20} | fields)


def test_an_own_report():
    [report] = file_own(own(unit="kt", direction_deg=270, speed_ms=None, weather=["thunder"]), "own", NOW)
    assert (report.station, report.time) == ("ROOF-1", parse_time("2024-03-19T12:00"))
    assert decode_report(report)[:4] == (Kind.HOURLY, 270, None, 10.29)
    assert decode_report(report).weather == Weather.THUNDER


@pytest.mark.parametrize("layout", ["[{}, {}]", "{}\n{}\n", "\ufeff[\n{},\n{}\n]"])
def test_several_own_reports_keep_their_text(layout):
    bodies = [own(), own(time=1710849600)]
    assert [report.body for report in file_own(layout.format(*bodies), "own", NOW)] == bodies


def test_a_broken_last_record_is_kept():
    good, broken = file_own(f'[{own()}, {{"station": "ro]', "own", NOW)
    assert (good.format, broken.body, broken.layout) == ("own", '{"station": "ro', "not valid JSON")


def test_own_coded_lines_and_a_default_station():
    lines = "SBPA 191200Z 18005KT\n191300Z 18006KT\n  25/20 Q1010\n"
    assert [report.station for report in file_own(lines, "own", NOW, "mast")] == ["SBPA", "MAST"]
    assert file_own('{"time": 1710849600, "gust_ms": 3}', "own", NOW, "mast")[0].station == "MAST"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"gust": 3, "gust_ms": "3"}, "unknown field 'gust'"),
        *(({"gust_ms": value}, "gust_ms must") for value in ("20", True, -1, float("nan"), 10**400, [1])),
        *(({name: "kt"}, "may be a unit") for name in ("units", "Unit", "wind_unit", "u")),
        ({"units": "imperial"}, "may be a unit"),
        ({"unit": "furlongs"}, "unit must"),
        *(({"time": value}, "time must") for value in ("2024-03-19", "0001-01-01T00:00", 1e18, True, "noon")),
        ({"time": None}, "no time"),
        *(({"station": value}, "station must") for value in ("a/b", "x" * 41, 7, "")),
    ],
)
def test_a_wrong_own_report_says_why(fields, reason):
    [report] = file_own(own(**fields), "own", NOW)
    assert reason in attempt(report).reason
