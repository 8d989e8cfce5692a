"""Join ids into one station, and part them. The archive is left as it is, and the pipeline derives the rest again."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from windstream.model.aliases import AliasEdit, resolve_links
from windstream.model.reports import storable
from windstream.model.stations import Station
from windstream.store import aliases, pending, stale, stations
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold

_FACTS = [name for name in stations.FACTS if name != "network"]


def register(connection: Connection, described: Sequence[Station]) -> None:
    """Register what a feed or file says of stations, and learn the aliases that it gives."""
    links = sorted(
        {
            (storable(alias), storable(station.id))
            for station in described
            for alias in station.aliases or ()
            if alias != station.id
        }
    )
    if new := _unknown(connection, links):
        hold(connection, Lock.ALIASES)
    stations.register(connection, described)
    if new:
        connection.cursor().executemany("INSERT INTO alias_links VALUES (%s, %s) ON CONFLICT DO NOTHING", new)
        _apply(connection)
    _lend_facts(connection, aliases.stations_of(connection, [station.id for station in described]))


def edit(connection: Connection, edits: Iterable[AliasEdit]) -> None:
    """Record operators' edits, and queue what they change."""
    hold(connection, Lock.ALIASES)
    connection.cursor().executemany(
        "INSERT INTO alias_edits VALUES (%s, %s, %s, %s, %s) ON CONFLICT DO NOTHING",
        [(e.alias, e.station, storable(e.who), storable(e.why), e.decided_at) for e in edits],
    )
    _apply(connection)


def _unknown(connection: Connection, links: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    if not links:
        return []
    query = "SELECT * FROM unnest(%b::text[], %b::text[]) EXCEPT SELECT alias, station FROM alias_links"
    return connection.execute(query, [list(column) for column in zip(*links, strict=True)]).fetchall()


def _apply(connection: Connection) -> None:
    """Bring the table of aliases in line with the links and edits. The caller holds the aliases lock."""
    before = aliases.in_force(connection)
    after = resolve_links(aliases.links(connection), aliases.edits(connection))
    moved = sorted(id_ for id_ in before.keys() | after.keys() if before.get(id_) != after.get(id_))
    if not moved:
        return
    hold(connection, Lock.POSITIONS)
    joined = {id_: after[id_] for id_ in moved if id_ in after}
    ends = {mapping.get(id_, id_) for id_ in moved for mapping in (before, after)}
    stations.revisit_around(connection, ends)
    lenders = _take_back_facts(connection, moved)
    connection.execute("DELETE FROM aliases WHERE alias = ANY(%b)", [moved])
    connection.cursor().executemany("INSERT INTO aliases (alias, station) VALUES (%s, %s)", joined.items())
    stations.register(connection, map(Station, set(joined.values())))
    _lend_facts(connection, {id_: station for id_, station in after.items() if station in lenders} | joined)

    reporting = stations.filed_among(connection, moved)
    for id_ in reporting:
        _move_reports(connection, id_, before.get(id_, id_), after.get(id_, id_))
    stations.revisit_around(connection, ends)
    # An id with no reports may still have overrides or eras.
    stale.mark_stations(connection, stations.filed_among(connection, ends))


def _move_reports(connection: Connection, id_: str, old: str, new: str) -> None:
    """Have the pipeline take an id's observations from one station and give them to another."""
    connection.execute("INSERT INTO extents (station) VALUES (%s) ON CONFLICT DO NOTHING", [new])
    network = stations.find(connection, [id_])[id_].network
    stations.register(connection, [Station(new, network)])
    pending.add_moved(connection, id_, old, new)
    # The station that loses the id must not be called silent for it.
    connection.execute(
        """WITH gone AS (DELETE FROM heard WHERE station = %(old)s AND EXISTS (
                             SELECT FROM reports WHERE station = %(id)s AND time = heard.last_time)
                         RETURNING last_time)
           INSERT INTO heard SELECT %(new)s, last_time FROM gone
           ON CONFLICT (station) DO UPDATE SET last_time = greatest(heard.last_time, excluded.last_time)""",
        {"id": id_, "old": old, "new": new},
    )


def _lend_facts(connection: Connection, station_of: Mapping[str, str]) -> None:
    """Fill in what is unknown of each station from its alias's description, and note what was taken."""
    known = stations.find(connection, {*station_of, *station_of.values()}) if station_of else {}
    for alias, id_ in sorted(station_of.items()):
        if alias not in known:
            continue
        offered, held = known[alias]._asdict(), known[id_]._asdict()
        if lent := {
            name: offered[name] for name in _FACTS if held[name] is None and offered[name] is not None
        }:
            known[id_] = known[id_]._replace(**lent)
            stations.register(connection, [known[id_]])
            connection.execute("UPDATE aliases SET lent = lent || %s WHERE alias = %s", [list(lent), alias])


def _take_back_facts(connection: Connection, leaving: Collection[str]) -> set[str]:
    """Blank what stations took from these aliases, unless it has been set since. Return those stations."""
    rows = connection.execute(
        "SELECT alias, station, lent FROM aliases WHERE alias = ANY(%b) AND lent <> '{}'", [list(leaving)]
    ).fetchall()
    for alias, station, lent in rows:
        blanked = ", ".join(f"{name} = nullif(kept.{name}, gone.{name})" for name in _FACTS if name in lent)
        connection.execute(
            f"UPDATE stations AS kept SET {blanked} FROM stations AS gone WHERE kept.id = %s AND gone.id = %s",
            [station, alias],
        )
    return {station for _, station, _ in rows}
