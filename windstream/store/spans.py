"""Spans: a station and a time range, the unit of work for the pipeline and the fitter."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from windstream.model.serialise import Json

# A FROM item with the columns of Span, for the parameters that `parameters` gives.
SPANS = """unnest(%(stations)b::text[], %(firsts)b::timestamptz[], %(lasts)b::timestamptz[])
           WITH ORDINALITY AS span (station, first_time, last_time, number)"""
# SPANS, with a row for each `filed_id`: the station's own id, and each of its aliases.
FILED_SPANS = f"{SPANS} CROSS JOIN LATERAL filed_ids(span.station)"
_HYPERTABLES = ("reports", "observations")


class Span(NamedTuple):
    """Both ends are included."""

    station: str
    first: datetime
    last: datetime

    def widened(self, before: timedelta, after: timedelta) -> "Span":
        return Span(self.station, self.first - before, self.last + after)


def instants(keys: Iterable[tuple[str, datetime]]) -> list[Span]:
    """A span for each station and time, in order."""
    return [Span(station, time, time) for station, time in sorted(keys)]


def parameters(spans: Sequence[Span]) -> Json:
    """The parameters of SPANS, and the `earliest` and `latest` times, which let a hypertable skip chunks."""
    stations, firsts, lasts = (list(column) for column in zip(*spans, strict=True)) if spans else ([], [], [])
    return {
        "stations": stations,
        "firsts": firsts,
        "lasts": lasts,
        "earliest": min(firsts, default=None),
        "latest": max(lasts, default=None),
    }


def within(table: str, column: str = "time") -> str:
    """The condition that a table's row lies in the current row of SPANS."""
    inside = f"{table}.station = span.station AND {table}.{column} BETWEEN span.first_time AND span.last_time"
    # Elsewhere these bounds would only tempt the planner to use an index on time, across all stations.
    return (
        f"{inside} AND {table}.{column} BETWEEN %(earliest)s AND %(latest)s"
        if table in _HYPERTABLES
        else inside
    )


def filed_within(table: str) -> str:
    """Like `within`, for a table whose rows stay under the id that they came with. It needs FILED_SPANS."""
    return within(table).replace("span.station", "filed_id")


def joined(spans: Sequence[Span], gap: timedelta) -> list[Span]:
    """Sort the spans, and merge those of one station that lie within `gap` of each other."""
    result: list[Span] = []
    for span in sorted(spans):
        if result and result[-1].station == span.station and span.first - result[-1].last <= gap:
            result[-1] = result[-1]._replace(last=max(result[-1].last, span.last))
        else:
            result.append(span)
    return result
