"""Cells of GHCNh and LCD tables, which have hundreds of columns and repeat some names."""

from collections.abc import Iterable, Iterator, Sequence

from windstream.decode.cells import is_padding
from windstream.decode.noaa.hourly import ncei_name, ncei_number
from windstream.formats.reading.table import Row, TextTable
from windstream.model.errors import UnreadableReportError


def named_rows(
    table: TextTable, names: Sequence[str], rows: Iterable[Row] | None = None
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each line with these of its cells, blank where the table has no such column.

    A row of the wrong width gives no remarks, as they may be cut. The decoder then refuses the row itself.
    """
    header = list(map(ncei_name, table.plain_names))
    positions = {name: header.index(name) for name in names if name in header}
    blank, width = dict.fromkeys(names, ""), len(table.names)
    for line, cells in table.rows if rows is None else rows:
        row = blank | {name: cells[at].strip() for name, at in positions.items() if at < len(cells)}
        if len(cells) < width or not is_padding("".join(cells[width:])):
            row |= {"rem": "", "remarks": ""}
        yield line, row


def speed_or_none(cell: str) -> float | None:
    try:
        return ncei_number(cell)
    except UnreadableReportError:
        return None
