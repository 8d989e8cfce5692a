"""Note which edition of a station's year a portal file is, and which rows it holds."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from windstream.formats.reading.document import Document, Item
from windstream.model.editions import PORTAL, Edition, row_checksum, year_of
from windstream.model.reports import UNREADABLE, RawReport

_END_DATE = re.compile(r"_\d\d-\d\d-\d{4}_A_(\d\d)-(\d\d)-(\d{4})")


def noting_editions(items: Iterable[Item], document: Document) -> Iterator[Item]:
    """Pass the items on, and then add an edition to the log for each station and year of the portal's rows.

    It ends on the date in the file's name. If the file was renamed, it ends at its last row.
    """
    checksums: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    last_times: dict[tuple[str, int], datetime] = {}
    for item in items:
        if isinstance(item, RawReport) and item.source == PORTAL and item.format != UNREADABLE:
            key = year_of(item)
            checksums[key].append(row_checksum(item.body))
            if item.time >= last_times.get(key, item.time):
                last_times[key] = item.time
        yield item
    named_end = _named_end(document.name)
    for (station, year), last_time in last_times.items():
        if document.options.wants(station):
            ends_at = named_end if named_end and named_end.year == year else last_time
            document.options.log.editions.append(Edition.of(station, ends_at, checksums[station, year]))


def _named_end(name: str) -> datetime | None:
    """The last hour of a file named like INMET_CO_DF_A001_BRASILIA_01-01-2014_A_30-11-2014.CSV."""
    end = _END_DATE.search(name.upper())
    try:
        return datetime(int(end[3]), int(end[2]), int(end[1]), 23, tzinfo=UTC) if end else None
    except ValueError:
        return None
