"""Dates and times of day in tables, as their sources spell them and as spreadsheets respell them."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from windstream.formats.options import DATE_ORDERS
from windstream.model.errors import WindstreamError

NO_TIME = "the row has no readable date and time"

_MONTH_NAMES = (
    "jan|ene", "feb|fev", "mar", "apr|abr", "may|mai", "jun", "jul", "aug|ago", "sep|set", "oct|out", "nov",
    "dec|dez|dic",
)  # fmt: skip
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split("|")}
_DATES = [
    re.compile(pattern + r"(?:(?:t|,?\s+|_)(?P<clock>.*)|z)?")
    for pattern in (
        r"(?P<year>\d{4})[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)",
        r"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.](?P<year>\d{4}|\d\d)",
        r"(?P<first>\d\d?)(?P<second>\d\d)(?P<year>(?:19|20)\d\d)",  # no month is 19 or 20, so not yyyymmdd
        r"(?P<day>\d\d?)(?: de |[-/. ]+)(?P<name>[a-zç]{3,9})(?: de |[-/., ]+)(?P<year>\d{4}|\d\d)",
        r"(?P<name>[a-zç]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
] + [re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:[t ]?(?P<clock>\d.*))?")]
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:h]?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,]\d+)?)?|h)?"
    r"\s*(?:(?P<half>[ap])\.?(?: ?m\.?)?)?\s*(?P<utc>z|utc|gmt)?"
    r"\s*(?:(?P<sign>[+-])(?P<offset_hours>\d\d|(?<=[ct].)\d):?(?P<offset_minutes>\d\d)?)?"
)
_USUAL_STAMP = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_YEARS = range(1900, 2100)
_LAST_TWO_DIGIT_YEAR = 49  # as Excel has it


def parse_stamp(text: str, order: str | None = None) -> datetime:
    """A date with its time of day, in UTC unless it gives an offset. Anything else is a ValueError."""
    if _USUAL_STAMP.fullmatch(text):
        try:  # ten times as quick
            return _checked(datetime.fromisoformat(text + "+00:00"))
        except ValueError:
            pass
    day, clock = _split(text, order)
    if clock is None:
        raise ValueError(f"{text!r} has no time of day")
    return _checked(day + clock)


def stamp_or_none(text: object, order: str | None = None) -> datetime | None:
    """As `parse_stamp`, for a value that may be absent or spoilt."""
    try:
        return parse_stamp(text, order) if isinstance(text, str) else None
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def parse_day(text: str, order: str | None = None) -> datetime:
    """The start of a date's day."""
    return _split(text, order)[0]


@lru_cache(maxsize=4096)
def parse_clock(text: str) -> timedelta:
    """The time since midnight UTC: 0100 UTC, 01:00, 1:00 AM, 100, 1, or a fraction of a day."""
    text = text.strip().lower().lstrip("'")
    text = re.sub(r"^(1899-12-3\d|1900-01-01)[t ]|(?<=\d)[.,]0$", "", text)  # left by Excel and pandas
    if re.fullmatch(r"0?[.,]\d{3,}|0?[.,]\d?5", text):
        return _whole_minutes(text)
    match = _CLOCK.fullmatch(" ".join(text.split()))
    if not match:
        raise ValueError(f"{text!r} is not a time of day")
    hour, minute, second = int(match["hour"]), int(match["minute"] or 0), int(match["second"] or 0)
    if minute > 59 or second > 59 or (hour, minute) > (12 if match["half"] else 24, 59 * (hour < 24)):
        raise ValueError(f"{text!r} is not a time of day")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    offset = timedelta(hours=int(match["offset_hours"] or 0), minutes=int(match["offset_minutes"] or 0))
    return timedelta(hours=hour, minutes=minute, seconds=second) + (
        offset if match["sign"] == "-" else -offset
    )


def is_date(text: str) -> bool:
    """Whether text is a date in either order, with or without a time of day."""
    return any(_day_or_none(text, order) for order in DATE_ORDERS)


def has_clock(text: str) -> bool:
    """Whether a date comes with a time of day. A whole serial number of Excel's does not."""
    return not re.fullmatch(r"\s*\d{5}\s*", text) and any(stamp_or_none(text, order) for order in DATE_ORDERS)


def states_zone(text: str) -> bool:
    """Whether a time of day, alone or after its date, ends in Z, UTC or an offset."""
    text = " ".join(text.split()).lower().lstrip("'")
    date = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    clock = _CLOCK.fullmatch((date["clock"] or "") if date else text)
    return bool(clock and (clock["utc"] or clock["sign"]))


def needs_order(text: str) -> bool:
    """Whether a date is spelled with day and month as numbers before the year."""
    return any(pattern.fullmatch(" ".join(text.split()).lower()) for pattern in _DATES[1:3])


def settle_order(dates: Iterable[tuple[str, int | None]], usual: str | None = None) -> str:
    """Whether day or month comes first, from dates and the day of the month that each is known to be.

    `usual` is the order of the layout's own spelling. It holds unless the other runs day by day.
    """
    readings: dict[str, list[datetime]] = {order: [] for order in DATE_ORDERS}
    votes = dict.fromkeys(DATE_ORDERS, 0)
    example = None
    for text, known_day in dict.fromkeys(dates):
        days = {order: day for order in DATE_ORDERS if (day := _day_or_none(text, order))}
        fitting = [order for order, day in days.items() if known_day in (None, day.day)]
        if len(fitting) == 1:
            votes[fitting[0]] += 1
        elif len(set(days.values())) > 1:
            example = example or text
        for order, day in days.items():
            readings[order].append(day)
    likelier, other = sorted(DATE_ORDERS, key=lambda order: -votes[order])
    if votes[likelier] > 4 * votes[other] or not (example or votes[other]):
        return likelier
    steps = {o: sum(abs(b - a).days == 1 for a, b in pairwise(days)) for o, days in readings.items()}
    if usual and not votes[other] and steps[usual] == max(steps.values()):
        return usual
    doubt = (
        f"{example.strip()!r} may have the day or the month first" if example else "dates come in both orders"
    )
    raise WindstreamError(f"{doubt}: give --date-order dmy or --date-order mdy")


def _day_or_none(text: str, order: str) -> datetime | None:
    try:
        return parse_day(text, order)
    except ValueError:
        return None


def _split(text: str, order: str | None) -> tuple[datetime, timedelta | None]:
    text = " ".join(text.split()).lower().lstrip("'")
    if serial := re.fullmatch(r"([2-6]\d{4})([.,]\d+)?", text):  # Excel's count of days
        return _EXCEL_EPOCH + timedelta(days=int(serial[1])), _whole_minutes(serial[2] or "0")
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if not match:
        raise ValueError(f"{text!r} is not a date")
    parts = match.groupdict()
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        if order is None and first != second and max(first, second) <= 12:
            raise ValueError(f"{text!r} may have the day or the month first")
        day, month = (first, second) if order == "dmy" or (not order and first > 12) else (second, first)
    else:
        day = int(parts["day"])
        month = _MONTHS.get(parts["name"][:3], 0) if "name" in parts else int(parts["month"])
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year <= _LAST_TWO_DIGIT_YEAR else 1900
    clock = parse_clock(parts["clock"]) if parts["clock"] else None
    return _checked(datetime(year, month, day, tzinfo=UTC)), clock


def _whole_minutes(fraction_of_day: str) -> timedelta:
    return timedelta(minutes=round(float(fraction_of_day.replace(",", ".")) * 24 * 60))


def _checked(time: datetime) -> datetime:
    if time.year not in _YEARS:
        raise ValueError(f"{time.year} is not a year of observations")
    return time
