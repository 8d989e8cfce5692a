"""NCEI's Local Climatological Data (LCD). Its times are local standard time, and it does not state its units."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta

from windstream.decode.noaa.hourly import ncei_name
from windstream.decode.stamps import time_around
from windstream.formats.metar.report_table import date_order
from windstream.formats.metar.report_text import REPORT_STAMP
from windstream.formats.noaa.hourly_rows import named_rows, speed_or_none
from windstream.formats.noaa.numbers import StationNumbers, station_of_number
from windstream.formats.noaa.remarks import reports_of_row
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import TextTable, has_table, tables
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable
from windstream.model.times import parse_zone
from windstream.model.units import MS_PER_NAMED_UNIT

_PRESSURES = ("hourlyaltimetersetting", "hourlystationpressure", "hourlysealevelpressure")
_PLACE = ("name", "station name", "latitude", "longitude", "elevation")
_COLUMNS = ("station", "date", "hourlywindspeed", "rem", *_PRESSURES, *_PLACE)
_FORMATS = {MS_PER_NAMED_UNIT["mph"]: "lcd", 1.0: "lcd-metric"}  # by the m/s in one unit of speed
_SAMPLE_ROWS = 1000
_MOST_INCHES = 40
_QUARTER_HOUR = timedelta(minutes=15)  # every zone's offset is a multiple
_WIDEST_OFFSET = timedelta(hours=14)

Row = Mapping[str, str]


def recognise(document: Document) -> bool:
    """Whether a header has LCD's hourly wind."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """The raw reports of each row, or else the row itself. Then the stations."""
    numbers = StationNumbers()
    for table in tables(document, _is_header):
        if table.look_ahead(1):
            yield from _reports(table, document.options, numbers)
    yield from numbers.stations()


def _is_header(names: list[str]) -> bool:
    return "date" in names and "hourlywindspeed" in map(ncei_name, names)


def _reports(table: TextTable, options: ReadOptions, numbers: StationNumbers) -> Iterator[RawReport]:
    date = table.require("date")
    order = date_order(table, date, table.position("rem") or date, options)
    offsets: dict[str, timedelta | None] = {}
    unit_ms = _unit_ms(_rows_ahead(table), options)
    # Rows are taken one by one, as a table may hold stations of several zones and each needs a look ahead.
    for line, row in named_rows(table, _COLUMNS, iter(lambda: next(table.rows, None), None)):
        number, local = row["station"], stamp_or_none(row["date"], order)
        if local is None:
            yield unreadable(line, NO_TIME, "lcd", options.fetched_at)
            continue
        if number not in offsets:
            offsets[number] = _offset(
                [each for each in [row, *_rows_ahead(table)] if each["station"] == number], order
            )
        time = _utc(local, offsets[number], options)
        station = station_of_number(number) or options.station or ""
        whole = RawReport(
            station, time, line, "lcd-decoded", _FORMATS[unit_ms], options.fetched_at, table.layout
        )
        speed = speed_or_none(row["hourlywindspeed"])
        reports = reports_of_row(whole, row["rem"], speed and speed * unit_ms, "lcd")
        numbers.note(number, "", reports)
        numbers.describe(number, row["name"] or row["station name"], *(row[name] for name in _PLACE[2:]))
        yield from reports


def _rows_ahead(table: TextTable) -> list[Row]:
    return [row for _, row in named_rows(table, _COLUMNS, table.look_ahead(_SAMPLE_ROWS))]


def _unit_ms(rows: Sequence[Row], options: ReadOptions) -> float:
    """Pressure in inches goes with mph, and pressure in hPa with m/s."""
    pressures = [value for row in rows for name in _PRESSURES if (value := speed_or_none(row[name]))]
    if pressures:
        is_metric = 2 * sum(value > _MOST_INCHES for value in pressures) > len(pressures)
        return 1.0 if is_metric else MS_PER_NAMED_UNIT["mph"]
    unit_ms = MS_PER_NAMED_UNIT.get((options.unit or "").strip().lower())
    if unit_ms is None or unit_ms not in _FORMATS:
        raise WindstreamError(
            "it has no pressure to show which units NCEI used: give --unit mph or --unit m/s"
        )
    options.log.used.add("unit")
    return unit_ms


def _offset(rows: Sequence[Row], order: str | None) -> timedelta | None:
    """How far UTC is ahead of the rows' times, by the stamps of their own reports."""
    votes: Counter[timedelta] = Counter()
    for row in rows:
        stamp, local = REPORT_STAMP.search(row["rem"]), stamp_or_none(row["date"], order)
        if (
            stamp
            and local
            and (time := time_around(stamp[0][:6], local))
            and abs(time - local) <= _WIDEST_OFFSET
        ):
            votes[round((time - local) / _QUARTER_HOUR) * _QUARTER_HOUR] += 1
    return votes.most_common(1)[0][0] if votes else None


def _utc(local: datetime, offset: timedelta | None, options: ReadOptions) -> datetime:
    if offset is not None:
        return local + offset
    if not options.timezone:
        raise WindstreamError(
            "its times are local standard time, and it has no raw METAR to show the zone:"
            " give --timezone, such as --timezone America/Chicago or UTC-6"
        )
    options.log.used.add("timezone")
    zoned = local.replace(tzinfo=parse_zone(options.timezone))
    return zoned.astimezone(UTC) + (zoned.dst() or timedelta())
