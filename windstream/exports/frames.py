"""The archive as pandas frames."""

from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from windstream.exports.columns import Type
from windstream.exports.tables import Subject, read_table
from windstream.model import extras
from windstream.model.times import parse_time
from windstream.settings import load_settings
from windstream.store import extracts
from windstream.store.opening import open_database

if TYPE_CHECKING:
    from pandas import DataFrame


def observations_frame(
    station: str, start: date | str | None = None, end: date | str | None = None
) -> "DataFrame":
    """A station's current observations, oldest first, with the columns of `windstream export`.

    `start` and `end` are dates, datetimes or ISO 8601 text, in UTC unless they say otherwise. Both are
    included, and an `end` with no time of day means all of that day. Values that failed a check are kept:
    see the `quality` and `flags` columns. The database is the one that the `windstream` command would use.
    """
    return _frame("observations", station, start, end)


def events_frame(station: str, start: date | str | None = None, end: date | str | None = None) -> "DataFrame":
    """A station's gust events, in m/s, and their verdicts. The arguments are those of `observations_frame`."""
    return _frame("events", station, start, end)


def _frame(subject: Subject, station: str, start: date | str | None, end: date | str | None) -> "DataFrame":
    pandas = extras.require("pandas", "this export")
    scope = extracts.Scope(
        [station.strip().upper()],
        None if start is None else parse_time(str(start)),
        None if end is None else parse_time(str(end), end_of_day=True),
    )
    with open_database(load_settings()) as database, extracts.snapshot(database) as connection:
        table = read_table(connection, subject, scope)
        batches = list(table.batches)

    frame: DataFrame = pandas.DataFrame()
    for column in table.columns:
        values = column.in_words(np.concatenate([batch.pop(column.name) for batch in batches]))
        if column.type is Type.TIME:
            values = pandas.to_datetime(values, utc=True)
        elif column.type is Type.CHOICE:
            values = pandas.Categorical(values, list(column.meanings.values()))
        elif column.type in (Type.TEXT, Type.FLAGS):
            values = pandas.Series(values, dtype=str)
        frame[column.name] = values
    return frame
