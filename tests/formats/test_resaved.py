"""Copies as spreadsheets, editors and scripts save them must read like the clean file."""

import csv
import gzip
import io
import re
import unicodedata
from datetime import date, datetime, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import (
    BOM,
    IEM,
    PORTAL,
    PORTAL_HEADER,
    PORTAL_PREAMBLE,
    PORTAL_ROWS,
    SMN,
    TOA5,
    observed,
    reports,
    utc,
    zipped,
)
from windstream.formats.user.maxima import read_maxima
from windstream.model.errors import WindstreamError

TEXT = """202110130000 METAR SBSP 130000Z 15007G25KT 9999 FEW009 20/17 Q1020=
202110130100 METAR SBSP 130100Z 15008KT 9999 BKN013
     20/17 Q1021=
"""


def respelled(text, separator, new_separator, **dialect):
    copy = io.StringIO()
    rows = csv.reader(text.splitlines(), delimiter=separator)
    csv.writer(copy, delimiter=new_separator, **dialect).writerows(rows)
    return copy.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


ANY_TEXT = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "DOS code page": lambda text: text.encode("cp850"),
    "old Mac": lambda text: text.replace("\n", "\r").encode("mac_roman"),
    "accents lost": lambda text: text.encode("ascii", "replace"),
    "encoded twice": lambda text: text.encode().decode("latin-1"),
    "accents apart": lambda text: unicodedata.normalize("NFD", text),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "empty rows": lambda text: text.replace("\n", "\n\n  \n;;;\n"),
    "no last line end": str.rstrip,
    "upper case": str.upper,
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped({"folder/inner.txt": text}),
    "one column of a workbook": lambda text: workbook([[line] for line in text.splitlines()]),
}
PORTAL_ONLY = {
    "lower case": str.lower,
    "title": lambda text: "Dados do INMET, 2021\n" + text,
    "commas, quoted": lambda text: respelled(text, ";", ","),
    "tabs": lambda text: respelled(text, ";", "\t"),
    "all quoted": lambda text: respelled(text, ";", ";", quoting=csv.QUOTE_ALL),
    "decimal points": lambda text: re.sub(r",(?=\d)", ".", text),
    "trailing commas": lambda text: text.replace("\n", ",,,\n"),
    "padded cells": lambda text: text.replace(";", " ; "),
    "thousands marked": lambda text: text.replace(";100", ";1.00"),
    "missing as -9999": lambda text: text.replace("UTC" + ";" * 12, "UTC" + ";-9.999" * 11 + ";"),
    "day first": lambda text: re.sub(r"2021/10/(\d\d)", r"\1/10/2021", text),
    "month first": lambda text: re.sub(r"2021/10/(\d\d)", r"10/\1/21", text),
    "month named": lambda text: re.sub(r"2021/10/(\d\d)", r"\1-out-21", text),
    "hours with colons": lambda text: re.sub(r"(\d\d)00 UTC", r"\1:00:00", text),
    "hours as numbers": lambda text: re.sub(r"(\d{4}) UTC", lambda hour: str(int(hour[1])), text),
    "header sorted last": lambda text: PORTAL_PREAMBLE + PORTAL_ROWS + PORTAL_HEADER,
    "header repeated": lambda text: text + PORTAL_HEADER,
}
IEM_ONLY = {
    "debug lines": lambda text: "#DEBUG: Format Typ    -> comma\n#DEBUG: Entries Found -> -1\n" + text,
    "semicolons": lambda text: respelled(text, ",", ";"),
    "month first": lambda text: re.sub(r"2019-11-0(\d)", r"11/\1/2019", text),
    "day first": lambda text: re.sub(r"2019-11-(\d\d)", r"\1/11/2019", text),
    "local time": lambda text: text.replace("11-01 00:24", "10-31 20:24").replace("13:51", "09:51"),
    "report wrapped in its cell": lambda text: re.sub(r"(KJFK \S+) ([^,]*)", r'"\1\n\2"', text),
}


@pytest.mark.parametrize("change", ANY_TEXT)
@pytest.mark.parametrize("clean", [PORTAL, IEM, TEXT], ids=["portal", "iem", "text"])
def test_any_text_however_it_is_saved(clean, change):
    assert len(observed(clean)) >= 2
    assert observed(ANY_TEXT[change](clean)) == observed(clean)


@pytest.mark.parametrize("change", PORTAL_ONLY)
def test_a_portal_file_through_a_spreadsheet(change):
    assert observed(PORTAL_ONLY[change](PORTAL)) == observed(PORTAL)


@pytest.mark.parametrize("change", IEM_ONLY)
def test_an_iem_file_through_a_spreadsheet(change):
    assert observed(IEM_ONLY[change](IEM)) == observed(IEM)


COMMA_TABLES = {
    "lower case": str.lower,
    "title": lambda text: "Wind speed, by date\n" + text,
    "tabs": lambda text: respelled(text, ",", "\t"),
    "all quoted": lambda text: respelled(text, ",", ",", quoting=csv.QUOTE_ALL),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", respelled(text, ",", ";")),
    "trailing commas": lambda text: text.replace("\n", ",,,\n"),
    "day first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3/\2/\1", text),
    "month first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", text),
    "twice": lambda text: text * 2,
    "cells of a workbook": lambda text: workbook(csv.reader(text.splitlines())),
}
MAXIMA = (
    "date,station,gust (km/h)\n1990-01-15,São José,n/a\n1991-02-16,São José,120.2\n1992-03-17,São José,107\n"
)


@pytest.mark.parametrize("change", ANY_TEXT | COMMA_TABLES)
def test_a_loggers_table_however_it_is_saved(change):
    copy = (ANY_TEXT | COMMA_TABLES)[change](TOA5)
    assert set(observed(copy, timezone="UTC")) == set(observed(TOA5, timezone="UTC"))


@pytest.mark.parametrize("change", [name for name in ANY_TEXT | COMMA_TABLES if "zip" not in name])
def test_maxima_however_they_are_saved(change):
    copy = (ANY_TEXT | COMMA_TABLES)[change](MAXIMA)
    maxima = read_maxima(copy.encode() if isinstance(copy, str) else copy)
    assert (dict(zip(maxima.times, maxima.values, strict=True)), maxima.unit) == (
        {utc(1991, 2, 16): 120.2, utc(1992, 3, 17): 107},
        "km/h",
    )


def test_a_workbook_with_typed_cells():
    rows = [line.split(";") for line in (PORTAL_PREAMBLE + PORTAL_HEADER).splitlines()]
    for day, hour, *numbers in (line.split(";") for line in PORTAL_ROWS.splitlines()):
        typed = [float(number.replace(",", ".")) if number else None for number in numbers]
        rows.append([date(*map(int, day.split("/"))), time(int(hour[:2])), *typed])
    header, *lines = (line.split(",") for line in IEM.splitlines())
    iem = [header, *([row[0], datetime.fromisoformat(row[1]), *row[2:]] for row in lines)]
    offset, notes = [[None, *row] for row in rows], [["Downloaded on 2021-10-14"]]
    assert observed(workbook(notes, offset, iem), "both.xlsx") == observed(PORTAL) + observed(IEM)


@settings(max_examples=300)
@given(
    st.sampled_from([PORTAL, IEM, TEXT, TOA5, SMN, BOM]),
    st.integers(0, 1000),
    st.integers(0, 40),
    st.binary(max_size=8),
)
def test_damage_gives_reports_or_a_one_line_error(clean, start, length, noise):
    data = clean.encode()
    start %= len(data)
    try:
        texts = [
            report.body for report in reports(data[:start] + noise + data[start + length :], timezone="UTC")
        ]
    except WindstreamError as error:
        texts = [str(error)]
        assert "\n" not in texts[0]
    assert not any(b"\0" in text.encode() for text in texts)
