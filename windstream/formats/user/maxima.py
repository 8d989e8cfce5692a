"""A user's own column of maxima, from text or a workbook."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from windstream.decode.cells import is_padding, parse_number, plain_name, split_row
from windstream.formats.reading import workbook
from windstream.model.errors import WindstreamError

MAX_BYTES = 8 << 20
MAX_ROWS = 100_000

_SEPARATORS = "\t;|, "  # the first that splits most rows is the one
_UNITS = {  # in a column's plain name
    "km/h": r"\b(km ?h|kph)",
    "kt": r"\b(kts?|kn|knots?|n[o?]s)\b",
    "mph": r"\bmph\b",
    "m/s": r"\b(m ?s|mps)\b",
}
_SPEED_NAME = re.compile(r"gust|speed|wind|max|peak|rajada|vento|veloc|\b(mph|km ?h|kts?|knots|m s)\b")
_TIME_NAME = re.compile(
    r"\b(years?|yr|ano|a\?o|season|date|data|fecha|time|hora|month|m[e?]s|day|dia|rank)\b"
)
_SUMMARY_ROW = re.compile(r"(grand )?(sub)?total|sum|soma|mean|average|m[e?]dia|max|min|std|count")
_COMMENT = re.compile(r"^\s*(#(?!N/|[A-Z/0]+[!?])#* *|```.*)")  # but not a spreadsheet's error
_DECIMAL_COMMA = re.compile(r"(?:[^,]*\s)?(\d{1,9}),\d+(?:\s[^,]*)?")
_UNIT_CELL = re.compile(r"-?|[(\[].*|m/s|km/h|kts?|knots|mph|units?", re.IGNORECASE)
_NO_SPEED = 999  # the least of the usual marks for a missing value
_YEARS = range(1800, 2200)


class Maxima(NamedTuple):
    values: list[float]  # in the file's own unit
    column: str  # its name, or its number
    unit: str | None  # a key of MS_PER_NAMED_UNIT, if the name tells it
    blanks: int  # rows with no value


def read_maxima(data: bytes, column: str | None = None) -> Maxima:
    """Read the column given by name or number (from 1), or else the only one that can hold speeds."""
    names, rows = _table(_lines(data))
    place = _find(column, names) if column else _choose(names, rows)
    numbers = [_speed(row, place) for row in rows]
    values = [number for number in numbers if number is not None]
    name = names[place] or str(place + 1)
    if not values:
        raise WindstreamError(f"column {name!r} has no numbers")
    unit = next((unit for unit, words in _UNITS.items() if re.search(words, plain_name(name))), None)
    return Maxima(values, name, unit, len(numbers) - len(values))


def _lines(data: bytes) -> list[str]:
    if len(data) > MAX_BYTES:
        raise WindstreamError(f"it is over {MAX_BYTES >> 20} MB, far more than a list of maxima")
    lines, *other_sheets = workbook.read_sheets(data, MAX_ROWS + 1) or [[]]
    if other_sheets:
        raise WindstreamError("the workbook has several sheets: save the one to fit as CSV")
    if len(lines) > MAX_ROWS:
        raise WindstreamError(f"it has over {MAX_ROWS:,} rows, far more than a list of maxima")
    return [line.replace("\u00a0", " ") for line in lines if not is_padding(line)]


def _table(lines: list[str]) -> tuple[list[str], list[list[str]]]:
    """The columns' names, blank if there is no header, and the rows of data."""
    separator = _separator([line for line in lines if not _COMMENT.match(line)])
    split = [_cells(_COMMENT.sub("", line), separator) for line in lines]
    data = [place for place, line in enumerate(lines) if _is_data(line, split[place], separator)]
    if not data:
        raise WindstreamError("it holds no numbers")
    width = Counter(len(split[place]) for place in data).most_common(1)[0][0]
    first = data[0]
    while first and width == 1 and _is_failed_value(lines[first - 1]):
        first -= 1
    header = _header(split[:first], width, separator)
    names = header or [""] * width
    rows = [
        row
        for line, row in zip(lines[first:], split[first:], strict=True)
        if not _COMMENT.match(line) and row != header and not _SUMMARY_ROW.fullmatch(plain_name(row[0]))
    ]
    if wide := next((row for row in rows if len(row) > len(names)), None):
        raise WindstreamError(f"the row {separator.join(wide)!r} has more cells than the others")
    return names, rows


def _header(above: list[list[str]], width: int, separator: str) -> list[str]:
    """The last row above the data, joined to the one before if it only gives units."""
    header = above[-1] if above else []
    if len(above) > 1 and all(map(_UNIT_CELL.fullmatch, header)):
        header = [" ".join(parts).strip(" -") for parts in zip_longest(above[-2], header, fillvalue="")]
    if separator == " " and len(header) > width:  # the last name has spaces in it
        return [*header[: width - 1], " ".join(header[width - 1 :])]
    is_title = len(header) < width and (len(header) == 1 or separator != ",")  # else, bare decimal commas
    return [] if is_title else header


def _separator(lines: list[str]) -> str:
    for separator in _SEPARATORS:
        if separator == "," and _has_decimal_commas([line.strip() for line in lines]):
            continue
        if 2 * sum(len(_split(line, separator)) > 1 for line in lines) > len(lines):
            return separator
    return ";"  # one column


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether 31,4 is one number. It is two under a header with a comma, or where the first is a year."""
    wholes = [int(match[1]) for line in lines if (match := _DECIMAL_COMMA.fullmatch(line))]
    if len(wholes) < sum("," in line for line in lines):
        return False
    return not _counts_up(wholes) and not any(whole in _YEARS for whole in wholes)


def _counts_up(numbers: Sequence[float]) -> bool:
    """Whether the numbers rise by one at each step, as row numbers and years do."""
    return len(numbers) > 3 and all(after == before + 1 for before, after in pairwise(numbers))


def _split(line: str, separator: str) -> list[str]:
    return line.split() if separator == " " else split_row(line, separator)


def _cells(line: str, separator: str) -> list[str]:
    cells = [cell.strip() for cell in _split(line, separator)]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells or [""]


def _is_data(line: str, cells: list[str], separator: str) -> bool:
    is_sentence = separator == " " and sum(cell.isalpha() for cell in cells) > 1  # a title may hold a number
    return not _COMMENT.match(line) and not is_sentence and any(map(_is_number, cells))


def _is_failed_value(line: str) -> bool:
    """Whether a line is a value like #N/A, which must not be taken for the header of a single column."""
    return re.fullmatch(r"#\S+!|#?n/?a|nan|inf|[a-z~<>]+ \d{1,3}([.,]\d+)?", line.strip().lower()) is not None


def _is_number(cell: str) -> bool:
    try:
        return parse_number(cell) is not None
    except ValueError:
        return False


def _find(column: str, names: list[str]) -> int:
    places = [place for place, name in enumerate(names) if name and plain_name(name) == plain_name(column)]
    places = places or [place for place in range(len(names)) if column == str(place + 1)]
    if len(places) != 1:
        raise WindstreamError(
            f"--column {column!r} names no single one of: {_listed(names, range(len(names)))}"
        )
    return places[0]


def _choose(names: list[str], rows: list[list[str]]) -> int:
    columns = enumerate(zip(names, zip_longest(*rows, fillvalue=""), strict=False))
    places = [place for place, (name, cells) in columns if _may_be_speeds(plain_name(name), cells)]
    named = [place for place, name in enumerate(names) if _SPEED_NAME.search(plain_name(name))]
    places = [place for place in places if place in named] or places or named
    if not places:
        raise WindstreamError("no column looks like speeds: choose one with --column")
    if len(places) > 1:
        raise WindstreamError(f"say with --column which column holds the speeds: {_listed(names, places)}")
    return places[0]


def _may_be_speeds(words: str, cells: Sequence[str]) -> bool:
    """Not text, times, directions or row numbers."""
    if re.search(r"\bdir", words) or (_TIME_NAME.search(words) and not _SPEED_NAME.search(words)):
        return False
    numbers = [parse_number(cell) or 0 for cell in cells if _is_number(cell)]
    return not _counts_up(numbers) and 2 * sum(number >= _YEARS.start for number in numbers) < len(numbers)


def _speed(row: list[str], place: int) -> float | None:
    cell = row[place] if place < len(row) else ""
    where = f"{cell!r}" + (f", in the row that starts {row[0]!r}," if place else "")
    try:
        number = parse_number(cell)
    except ValueError:
        raise WindstreamError(f"{where} is not a number: mend it, or leave it blank") from None
    if number is not None and not 0 < number < _NO_SPEED:
        raise WindstreamError(f"{where} is no speed: leave a missing value blank")
    return number


def _listed(names: list[str], places: Sequence[int]) -> str:
    return ", ".join(f"{place + 1} {names[place]!r}".removesuffix(" ''") for place in places)
