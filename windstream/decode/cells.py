"""Cells of tables, as their sources write them and as spreadsheets save them again.

A table row's `layout` is stored with it: the separator, then the header line verbatim. A space as the
separator stands for any run of blanks, and `{` for rows that are JSON objects.
"""

import csv
import json
import math
import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail

_BLANKS = frozenset(
    ("", "null", "none", "nan", "na", "n/a", "#n/a", "#n/d", "<na>", "\\n", "m", "-", "--", "–", "—", "?")
)
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}([ .,'’\u00a0\u202f])\d{3}((?!\1)[.,]\d*)?", re.ASCII)
_MAX_ALIGNED_CHARS = 2000
_WORD = re.compile(r'"[^"]*"|\S+')
_DATE_AND_CLOCK = re.compile(r'(?<![\S"])\d+[-/.]\d+[-/.]\d+ \d\d?:\d\d\S*( [AP]M\b)?', re.IGNORECASE)


def row_cells(row: str, layout: str) -> list[str]:
    """The cells of a row under this header, in a table of any separator."""
    if layout[0] == " ":
        return _aligned_cells(row, layout[1:]) or _spaced_cells(row, len(_spans(layout[1:])))
    if layout[0] == "{":
        return _json_cells(row, column_names(layout))
    return split_row(row, layout[0])


def split_row(row: str, separator: str) -> list[str]:
    """The cells of one row, unquoted."""
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(row)]
    if '"' not in row:
        return row.split(separator)
    try:
        return next(csv.reader((row,), _dialect(separator)))
    except csv.Error:
        return row.split(separator)


@cache
def _dialect(separator: str) -> Any:
    """A csv dialect object, which later readers reuse without validating it again."""
    return csv.reader((), delimiter=separator, skipinitialspace=True).dialect


@lru_cache(maxsize=64)
def _spans(header: str) -> list[tuple[int, int]]:
    return [word.span() for word in _WORD.finditer(header)]


def _aligned_cells(row: str, header: str) -> list[str] | None:
    """The cells of a fixed-width row, which may be blank. None unless each word stands under one name."""
    spans = _spans(header)
    if "  " not in header.strip() or len(row) > _MAX_ALIGNED_CHARS:
        return None
    ends_in_text = '"' not in row and re.search("[A-Za-z]", row[spans[-1][0] :])
    cells = [""] * len(spans)
    for word in _WORD.finditer(row):
        under = [at for at, (start, end) in enumerate(spans) if word.start() < end and start < word.end()]
        # A short number that is aligned to the right may stand just past its name.
        under = under or [at for at, (_, end) in enumerate(spans) if 0 <= word.start() - end <= 1]
        if word.start() >= spans[-1][0] and ends_in_text:
            cells[-1] = f"{cells[-1]} {word[0]}".strip()  # a name, which may have spaces in it
        elif len(under) != 1 or cells[under[0]]:
            return None
        else:
            cells[under[0]] = word[0].strip('"')
    return cells


def _spaced_cells(row: str, width: int) -> list[str]:
    """The words of a row. If they are too many, a date is joined to its time, and the words of a name."""
    cells = split_row(row, " ")
    if len(cells) > width:
        cells = split_row(_DATE_AND_CLOCK.sub(r'"\g<0>"', row), " ")
    for at in reversed(range(1, len(cells))):
        if len(cells) > width and cells[at - 1][:1].isalpha() and cells[at][:1].isalpha():
            cells[at - 1 : at + 1] = [f"{cells[at - 1]} {cells[at]}"]
    return cells


def _json_cells(row: str, keys: list[str]) -> list[str]:
    try:
        record = json.loads(row)
        return ["" if record.get(key) is None else str(record[key]) for key in keys]
    except (ValueError, AttributeError, RecursionError):
        return []


def column_names(layout: str) -> list[str]:
    """The names in a layout's header, without the padding that follows the last."""
    if layout[0] == "{":
        return list(json.loads(layout[1:]))
    names = split_row(layout[1:], layout[0])
    while names and is_padding(names[-1]):
        names.pop()
    return names


def is_padding(cell: str) -> bool:
    """Whether text holds only what spreadsheets leave after a row's last cell."""
    return not cell.strip(' \t,;|"\u00a0\ufeff\x1a')


def check_width(cells: list[str], width: int) -> None:
    """Refuse a row that lost or gained a cell, since its values may sit under the wrong names."""
    if len(cells) < width:
        raise UnreadableReportError("the row has fewer cells than the header")
    if not is_padding("".join(cells[width:])):
        raise UnreadableReportError("the row has more cells than the header")


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """A column's name as lower-case words, with `?` for each run of accented letters, however mangled."""
    name = re.sub(r"[\u0300-\u036f\u200b\ufeff]", "", name).replace("\u00a0", " ")
    name = re.sub(r"[^\x00-\x7f]+|\?+", "?", name.strip()).lower()
    return " ".join(re.findall(r"[a-z0-9?]+", name))


def parse_number(cell: str) -> float | None:
    """A finite number with either decimal mark, or None for a blank. Anything else is a ValueError.

    A lone comma or point is a decimal mark.
    """
    text = cell.strip().lstrip("'").lower().translate(_PLAIN_SIGNS)
    if text in _BLANKS:
        return None
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[2] or grouped[1] not in ".,"):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text)):
        raise ValueError(f"{cell!r} is not a number")
    return number


def blank_bad_numbers(
    cells: Mapping[str, str], parse: Callable[[str], object] = parse_number
) -> tuple[list[str], Detail]:
    """Blank the cells that are not numbers, so that a bad temperature does not cost a row its gust."""
    kept, remarks = dict(cells), []
    for field, cell in cells.items():
        try:
            parse(cell)
        except ValueError:
            if field == "gust_ms":
                raise UnreadableReportError("the gust is not a number") from None
            kept[field] = ""
            remarks.append(f"{field} left out: {cell[:40]!r} is not a number")
    return list(kept.values()), Detail(remarks=tuple(remarks))
