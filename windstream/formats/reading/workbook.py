"""Excel workbooks, as lines of text that the other readers take."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from windstream.formats.reading.document import HEAD_LINES, Document, decode_lines
from windstream.model.errors import WindstreamError
from windstream.model.reports import storable

MAX_SHARED_TEXT_BYTES = 256 << 20  # the one part of a workbook that has to be held whole
MAX_XLS_BYTES = 128 << 20  # the old format is held whole
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_DAMAGED = "the workbook is damaged: save it again, or as CSV"


def recognise(archive: zipfile.ZipFile) -> bool:
    """Whether a zip is an .xlsx workbook."""
    return "xl/workbook.xml" in archive.namelist()


def sheets(file: io.BufferedIOBase) -> Iterator[tuple[str, Iterator[str]]]:
    """The title of each sheet, and its rows with `;` between the cells."""
    import openpyxl  # slow to load, and seldom needed

    with zipfile.ZipFile(file) as archive:
        held = sum(part.file_size for part in archive.infolist() if "worksheets/" not in part.filename)
    if held > MAX_SHARED_TEXT_BYTES:
        raise WindstreamError(f"the workbook has over {MAX_SHARED_TEXT_BYTES >> 20} MB of text: save as CSV")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise WindstreamError(_DAMAGED) from error
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write wrong ones
        yield sheet.title, _lines(sheet.iter_rows(values_only=True))


def xls_sheets(file: io.BufferedIOBase) -> Iterator[tuple[str, Iterator[str]]]:
    """As `sheets`, for a workbook of Excel 97 to 2003."""
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    data = file.read(MAX_XLS_BYTES + 1)
    if len(data) > MAX_XLS_BYTES:
        raise WindstreamError(f"the .xls workbook is over {MAX_XLS_BYTES >> 20} MB: save it as CSV")
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    except Exception as error:  # xlrd passes on whatever its parsers raise
        raise WindstreamError(
            "it is a damaged or encrypted workbook: save it as plain .xlsx or CSV"
        ) from error
    for sheet in book.sheets():
        yield sheet.name, _lines(map(value, row) for row in sheet.get_rows())


def read_sheets(data: bytes, max_lines: int | None = None) -> list[list[str]]:
    """The first `max_lines` lines of each sheet that has any. A text file counts as one sheet."""
    if data.startswith((b"\x1f\x8b", b"%PDF")):
        raise WindstreamError("it is neither text nor an .xlsx workbook: unpack it, or save it as CSV")
    file = io.BytesIO(data)
    open_sheets = {b"PK\x03\x04": sheets, XLS_SIGNATURE: xls_sheets}.get(data[:4])
    found = open_sheets(file) if open_sheets else [("", decode_lines(file, None))]
    try:
        return [kept for _, lines in found if (kept := list(islice(lines, max_lines)))]
    except zipfile.BadZipFile:
        raise WindstreamError(_DAMAGED) from None


def is_notes(sheet: Document) -> bool:
    """Whether a sheet is empty or holds only a few words, as a cover or a read-me does."""
    return len(sheet.head) < HEAD_LINES and all(len(re.findall(r"\d+", line)) <= 3 for line in sheet.head)


def _lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    width = 0
    try:
        for row in rows:
            cells = [storable(_text(value)) for value in row]
            if any(cells[1:]):
                width = max(width, len(cells))  # a sheet leaves out a row's last cells if they are empty
                yield ";".join(map(_quoted, cells)) + ";" * (width - len(cells))
            elif cells:  # whole lines of a text file, pasted into one column
                yield from filter(str.strip, cells[0].splitlines())
    except Exception as error:
        raise WindstreamError(_DAMAGED) from error


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):  # Excel keeps fractions of a day, which miss the second
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, time):
        return _text(datetime.combine(datetime.min, value))[-8:]  # noqa: DTZ901
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value)


def _quoted(cell: str) -> str:
    cell = cell.replace("\r", " ").replace("\n", " ")
    return '"' + cell.replace('"', '""') + '"' if ";" in cell or '"' in cell else cell
