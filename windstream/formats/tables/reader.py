"""Read any table of times and winds. Each row is archived verbatim, with what its columns were found to mean."""

import re
import unicodedata
from collections import Counter
from collections.abc import Generator, Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from windstream.decode.cells import column_names, plain_name, row_cells
from windstream.decode.table.decoder import RowLayout
from windstream.formats.options import ReadOptions, parse_columns
from windstream.formats.reading.dates import NO_TIME, has_clock, is_date
from windstream.formats.reading.document import HEAD_LINES, Document, Item
from windstream.formats.reading.header_search import (
    COMMENT,
    find_tables,
    header_by_names,
    header_by_shape,
    is_number,
    take_captions,
)
from windstream.formats.reading.places import locate, place_name
from windstream.formats.reading.table import IsHeader, TextTable
from windstream.formats.tables import columns, names
from windstream.formats.tables.clock import Clock, settle_clock
from windstream.formats.tables.findings import Findings
from windstream.formats.tables.presets import Preset, choose_preset
from windstream.formats.tables.time_columns import Cells, TimeColumns, find_time_columns
from windstream.model.errors import UnreadableReportError, WindstreamError
from windstream.model.observations import Kind
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station

NO_STATION = "the row has no station code"

_SAMPLE_ROWS = 500
_MAX_ID_CHARS = 64


class _Plan(NamedTuple):
    """All that is needed to file a table's rows."""

    layout: RowLayout
    clock: Clock
    station: str  # of every row, unless there is a column for it
    station_column: int | None


def recognise(document: Document) -> bool:
    """Whether it is a table with winds or dates in it. It may still need options, which `read` then names."""
    if header_by_names(document.head, _header_test(document.options)):
        return True
    found = header_by_shape(document.head)
    if found is None or len(header := column_names(found[0])) < 2:
        return False
    cells = row_cells(document.head[found[2]], found[0])
    return any(map(names.is_wind, header)) or any(is_date(cell) and not is_number(cell) for cell in cells)


def read(document: Document) -> Iterator[Item]:
    """A report for each row, and each station before its first report."""
    options = document.options
    titles: list[str] = []
    following: list[str] = []
    for table in find_tables(document, _header_test(options)):
        titles = table.preamble or following or titles
        following = yield from read_table(
            table, titles, choose_preset(table, titles, options.station), options
        )


def read_table(
    table: TextTable, titles: list[str], preset: Preset, options: ReadOptions
) -> Generator[Item, None, list[str]]:
    """Read one table. Return the lines after its last row, if they are the titles of another table."""
    labels = take_captions(table)
    if not table.look_ahead(1):
        return []
    plan = _plan(table, labels, titles, preset, options)
    layout, source, fetched_at = plan.layout.dumps(), preset.source, options.fetched_at
    yield from preset.descriptions
    known = {station.id for station in preset.descriptions}
    untimed: list[RawReport] = []
    for line, cells in table.rows:
        written = plan.station if plan.station_column is None else "".join(cells[plan.station_column :][:1])
        station = station_id(written, preset)
        try:
            moment = plan.clock.time_of(cells)
        except UnreadableReportError as error:
            untimed.append(
                unreadable(line, str(error), source, fetched_at, station if station in known else "")
            )
            if str(error) != NO_TIME or len(untimed) >= HEAD_LINES:
                yield from _drain(untimed)
            continue
        yield from _drain(untimed)
        if not station:
            yield unreadable(line, NO_STATION, source, fetched_at)
            continue
        if station not in known:
            known.add(station)
            yield _station(station, written, dict(zip(table.plain_names, cells, strict=False)), preset)
        yield RawReport(station, moment, line, source, "table", fetched_at, layout)
    rest = [report.body for report in untimed]
    yield from (each for each in _drain(untimed) if not table.next_layout or re.match(r"\W*\d", each.body))
    return rest if table.next_layout else []


def station_id(written: str, preset: Preset) -> str:
    """An id from a code or a name: `São Luís` gives SAO_LUIS. Empty if there is none."""
    letters = unicodedata.normalize("NFKD", written).encode("ascii", "ignore").decode().upper()
    code = "_".join(re.findall(r"[A-Z0-9][A-Z0-9_.-]*", letters))[:_MAX_ID_CHARS]
    if number := re.fullmatch(
        r"(\d+|\d{1,3}[._]\d{3})(?:[._]0)?", code
    ):  # as a spreadsheet or pandas leaves it
        digits = re.sub(r"\D", "", number[1])
        return digits.lstrip("0") if preset.source == "bom" else digits
    return "" if code in ("NAN", "NULL", "NONE", "N_A") else code


def _header_test(options: ReadOptions) -> IsHeader:
    given = {
        plain_name(name) for name in parse_columns(options.columns).values() if name and not name.isdigit()
    }

    def is_header(header: list[str]) -> bool:
        is_loggers = (
            "timestamp" in header and len(header) > 2
        )  # whose rows of units must not pass for the header
        return names.is_wind_header(header) or is_loggers or (bool(given) and given <= set(header))

    return is_header


def _plan(
    table: TextTable, labels: list[str], titles: list[str], preset: Preset, options: ReadOptions
) -> _Plan:
    findings = Findings(table.names, options)
    given = columns.given_columns(options, findings)
    sample = [cells for _, cells in table.look_ahead(_SAMPLE_ROWS) if len(cells) >= len(labels)]
    if not sample:
        raise WindstreamError(f"its rows have fewer cells than the {len(labels)} of its header")

    station, station_column = _find_station(table, sample, given, preset, options, findings)
    time_columns = find_time_columns(
        labels, sample, {role: at for role, at in given.items() if at is not None}
    )
    taken = set(time_columns.positions.values()) if time_columns else set()
    taken.update(at for parts in names.time_parts(labels) if "hour" in parts for at in parts.values())
    positions = columns.find_measurements(labels, given, preset, findings, taken)
    if time_columns is None:
        findings.ask_for_column(f"no date and time is found among {findings.listed()}", "time")
        raise findings.refusal()
    clock, times = settle_clock(table, time_columns, sample, titles, preset, options, findings)
    _check_not_daily(time_columns, sample, times)
    _check_one_row_per_time(sample, times, station_column, findings)

    found, repair = columns.settle_units(positions, labels, titles, sample, preset, options, findings), ""
    if findings.is_settled:
        found, repair = columns.mend_wind_columns(table, found, given, findings)
    columns.describe_columns(positions, found, findings)
    if not findings.is_settled:
        raise findings.refusal()
    options.log.understood.append("; ".join(findings.facts))
    options.log.warnings += findings.omissions + ([repair] if repair else [])
    layout = RowLayout(
        table.layout, len(labels), int(preset.kind or _kind(times)), found, repair, preset.notes
    )
    return _Plan(layout, clock, station, station_column)


def _find_station(
    table: TextTable,
    sample: list[Cells],
    given: dict[str, int | None],
    preset: Preset,
    options: ReadOptions,
    findings: Findings,
) -> tuple[str, int | None]:
    usual = names.station_columns(table.names) if preset.has_station_column else []
    filled = (at for at in usual if any(cells[at].strip() for cells in sample))
    column = given["station"] if "station" in given else next(filled, None)
    station = station_id(preset.station or "", preset) or options.station
    if column is not None:
        findings.facts.append(f"station from {findings.listed([column])}")
    elif station:
        findings.facts.append(f"station {station}")
    else:
        findings.ask("it names no station", "--station ID")
    return station or "", column


def _check_not_daily(time_columns: TimeColumns, sample: list[Cells], times: list[datetime | None]) -> None:
    """A spreadsheet gives every bare date the time 00:00, so only a lone row can really be at midnight."""
    is_lone_stamp = len(sample) == 1 and has_clock(time_columns.date_text(sample[0]))
    is_midnight = all(each.time() == time() for each in filter(None, times))
    if "hour" not in time_columns.positions and is_midnight and not is_lone_stamp:
        raise WindstreamError(
            "it has dates but no hour column: `import` needs each row's time of day, "
            "and `windstream fit` reads daily or yearly maxima"
        )


def _check_one_row_per_time(
    sample: list[Cells], times: list[datetime | None], station_column: int | None, findings: Findings
) -> None:
    """Rows of one station and time are merged as versions of one observation, which suits only a few."""
    rows = {(each, tuple(cells)) for each, cells in zip(times, sample, strict=True) if each}
    counts = Counter(
        (each, None if station_column is None else cells[station_column]) for each, cells in rows
    )
    repeats = len(rows) - len(counts)
    is_repeated_hour = (
        len({each.replace(minute=0, second=0) for (each, _), n in counts.items() if n > 1}) == 1
    )
    if repeats > len(rows) / 4 and not (is_repeated_hour and max(counts.values()) == 2):
        cause = (
            f"several rows have the time {counts.most_common(1)[0][0][0]:%Y-%m-%d %H:%M:%S}. If they did not lose "
            "their seconds or AM and PM, name the column that tells their stations or heights apart"
        )
        findings.ask_for_column(cause, "station")


def _kind(times: list[datetime | None]) -> Kind:
    steps = [after - before for before, after in pairwise(sorted(set(filter(None, times))))]
    return Kind.MINUTE if steps and median_low(steps) <= timedelta(minutes=1) else Kind.HOURLY


def _station(code: str, written: str, row: dict[str, str], preset: Preset) -> Station:
    def cell(pattern: str) -> str | None:
        return next((text for name, text in row.items() if re.match(pattern, name)), None)

    name = cell(r"station name$") or (written if " " in written.strip() else None)
    station = Station(code, preset.network, place_name(name), preset.country)
    return locate(station, cell(r"lat(itude)?\b"), cell(r"lon(gitude|g)?\b"), None)


def _drain(untimed: list[RawReport]) -> list[RawReport]:
    """Take the reports out of the list. Comments are no rows, and are dropped."""
    rows = [report for report in untimed if not COMMENT.match(report.body)]
    untimed.clear()
    return rows
