"""CSV that a spreadsheet opens safely. Exports and the API's downloads both write it here."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstream.exports.columns import LIST_SEPARATOR, Column, Type
from windstream.exports.tables import ExportTable
from windstream.model.serialise import Row
from windstream.model.times import format_time

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def heading(names: Sequence[str]) -> bytes:
    """The header line, after a byte-order mark that tells Excel it is UTF-8."""
    return "\ufeff".encode() + _lines([names])


def row_lines(names: Sequence[str], rows: Iterable[Row]) -> bytes:
    return _lines([_cell(row[name]) for name in names] for row in rows)


def chunks(table: ExportTable) -> Iterator[bytes]:
    """A whole file."""
    yield heading([column.name for column in table.columns])
    for batch in table.batches:
        yield _lines(zip(*(_cells(column, batch[column.name]) for column in table.columns), strict=True))


def _lines(rows: Iterable[Sequence[object]]) -> bytes:
    lines = io.StringIO()
    # Quoted throughout, or a spreadsheet that splits at semicolons would find a formula in mid-text.
    csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return lines.getvalue().encode()


def _cell(value: object) -> object:
    match value:
        case str() if _FORMULA.match(value):
            return "'" + value  # or a spreadsheet would run it
        case bool():
            return str(value).lower()
        case datetime():
            return format_time(value)
        case list():
            return _cell(LIST_SEPARATOR.join(map(str, value)))
    return value


def _cells(column: Column, values: NDArray[Any]) -> Iterable[Any]:
    """A faster equivalent of calling `_cell` on each value."""
    if column.type in (Type.TEXT, Type.BOOLEAN):
        return map(_cell, values.tolist())
    if column.type is Type.NUMBER:
        values = np.where(np.isnan(values), "", values.astype(object))
    elif column.type is Type.TIME:
        values = np.where(np.isnat(values), "", np.datetime_as_string(values, timezone="UTC"))
    return list(column.in_words(values).tolist())
