"""Sites, and the log of their edits."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime

from pydantic import TypeAdapter

from windstream.model.geometry import Box
from windstream.model.serialise import Json
from windstream.model.sites import Site
from windstream.model.stations import Station
from windstream.store.database import Connection, select

_CONTENT = TypeAdapter(Site)
_IN_BOX = "latitude BETWEEN south AND north AND longitude BETWEEN west AND east"

Edit = tuple[Site | None, Site | None]  # before and after; None if the site did not exist, or is removed


def apply(connection: Connection, edits: Sequence[Edit], who: str, why: str, now: datetime) -> None:
    """Write these changes, and log each one."""
    names = [next(site.name for site in edit if site) for edit in edits]
    removed = [name for name, (_, after) in zip(names, edits, strict=True) if after is None]
    connection.execute("DELETE FROM sites WHERE name = ANY(%s)", [removed])
    connection.cursor().executemany(
        """INSERT INTO sites VALUES (%s, %s, %s, %s, %s, %s, %s)
           ON CONFLICT (name) DO UPDATE SET (warning_ms, south, north, west, east, content) = (
               excluded.warning_ms, excluded.south, excluded.north, excluded.west, excluded.east, excluded.content)""",
        [(site.name, site.warning_ms, *site.box, _text(site)) for _, site in edits if site],
    )
    connection.cursor().executemany(
        "INSERT INTO site_edits (site, made_at, who, why, before, after) VALUES (%s, %s, %s, %s, %s, %s)",
        [(name, now, who, why, *map(_text, edit)) for name, edit in zip(names, edits, strict=True)],
    )


def find(connection: Connection, names: Collection[str] | None = None, *, lock: bool = False) -> list[Site]:
    """These sites, or all, by name. `lock` keeps others from changing them or their alerts until the commit."""
    if names is not None and not names:
        return []
    rows = connection.execute(
        f"""SELECT content::text FROM sites WHERE %(names)s::text[] IS NULL OR name = ANY(%(names)s)
            ORDER BY name {"FOR UPDATE" if lock else ""}""",
        {"names": None if names is None else list(names)},
    )
    return [_CONTENT.validate_json(content) for (content,) in rows]


def least_warning_ms(connection: Connection) -> float | None:
    """The lowest threshold of any site. None if there are no sites."""
    least_ms: float | None = connection.execute("SELECT min(warning_ms) FROM sites").fetchall()[0][0]
    return least_ms


def near_gusts(connection: Connection, gusts_ms: Mapping[str, float]) -> set[str]:
    """The sites whose box holds one of these stations, and whose threshold its gust reaches."""
    if not gusts_ms:
        return set()
    rows = connection.execute(
        f"""SELECT DISTINCT sites.name FROM unnest(%b::text[], %b::float8[]) AS gusts (id, gust_ms)
            JOIN stations USING (id) JOIN sites ON {_IN_BOX} AND warning_ms <= gust_ms""",
        [list(gusts_ms), list(gusts_ms.values())],
    )
    return {name for (name,) in rows}


def alerting_near(connection: Connection, stations: Collection[str], kinds: Sequence[str]) -> set[str]:
    """The sites with an open alert of these kinds whose box holds one of these stations."""
    rows = connection.execute(
        f"""SELECT name FROM sites WHERE name IN (SELECT site FROM alerts WHERE firing AND kind = ANY(%s))
            AND EXISTS (SELECT FROM stations WHERE id = ANY(%b) AND {_IN_BOX})""",
        [list(kinds), list(stations)],
    )
    return {name for (name,) in rows}


def stations_in(connection: Connection, box: Box) -> list[Station]:
    """The id, name and position of each station in a box."""
    rows = connection.execute(
        """SELECT id, name, latitude, longitude FROM stations
           WHERE latitude BETWEEN %s AND %s AND longitude BETWEEN %s AND %s
             AND NOT EXISTS (SELECT FROM aliases WHERE alias = id)""",
        box,
    )
    return [Station(id_, name=name, latitude=north, longitude=east) for id_, name, north, east in rows]


def edits(connection: Connection, site: str | None, after: int | None, limit: int) -> list[Json]:
    """The newest first."""
    return select(
        connection,
        """SELECT * FROM site_edits WHERE (%(site)s::text IS NULL OR site = %(site)s)
           AND (%(after)s::bigint IS NULL OR id < %(after)s) ORDER BY id DESC LIMIT %(limit)s""",
        {"site": site, "after": after, "limit": limit},
    )


def edited_after(connection: Connection, edit_id: int) -> dict[str, int]:
    """The sites that have been added, changed or removed since an edit, each with its last edit's id."""
    query = "SELECT site, max(id) FROM site_edits WHERE id > %s GROUP BY site"
    return dict(connection.execute(query, [edit_id]).fetchall())


def _text(site: Site | None) -> str | None:
    return None if site is None else _CONTENT.dump_json(site).decode()
