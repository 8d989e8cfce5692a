"""The dates in a file of maxima: whole dates, months, years, or seasons such as 1990/91."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from windstream.formats.options import ReadOptions
from windstream.formats.reading.header_search import YEARS
from windstream.formats.reading.table import TextTable
from windstream.formats.tables import names
from windstream.formats.tables.clock import date_order
from windstream.formats.tables.time_columns import Cells, find_time_columns
from windstream.model.errors import WindstreamError

Precision = Literal["year", "month", "day"]

_YEAR = re.compile(r"(?P<year>\d{4})(?:[.,]0+|[-/](?P<after>\d\d|\d{4}))?\*?")


class Dates(NamedTuple):
    positions: tuple[int, ...]
    precision: Precision
    parse: Callable[[Cells], datetime]

    def time_of(self, cells: Cells) -> datetime | None:
        try:
            return self.parse(cells)
        except ValueError:
            return None


def find_dates(table: TextTable, labels: list[str], rows: list[Cells], options: ReadOptions) -> Dates | None:
    """The most precise dates that most rows have."""
    for dates in (_days(table, labels, rows, options), *_months_and_years(labels, rows)):
        if dates and 2 * sum(dates.time_of(cells) is not None for cells in rows) > len(rows):
            return dates
    return None


def _days(table: TextTable, labels: list[str], rows: list[Cells], options: ReadOptions) -> Dates | None:
    columns = find_time_columns(labels, rows, {})
    if columns is None:
        return None
    positions = tuple(columns.positions.values())
    # The time of day says little about a maximum, and is often left blank.
    days = columns._replace(
        positions={p: at for p, at in columns.positions.items() if p not in ("hour", "minute")}
    )
    try:
        order = date_order(table, days, options, None)
    except WindstreamError:
        either = Dates(positions, "day", lambda cells: days.parse(cells, "dmy"))
        years = [time.year for cells in rows if (time := either.time_of(cells))]
        if len(set(years)) < len(rows):
            raise
        return either  # one value a year, for which only the year matters
    return Dates(positions, "day", lambda cells: days.parse(cells, order))


def _months_and_years(labels: list[str], rows: list[Cells]) -> list[Dates]:
    parts = next(iter(names.time_parts(labels)), {})
    places = [parts["year"]] if parts else range(len(labels))
    for at in places:
        found = [
            match for cells in rows if (match := _YEAR.fullmatch(cells[at])) and int(match["year"]) in YEARS
        ]
        if 2 * len(found) > len(rows):
            break
    else:
        return []

    def parse(cells: Cells, month: str = "1") -> datetime:
        match = _YEAR.fullmatch(cells[at])
        if not match:
            raise ValueError(f"{cells[at]!r} is not a year")
        return datetime(int(match["year"]), int(month.partition(".")[0]), 1, tzinfo=UTC)

    years = Dates((at,), "year", parse)
    if "month" in parts:
        return [
            Dates((at, parts["month"]), "month", lambda cells: parse(cells, cells[parts["month"]])),
            years,
        ]
    if any(match["after"] and int(match["after"]) % 100 != (int(match["year"]) + 1) % 100 for match in found):
        return [
            Dates((at,), "month", lambda cells: parse(cells, cells[at][5:])),
            years,
        ]  # 1990-03, and no season
    return [years]
