"""The fits that the fitter last stored."""

from collections.abc import Collection
from datetime import datetime

from windstream.extremes.fit import FitSummaryJson
from windstream.store import fits
from windstream.store.database import Connection


class StoredFit(FitSummaryJson):
    station: str
    standardised: bool
    made_at: datetime


def latest(
    connection: Connection, stations: Collection[str] | None = None
) -> dict[str, dict[str, StoredFit]]:
    """The stored fits of these stations, or of all, by storm type."""
    return {
        row["station"]: {fit["storm_type"]: fit | {"made_at": row["made_at"]} for fit in row["fits"]}
        for row in fits.present(connection, stations)
    }
