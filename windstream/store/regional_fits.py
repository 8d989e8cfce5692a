"""What the fitter's network step reads and writes: stations' top storms, their regional fits, and the backtest."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from windstream.model.serialise import Json, Row, to_json
from windstream.store.database import Connection
from windstream.store.digests import digest
from windstream.store.fits import without_samples


class RegionalRefit(NamedTuple):
    station: str
    digest: int  # of its own samples, and of its neighbours' with where they lie
    fits: Sequence[Row]
    trials: Json  # of the backtest, by method


def spanning(connection: Connection, years: float, stations: Collection[str] | None = None) -> list[str]:
    """The stations, of these or of all, that have reported for about so many years or more."""
    rows = connection.execute(
        """SELECT station FROM extents WHERE last_time::date - first_time::date >= 360 * %(years)s
           AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[])) ORDER BY station""",
        {"years": years, "stations": None if stations is None else list(stations)},
    )
    return [station for (station,) in rows]


def save_samples(connection: Connection, samples: Mapping[str, str | None]) -> None:
    """Each is JSON. None removes the samples of a station whose record is too short."""
    if not samples:
        return
    gone = [station for station, own in samples.items() if own is None]
    connection.execute("DELETE FROM storm_samples WHERE station = ANY(%b)", [gone])
    connection.cursor().executemany(
        """INSERT INTO storm_samples (station, digest, samples) VALUES (%s, %s, %s)
           ON CONFLICT (station) DO UPDATE SET (digest, samples) = (excluded.digest, excluded.samples)
           WHERE storm_samples.digest <> excluded.digest""",
        [(station, digest(text), text) for station, text in samples.items() if text is not None],
    )


def sample_digests(connection: Connection, stations: Collection[str]) -> dict[str, int]:
    query = "SELECT station, digest FROM storm_samples WHERE station = ANY(%b)"
    return dict(connection.execute(query, [list(stations)]).fetchall())


def sampled(connection: Connection) -> dict[str, tuple[Any, ...]]:
    """For each station that has samples: their digest, and its latitude, longitude and altitude."""
    query = """SELECT station, digest, latitude, longitude, altitude_m
               FROM storm_samples JOIN stations ON id = station ORDER BY station"""
    return {row[0]: row[1:] for row in connection.execute(query, binary=True)}


def samples(connection: Connection, stations: Collection[str]) -> dict[str, tuple[int, list[Json]]]:
    """Each with its digest."""
    query = "SELECT station, digest, samples FROM storm_samples WHERE station = ANY(%b)"
    return {station: (hashed, own) for station, hashed, own in connection.execute(query, [list(stations)])}


def whole_samples(connection: Connection, stations: Collection[str]) -> dict[str, Json]:
    """As `samples`, without the backtest's halves."""
    query = "SELECT station, samples -> 0 FROM storm_samples WHERE station = ANY(%b)"
    return dict(connection.execute(query, [list(stations)]).fetchall())


def with_digest(connection: Connection, station: str, wanted: int) -> list[Json] | None:
    query = "SELECT fits FROM regional_fits WHERE station = %s AND digest = %s"
    row = connection.execute(query, [station, wanted]).fetchone()
    return row[0] if row else None


def digests(connection: Connection) -> dict[str, int]:
    return dict(connection.execute("SELECT station, digest FROM regional_fits").fetchall())


def replace(
    connection: Connection, gone: Collection[str], refits: Sequence[RegionalRefit], now: datetime
) -> None:
    stations = [*gone, *(refit.station for refit in refits)]
    connection.execute("DELETE FROM regional_fits WHERE station = ANY(%b)", [stations])
    connection.cursor().executemany(
        "INSERT INTO regional_fits (station, made_at, digest, fits, trials) VALUES (%s, %s, %s, %s, %s)",
        [
            (each.station, now, each.digest, without_samples(each.fits), to_json(each.trials))
            for each in refits
        ],
    )


def trials(connection: Connection) -> list[Json]:
    return [own for (own,) in connection.execute("SELECT trials FROM regional_fits ORDER BY station")]


def mixed(connection: Connection, stations: Collection[str]) -> dict[str, Json]:
    """The regional mixed fits of those stations that have donors."""
    query = """SELECT station, made_at, fits -> -1 FROM regional_fits
               WHERE station = ANY(%b) AND json_array_length(fits -> -1 -> 'donors') > 0"""
    return {
        id_: fit | {"made_at": made_at} for id_, made_at, fit in connection.execute(query, [list(stations)])
    }


def save_scores(connection: Connection, scores: Mapping[str, Row]) -> None:
    connection.execute("DELETE FROM backtest_scores")
    connection.cursor().executemany(
        "INSERT INTO backtest_scores (method, fits, score_ms) VALUES (%s, %s, %s)",
        [(method, score["fits"], score["score_ms"]) for method, score in scores.items() if score["fits"]],
    )


def scores(connection: Connection) -> list[tuple[str, int, float]]:
    """Each method with its number of fits and its score, the best first."""
    return connection.execute(
        "SELECT method, fits, score_ms FROM backtest_scores ORDER BY score_ms, method"
    ).fetchall()
