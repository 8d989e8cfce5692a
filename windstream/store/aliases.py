"""Reads of the aliases. `joining.py` changes them, and the SQL functions `filed_ids` and `main_id` apply them."""

from collections.abc import Collection

from windstream.model.aliases import AliasEdit
from windstream.model.reports import storable
from windstream.store.database import Connection


def stations_of(connection: Connection, ids: Collection[str]) -> dict[str, str]:
    """The station of each of these ids that is an alias."""
    query = "SELECT alias, station FROM aliases WHERE alias = ANY(%b)"
    return dict(connection.execute(query, [list(map(storable, ids))]).fetchall())


def main_id(connection: Connection, id_: str) -> str:
    return stations_of(connection, [id_]).get(id_, id_)


def in_force(connection: Connection) -> dict[str, str]:
    return dict(connection.execute("SELECT alias, station FROM aliases ORDER BY alias").fetchall())


def links(connection: Connection) -> list[tuple[str, str]]:
    """Each alias and station that a file or list has paired, whether or not that is in force."""
    return connection.execute("SELECT alias, station FROM alias_links ORDER BY 1, 2").fetchall()


def edits(connection: Connection) -> list[AliasEdit]:
    query = "SELECT alias, station, who, why, decided_at FROM alias_edits ORDER BY decided_at, alias"
    return [AliasEdit(*row) for row in connection.execute(query)]
