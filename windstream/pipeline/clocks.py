"""Measure the clock skew of the stations in a live batch. It changes no report and no derived table."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from windstream.model.clocks import FEED_DELAY, LEAST_SKEW, LOOK_BACK, Delivery, steady_offset
from windstream.store import clock_skews
from windstream.store.clock_skews import Skew
from windstream.store.database import Connection
from windstream.store.spans import Span, joined

_REMEASURE_AFTER = timedelta(minutes=10)


def measure_clocks(connection: Connection, arrived: Sequence[Span], now: datetime) -> None:
    """Record each steady skew, and forget those that a report disproves. The caller holds the stations' locks."""
    known = clock_skews.load(connection)
    newest = {span.station: span.last for span in sorted(arrived, key=lambda span: span.last)}
    windows = [
        Span(station, time - LOOK_BACK, time + LOOK_BACK)
        for station, last in newest.items()
        if _needs_measuring(last - now, known.get(station), now)
        # Current reports count too: beside them, old ones are a backlog.
        for time in (last, now, now + _offset(known.get(station)))
    ]
    if not windows:
        return
    measured, cleared = [], []
    found = clock_skews.deliveries(connection, joined(windows, timedelta(0)), now - LOOK_BACK)
    for station, deliveries in found.items():
        last, offset = deliveries[-1], steady_offset(deliveries)
        if offset is not None and _is_skew(offset, last):
            may_be_delay = offset < timedelta(0) and not last.is_own
            measured.append(Skew(station, offset.total_seconds(), may_be_delay, last.fetched_at))
        elif station in known and (offset is not None or _disproves(last, known[station])):
            cleared.append(station)
    clock_skews.save(connection, measured, cleared)


def _offset(skew: Skew | None) -> timedelta:
    return timedelta(seconds=skew.offset_s if skew else 0)


def _needs_measuring(offset: timedelta, known: Skew | None, now: datetime) -> bool:
    if known is None:
        return abs(offset) >= LEAST_SKEW
    return abs(offset - _offset(known)) >= LEAST_SKEW / 2 or abs(now - known.measured_at) >= _REMEASURE_AFTER


def _is_skew(offset: timedelta, last: Delivery) -> bool:
    """No delay makes a report early. But public feeds are late by habit, those of hourly tables by hours."""
    if offset > timedelta(0) or last.is_own:
        return abs(offset) >= LEAST_SKEW
    return last.is_metar and -offset > FEED_DELAY


def _disproves(last: Delivery, skew: Skew) -> bool:
    """The report is on time by our clock, or in the future by the station's. A late one proves nothing."""
    return abs(last.offset) < LEAST_SKEW / 2 or last.offset > _offset(skew) + LEAST_SKEW
