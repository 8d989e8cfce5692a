"""The reads behind listings of observations and events. Each is bounded, and follows an index."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from operator import itemgetter
from typing import TypeVar

from windstream.model.events import Verdict
from windstream.model.observations import Note
from windstream.model.serialise import Json, Row
from windstream.store import events, report_texts
from windstream.store.database import Connection, select
from windstream.store.events import StoredEvent

R = TypeVar("R", bound=Row)

_ROWS_PER_READ = 5000
_DECIDED = Note.SETTLED | Note.OPERATOR_ACCEPTED | Note.OPERATOR_CORRECTED | Note.OPERATOR_REJECTED
_IN_DOUBT = (
    f"notes & {_DECIDED | Note.DOUBTFUL:d} = {Note.DOUBTFUL:d}"  # as the index observations_in_doubt has it
)


@dataclass(frozen=True)
class Selection:
    """Which rows to list. Both ends are included."""

    station: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    limit: int = 1000
    newest_first: bool = False
    after: tuple[datetime, str] | None = None  # the report time and station of the previous page's last row

    def sql(self, time: str) -> tuple[str, str]:
        """The condition and the ordering for this time column, with the fields as named parameters."""
        beyond, direction = ("<", "DESC") if self.newest_first else (">", "ASC")
        next_page = (
            f"{time} {beyond}= %(after_time)s"  # lets the index start at the right place
            f" AND ({time}, station) {beyond} (%(after_time)s, %(after_station)s)"
        )
        conditions = {
            "station = %(station)s": self.station,
            f"{time} >= %(start)s": self.start,
            f"{time} <= %(end)s": self.end,
            next_page: self.after,
        }
        where = " AND ".join(condition for condition, value in conditions.items() if value is not None)
        return where or "true", f"{time} {direction}, station {direction}"

    def parameters(self) -> Json:
        after_time, after_station = self.after or (None, None)
        return vars(self) | {"after_time": after_time, "after_station": after_station}


def all_pages(read_page: Callable[[Selection], list[R]], selection: Selection, time: str) -> Iterator[R]:
    """Every selected row, whatever the limit. `time` names the field that the rows are ordered by."""
    selection = replace(selection, limit=_ROWS_PER_READ)
    while rows := read_page(selection):
        yield from rows
        selection = replace(selection, after=(rows[-1][time], rows[-1]["station"]))


def observations(connection: Connection, selection: Selection, *, in_doubt: bool = False) -> list[Json]:
    """Rows of the observations table, each with the `raw` text and `source` of its current report."""
    where, order = selection.sql("time")
    rows = select(
        connection,
        f"""SELECT * FROM observations WHERE {where} AND {_IN_DOUBT if in_doubt else "true"}
            ORDER BY {order} LIMIT %(limit)s""",
        selection.parameters(),
    )
    key = itemgetter("station", "time", "digest")
    texts = report_texts.find(connection, list(map(key, rows)))
    return [row | {"raw": text[0], "source": text[1]} for row in rows if (text := texts.get(key(row)))]


def gust_events(
    connection: Connection,
    selection: Selection,
    *,
    min_gust_ms: float = 0,
    verdicts: Collection[str] = tuple(Verdict),
    undecided: bool = False,
    strongest_first: bool = False,
) -> list[StoredEvent]:
    where, order = selection.sql("report_time")
    rows = connection.execute(
        f"""SELECT {events.COLUMNS} FROM events
            WHERE {where} AND gust_ms >= %(gust)s AND verdict = ANY(%(verdicts)s)
              AND NOT (%(undecided)s AND rule = 'operator')
            ORDER BY {"gust_ms DESC, " if strongest_first else ""}{order} LIMIT %(limit)s""",
        selection.parameters()
        | {"gust": min_gust_ms, "verdicts": list(map(str, verdicts)), "undecided": undecided},
    )
    return [events.stored_event(row) for row in rows]


def event_at(connection: Connection, station: str, time: datetime) -> StoredEvent | None:
    """The event of the report at this time, or else the one whose gust came at this time."""
    row = connection.execute(
        f"""SELECT {events.COLUMNS} FROM events
            WHERE station = %(station)s AND report_time BETWEEN %(time)s AND %(latest)s
              AND %(time)s IN (report_time, time) ORDER BY report_time LIMIT 1""",
        {"station": station, "time": time, "latest": time + timedelta(days=1)},
    ).fetchone()
    return events.stored_event(row) if row else None


def totals(connection: Connection) -> Json:
    return select(
        connection,
        """SELECT count(last_time) AS stations, min(first_time) AS first_time, max(last_time) AS last_time,
                  (SELECT count(*) FROM unreadable) AS unreadable,
                  pg_database_size(current_database()) AS size_bytes,
                  (SELECT extversion FROM pg_extension WHERE extname = 'timescaledb') AS timescaledb
           FROM extents""",
    )[0]
