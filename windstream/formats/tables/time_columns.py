"""Which columns give a row's time, and the time that they spell, before any time zone is applied."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from windstream.decode.cells import parse_number, plain_name
from windstream.formats.options import TIME_PARTS
from windstream.formats.reading.dates import (
    has_clock,
    is_date,
    parse_clock,
    parse_day,
    parse_stamp,
    states_zone,
)
from windstream.formats.reading.header_search import is_number
from windstream.formats.tables import names
from windstream.model.times import from_seconds

Cells = list[str]

_ROWS_TO_CLASSIFY = 100
# In seconds or milliseconds. Those that start 19 or 20 are dates and hours, such as 2024031912.
_UNIX_TIME = re.compile(r"\s*(1[0-8]\d{8}|[3-9]\d{8})(\d{3}|\.\d+)?\s*")
_MAY_END_IN_ZONE = re.compile(r"([zct]|[+-][\d:]+)\s*$", re.IGNORECASE)
_UTC_NAME = re.compile(r"utc|gmt|universal|zulu")
_STANDARD_TIME_NAME = re.compile(r"\b(standard|lst)\b")


class TimeColumns(NamedTuple):
    """Positions by part. `date` may hold the time of day too, and `hour` may hold the minutes."""

    positions: Mapping[str, int]
    label: str  # the columns' names, joined
    is_hhmm: bool = False  # the hour is a number such as 1230, in which 10 means 00:10

    @property
    def is_standard_time(self) -> bool:
        """Whether the clock ignores summer time."""
        return _STANDARD_TIME_NAME.search(plain_name(self.label)) is not None

    def date_text(self, cells: Cells) -> str:
        return cells[self.positions["date"]] if "date" in self.positions else ""

    def parse(self, cells: Cells, order: str | None) -> datetime:
        """The time as if it were UTC, unless it gives an offset. A bad one is a ValueError or an IndexError."""
        at = self.positions
        if "date" not in at:
            year, month, day = (_whole(cells[at[part]]) for part in ("year", "month", "day"))
            start = parse_day(f"{day}/{month}/{year:02}", "dmy")
        elif unix := _UNIX_TIME.fullmatch(cells[at["date"]]):
            return from_seconds(int(unix[1]))
        elif "hour" in at:
            start = parse_day(cells[at["date"]], order)
        else:
            try:
                return parse_stamp(cells[at["date"]], order).astimezone(UTC)
            except ValueError:  # spreadsheets leave out 00:00
                return parse_day(cells[at["date"]], order)
        return start + parse_clock(self._clock(cells)) if "hour" in at else start

    def has_own_zone(self, cells: Cells) -> bool:
        text = cells[self.positions.get("hour", self.positions.get("date", 0))]
        if _MAY_END_IN_ZONE.search(text):
            return states_zone(text)
        return _UNIX_TIME.fullmatch(text) is not None

    def _clock(self, cells: Cells) -> str:
        hour = cells[self.positions["hour"]]
        if "minute" in self.positions:
            parts = ("hour", "minute", "second")
            return ":".join(f"{_whole(cells[self.positions[p]]):02}" for p in parts if p in self.positions)
        return f"{_whole(hour):04}" if self.is_hhmm and is_number(hour) else hour


def find_time_columns(labels: list[str], sample: list[Cells], given: Mapping[str, int]) -> TimeColumns | None:
    """The columns in `given`, or else the best that the table has: UTC, then standard time, then the first."""
    rows = [cells for cells in sample[:_ROWS_TO_CLASSIFY] if len(cells) >= len(labels)]
    chosen = {part: given[part] for part in ("date", *TIME_PARTS) if part in given}
    if "time" in given:
        chosen["date" if _mostly(_is_date, rows, given["time"]) else "hour"] = given["time"]
    choices = _choices(labels, rows)
    if chosen:  # the options may name only the part that is not evident
        usual = next((each for each in choices if ("date" in each) == ("year" not in chosen)), {})
        is_whole = "date" in chosen and "hour" not in chosen and _has_times_of_day(rows, chosen["date"])
        choices = [chosen if is_whole else usual | chosen]
    found = [
        TimeColumns(each, " ".join(labels[at] for at in each.values()), _is_hhmm(sample, each))
        for each in choices
        if "date" in each or {"year", "month", "day"} <= each.keys()
    ]

    def preference(columns: TimeColumns) -> tuple[bool, ...]:
        at = columns.positions
        is_timed = "hour" in at or ("date" in at and _has_times_of_day(rows, at["date"]))
        return is_timed, bool(_UTC_NAME.search(columns.label.lower())), columns.is_standard_time

    return max(found, key=preference, default=None)


def _choices(labels: list[str], rows: list[Cells]) -> list[dict[str, int]]:
    named = [at for at, label in enumerate(labels) if names.is_time(label)]
    dates = [at for at in named if _mostly(_is_date, rows, at)]
    clocks = [at for at in named if at not in dates and _mostly(_is_clock, rows, at)]
    parts = names.time_parts(labels)
    if not dates and not parts:  # a column with any name, or none, whose values can only be dates
        every = range(len(labels))
        dates = [at for at in every if _mostly(lambda cell: is_date(cell) and not is_number(cell), rows, at)]
        clocks = clocks or [at for at in every[:3] if _mostly(lambda c: ":" in c and _is_clock(c), rows, at)]
    minutes = [at for at, label in enumerate(labels) if re.fullmatch(r"minut[eo]s?|min", plain_name(label))]

    def with_clock(positions: dict[str, int]) -> dict[str, int]:
        """Add the time of day that stands next after the date, or else the first."""
        start = min(positions.values())
        hour = next((at for at in clocks if at > start), clocks[0] if clocks else None)
        if hour is None or "hour" in positions:
            return positions
        has_minutes = minutes and _mostly(is_number, rows, hour)
        return positions | {"hour": hour} | ({"minute": minutes[0]} if has_minutes else {})

    stamps = [{"date": at} if _has_times_of_day(rows, at) else with_clock({"date": at}) for at in dates[:4]]
    return stamps + [with_clock(each) for each in parts]


def _has_times_of_day(rows: list[Cells], position: int) -> bool:
    """A spreadsheet gives every bare date the same time, 00:00."""
    texts = [cells[position].strip() for cells in rows]
    return any(
        _UNIX_TIME.fullmatch(text) or (has_clock(text) and not re.search(r"[ T]0?0:00(:00)?$", text))
        for text in texts
    )


def _is_hhmm(sample: list[Cells], positions: Mapping[str, int]) -> bool:
    at = positions.get("hour")
    texts = (cells[at].strip() for cells in sample if at is not None and at < len(cells))
    numbers = [int(match[1]) for text in texts if (match := re.fullmatch(r"(\d{1,6})([.,]0)?", text))]
    return 4 * sum(number > 24 for number in numbers) > len(numbers) and max(numbers) <= 2400


def _mostly(test: Callable[[str], bool], rows: list[Cells], position: int) -> bool:
    texts = [cells[position] for cells in rows if cells[position].strip()]
    return bool(texts) and 2 * sum(map(test, texts)) >= len(texts)


def _is_date(text: str) -> bool:
    is_bare_clock = text.startswith("1900-01-01")  # as pandas writes one
    return not is_bare_clock and (is_date(text) or _UNIX_TIME.fullmatch(text) is not None)


def _is_clock(text: str) -> bool:
    try:
        parse_clock(text)
    except ValueError:
        return False
    return True


def _whole(cell: str) -> int:
    number = parse_number(cell)
    if number is None or not number.is_integer():
        raise ValueError(f"{cell!r} is not a whole number")
    return int(number)
