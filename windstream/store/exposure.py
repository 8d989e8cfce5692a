"""Edits of stations' dated metadata, which are only ever added."""

from datetime import date, datetime
from typing import Any, NamedTuple

from windstream.exposure import Era
from windstream.exposure.landcover.footprints import Fetch
from windstream.exposure.landcover.survey import CoverMap, FoundClass, LandCover
from windstream.model.reports import storable
from windstream.model.serialise import Json, to_json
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
        name: _stored(value) for name, value in vars(edit.era).items() if name != "first_day"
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
    return [Edit(station, day, fields and _era(day, fields), *signature) for day, fields, *signature in rows]


def in_force(connection: Connection, station: str) -> dict[Era, Edit]:
    """A station's eras in order, each with the edit that made it so."""
    latest = {edit.first_day: edit for edit in edits(connection, station)}
    return {edit.era: edit for _, edit in sorted(latest.items()) if edit.era}


def _stored(value: Any) -> Any:
    """A value as JSON. A named tuple keeps its fields' names, so that fields can be added later."""
    if isinstance(value, LandCover) or hasattr(value, "_asdict"):
        fields = vars(value) if isinstance(value, LandCover) else value._asdict()
        return {name: _stored(each) for name, each in fields.items()}
    if isinstance(value, tuple):
        return [_stored(each) for each in value]
    return storable(value) if isinstance(value, str) else value


def _era(first_day: date, fields: Json) -> Era:
    if cover := fields.get("land_cover"):
        parts = {
            name: tuple(kind(**_with_tuples(each)) for each in cover[name])
            for name, kind in (("fetches", Fetch), ("classes", FoundClass), ("maps", CoverMap))
        }
        fields = fields | {"land_cover": LandCover(**cover | parts)}
    return Era(first_day, **fields)


def _with_tuples(fields: Json) -> Json:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
