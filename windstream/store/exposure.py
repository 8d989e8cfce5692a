"""Edits of stations' dated metadata, which are only ever added."""

from dataclasses import asdict
from datetime import date, datetime
from typing import NamedTuple

from windstream.exposure import Era
from windstream.model.reports import storable
from windstream.model.serialise import to_json
from windstream.store.database import Connection


class Edit(NamedTuple):
    station: str
    first_day: date
    era: Era | None  # None removes the era that begins on that day
    who: str
    why: str
    decided_at: datetime


def lock(connection: Connection) -> None:
    """Serialise edits, as each starts from the result of the last. Readers are not blocked."""
    connection.execute("LOCK TABLE exposure_edits IN SHARE ROW EXCLUSIVE MODE")


def add(connection: Connection, edit: Edit) -> None:
    fields = edit.era and {
        name: storable(value) if isinstance(value, str) else value
        for name, value in asdict(edit.era).items()
        if name != "first_day"
    }
    connection.execute(
        "INSERT INTO exposure_edits (station, first_day, era, who, why, decided_at) VALUES (%s, %s, %s, %s, %s, %s)",
        [
            edit.station,
            edit.first_day,
            fields and to_json(fields),
            storable(edit.who),
            storable(edit.why),
            edit.decided_at,
        ],
    )


def edits(connection: Connection, station: str) -> list[Edit]:
    """The edits of a station and its aliases, oldest first."""
    rows = connection.execute(
        """SELECT first_day, era, who, why, decided_at FROM exposure_edits
           WHERE station IN (SELECT filed_ids(%s)) ORDER BY id""",
        [station],
    )
    return [Edit(station, day, fields and Era(day, **fields), *signature) for day, fields, *signature in rows]


def in_force(connection: Connection, station: str) -> dict[Era, Edit]:
    """A station's eras in order, each with the edit that made it so."""
    latest = {edit.first_day: edit for edit in edits(connection, station)}
    return {edit.era: edit for _, edit in sorted(latest.items()) if edit.era}
