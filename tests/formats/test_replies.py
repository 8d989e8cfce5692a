"""Feeds' replies, live and saved."""

import gzip
import json

import pytest

from tests.support.files import FETCHED_AT, IEM, observed, read, reports, utc
from windstream.decode import decode_report
from windstream.formats.inmet import api_json
from windstream.formats.metar import awc_cache, awc_json, redemet_json
from windstream.formats.noaa import cycles
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport
from windstream.model.stations import Station

REPORT = "METAR SBGR 130100Z 15008KT 9999 20/17 Q1021"
TIME = utc(2021, 10, 13, 1)
AWC_ROW = {"icaoId": "SBGR", "obsTime": TIME.timestamp(), "rawOb": REPORT, "lat": -23.4, "lon": -46.5}
REDEMET_ROW = {"id_localidade": "SBGR", "validade_inicial": "2021-10-13 01:00:00", "mens": REPORT}
INMET_ROW = {"CD_ESTACAO": "A636", "DT_MEDICAO": "2021-10-13", "HR_MEDICAO": "0100", "VEN_RAJ": "5.2"}
CACHE = f"""No errors
1 results
raw_text,station_id,observation_time,latitude,longitude,elevation_m
{REPORT},SBGR,2021-10-13T01:00:00Z,-99.99,-99.99,9999
"""
REPLIES = [
    (awc_json, json.dumps([AWC_ROW]), "awc", "awc-file"),
    (awc_cache, CACHE, "awc-cache", "awc-file"),
    (cycles, f"2021/10/13 01:00\n{REPORT}\n\n", "noaa", "text"),
    (redemet_json, json.dumps({"data": {"data": [REDEMET_ROW]}}, indent=2), "redemet", "redemet-file"),
]


def only_reports(items):
    return [item for item in items if isinstance(item, RawReport)]


@pytest.mark.parametrize(("layout", "reply", "feed", "file"), REPLIES)
def test_a_saved_reply_reads_like_a_live_one_under_a_files_source(layout, reply, feed, file):
    expected = RawReport("SBGR", TIME, REPORT, feed, "metar", FETCHED_AT)
    assert only_reports(layout.read_reply(reply.encode(), FETCHED_AT)) == [expected]
    assert reports(reply) == [expected._replace(source=file)]


@pytest.mark.parametrize("layout", [awc_json, awc_cache, cycles, redemet_json, api_json])
@pytest.mark.parametrize(
    "reply", [b"<html>secret</html>", b'{"error": "secret"}', b'[{"secret', b"\x1f\x8b\x08"]
)
def test_another_kind_of_reply_is_refused_without_being_quoted(layout, reply):
    with pytest.raises(WindstreamError) as refusal:
        layout.read_reply(reply, FETCHED_AT)
    assert "secret" not in str(refusal.value)


def test_awc_describes_its_stations():
    reply = json.dumps([AWC_ROW | {"name": "São Paulo/\nGuarulhos, SP, BR", "elev": 750}]).encode()
    expected = Station("SBGR", "aerodrome", "São Paulo/ Guarulhos", "BR", "SP", -23.4, -46.5, 750)
    assert awc_json.read_reply(reply, FETCHED_AT)[0] == expected


def test_the_cache_may_be_gzipped_and_has_codes_for_an_unknown_position():
    packed = gzip.compress(CACHE.encode())
    assert awc_cache.read_reply(packed, FETCHED_AT)[-1] == Station("SBGR", "aerodrome")
    with pytest.raises(WindstreamError, match="cut off"):
        awc_cache.read_reply(packed[:-4], FETCHED_AT)


def test_redemet_may_send_no_data():
    assert redemet_json.read_reply(b'{"status": true, "data": null}', FETCHED_AT) == []


def test_an_inmet_row_has_one_spelling():
    first = json.dumps([INMET_ROW]).encode()
    second = json.dumps([dict(reversed(INMET_ROW.items()))], indent=1).encode()
    [report] = only_reports(api_json.read_reply(first, FETCHED_AT))
    assert only_reports(api_json.read_reply(second, FETCHED_AT)) == [report]
    assert (report.station, report.time, report.source) == ("A636", TIME, "inmet-api")
    assert decode_report(report).gust_ms == 5.2


@pytest.mark.parametrize("row", [AWC_ROW, REDEMET_ROW, INMET_ROW])
def test_spoilt_rows_and_lines_are_kept_and_the_rest_is_read(row):
    lines = [json.dumps(row), "[null, 7]", '{"cut', json.dumps(dict.fromkeys(row, "x\0")), json.dumps(row)]
    first, *spoilt, last = reports("\n".join(lines))
    assert first == last
    assert first.time == TIME
    assert [report.format for report in spoilt] == ["unreadable"] * 4


def test_redemet_rows_saved_as_a_table():
    table = f",id_localidade,validade_inicial,mens\n0,SBGR,2021-10-13 01:00:00,{REPORT}\n"
    assert list(read(table)) == [RawReport("SBGR", TIME, REPORT, "redemet-file", "metar", FETCHED_AT)]


def test_iem_rows_that_give_no_report_are_kept():
    rows = "JFK,2019-11-03 00:00,2,M,M\nJFK,2019-11-03 01:00\nJFK,soon,2,KJFK 030200Z 18002KT,M\n"
    assert observed(IEM + rows)[2:] == [
        "the row has no report",
        "the row has more or fewer cells than the header",
        "the row has no readable date and time",
    ]


def test_iem_without_the_raw_report_is_refused():
    with pytest.raises(WindstreamError, match="no `metar` column"):
        reports("station,valid,sknt,gust\nJFK,2019-11-01 00:24,26,31\n")
