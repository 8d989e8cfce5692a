"""Results as JSON lines for programs, or as a table for people."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from windstream.model.serialise import Row, to_json

Columns = Mapping[str, str | Callable[[Any], object]]  # heading: a field's name, or a function of the row

_ROWS_PER_TABLE = 2000  # widths are measured a page at a time, so that a long listing streams
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def show(rows: Iterable[Row], columns: Columns, *, as_json: bool, empty: str = "Nothing to show.") -> None:
    """Print rows on standard output. If there are none, tell the person so on standard error."""
    if as_json:
        sys.stdout.writelines(to_json(row) + "\n" for row in rows)
        return
    remaining = iter(rows)
    page = list(islice(remaining, _ROWS_PER_TABLE))
    if not page:
        say(empty)
    while page:
        _print_table(page, columns)
        page = list(islice(remaining, _ROWS_PER_TABLE))


def formatted(field: str, form: str) -> Callable[[Row], str | None]:
    """A column of a field in this format, such as `.2f`."""
    return lambda row: None if row[field] is None else format(row[field], form)


def say(message: str) -> None:
    """Tell the person something, apart from the result."""
    print(plain(message), file=sys.stderr)


def plain(text: str) -> str:
    """Blank the control characters, with which a report could drive the terminal."""
    return _CONTROL.sub(" ", text)


def _print_table(rows: list[Row], columns: Columns) -> None:
    values = [
        [row[field] if isinstance(field, str) else field(row) for row in rows] for field in columns.values()
    ]
    padded: list[list[str]] = []
    for heading, column in zip(columns, values, strict=True):
        cells = [heading, *map(_cell, column)]
        width = max(map(len, cells))
        numeric = any(type(value) in (int, float) for value in column)
        cells.insert(1, "-" * width if len(padded) < len(columns) - 1 else "-" * len(heading))
        padded.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    sys.stdout.writelines("  ".join(line).rstrip() + "\n" for line in zip(*padded, strict=True))


def _cell(value: object) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.1f}"
        case datetime():
            return f"{value.astimezone(UTC):%Y-%m-%d %H:%M}"
        case list() | tuple():
            return ", ".join(map(_cell, value))
    return plain(str(value))
