"""The station catalogue."""

import math
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from windstream.model.errors import NotFoundError
from windstream.model.reports import RawReport, storable
from windstream.model.serialise import Json
from windstream.model.stations import Station, network_of
from windstream.model.time_zones import find_time_zone
from windstream.store import aliases, neighbours, pending_verdicts, stale, storms
from windstream.store.database import Connection, select
from windstream.store.locks import Lock, hold
from windstream.storms.spatial import REGION_RADIUS_KM

FACTS = tuple(name for name in Station._fields if name not in ("id", "aliases"))
_COLUMNS = ", ".join(("id", *FACTS))
_ALIASES = "ARRAY(SELECT alias FROM aliases WHERE aliases.station = stations.id ORDER BY alias)"
_IS_MAIN = "NOT EXISTS (SELECT FROM aliases WHERE alias = {})"
_GIVEN = f"""unnest(%b::text[], %b::text[], %b::text[], %b::text[], %b::text[],
                    %b::float8[], %b::float8[], %b::float8[], %b::text[], %b::boolean[],
                    %b::text[]) AS given ({_COLUMNS})"""

# The unaccent extension is not in every build of PostgreSQL.
_ACCENTED = "".join(
    letter for letter in map(chr, range(0xC0, 0x180)) if unicodedata.normalize("NFD", letter)[0].isascii()
)
_PLAIN = "".join(unicodedata.normalize("NFD", letter)[0] for letter in _ACCENTED)
_FOLDED = "lower(translate({}, %(accented)s, %(plain)s))"


def register(connection: Connection, described: Iterable[Station], *, overwrite: bool = False) -> None:
    """Add stations, and fill in what is unknown about old ones. Only `overwrite` changes what is known.

    Aliases are ignored: `joining.register` also learns those.
    """
    offers = [_cleaned(station) for station in described]
    if not offers or not _changes(connection, offers, overwrite):
        return
    hold(connection, Lock.POSITIONS)
    changes = _changes(connection, offers, overwrite)
    if not changes:
        return
    moved = [new.id for old, new in changes if _site(old) != _site(new)]
    were_near = _compared_with(connection, moved)
    stale.mark_around(connection, moved)
    updates = ", ".join(f"{name} = excluded.{name}" for name in FACTS)
    connection.execute(
        f"INSERT INTO stations ({_COLUMNS}) SELECT * FROM {_GIVEN} ON CONFLICT (id) DO UPDATE SET {updates}",
        [[getattr(new, name) for _, new in changes] for name in ("id", *FACTS)],
    )
    pending_verdicts.add_stations(connection, were_near | _compared_with(connection, moved))
    storms.queue_stations(connection, moved)
    stale.mark_around(connection, moved)
    if reclassed := [new.id for old, new in changes if bool(old.doubtful_site) != bool(new.doubtful_site)]:
        stale.mark_stations(connection, reclassed)


def register_ids(connection: Connection, reports: Collection[RawReport]) -> None:
    """Make sure that the station of each report exists, ready to be locked."""
    known = connection.execute(
        "SELECT station FROM extents WHERE station = ANY(%b)", [[r.station for r in reports]]
    )
    seen = {station for (station,) in known}
    if new := sorted(Station(r.station, network_of(r)) for r in reports if r.station not in seen):
        register(connection, new)
        query = "INSERT INTO extents (station) SELECT unnest(%b::text[]) ON CONFLICT DO NOTHING"
        connection.execute(query, [[station.id for station in new]])


def find(connection: Connection, ids: Collection[str]) -> dict[str, Station]:
    """Each of these ids' own description, with the aliases in force."""
    rows = connection.execute(f"SELECT {_COLUMNS}, {_ALIASES} FROM stations WHERE id = ANY(%b)", [list(ids)])
    return {row[0]: Station(*row[:-1])._replace(aliases=tuple(row[-1]) or None) for row in rows}


def require(connection: Connection, station_id: str) -> Station:
    """The station that an id or an alias stands for."""
    main_id = aliases.main_id(connection, station_id)
    station = find(connection, [storable(main_id)]).get(main_id)
    if station is None:
        raise NotFoundError(f"there is no station {station_id!r}: `windstream stations` lists them")
    return station


def with_reports(connection: Connection) -> list[str]:
    query = f"SELECT station FROM extents WHERE {_IS_MAIN.format('extents.station')} ORDER BY station"
    return [station for (station,) in connection.execute(query)]


def filed_among(connection: Connection, ids: Collection[str]) -> list[str]:
    """Those of the ids that have reports, under themselves or under an alias."""
    query = "SELECT station FROM extents WHERE station = ANY(%b) ORDER BY station"
    return [station for (station,) in connection.execute(query, [list(ids)])]


def listing(
    connection: Connection,
    search: str = "",
    reporting_only: bool = False,
    after: str = "",
    limit: int | None = None,
) -> list[Json]:
    """Stations by id, with the times of their first and last observation. The search ignores case and accents."""
    described = _FOLDED.format(f"concat_ws(' ', id, name, state, array_to_string({_ALIASES}, ' '))")
    wanted = _FOLDED.format("%(search)s")
    return select(
        connection,
        f"""SELECT {_COLUMNS}, {_ALIASES} AS aliases, first_time, last_time
            FROM stations LEFT JOIN extents ON extents.station = id
            WHERE id > %(after)s AND {_IS_MAIN.format("id")} AND (last_time IS NOT NULL OR NOT %(reporting)s)
              AND (%(search)s = '' OR strpos({described}, {wanted}) > 0)
            ORDER BY id LIMIT %(limit)s""",
        {
            "search": unicodedata.normalize("NFC", storable(search).strip()),
            "reporting": reporting_only,
            "after": after,
            "limit": limit,
            "accented": _ACCENTED,
            "plain": _PLAIN,
        },
    )


def extent(connection: Connection, station: str) -> tuple[datetime, datetime] | None:
    """The times of a station's first and last observation."""
    query = "SELECT first_time, last_time FROM extents WHERE station = %s AND last_time IS NOT NULL"
    return connection.execute(query, [station]).fetchone()


def _cleaned(station: Station) -> Station:
    """Drop what a feed's description has that cannot be so, such as a latitude of 999."""
    latitude, longitude = station.latitude, station.longitude
    on_earth = (
        latitude is not None and longitude is not None and abs(latitude) <= 90 and abs(longitude) <= 180
    )
    has_altitude = station.altitude_m is not None and math.isfinite(station.altitude_m)
    texts: Json = {
        name: storable(value) for name, value in station._asdict().items() if isinstance(value, str)
    }
    texts["time_zone"] = station.time_zone if find_time_zone(station.time_zone or "") else None
    return station._replace(
        **texts,
        aliases=None,
        latitude=float(latitude or 0) if on_earth else None,
        longitude=float(longitude or 0) if on_earth else None,
        altitude_m=float(station.altitude_m or 0) if has_altitude else None,
    )


def _changes(
    connection: Connection, offers: Sequence[Station], overwrite: bool
) -> list[tuple[Station, Station]]:
    """Each station that the offers change: as it is, and as it will be."""
    stored = find(connection, {offer.id for offer in offers})
    merged = dict(stored)
    for offer in offers:
        held = merged.get(offer.id, offer)
        pairs = zip(offer, held, strict=True) if overwrite else zip(held, offer, strict=True)
        merged[offer.id] = Station._make(second if first is None else first for first, second in pairs)
    return [
        (stored.get(id_, Station(id_)), new) for id_, new in sorted(merged.items()) if new != stored.get(id_)
    ]


def revisit_around(connection: Connection, ids: Collection[str]) -> None:
    """Queue the verdicts, storms and regional results that depend on where these stations now are."""
    storms.queue_stations(connection, ids)
    pending_verdicts.add_stations(connection, _compared_with(connection, ids))
    stale.mark_around(connection, ids)


def _site(station: Station) -> tuple[float | None, ...]:
    return station.latitude, station.longitude, station.altitude_m


def _compared_with(connection: Connection, moved: Collection[str]) -> set[str]:
    """The stations whose verdicts a move can change: the moved ones that have reported, and their neighbours."""
    rows = connection.execute("SELECT station FROM extents WHERE station = ANY(%b)", [list(moved)])
    near = neighbours.within(connection, [station for (station,) in rows], REGION_RADIUS_KM)
    return {*near, *(other.station for others in near.values() for other in others)}
