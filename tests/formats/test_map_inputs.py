"""Users' tables of station levels, and their background grids."""

import io

import numpy as np
import openpyxl
import pytest

from tests.support.exposure import BACKGROUND, LEVELS
from windstream.formats.user.background import read_background
from windstream.formats.user.station_levels import read_station_levels
from windstream.model.errors import WindstreamError

ESRI = "ncols 3\nnrows 2\nxllcorner 310\nyllcorner -24\ncellsize 1\nNODATA_value -1\n31 32 -1\n34 35 36\n"


def levels(text, *args):
    return read_station_levels(text.encode(), "mixed", 50, *args)


def test_a_table_reads_the_same_however_it_was_saved():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for line in LEVELS.splitlines():
        book.active.append(line.split(","))
    book.save(saved)
    brazilian = "Ventos de projeto\r\n" + LEVELS.replace(",", ";").replace(";40", ";40,0").replace(
        "station", "Station"
    )
    for data in (saved.getvalue(), brazilian.encode("utf-16"), f"{LEVELS}# 2019\nTotal,70,144".encode()):
        assert read_station_levels(data, "mixed", 50) == levels(LEVELS)
    assert levels(LEVELS)[0][:6] == ("SBGR", None, None, None, 40, 20)


def test_the_column_follows_the_storm_type_unless_one_is_named():
    text = "station,g50_n,g50_m,U (m/s)\nsbgr,40,39,25\n"
    assert read_station_levels(text.encode(), "non_synoptic", 50)[0].gust_ms == 40
    assert [levels(text)[0].gust_ms, levels(text, "U (m/s)")[0].gust_ms] == [39, 25]


def test_our_own_download_gives_its_level_error_and_exposure():
    [level] = levels(
        "station,storm_type,return_period,gust_ms,lower_ms,upper_ms,standardised\n"
        "SBGR,synoptic,50,25,24,26,true\nSBGR,mixed,10,30,29,31,true\nSBGR,mixed,50,35,31.08,38.92,true\n"
    )
    assert (level.gust_ms, level.error_ms, level.standardised) == (35, pytest.approx(2), True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows under a header"),
        ("PK\x03\x04cut off", "the workbook is damaged"),
        ("%PDF-1.7", "neither text nor an .xlsx workbook"),
        ("station,v\nSBGR,40\n", "no column gust_ms, only station, v"),
        ("station,gust_ms\nSBGR,40,5\n", "not as many cells"),
        ("station,gust_ms\nSBGR,forty\n", "'forty' is not a number"),
        ("station,gust_ms\nSBGR,-9999\n", "no return level"),
        ("station,gust_ms\n,40\n", "names no station"),
        ("station,return_period,gust_ms\nSBGR,10,40\n", "no 50-year levels"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, message):
    with pytest.raises(WindstreamError, match=message):
        levels(text)


def test_a_column_in_another_unit_is_refused():
    with pytest.raises(WindstreamError, match="not in m/s"):
        levels("station,V (km/h)\nSBGR,140\n", "V (km/h)")


def test_a_background_may_be_a_table_or_an_esri_grid():
    table = read_background(BACKGROUND.encode())
    assert (table.latitudes.tolist(), table.longitudes.tolist(), table.error_ms) == (
        [-26, -20],
        [-50, -43],
        3,
    )
    esri = read_background(ESRI.encode())
    assert (esri.latitudes.tolist(), esri.longitudes.tolist()) == ([-23.5, -22.5], [-49.5, -48.5, -47.5])
    np.testing.assert_equal(esri.gust_ms, [[34, 35, 36], [31, 32, np.nan]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ESRI.removesuffix("36\n"), "5 cells"),
        (ESRI.replace("cellsize 1\n", ""), "no cellsize"),
        (ESRI.replace("310", "500000"), "not degrees"),
        (BACKGROUND + "-20,-43,31,3\n", "two levels"),
        (BACKGROUND + "#DIV/0!,-43,31,3\n", "not a number"),
        (BACKGROUND.replace("30", ""), "none of its nodes"),
        ("lat,lon,value\n" + "".join(f"{n},{n},30\n" for n in range(20)), "do not form a grid"),
    ],
)
def test_a_bad_background_is_refused_with_its_cause(text, message):
    with pytest.raises(WindstreamError, match=message):
        read_background(text.encode())
