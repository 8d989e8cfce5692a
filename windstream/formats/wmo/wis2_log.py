"""Saved WIS2 notifications: one, an array, or one a line, bare or as the `payload` of an MQTT message."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from windstream.decode.filing import file_bufr
from windstream.formats.reading.document import Document, Item
from windstream.formats.wmo.bufr import SOURCE, under_given_station
from windstream.formats.wmo.identity import with_stations
from windstream.formats.wmo.wis2 import read_notification
from windstream.model.errors import UnreadableReportError
from windstream.model.reports import RawReport, unreadable


def recognise(document: Document) -> bool:
    """Whether this is JSON with a notification's `data_id`."""
    return document.is_json_with("data_id")


def read(document: Document) -> Iterator[Item]:
    """The reports that the notifications carry. Links are not followed."""
    fetched_at = document.options.fetched_at
    reports = (report for record in document.json_records() for report in _reports(record, fetched_at))
    return with_stations(under_given_station(reports, document.options))


def _reports(record: Any, fetched_at: datetime) -> list[RawReport]:
    text = json.dumps(record.get("payload", record) if isinstance(record, dict) else record)
    try:
        content = read_notification(text.encode()).content
    except UnreadableReportError as error:
        return [unreadable(text, str(error), SOURCE, fetched_at)]
    if content is None:
        return [unreadable(text, "a WIS2 notification with no sound data inline", SOURCE, fetched_at)]
    return file_bufr(content, SOURCE, fetched_at, {})
