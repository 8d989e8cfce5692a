"""From the times that a table spells to UTC: the order of day and month, the time zone, and summer time."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise

from windstream.decode.cells import plain_name
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, needs_order, settle_order
from windstream.formats.reading.table import TextTable
from windstream.formats.tables.findings import Findings
from windstream.formats.tables.presets import Preset
from windstream.formats.tables.time_columns import Cells, TimeColumns
from windstream.model.errors import UnreadableReportError, WindstreamError
from windstream.model.times import parse_zone

SKIPPED_TIME = "the time does not exist in this zone: if the clock ignores summer time, give its offset"
NO_ZONE = "the time has no offset, unlike the first rows: give --timezone"

_ROWS_TO_SETTLE_DATES = (500, 20_000)
_ZONE = re.compile(r"(?:utc|gmt|universal|zulu)(?:\s*([+−-])\s*(\d\d?(?::?\d\d)?)(?![\d.,]))?", re.IGNORECASE)
_ZONE_TITLE = re.compile(r"time ?zone|fuso|huso|zona hor|\b(times?|hor\S+) (are|is|in|em|en|utc)\b")
_LOCAL_NAME = re.compile(r"\b(local|lst|brt|brst|bras\S?lia|(utc|gmt) 0?[1-9])")
_LOCAL_TITLE = re.compile(r"\b(hor\S+ (local|de bras)|local time|brt\b)")
_AS_SERVED = re.compile(r"\s*(\d\d/\d\d/\d{4}|\d{7,8})\b")  # spreadsheets drop the zeros, or the century


class Clock:
    """Gives each row of one table its time in UTC. Rows must be passed in the file's order."""

    def __init__(self, columns: TimeColumns, order: str | None, zone: tzinfo | None, is_rising: bool) -> None:
        self._columns = columns
        self._order = order
        self._zone = zone
        self._is_rising = is_rising
        self._is_standard_time = columns.is_standard_time
        self._previous: datetime | None = None

    def time_of(self, cells: Cells) -> datetime:
        try:
            time = self._columns.parse(cells, self._order)
        except (ValueError, IndexError):
            raise UnreadableReportError(NO_TIME) from None
        if not self._columns.has_own_zone(cells):
            time = self._from_local(time.replace(tzinfo=self._zone))
        self._previous = time
        return time

    def _from_local(self, local: datetime) -> datetime:
        if self._zone is None:
            raise UnreadableReportError(NO_ZONE)
        if self._is_standard_time:
            return local.astimezone(UTC) + (local.dst() or timedelta())
        first, second = local.astimezone(UTC), local.replace(fold=1).astimezone(UTC)
        if second < first:
            raise UnreadableReportError(SKIPPED_TIME)
        # When summer time ends, an hour comes twice. The row before tells which pass this is.
        if self._is_rising:
            return second if self._previous and first <= self._previous < second else first
        return first if self._previous and first < self._previous <= second else second


def settle_clock(
    table: TextTable,
    columns: TimeColumns,
    sample: list[Cells],
    titles: list[str],
    preset: Preset,
    options: ReadOptions,
    findings: Findings,
) -> tuple[Clock, list[datetime | None]]:
    """The table's clock, and the time that each row of the sample spells."""
    source = ", ".join(repr(findings.names[at][:30]) for at in columns.positions.values())
    try:
        order = date_order(table, columns, options, preset.date_order)
    except WindstreamError as error:
        findings.ask(str(error).partition(": give")[0], "--date-order dmy|mdy")
        order = "dmy"
    times = [_time_or_none(columns, cells, order) for cells in sample]
    timed = [cells for cells, time in zip(sample, times, strict=True) if time]
    zone = _stated_zone(columns.label, titles) or (None if is_local(columns.label, titles) else preset.zone)
    if not timed:
        raise WindstreamError(f"none of its first rows has a readable date and time in {source}")
    if all(map(columns.has_own_zone, timed)):
        findings.facts.append(f"time from {source}, with its own offset")
    elif zone or options.timezone:
        if not zone:
            options.log.used.add("timezone")
        findings.facts.append(f"time from {source}, in {zone or options.timezone}")
    else:
        cause = "its times are local" if is_local(columns.label, titles) else "it states no time zone"
        findings.ask(f"{cause} (write a zone as UTC, UTC-3 or America/Sao_Paulo)", "--timezone ZONE")
        findings.facts.append(f"time from {source}")
    steps = [after - before for before, after in pairwise(filter(None, times)) if after != before]
    _check_year_is_last(columns, timed, steps)
    is_rising = 2 * sum(step > timedelta() for step in steps) >= len(steps)
    zone = zone or options.timezone
    return Clock(columns, order, parse_zone(zone) if zone else None, is_rising), times


def date_order(table: TextTable, columns: TimeColumns, options: ReadOptions, usual: str | None) -> str | None:
    """Whether day or month comes first. `usual` is the provider's order, if the header gives none."""

    def dates(count: int) -> list[str]:
        rows = (cells for _, cells in table.look_ahead(count) if len(cells) >= len(table.names))
        return list(filter(needs_order, map(columns.date_text, rows)))

    few, many = _ROWS_TO_SETTLE_DATES
    first_dates = dates(few)
    if not first_dates:
        return options.date_order
    if options.date_order:
        options.log.used.add("date_order")
        return options.date_order
    if stated := re.search(r"\b(dd mm|mm dd) [ya]", plain_name(columns.label)):
        usual = "dmy" if stated[1] == "dd mm" else "mdy"
    try:
        return settle_order((date, None) for date in first_dates)
    except WindstreamError:
        usual = usual if all(map(_AS_SERVED.match, first_dates)) else None
        return settle_order(((date, None) for date in dates(many)), usual)


def is_local(label: str, titles: list[str]) -> bool:
    """Whether the time column's name, or a title, says that the times are not UTC."""
    is_titled = any(_LOCAL_TITLE.search(plain_name(title[:200])) for title in titles)
    return is_titled or _LOCAL_NAME.search(plain_name(label)) is not None


def _stated_zone(label: str, titles: list[str]) -> str | None:
    for text in [label, *(title for title in titles if _ZONE_TITLE.search(plain_name(title[:200])))]:
        zones = {f"UTC{sign}{offset}" for sign, offset in _ZONE.findall(text)}
        if zones == {"UTC"} and (
            is_local(text, []) or re.search(r"offset|[+−-]\s*\d|:[^\w:]*\d", text.lower())
        ):
            return None  # such as "UTC offset: -3"
        if len(zones) == 1:
            return zones.pop()
    return None


def _check_year_is_last(columns: TimeColumns, rows: list[Cells], steps: list[timedelta]) -> None:
    """24-03-19, 24-03-20 would be read as one day of successive years."""
    days = [abs(step.days) for step in steps if abs(step.days) > 1]
    example = columns.date_text(rows[0]).strip()
    if re.match(r"\d\d\D\d\d\D\d\d(?!\d)", example) and days and all(363 <= each <= 367 for each in days):
        raise WindstreamError(
            f"dates such as {example!r} seem to start with the year: write it with four digits"
        )


def _time_or_none(columns: TimeColumns, cells: Cells, order: str | None) -> datetime | None:
    try:
        return columns.parse(cells, order)
    except (ValueError, IndexError):
        return None
