"""What neighbours saw around an event. Only their station-level results are read, so the order of judging is free."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from windstream.model.events import Event, Witness
from windstream.model.observations import Weather
from windstream.quality.gusts import OPEN_TERRAIN_GUST_FACTOR, REPORTABLE_EXCESS_MS, STRONG_GUST_MS
from windstream.store import neighbours, spans
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span, joined, within
from windstream.storms import NEIGHBOUR_RADIUS_KM, NEIGHBOUR_WINDOW_S
from windstream.storms.climate import CLIMATE_MONTHS, month_of, month_start, usual_peak_ms
from windstream.storms.spatial import MOST_WITNESSES, REGION_RADIUS_KM, REGION_WINDOW_S

WINDOW = timedelta(seconds=REGION_WINDOW_S)
_ASKED_AT_ONCE = 16  # of each event's neighbours: in a dense network, the nearest are enough
_OWN_VERDICT = "coalesce(events.own_judgement ->> 0, events.verdict)"


def around(connection: Connection, events: Sequence[Event]) -> list[list[Witness]]:
    """For each event, the neighbours that reported around its time, the nearest first.

    These are all the close ones, and as many of the region's as the spatial check can use.
    """
    if not events:
        return []
    near = neighbours.within(connection, {event.station for event in events}, REGION_RADIUS_KM)
    unasked = [near[event.station] for event in events]
    found: list[list[Witness]] = [[] for _ in events]
    while any(unasked):
        pairs = [
            (number, other) for number, others in enumerate(unasked) for other in others[:_ASKED_AT_ONCE]
        ]
        times = [(other.station, events[number].time) for number, other in pairs]
        for place, gust_ms, thunder, gust_3h_ms in _observed(connection, times):
            number, other = pairs[place]
            if other.distance_km <= NEIGHBOUR_RADIUS_KM or (gust_3h_ms and not _are_enough(found[number])):
                seen = Witness(*other[:2], gust_ms, thunder, gust_3h_ms, None, other.height_difference_m)
                found[number].append(seen)
        for number, each in enumerate(found):
            rest = unasked[number][_ASKED_AT_ONCE:]
            is_done = rest and rest[0].distance_km > NEIGHBOUR_RADIUS_KM and _are_enough(each)
            unasked[number] = [] if is_done else rest
    wanted = [(seen.station, event.time) for event, each in zip(events, found, strict=True) for seen in each]
    usual_ms = iter(usual_peaks_ms(connection, wanted))
    return [[seen._replace(usual_peak_ms=next(usual_ms)) for seen in each] for each in found]


def usual_peaks_ms(connection: Connection, wanted: Sequence[tuple[str, datetime]]) -> list[float | None]:
    """The usual monthly peak of each station at each time, from the events that the station itself believes."""
    if not wanted:
        return []
    months = {(station, month_of(time)) for station, time in wanted}
    years = [
        Span(station, month_start(month - CLIMATE_MONTHS), month_start(month)) for station, month in months
    ]
    rows = connection.execute(
        f"""SELECT span.station, monthly.* FROM {SPANS}, LATERAL (
                SELECT date_trunc('month', report_time, 'UTC'), max(gust_ms) FROM events
                WHERE {within("events", "report_time")} AND {_OWN_VERDICT} <> 'suspect' GROUP BY 1) AS monthly""",
        spans.parameters(joined(years, timedelta(0))),
        binary=True,
    )
    peaks_ms: defaultdict[str, dict[int, float]] = defaultdict(dict)
    for station, start, gust_ms in rows:
        peaks_ms[station][month_of(start)] = gust_ms
    return [usual_peak_ms(peaks_ms[station], time) for station, time in wanted]


def _are_enough(found: Sequence[Witness]) -> bool:
    return sum(bool(seen.gust_3h_ms) for seen in found) >= MOST_WITNESSES


def _observed(
    connection: Connection, times: Sequence[tuple[str, datetime]]
) -> Iterable[tuple[int, float | None, bool, float | None]]:
    """For each station and time that has reports: its index, and the gusts and thunder of a Witness."""
    if not times:
        return []
    return connection.execute(
        f"""SELECT number - 1, seen.* FROM {SPANS}, LATERAL (
                SELECT round(max(measured_ms) FILTER (WHERE trusted AND close)::numeric, 2)::float8,
                       coalesce(bool_or(thunder AND close), false),
                       round(max(gust_ms) FILTER (WHERE trusted)::numeric, 2)::float8
                FROM (SELECT time BETWEEN span.first_time + %(margin)s AND span.last_time - %(margin)s AS close,
                             weather & {Weather.THUNDER:d} > 0 AS thunder,
                             greatest(speed_ms, gust_ms, peak_ms) AS measured_ms,
                             coalesce(greatest(gust_ms, peak_ms), least(speed_ms * {OPEN_TERRAIN_GUST_FACTOR},
                                      speed_ms + {REPORTABLE_EXCESS_MS})) AS gust_ms,
                             usable AND (greatest(speed_ms * {OPEN_TERRAIN_GUST_FACTOR}, gust_ms, peak_ms)
                                             < {STRONG_GUST_MS}
                                         OR (SELECT {_OWN_VERDICT} FROM events WHERE station = span.station
                                             AND report_time = observations.time) IS DISTINCT FROM 'suspect')
                                 AS trusted
                      FROM observations WHERE {within("observations")} OFFSET 0) AS reports
                HAVING count(*) > 0) AS seen
            ORDER BY number""",
        spans.parameters([Span(station, time - WINDOW, time + WINDOW) for station, time in times])
        | {"margin": WINDOW - timedelta(seconds=NEIGHBOUR_WINDOW_S)},
        binary=True,
    )
