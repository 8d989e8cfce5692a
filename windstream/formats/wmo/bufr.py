"""Files of BUFR messages, such as INMET publishes on WIS2."""

import io
import re
from collections.abc import Iterable, Iterator

from windstream.decode.filing import file_bufr
from windstream.formats.options import ReadOptions
from windstream.formats.reading.document import Item
from windstream.formats.wmo.identity import with_stations
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport

SOURCE = "inmet-wis2"
_WIGOS_ID = re.compile(r"\d+-\d+-\d+-")


def recognise(start: bytes) -> bool:
    """Whether a file begins with a BUFR message."""
    return start.startswith(b"BUFR") and start[7:8] in (b"\x03", b"\x04")


def read(file: io.BufferedIOBase, options: ReadOptions) -> Iterator[Item]:
    """The stations and reports of each message."""
    messages = _messages(file)
    reports = (report for data in messages for report in file_bufr(data, SOURCE, options.fetched_at, {}))
    return with_stations(under_given_station(reports, options))


def under_given_station(reports: Iterable[RawReport], options: ReadOptions) -> Iterator[RawReport]:
    """A message names its station by WIGOS id alone. `--station` says which code that is."""
    first_id = None
    for report in reports:
        if options.station and _WIGOS_ID.match(report.station):
            first_id = first_id or report.station
            if report.station != first_id:
                raise WindstreamError("it has several stations, so --station cannot name them: leave it out")
            report = report._replace(station=options.station)
        yield report


def _messages(file: io.BufferedIOBase) -> Iterator[bytes]:
    while (start := file.read(8)).strip():
        length = int.from_bytes(start[4:7])
        message = start + file.read(max(0, length - len(start)))
        if not recognise(start) or len(message) != length:
            raise WindstreamError("a BUFR message is cut off or damaged")
        yield message
