"""Each station's current fits, and their history."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.extremes.station import LEAST_YEARS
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
    """Make these the present fits."""
    if not refits:
        return
    shared = {"now": now, "options": to_json(options), "stations": [refit.station for refit in refits]}
    connection.execute(
        """INSERT INTO fits (station, made_at, digest, options, fits, whole)
           SELECT station, %(now)s, digest, %(options)s::jsonb, fits::json, whole::json
           FROM unnest(%(stations)b::text[], %(digests)b::bigint[], %(fits)b::text[], %(whole)b::text[])
               AS new (station, digest, fits, whole)
           ON CONFLICT (station) DO UPDATE SET (made_at, digest, options, fits, whole)
               = (excluded.made_at, excluded.digest, excluded.options, excluded.fits, excluded.whole)""",
        shared
        | {
            "digests": [refit.digest for refit in refits],
            "fits": [without_samples(refit.fits) for refit in refits],
            "whole": [
                to_json(refit.fits) if refit.fits[-1]["years"] >= LEAST_YEARS else None for refit in refits
            ],
        },
    )


def whole(connection: Connection, station: str) -> tuple[Json, list[Json]] | None:
    """The options of a station's own fits, and those fits with their samples. None for a short record."""
    query = "SELECT options, whole FROM fits WHERE station = %s AND whole IS NOT NULL"
    return connection.execute(query, [station]).fetchone()


def add_to_history(connection: Connection, refits: Sequence[Refit], options: Json, now: datetime) -> None:
    connection.cursor().executemany(
        "INSERT INTO fit_history (station, made_at, options, excluded, fits) VALUES (%s, %s, %s, %s, %s)",
        [
            (refit.station, now, to_json(options), to_json(refit.excluded), to_json(refit.fits))
            for refit in refits
        ],
    )


def last_in_history(connection: Connection, stations: Collection[str]) -> dict[str, list[Json]]:
    query = """SELECT wanted, fits FROM unnest(%b::text[]) AS wanted,
               LATERAL (SELECT fits FROM fit_history WHERE station = wanted ORDER BY id DESC LIMIT 1) AS last"""
    return dict(connection.execute(query, [list(stations)]).fetchall())


def forget(connection: Connection, stations: Collection[str]) -> None:
    """Delete all that the fitter derived for ids that have become aliases. Their history stays.

    The network step then removes their regional fits, and takes them out of the backtest.
    """
    for table in ("fits", "days", "periods", "health", "storm_samples") if stations else ():
        connection.execute(f"DELETE FROM {table} WHERE station = ANY(%b)", [list(stations)])


def present(connection: Connection, stations: Collection[str] | None) -> list[Json]:
    """The fits by the configured method. If that is regional, `fits` has only each station's fallback."""
    return select(
        connection,
        """SELECT own.station, coalesce(regional.made_at, own.made_at) AS made_at,
                  coalesce(regional.fits, own.fits) AS fits
           FROM fits AS own LEFT JOIN regional_fits AS regional
               ON regional.station = own.station AND own.options ->> 'method' = 'regional'
           WHERE %(stations)b::text[] IS NULL OR own.station = ANY(%(stations)b::text[]) ORDER BY own.station""",
        {"stations": None if stations is None else list(stations)},
    )


def history(connection: Connection, station: str, limit: int) -> list[Json]:
    """The latest first."""
    query = """SELECT station, made_at, options, excluded, fits FROM fit_history
               WHERE station IN (SELECT filed_ids(%s)) ORDER BY id DESC LIMIT %s"""
    return select(connection, query, [station, limit])


def without_samples(fits: Sequence[Row]) -> str:
    return to_json([{name: value for name, value in fit.items() if name != "sample"} for fit in fits])
