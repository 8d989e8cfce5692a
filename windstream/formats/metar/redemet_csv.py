"""REDEMET's rows, saved as a table."""

from collections.abc import Iterator

from windstream.formats.metar.report_table import read_reports
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import has_table, tables


def recognise(document: Document) -> bool:
    """Whether a header has REDEMET's columns."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """The report in each row."""
    for table in tables(document, _is_header):
        time, text = table.require("validade inicial"), table.require("mens")
        station = table.position("id localidade")
        yield from read_reports(
            table, "redemet-file", document.options, time=time, text=text, station=station
        )


def _is_header(names: list[str]) -> bool:
    return "mens" in names and "validade inicial" in names
