"""Which of two files' versions of one observation holds."""

import pytest

from tests.support.reports import NOON, afternoon, event_at, feed, hours, metar
from windstream.decode import decode_report
from windstream.decode.merge import merge
from windstream.formats import ReadOptions, read_path
from windstream.model.observations import Note
from windstream.model.reports import RawReport


@pytest.mark.parametrize(
    ("groups", "is_rebuilt"),
    [
        ("AUTO 28023KT 1SM M11/M12 RMK SLP162 IEM_DS3505", True),
        ("AUTO 13013KT 4SM RA 07/07 A3013 RMK P0003 T00700070 MADISHF", True),
        ("AUTO 20304KT M01/M07 A3036 RMK AO2 SLP308 T10061072 IEM_GHCNH", True),
        ("33025G35KT 10SM BKN023 04/M01 A2998 RMK AO2 SLP308 IEM_GHCNH", False),
        ("AUTO 33025G35KT 10SM 04/M01 A2998 RMK AO2 PK WND 32038/1157 SLP308 IEM_GHCNH", False),
    ],
)
def test_text_that_iem_rebuilt_is_flagged(groups, is_rebuilt):
    notes = decode_report(metar("KJFK", NOON, groups, "iem")).notes
    assert bool(notes & Note.THIRD_PARTY_DECODED) == bool(notes & Note.WEATHER_UNKNOWN) == is_rebuilt


def test_absent_thunder_in_rebuilt_text_is_unknown(pipeline):
    gust = "27032G58KT 2SM 19/18 A3000"
    feed(pipeline, afternoon("SBGR", gust) + afternoon("SBPA", f"AUTO {gust} RMK IEM_DS3505"))
    assert [event_at(pipeline.database, each)["features"]["thunder"] for each in ("SBGR", "SBPA")] == [
        False,
        None,
    ]


@pytest.mark.realdata
def test_rebuilt_text_does_not_make_a_real_downburst_suspect(pipeline, shared):
    [path] = (shared / "data/metar/isd").glob("SBGR_2010*")
    day = [
        item
        for item in read_path(path, ReadOptions(NOON))
        if isinstance(item, RawReport) and abs(item.time - NOON.replace(2010, 11, 29)) < hours(24)
    ]
    [real] = [report for report in day if report.format == "metar" and "56KT" in report.body]
    wind = next(group for group in real.body.split() if "56KT" in group)
    rebuilt = metar("SBGR", real.time, f"AUTO {wind} 6SM 22/19 A2997 RMK IEM_DS3505", "iem", NOON)
    assert merge([(each, decode_report(each)) for each in (real, rebuilt)])[0] == real
    feed(pipeline, [*day, rebuilt])
    event = event_at(pipeline.database, "SBGR", real.time)
    assert (event["verdict"], event["features"]["thunder"]) == ("non_synoptic", True)
