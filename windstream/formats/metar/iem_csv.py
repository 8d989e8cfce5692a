"""METAR downloads from the Iowa Environmental Mesonet (IEM)."""

from collections.abc import Iterator

from windstream.formats.metar import report_column
from windstream.formats.metar.report_table import read_reports
from windstream.formats.metar.report_text import icao_code
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import has_table, tables
from windstream.model.errors import WindstreamError


def recognise(document: Document) -> bool:
    """Whether a header has IEM's columns. A copy whose `metar` was renamed is left to `report_column`."""
    if not has_table(document, _is_header):
        return False
    return has_table(document, lambda names: "metar" in names) or not report_column.recognise(document)


def read(document: Document) -> Iterator[Item]:
    """The report in each row."""
    for table in tables(document, _is_header):
        time, text = table.position("valid", "valid utc"), table.position("metar")
        if time is None or text is None:
            raise WindstreamError("it has no `metar` column: download it from IEM again with the raw METAR")
        station = table.position("station")
        yield from read_reports(
            table, "iem", document.options, time=time, text=text, station=station, spell_station=icao_code
        )


def _is_header(names: list[str]) -> bool:
    return ("valid" in names or "valid utc" in names) and ("metar" in names or "station" in names)
