"""NOAA's hourly cycle files: a date and time, then a report on the next line."""

from datetime import datetime

from windstream.formats.metar import stamped_text
from windstream.formats.options import ReadOptions
from windstream.formats.reading.document import Document, Item
from windstream.model.errors import WindstreamError


def read_reply(data: bytes, fetched_at: datetime) -> list[Item]:
    """The reports of a live reply, which is empty at the start of a cycle."""
    document = Document.of_bytes(data, ReadOptions(fetched_at))
    if document.head and not stamped_text.recognise(document):
        raise WindstreamError("the reply is not a cycle file")
    return list(stamped_text.read(document, "noaa"))
