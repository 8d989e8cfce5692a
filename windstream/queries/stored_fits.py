"""The fits that the fitter last stored."""

from collections.abc import Collection

from windstream.model.serialise import Json
from windstream.store import fits
from windstream.store.database import Connection


def latest(connection: Connection, stations: Collection[str] | None = None) -> dict[str, dict[str, Json]]:
    """The stored fits of these stations, or of all, by storm type. They have `made_at`, and no `sample`."""
    return {
        row["station"]: {fit["storm_type"]: fit | {"made_at": row["made_at"]} for fit in row["fits"]}
        for row in fits.present(connection, stations)
    }
