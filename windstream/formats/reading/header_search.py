"""Find the table in a file whose column names are not known in advance, and which may have no header."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, zip_longest

from windstream.decode.cells import column_names, is_padding, parse_number, plain_name, row_cells, split_row
from windstream.formats.reading.dates import is_date
from windstream.formats.reading.document import Document
from windstream.formats.reading.table import IsHeader, TextTable, tables_from

COMMENT = re.compile(r"^\s*(#(?!N/|[A-Z/0]+[!?])#* *|```.*)")  # but not a spreadsheet's error
YEARS = range(1800, 2200)

_SEPARATORS = "\t;|, "  # the first that splits most rows is the one
_MAX_CAPTION_ROWS = 3
_MAX_HEADER_CHARS = 10_000
_DECIMAL_COMMA = re.compile(r"(?:[^,]*\s)?(\d{1,9}),\d+(?:\s[^,]*)?")
_UNIT_CELL = re.compile(r"-?|[(\[].*|m/s|km/h|kts?|knots|mph|units?", re.IGNORECASE)
_FAILED_VALUE = re.compile(r"#\S+!|#?n/?[ad]|nan|null|none|inf|[a-z~<>]+ \d{1,3}([.,]\d+)?")


def find_tables(document: Document, is_header: IsHeader) -> Iterator[TextTable]:
    """The tables under headers that `is_header` knows. Failing that, the one table that the lines' shape shows."""
    found = header_by_names(document.head, is_header) or header_by_shape(document.head)
    if found is None:
        return iter(())
    layout, title_lines, skipped = found
    own_names = [plain_name(name) for name in column_names(layout)]
    lines = islice(document.lines, skipped, None)
    return tables_from(
        layout, document.head[:title_lines], lines, lambda names: names == own_names or is_header(names)
    )


def header_by_names(lines: list[str], is_header: IsHeader) -> tuple[str, int, int] | None:
    """The header's layout, the number of lines above it, and the number of lines to its end.

    A title may use the words of a header, so a header counts only if rows of its width come next.
    """
    for number, line in enumerate(lines):
        for separator in _SEPARATORS:
            if separator not in line or len(line) > _MAX_HEADER_CHARS:
                continue
            names = column_names(separator + line)
            if any(map(_is_value, names)) or not is_header([plain_name(name) for name in names]):
                continue
            if _has_rows(lines, number, separator + line, is_header):
                return separator + line, number, number + 1
    return None


def header_by_shape(lines: list[str]) -> tuple[str, int, int] | None:
    """As `header_by_names`, for the line above the first row of values. With none, columns are named 1, 2, 3."""
    kept = [
        (number, line)
        for number, line in enumerate(lines)
        if len(line) <= _MAX_HEADER_CHARS and not is_padding(line)
    ]
    separator = _separator([line for _, line in kept if not COMMENT.match(line)])
    split = [_cells(COMMENT.sub("", line), separator) for _, line in kept]
    data = [place for place, (_, line) in enumerate(kept) if _is_data(line, split[place], separator)]
    if not data:
        return None
    width = Counter(len(split[place]) for place in data).most_common(1)[0][0]
    first = next(place for place in data if not _is_key_and_value(split[place], width))
    first = _first_row(split, first)
    header = _header(split[:first], width, separator)
    names = header or [str(number + 1) for number in range(width)]
    quoted = ['"' + name.replace('"', "") + '"' for name in names]
    start = kept[first][0]
    return separator + separator.join(quoted), kept[first - 1][0] if header else start, start


def take_captions(table: TextTable) -> list[str]:
    """Each column's name, followed by what the rows under the header say of it, such as its unit.

    Those rows are taken out of the table.
    """
    labels = [name.strip() for name in table.names]
    if len(set(table.plain_names)) < len(labels) and table.preamble:  # the names take two lines
        above = row_cells(table.preamble[-1], table.layout)
        if len(above) >= len(labels) and sum(map(bool, above)) > 2:
            labels = [f"{first} {second}".strip() for first, second in zip(above, labels, strict=False)]
    for _, cells in table.look_ahead(_MAX_CAPTION_ROWS):
        if len(labels) == 1 or any(_is_value(cell) or _is_failed(cell) for cell in cells):
            break
        next(table.rows)
        under = chain(cells, [""] * len(labels))
        labels = [f"{label} {cell.strip()}".strip(" -") for label, cell in zip(labels, under, strict=False)]
    return labels


def counts_up(numbers: Sequence[float]) -> bool:
    """Whether the numbers rise by one at each step, as row numbers and years do."""
    return len(numbers) > 3 and all(after == before + 1 for before, after in pairwise(numbers))


def is_number(cell: str) -> bool:
    try:
        return parse_number(cell) is not None
    except ValueError:
        return False


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _has_rows(lines: list[str], number: int, layout: str, is_header: IsHeader) -> bool:
    width = len(column_names(layout))
    below = [line for line in lines[number + 1 : number + 20] if not is_padding(line)]
    for line in below[: _MAX_CAPTION_ROWS + 2] or lines[:number][-1:]:  # sorting can move a header to the end
        cells = row_cells(line, layout)
        if any(map(_is_value, cells)):
            if len(cells) == width or (len(cells) > width and layout[0] != " "):
                return True
        elif not COMMENT.match(line) and _is_any_header(line, is_header):
            return False
    return False


def _is_any_header(line: str, is_header: IsHeader) -> bool:
    return any(is_header([plain_name(name) for name in column_names(each + line)]) for each in _SEPARATORS)


def _first_row(split: list[list[str]], first_valued: int) -> int:
    """Go back over rows whose values are missing, such as `East Sale,n/a`. They must not be taken for the header."""
    numeric = [at for at, cell in enumerate(split[first_valued]) if is_number(cell)]

    def is_missing(row: list[str], *, may_be_blank: bool) -> bool:
        cells = ["".join(row[at : at + 1]) for at in numeric]
        return bool(cells) and all(_is_failed(cell) or (may_be_blank and not cell) for cell in cells)

    first = first_valued
    while first and is_missing(split[first - 1], may_be_blank=True):
        first -= 1
    if first and len(split[first - 1]) == len(
        split[first_valued]
    ):  # a header, so the blank rows are no titles
        return first
    first = first_valued
    while first and is_missing(split[first - 1], may_be_blank=False):
        first -= 1
    return first


def _is_failed(cell: str) -> bool:
    return _FAILED_VALUE.fullmatch(cell.strip().lower()) is not None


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
        if 2 * sum(len(split_row(line, separator)) > 1 for line in lines) > len(lines):
            return separator
    return ";"  # one column


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether 31,4 is one number. It is two under a header with a comma, or where the first is a year."""
    wholes = [int(match[1]) for line in lines if (match := _DECIMAL_COMMA.fullmatch(line))]
    if len(wholes) < sum("," in line for line in lines):
        return False
    return not counts_up(wholes) and not any(whole in YEARS for whole in wholes)


def _cells(line: str, separator: str) -> list[str]:
    cells = [cell.strip() for cell in split_row(line, separator)]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells or [""]


def _is_data(line: str, cells: list[str], separator: str) -> bool:
    if COMMENT.match(line):
        return False
    words = sum(cell.isalpha() for cell in cells) if separator == " " else 0  # a title may hold a number
    return any(map(_is_value, cells)) and (words < 2 or _is_value(cells[0]))


def _is_key_and_value(cells: list[str], width: int) -> bool:
    """Whether a line is like `Latitude:,-15.8`, above a table of another width."""
    return len(cells) == 2 != width and not _is_value(cells[0]) and bool(cells[0])
