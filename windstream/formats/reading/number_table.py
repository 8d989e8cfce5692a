"""A small table of a user's own, with named columns of numbers."""

import re
from collections.abc import Iterator

from windstream.decode.cells import is_padding, parse_number
from windstream.formats.options import ReadOptions
from windstream.formats.reading import workbook
from windstream.formats.reading.document import Document
from windstream.formats.reading.table import IsHeader, Row, TextTable, tables
from windstream.model.errors import WindstreamError
from windstream.model.times import EPOCH

MAX_BYTES = 32 << 20
LATITUDE = ("latitude", "lat", "latitude deg", "y")
LONGITUDE = ("longitude", "lon", "long", "lng", "longitude deg", "x")
ERROR = ("error ms", "error", "standard error", "sigma")

# A comment or a summary, but not a spreadsheet's error
_NO_DATA = re.compile(
    r"""\s*(#(?!n/|[a-z/0]+[!?])|```|"?(total|sum|soma|mean|average|média)\b)""", re.IGNORECASE
)
_SPEEDS_MS = (1, 150)  # outside these, a return level is a mark for a missing value, or is in another unit


def text_lines(data: bytes) -> list[str]:
    """The lines of a text file, or of each sheet of a workbook in turn."""
    if len(data) > MAX_BYTES:
        raise WindstreamError(f"it is over {MAX_BYTES >> 20} MB: cut it down to the region")
    return [line for sheet in workbook.read_sheets(data) for line in sheet]


def rows_of(lines: list[str], is_header: IsHeader, wanted: str) -> Iterator[tuple[TextTable, Row]]:
    """Each row of data, with the table that it is in. `wanted` says in words what `is_header` looks for."""
    is_empty = True
    for table in tables(Document("", lines, ReadOptions(fetched_at=EPOCH)), is_header):
        for line, cells in table.rows:
            if _NO_DATA.match(line):
                continue
            if len(cells) < len(table.names) or not is_padding("".join(cells[len(table.names) :])):
                raise WindstreamError(f"the row {line[:60]!r} has not as many cells as the header")
            is_empty = False
            yield table, (line, cells)
    if is_empty:
        raise WindstreamError(f"it has no rows under a header with {wanted}")


def number_in(row: Row, position: int | None) -> float | None:
    """None for a blank, or for a column that is not there."""
    line, cells = row
    try:
        return None if position is None else parse_number(cells[position])
    except ValueError as error:
        raise WindstreamError(f"in the row {line[:60]!r}, {error}") from None


def level_ms(number: float | None) -> float | None:
    lowest, highest = _SPEEDS_MS
    if number is not None and not lowest <= number <= highest:
        raise WindstreamError(f"{number:g} is no return level in m/s: leave a missing value blank")
    return number


def level_position(table: TextTable, *likely: str) -> int:
    """The column of return levels, which must be in m/s."""
    position = table.position(*likely)
    if position is None:
        raise WindstreamError(
            f"it has no column {likely[0].replace(' ', '_')}, only {', '.join(table.names)}"
        )
    if re.search(r"\b(km ?h|kph|kts?|knots?|mph)\b", table.plain_names[position]):
        raise WindstreamError(f"the column {table.names[position]} is not in m/s: convert it")
    return position
