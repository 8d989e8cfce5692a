"""INMET's row for an hour appears empty, and is filled later.

The archive ignores text that it already has. If it kept the placeholder, a later blanking of the whole row would
not be seen as a withdrawal.
"""

from datetime import datetime, timedelta

from windstream.collect.replies import Items
from windstream.decode import decode_report
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import MEASUREMENTS
from windstream.model.reports import RawReport
from windstream.model.stations import Station

PLACEHOLDER_AGE = timedelta(days=1)


class Placeholders:
    """Distinguishes a row that is not yet filled, which is dropped, from one that was blanked later."""

    def __init__(self) -> None:
        self._filled: set[tuple[str, datetime]] = set()

    def leave_out(self, items: Items, now: datetime) -> Items:
        self._filled = {(station, time) for station, time in self._filled if now - time < PLACEHOLDER_AGE}
        young = [item for item in items if isinstance(item, RawReport) and now - item.time < PLACEHOLDER_AGE]
        self._filled |= {(row.station, row.time) for row in young if not _is_empty(row)}
        waiting: set[RawReport | Station] = {
            row for row in young if (row.station, row.time) not in self._filled
        }
        return [item for item in items if item not in waiting]


def _is_empty(row: RawReport) -> bool:
    try:
        observation = decode_report(row)
    except UnreadableReportError:
        return False
    return all(getattr(observation, name) is None for name in MEASUREMENTS)
