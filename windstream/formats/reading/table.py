"""Tables in text: where the header is, what separates the cells, and where another table begins."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter

from windstream.decode.cells import column_names, is_padding, plain_name, row_cells, split_row
from windstream.formats.reading.document import Document
from windstream.model.errors import WindstreamError

Row = tuple[str, list[str]]  # the line verbatim, and its cells
IsHeader = Callable[[list[str]], bool]  # given the columns' plain names

_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d")
_QUOTED_CELL = '(?:"[^"]*+"|)'
_SEPARATORS = ";,\t|"
_MAX_HEADER_CHARS = 20_000  # GHCNh's has about half of this
_MAX_LINES_IN_A_ROW = 8


class TextTable:
    """A header and the rows under it."""

    def __init__(self, layout: str, preamble: list[str], lines: Iterator[str], is_header: IsHeader) -> None:
        self.layout = layout
        self.names = column_names(layout)
        self.plain_names = [plain_name(name) for name in self.names]
        self.preamble = [line for line in preamble if not self._is_row(line)]
        self.next_layout: str | None = None
        misplaced = filter(self._is_row, preamble)  # sorting a sheet can move its header down
        self._lines, self._is_header = chain(misplaced, lines), is_header
        self._ahead: list[Row] = []
        self.rows = self._rows(split_row)

    def position(self, *names: str) -> int | None:
        """Where the column is that has the first of these plain names to be present."""
        for name in names:
            if self.plain_names.count(name) > 1:
                raise WindstreamError(f"two columns are named {name!r}: remove one")
            if name in self.plain_names:
                return self.plain_names.index(name)
        return None

    def require(self, name: str) -> int:
        """As `position`, for a column that the layout cannot do without."""
        position = self.position(name)
        if position is None:
            raise WindstreamError(f"it has no column {name!r}")
        return position

    def look_ahead(self, count: int) -> list[Row]:
        """The next rows, which `rows` will still give."""
        ahead = list(islice(self.rows, count))
        self.rows, self._ahead = chain(ahead, self.rows), max(ahead, self._ahead, key=len)
        return ahead

    def keep_only(self, positions: Sequence[int | None]) -> None:
        """Have `rows` give only these cells, with "" for any that is absent. Call it before taking a row.

        Wide rows that quote every cell, as NCEI's do, then need no splitting.
        """
        wanted = sorted({position for position in positions if position is not None})
        cells = ['(?:"([^"]*+)"|)' if at in wanted else _QUOTED_CELL for at in range(wanted[-1] + 1)]
        quoted = re.compile(f"{','.join(cells)}(?:,{_QUOTED_CELL})*+()").fullmatch
        from_groups = itemgetter(*(-1 if at is None else wanted.index(at) for at in positions))

        def pick(cells: list[str]) -> list[str]:
            return [cells[at] if at is not None and at < len(cells) else "" for at in positions]

        def split(line: str, separator: str) -> list[str]:
            match = quoted(line)
            return list(from_groups(match.groups(""))) if match else pick(split_row(line, separator))

        if self.layout[0] == "," and len(positions) > 1 and not self.next_layout:
            self.rows = chain([(line, pick(cells)) for line, cells in self._ahead], self._rows(split))
        else:
            self.rows = ((line, pick(cells)) for line, cells in self.rows)

    def _is_row(self, line: str) -> bool:
        cells = split_row(line, self.layout[0])
        numeric = sum(bool(re.search(r"\d", cell)) for cell in cells)
        return len(cells) >= len(self.names) and numeric > 1 and bool(_DATE.search(line))

    def _rows(self, split: Callable[[str, str], list[str]]) -> Iterator[Row]:
        layout, separator = self.layout, self.layout[0]
        is_delimited = separator in _SEPARATORS
        for line in self._lines:
            if not line.startswith("20") and not _DATE.search(line):  # a quick way past nearly every row
                if is_padding(line):
                    continue
                self.next_layout = _header_layout(line, self._is_header, separator)
                if self.next_layout:
                    return
            yield line, split(line, separator) if is_delimited else row_cells(line, layout)


def has_table(document: Document, is_header: IsHeader) -> bool:
    """Whether one of the first lines is such a header."""
    return any(_header_layout(line, is_header) for line in document.head)


def tables(document: Document, is_header: IsHeader) -> Iterator[TextTable]:
    """Each table in turn. Files joined end to end have several, whose columns may differ."""
    preamble: list[str] = []
    for line in document.lines:
        if layout := _header_layout(line, is_header):
            yield from tables_from(layout, preamble, document.lines, is_header)
            return
        preamble.append(line)


def tables_from(
    layout: str, preamble: list[str], lines: Iterator[str], is_header: IsHeader
) -> Iterator[TextTable]:
    """As `tables`, given the first header and the lines after it."""
    lines = _whole_rows(lines, layout[0])
    table: TextTable | None = TextTable(layout, preamble, lines, is_header)
    while table:
        yield table
        for _ in table.rows:  # those that the reader had no use for
            pass
        table = TextTable(table.next_layout, [], lines, is_header) if table.next_layout else None


def _header_layout(line: str, is_header: IsHeader, separator: str = "") -> str | None:
    """Spaces split a header only after a table whose `separator` they were."""
    if len(line) > _MAX_HEADER_CHARS:
        return None
    readings = _readings(line, _SEPARATORS + " " * (separator == " "))
    return next((layout for layout, names in readings if is_header(names)), None)


@lru_cache(maxsize=256)
def _readings(line: str, separators: str) -> list[tuple[str, list[str]]]:
    """The ways to split a line that could be a header, the one with most columns first."""
    digits = sum(map(line.count, "0123456789"))
    if 5 * digits > len(line) and (_DATE.search(line) or digits > sum(map(str.isalpha, line))):
        return []
    layouts = [separator + line for separator in separators if separator in line]
    readings = [(layout, [plain_name(name) for name in column_names(layout)]) for layout in layouts]
    return sorted(readings, key=lambda reading: -len(reading[1]))


def _whole_rows(lines: Iterator[str], separator: str) -> Iterator[str]:
    for line in lines:
        if '"' in line and line.count('"') % 2:
            yield from _mend_wrapped_cell(line, lines, separator)
        else:
            yield line


def _mend_wrapped_cell(first: str, lines: Iterator[str], separator: str) -> list[str]:
    """One row, if a quoted cell runs over the next lines; else the lines that were looked at."""
    taken = [first]
    for line in islice(lines, _MAX_LINES_IN_A_ROW):
        taken.append(line)
        if '"' in line:
            break
    try:
        rows = list(csv.reader(taken, delimiter=separator, strict=True))
    except csv.Error:
        return taken
    return ["\n".join(taken)] if len(rows) == 1 else taken
