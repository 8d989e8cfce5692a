"""The month of reports that give only a day: from `--month`, or else from a date in the file's name."""

import re
from datetime import UTC, datetime, timedelta

from windstream.formats.reading.document import Document
from windstream.model.errors import WindstreamError

_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_]?)(0[1-9]|1[0-2])\2([0-3]\d)(?:\d{2,6})?(?!\d)")
_MONTH_IN_NAME = re.compile(r"(?<![\d-])((?:19|20)\d\d)[-_](0[1-9]|1[0-2])(?![-_]?\d)")
_ASK_FOR_MONTH = "its reports give a day but no month: give --month, such as --month 2019-07"


class Calendar:
    """Gives each day of one file its date, as noon of that day."""

    def __init__(self, document: Document, usual_day: int | None) -> None:
        """`usual_day` is the day that most of the first bulletins have, if there are any."""
        given = document.options.month
        document.options.log.used.add("month")
        dates = set(_DATE_IN_NAME.findall(document.name))
        months = {(year, month) for year, _, month, _ in dates} | set(_MONTH_IN_NAME.findall(document.name))
        if not given and len(months) != 1:
            raise WindstreamError(_ASK_FOR_MONTH)
        year, month = given.split("-") if given else months.pop()
        self._first = datetime(int(year), int(month), 1, 12, tzinfo=UTC)
        self._named_day = None if given or len(dates) != 1 else self._in_month(int(dates.pop()[3]))
        self._usual_day = self._in_month(usual_day) if usual_day else None
        self._last_days: dict[str, int | None] = {}

    def of_bulletin(self, day: int) -> datetime | None:
        """The date of a bulletin. One day's file has some from adjacent days, even across a month's end."""
        if self._named_day:
            return _beside(self._named_day, day)
        date = _beside(self._usual_day, day)
        if date is None and self._in_month(day):
            self._usual_day = None  # this is more than one day's traffic
        return date or self._in_month(day)

    def of_report(self, day: int, sender: str) -> datetime | None:
        """The date of a report in a list, which must stay within one month. A sorted list is checked for that."""
        if self._named_day:  # other days may lie before or after it
            if date := _beside(self._named_day, day):
                return date
            raise WindstreamError(_ASK_FOR_MONTH)
        last = self._last_days.get(sender, day)
        if last and day == 1 and (self._first + timedelta(days=last)).day == 1:
            month = f"{self._first:%Y-%m}"
            raise WindstreamError(f"its reports run past the end of {month}: split it, and give each --month")
        self._last_days[sender] = day if last and day >= last else None  # None once seen out of order
        return self._in_month(day)

    def _in_month(self, day: int) -> datetime | None:
        date = self._first + timedelta(days=day - 1)
        return date if date.month == self._first.month else None


def _beside(anchor: datetime | None, day: int) -> datetime | None:
    dates = [anchor + timedelta(days=step) for step in (0, -1, 1, -2)] if anchor else []
    return next((date for date in dates if date.day == day), None)
