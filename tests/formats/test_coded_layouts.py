"""The real files of coded reports in ../shared/data/layouts give the values that its README lists."""

import pytest

from tests.support.files import observed, reports, stations, utc
from windstream.decode import attempt, decode_text
from windstream.model.observations import Note

pytestmark = pytest.mark.realdata


@pytest.fixture
def content(shared):
    return lambda name: (shared / "data/layouts" / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "station", "time", "speed_ms", "gust_ms", "peak_ms", "is_third_party", "unreadable"),
    [
        ("GHCNh_USW00013967_por.psv", "KOKC", (2023, 1, 12, 8, 50), 12.86, 18.01, 19.55, False, 1),
        ("lcd_KATL.csv", "KATL", (2020, 1, 3, 13, 52), 6.69, 12.35, None, False, 0),
        ("asos_5min_KPDX.dat", "KPDX", (2017, 1, 8, 13, 35), 7.20, 12.35, None, False, 0),
        ("iem_date_column_JFK.csv", "KJFK", (2019, 1, 1, 0, 7), 7.20, 11.83, None, False, 0),
        ("isd_725300-94846-1983.txt", "72530", (1983, 1, 1, 0, 0), 4.6, None, None, True, 0),
        ("isd_ENJA_1988_911.txt", "ENJA", (1988, 10, 17, 6, 0), 11.3, None, 35.5, True, 0),
        ("isd_mobob_00702699999.csv", "ISD-00702699999", (2017, 2, 13, 7, 39), 7.72, 12.35, None, False, 0),
    ],
)
def test_the_right_value(
    content, name, station, time, speed_ms, gust_ms, peak_ms, is_third_party, unreadable
):
    decoded = [attempt(report) for report in reports(content(name), name)]
    at_time = [each for report, each, _ in decoded if report[:2] == (station, utc(*time)) and each]
    [found] = [each for each in at_time if each.speed_ms is not None]
    assert (found.speed_ms, found.gust_ms, found.peak_ms) == (speed_ms, gust_ms, peak_ms)
    assert bool(found.notes & Note.THIRD_PARTY_DECODED) == is_third_party
    assert sum(each is None for _, each, _ in decoded) == unreadable
    assert not any(each.notes & (Note.DOUBTFUL | Note.TIME_MISMATCH) for _, each, _ in decoded if each)


def test_lcds_synop_is_dated_by_the_metars_around_it_and_joins_them(content):
    [synop] = [each for each in observed(content("lcd_KATL.csv")) if each[0] == "72219"]
    assert (synop[1], synop[2].speed_ms) == (utc(2020, 1, 3, 12), 2.57)
    assert [(each.id, each.aliases) for each in stations(content("lcd_KATL.csv"))] == [("KATL", ("72219",))]


def test_ghcnh_names_and_places_its_station(content):
    described, linked = stations(content("GHCNh_USW00013967_por.psv"))
    assert (described.name, described.latitude) == ("OKLAHOMA CY WILL ROGERS WORLD", 35.3883)
    assert (linked.id, linked.aliases) == ("KOKC", (described.id,))


def test_every_report_that_iem_rebuilt_is_flagged(content):
    lines = content("iem_ds3505_rebuilt_reports.txt").decode().splitlines()
    listed = observed("\n".join(lines[:-1]), month="2020-01")  # the last would run into the next month
    assert [station for station, _, _ in listed[:3]] == ["ENJA", "KBRO", "KALO"]
    found = [each for _, _, each in listed] + [decode_text(lines[-1], utc(2020, 1, 2))[0].observation]
    assert [bool(each.notes & Note.THIRD_PARTY_DECODED) for each in found] == [True] * len(lines)
