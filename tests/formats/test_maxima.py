import io

import openpyxl
import pytest

from windstream.formats.user.maxima import read_maxima
from windstream.model.errors import WindstreamError

SPEEDS = [31.4, 28.0, 35.2]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("31.4\n28\n35.2", None),
        ("31,4\r\n28\r\n35,2\r\n", None),
        ("1990,31.4\n1991,28\n1992,35.2", None),
        ("1990 31,4\n1991 28,0\n1992 35,2", None),
        ("gust, kt\n31.4\n28\n35.2", "kt"),
        ("# Year\tMaximum gust m/s\n1990\t31.4\n1991\t28\n1992\t35.2", "m/s"),
        ("Gusts from 1990 on\nyear top gust (mph)\n1990 31.4\n1991 28\n1992 35.2", "mph"),
        ("Estação 83377;;\nano;rajada (km/h);\n1990;31,4;\n;;\n1991;28;\n1992;35,2;\nMédia;31,5;", "km/h"),
        ("year,gust\n-,[km/h]\n1990,31.4\n1991,28\n1992,35.2", "km/h"),
        (
            ",date,wind_dir,rain,gust_kt\n0,1990-01-02,270,3,31.4\n1,1991-03-04,90,0,28\n2,1992-05-06,10,1,35.2",
            "kt",
        ),
        ('year,gust\n1990,"31,4"\nyear,gust\n1991,28\n1992,"35,2"', None),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(text, unit, encoding):
    maxima = read_maxima(text.encode(encoding))
    assert (maxima.values, maxima.unit) == (SPEEDS, unit)


def test_whole_numbers_after_years_are_not_decimals():
    assert read_maxima(b"1990,57\n1991,65\n1992,62").values == [57, 65, 62]
    assert read_maxima(b"90,57\n91,65\n92,62\n93,58").values == [57, 65, 62, 58]


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in [("year", "gust"), *zip((1990, 1991, 1992), SPEEDS, strict=True)]:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    assert read_maxima(saved.getvalue()).values == SPEEDS


@pytest.mark.parametrize("missing", ["n/a", "", "#N/A", "null"])
@pytest.mark.parametrize("first_cells", ["date,station", "station"])
def test_a_row_without_a_value_is_not_the_header(first_cells, missing):
    starts = [
        f"{year}-01-05,East Sale" if "date" in first_cells else "East Sale" for year in range(1990, 1994)
    ]
    rows = [f"{start},{speed}" for start, speed in zip(starts, [missing, *SPEEDS], strict=True)]
    assert read_maxima("\n".join([f"{first_cells},gust_kmh", *rows]).encode())[:3] == (
        SPEEDS,
        "gust_kmh",
        "km/h",
    )


@pytest.mark.parametrize(
    "text",
    [
        "station,year,gust\nMAX,1990,31.4\nMAX,1991,28\nMAX,1992,35.2\nMax,,35.2",
        "id,gust\nMAX,31.4\nMAX,28\nMAX,35.2",
    ],
)
def test_a_station_named_max_keeps_its_rows(text):
    assert read_maxima(text.encode()).values == SPEEDS


@pytest.mark.parametrize(
    ("dates", "precision"),
    [
        ("1999/00 2000/01 2001/02", "year"),
        ("1999-12 2000-01 2001-02", "month"),
        ("1/2/99 3/4/00 5/6/01", "day"),
    ],
)
def test_dates_of_any_precision(dates, precision):
    rows = [f"{date};{speed}" for date, speed in zip(dates.split(), SPEEDS, strict=True)]
    maxima = read_maxima("\n".join(rows).encode())
    assert ([time.year for time in maxima.times], maxima.precision) == ([1999, 2000, 2001], precision)


def test_blanks_are_counted():
    assert read_maxima(b"year,gust\n1990,\n1991,28\n1992,NA\n1993,30")[:4] == ([28, 30], "gust", None, 2)


@pytest.mark.parametrize("column", ["SBGR", "sbgr", "3"])
def test_a_column_by_name_or_number(column):
    assert read_maxima(b"year,SBSP,SBGR\n1990,20,30\n1991,21,31", column).values == [30, 31]


@pytest.mark.parametrize(
    ("data", "column", "message"),
    [
        (b"", None, "no numbers"),
        (b"year,gust\n1990,\n1991,", None, "column 'gust' has no numbers"),
        (b"year\n1990\n1991", None, "no column looks like speeds"),
        (b"year,SBSP,SBGR\n1990,20,30", None, "--column .* 2 'SBSP', 3 'SBGR'"),
        (b"year,gust\n1990,20", "rain", "'rain' names no single one of: 1 'year', 2 'gust'"),
        (b"year,gust\n1990,2O\n1991,21", None, "'2O', in the row that starts '1990', is not a number"),
        (b"gust\n#DIV/0!\n20\n21", None, "'#DIV/0!' is not a number"),
        (b"gust\n20\n-9999", None, "'-9999' is no speed"),
        (b"year,gust\n1990,31,4\n1991,28", None, "more cells"),
        (b"year,gust\n1990,20\n1991,21\n199Z,22", None, "'199Z,22' has no readable date"),
        (b"year SBSP SBGR\n1990 20 30\n1991 21 31\n1992 32", "SBSP", "lacks a cell"),
        (b"PK\x03\x04cut off", None, "damaged"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(data, column, message):
    with pytest.raises(WindstreamError, match=message):
        read_maxima(data, column)
