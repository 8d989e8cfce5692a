"""Tables with a coded report in each row. Only that text is kept, as decoded columns mislead."""

import re
from collections.abc import Callable, Iterator

from windstream.decode.cells import is_padding, split_row
from windstream.decode.filing import file_text
from windstream.formats.metar.report_text import REPORT_STAMP, icao_or_none
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, needs_order, parse_stamp, settle_order, stamp_or_none
from windstream.formats.reading.table import TextTable
from windstream.model.reports import RawReport, unreadable

_SAMPLE_ROWS = 100
_ROWS_TO_SETTLE_DATES = 5000


def read_reports(
    table: TextTable,
    source: str,
    options: ReadOptions,
    *,
    time: int,
    text: int,
    station: int | None,
    spell_station: Callable[[str], str] = str,
) -> Iterator[RawReport]:
    """File the text in one column under the time in another."""
    order = date_order(table, time, text, options)
    is_utc = _is_utc(table, time, text, order)
    fetched_at, width = options.fetched_at, len(split_row(table.layout[1:], table.layout[0]))
    needed = max(time, text, station or 0) + 1
    for line, cells in table.rows:
        if len(cells) < needed or (len(cells) > width and not is_padding("".join(cells[width:]))):
            yield unreadable(line, "the row has more or fewer cells than the header", source, fetched_at)
            continue
        code = options.station if station is None else icao_or_none(spell_station(cells[station]))
        try:
            stamp = parse_stamp(cells[time], order)
        except ValueError:
            yield unreadable(line, NO_TIME, source, fetched_at, code or "")
            continue
        report = cells[text].strip()
        if len(report) < len("SBGR NIL"):
            yield unreadable(line, "the row has no report", source, fetched_at, code or "")
        elif is_utc:
            yield from file_text(report, source, fetched_at, time=stamp, station=code)
        else:
            yield from file_text(report, source, fetched_at, near=stamp, station=code)


def date_order(table: TextTable, time: int, text: int, options: ReadOptions) -> str | None:
    """Whether day or month comes first in the time column. The day in each report usually tells."""
    if not any(needs_order(t) for t, _ in _sample(table, time, text, _SAMPLE_ROWS)):
        return options.date_order
    if options.date_order:
        options.log.used.add("date_order")
        return options.date_order
    sample = _sample(table, time, text, _ROWS_TO_SETTLE_DATES)
    return settle_order((date, int(stamp[1]) if stamp else None) for date, stamp in sample)


def _sample(table: TextTable, time: int, text: int, rows: int) -> list[tuple[str, re.Match[str] | None]]:
    ahead = (cells for _, cells in table.look_ahead(rows) if len(cells) > max(time, text))
    return [(cells[time], REPORT_STAMP.search(cells[text])) for cells in ahead]


def _is_utc(table: TextTable, time: int, text: int, order: str | None) -> bool:
    """Whether the time column agrees with the reports. If it is local time, their own stamps are used."""
    agreeing = [
        f"{stamp:%H%M}" == own[2] + own[3]
        for date, own in _sample(table, time, text, _SAMPLE_ROWS)
        if own and (stamp := stamp_or_none(date, order))
    ]
    return 2 * sum(agreeing) >= len(agreeing)
