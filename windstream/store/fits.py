"""Each station's current fits, and their history."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.model.serialise import Json, Row, to_json
from windstream.store.database import Connection, select


class Refit(NamedTuple):
    station: str
    digest: int  # of all that it depends on
    excluded: Sequence[Row]
    fits: Sequence[Row]  # one for each storm type


def digests(connection: Connection, stations: Collection[str]) -> dict[str, int]:
    query = "SELECT station, digest FROM fits WHERE station = ANY(%b)"
    return dict(connection.execute(query, [list(stations)]).fetchall())


def with_other_options(connection: Connection, options: Json, stations: Collection[str] | None) -> list[str]:
    """The stations, of these or of all, whose present fits were made with other options."""
    rows = connection.execute(
        """SELECT station FROM fits WHERE options <> %(options)s::jsonb
           AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]))""",
        {"options": to_json(options), "stations": None if stations is None else list(stations)},
    )
    return [station for (station,) in rows]


def save(connection: Connection, refits: Sequence[Refit], options: Json, now: datetime) -> None:
    """Make these the present fits. A station's history begins with its first fit that has return levels."""
    if not refits:
        return
    shared = {"now": now, "options": to_json(options), "stations": [refit.station for refit in refits]}
    connection.execute(
        """INSERT INTO fits (station, made_at, digest, options, fits)
           SELECT station, %(now)s, digest, %(options)s::jsonb, fits::json
           FROM unnest(%(stations)b::text[], %(digests)b::bigint[], %(fits)b::text[]) AS new (station, digest, fits)
           ON CONFLICT (station) DO UPDATE SET (made_at, digest, options, fits)
               = (excluded.made_at, excluded.digest, excluded.options, excluded.fits)""",
        shared
        | {"digests": [refit.digest for refit in refits], "fits": [_summary(refit) for refit in refits]},
    )
    query = "SELECT DISTINCT station FROM fit_history WHERE station = ANY(%(stations)b)"
    begun = {station for (station,) in connection.execute(query, shared)}
    connection.cursor().executemany(
        "INSERT INTO fit_history (station, made_at, options, excluded, fits) VALUES (%s, %s, %s, %s, %s)",
        [
            (refit.station, now, shared["options"], to_json(refit.excluded), to_json(refit.fits))
            for refit in refits
            if refit.station in begun or any(fit["levels"] for fit in refit.fits)
        ],
    )


def forget(connection: Connection, stations: Collection[str]) -> None:
    """Delete all that the fitter derived for ids that have become aliases. Their history stays."""
    for table in ("fits", "days", "periods", "storm_samples", "regional_fits") if stations else ():
        connection.execute(f"DELETE FROM {table} WHERE station = ANY(%b)", [list(stations)])


def present(connection: Connection, stations: Collection[str] | None) -> list[Json]:
    return select(
        connection,
        """SELECT station, made_at, fits FROM fits
           WHERE %(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]) ORDER BY station""",
        {"stations": None if stations is None else list(stations)},
    )


def history(connection: Connection, station: str, limit: int) -> list[Json]:
    """The latest first."""
    query = """SELECT station, made_at, options, excluded, fits FROM fit_history
               WHERE station IN (SELECT filed_ids(%s)) ORDER BY id DESC LIMIT %s"""
    return select(connection, query, [station, limit])


def _summary(refit: Refit) -> str:
    return to_json([{name: value for name, value in fit.items() if name != "sample"} for fit in refit.fits])
