"""INMET's hourly tables: the portal's yearly files, BDMEP's exports and the web table.

An automatic station's table, as INMET serves it, has a quick decoder of its own. Any other goes to the general
reader, with INMET's conventions as its preset.
"""

import re
from collections.abc import Iterator
from datetime import datetime

from windstream.decode.cells import plain_name
from windstream.decode.inmet.columns import field_of, find_fields
from windstream.decode.table.decoder import Column
from windstream.decode.table.units import TENS_OF_DEGREES
from windstream.formats.inmet.editions import noting_editions
from windstream.formats.inmet.preamble import MANNED_CODE, Preamble
from windstream.formats.inmet.station_list import CODE
from windstream.formats.options import ReadOptions, parse_columns
from windstream.formats.reading.dates import (
    NO_TIME,
    needs_order,
    parse_clock,
    parse_day,
    parse_stamp,
    settle_order,
    stamp_or_none,
)
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import TextTable, has_table, tables
from windstream.formats.tables import names
from windstream.formats.tables.clock import is_local
from windstream.formats.tables.columns import position_of
from windstream.formats.tables.plausibility import WIND_FIELDS, wind_readings
from windstream.formats.tables.presets import Preset
from windstream.formats.tables.reader import NO_STATION, read_table, station_id
from windstream.model.observations import Kind, Note
from windstream.model.reports import RawReport, unreadable

_AUTOMATIC = Preset(
    network="inmet",
    country="BR",
    kind=Kind.HOURLY,
    notes=Note.AUTOMATIC.value,
    zone="UTC",
    date_order="dmy",
    units={"speed": "m/s", "temperature": "°C", "pressure": "hPa", "rain": "mm"},
)
# A manned station's rain, extremes and means are those of the whole day.
_MANNED = _AUTOMATIC._replace(
    source="inmet-manned", kind=Kind.SYNOP, notes=0, unused_columns=r"precip|chuva|m\S?xima|m\S?nima|media"
)

_OTHER_UNITS = re.compile(
    r"\b(km ?/?h|kph|kts?|kn|knots?|n\S?s$|mph|[cm]m s|ft s|\??[fk]$|deg ?f|fahrenheit|kelvin"
    r"|(?<!h )k?pa|bar|psi|atm$|in ?hg|mm ?hg|in$|inch(es)?|pol|cm|rad)\b"
)
_OTHER_SPEEDS = re.compile(r"\b(km ?h|kph|kts?|knots|mph)\b")
_ANY_CODE = re.compile(f"{CODE}|{MANNED_CODE}")
_OLD_BDMEP_WIND = re.compile(r"velocidade ?(do )?vento")
_GLUED_NAMES = re.compile(r"(?<=VelocidadeVento)(?=Insolacao|Nebulosidade)", re.IGNORECASE)
_SAMPLE_ROWS = 48
_ROWS_TO_SETTLE_DATES = 20_000


def recognise(document: Document) -> bool:
    """Whether a header has INMET's names for the date and the wind."""
    return has_table(document, lambda header: _is_header(header) and _has_wind(header))


def read(document: Document) -> Iterator[Item]:
    """A report for each row, and the station if a preamble describes it."""
    return noting_editions(_items(document), document)


def _items(document: Document) -> Iterator[Item]:
    preamble, options = Preamble(document), document.options
    following: list[str] = []
    for table in tables(document, _is_header):
        titles = [line for line in table.preamble + following if not preamble.note(line)]
        fields = find_fields(table.names)
        fields.pop("station", None)
        if (code_column := _code_column(table)) is not None:
            fields["station"] = code_column
        preset = _preset(table, code_column, preamble, options)
        if preset.station:
            preset = preset._replace(descriptions=preamble.describe(preset.station))
        if preset.kind is Kind.HOURLY and _suits_quick_decoder(table, titles, options):
            order = _date_order(table, fields["date"], preamble.first_day(), options)
            station = "" if code_column is not None else preamble.station()
            yield from preset.descriptions
            yield from _reports(table, fields, station, order, preamble, options.fetched_at)
            following = []
        else:
            following = yield from read_table(_with_whole_header(table), titles, preset, options)


def is_as_served(table: TextTable, titles: list[str]) -> bool:
    """Whether a table holds hours in UTC and INMET's own units, with each wind column under its own name."""
    fields = find_fields(table.names)
    for position, name in enumerate(table.names):
        field = field_of(name)
        if field is None and names.measurement_of(name) in WIND_FIELDS - fields.keys():
            return False
        if field in (None, "station"):
            continue
        if fields[field] != position or names.is_daily_or_monthly(name):
            return False
        if field in ("date", "hour") and is_local(name, titles):
            return False
        if field != "direction_deg" and _OTHER_UNITS.search(plain_name(name)):
            return False
    speeds = [fields[field] for field in ("gust_ms", "speed_ms") if field in fields]
    under_header = [cells[at] for _, cells in table.look_ahead(2) for at in speeds if at < len(cells)]
    if any(_OTHER_SPEEDS.search(plain_name(caption[:200])) for caption in titles + under_header):
        return False
    wind = {
        f: Column(fields[f], "m/s" if f.endswith("_ms") else "degrees") for f in WIND_FIELDS if f in fields
    }
    return not wind or wind_readings(table, wind) == [wind]


def _is_header(header: list[str]) -> bool:
    fields = find_fields(header).keys()
    has_values = _has_wind(header) or any(field.endswith(("_c", "_hpa", "_mm")) for field in fields)
    return "date" in fields and has_values


def _has_wind(header: list[str]) -> bool:
    is_old_bdmep = {"estacao", "data", "hora"} <= set(header) and any(map(_OLD_BDMEP_WIND.match, header))
    return is_old_bdmep or bool(find_fields(header).keys() & {"gust_ms", "speed_ms"})


def _code_column(table: TextTable) -> int | None:
    """The column of INMET's codes, in a table of many stations."""
    return next((at for at in names.station_columns(table.names) if _codes(table, at)), None)


def _codes(table: TextTable, column: int) -> list[str]:
    written = (cells[column] for _, cells in table.look_ahead(_SAMPLE_ROWS) if column < len(cells))
    return [code for text in written if _ANY_CODE.fullmatch(code := station_id(text, _AUTOMATIC))]


def _preset(table: TextTable, code_column: int | None, preamble: Preamble, options: ReadOptions) -> Preset:
    """INMET's conventions, unless this may be a user's own table that has INMET's names for its columns."""
    header = " ".join(table.plain_names)
    if code_column is None:
        code = station = preamble.known_station()
    else:
        code = _codes(table, code_column)[0]
        station = code if code == preamble.stated_code else None
    if code_column is None and not preamble.stated_code and not re.search(r"(data|dt) medi", header):
        is_in_utc, is_in_ms = "utc" in header, " m s" in header
        is_overridden = (options.timezone and not is_in_utc) or (options.unit and not is_in_ms)
        has_other_stations = bool(names.station_columns(table.names)) and not station
        is_inmet_code = _ANY_CODE.fullmatch(code or "")
        if is_overridden or has_other_stations or not (is_in_utc or is_inmet_code):
            return Preset(station=station)
    preset = _AUTOMATIC._replace(source=_source(table))
    if re.fullmatch(MANNED_CODE, code or "") or "nebulosidade" in header:
        preset = _MANNED
    if (
        any(name in ("direcaovento", "direcao vento") for name in table.plain_names)
        and preset.kind is Kind.SYNOP
    ):
        preset = preset._replace(units={**preset.units, "direction": TENS_OF_DEGREES})
    return preset._replace(station=station, has_station_column=code_column is not None)


def _suits_quick_decoder(table: TextTable, titles: list[str], options: ReadOptions) -> bool:
    fields = find_fields(table.names)
    given = [name for name in parse_columns(options.columns).values() if name]
    if given and all(position_of(name, table.names) is not None for name in given):
        return False
    has_hours = "hour" in fields or _has_times_of_day(table, fields["date"])
    return has_hours and bool(fields.keys() & {"gust_ms", "speed_ms"}) and is_as_served(table, titles)


def _with_whole_header(table: TextTable) -> TextTable:
    """Old BDMEP leaves out the separator after the name of the wind speed."""
    layout = _GLUED_NAMES.sub(table.layout[0], table.layout)
    return (
        table
        if layout == table.layout
        else TextTable(layout, [], (line for line, _ in table.rows), _is_header)
    )


def _reports(
    table: TextTable,
    fields: dict[str, int],
    station: str,
    order: str | None,
    preamble: Preamble,
    fetched_at: datetime,
) -> Iterator[RawReport]:
    layout, source = table.layout, _source(table)
    date, hour, code = fields["date"], fields.get("hour"), fields.get("station")
    for line, cells in table.rows:
        try:
            if hour is None:
                time = parse_stamp(cells[date], order)
            else:
                time = parse_day(cells[date], order) + parse_clock(cells[hour])
            if code is not None:
                station = cells[code].strip().upper()
        except (ValueError, IndexError):
            if not preamble.note(line):  # the preamble of the next file, if several were joined
                yield unreadable(line, NO_TIME, source, fetched_at, station if code is None else "")
            continue
        if code is None or re.fullmatch(CODE, station):
            yield RawReport(station, time, line, source, "inmet", fetched_at, layout)
        else:
            yield unreadable(line, NO_STATION, source, fetched_at)


def _source(table: TextTable) -> str:
    if any(name.startswith("data medi") for name in table.plain_names):
        return "inmet-bdmep"
    return "inmet-portal" if any(name.startswith("vento") for name in table.plain_names) else "inmet-table"


def _has_times_of_day(table: TextTable, column: int) -> bool:
    """Whether the column has real times of day. A spreadsheet gives every bare date the same time, 00:00."""
    dates = [cells[column] for _, cells in table.look_ahead(_SAMPLE_ROWS) if column < len(cells)]
    stamps = [stamp_or_none(date, "dmy") or stamp_or_none(date, "mdy") for date in dates]
    return len({stamp.time() for stamp in stamps if stamp}) > 1


def _date_order(table: TextTable, column: int, first_day: int | None, options: ReadOptions) -> str | None:
    if not any(
        needs_order(cells[column]) for _, cells in table.look_ahead(_SAMPLE_ROWS) if len(cells) > column
    ):
        return options.date_order
    if options.date_order:
        options.log.used.add("date_order")
        return options.date_order
    dates = [cells[column] for _, cells in table.look_ahead(_ROWS_TO_SETTLE_DATES) if len(cells) > column]
    known: list[tuple[str, int | None]] = [(date, None) for date in dates]
    if first_day:
        known.append((dates[0], first_day))
    as_served = _source(table) == "inmet-table" and all(
        re.match(r"\d\d/\d\d/\d{4}$", d) for d in dates[:_SAMPLE_ROWS]
    )
    return settle_order(known, usual="dmy" if as_served else None)
