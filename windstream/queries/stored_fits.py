"""The fits that the fitter last stored."""

from collections.abc import Collection
from datetime import datetime
from typing import Annotated, cast

from windstream.extremes.fit import FitSummaryJson
from windstream.extremes.station import LEAST_YEARS
from windstream.model.replies import TypedDict, noted
from windstream.store import fits, regional_fits
from windstream.store.database import Connection

LEAST_DECISIVE_FITS = 20  # fewer are tried on too few years to see a handful of 10-year gusts
_FAVOURED_ELSEWHERE = "regional"  # by the backtest of southern Brazil: docs/regional-method.md


class Favoured(TypedDict):
    method: Annotated[str, noted("br-mis or regional.")]
    fits: Annotated[int, noted("In the fitter's backtest of this archive, on odd and even years.")]
    scores_ms: Annotated[dict[str, float], noted("By method. Empty if the fits are too few to decide.")]
    summary: str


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


def favoured(connection: Connection) -> Favoured:
    """The better of BR-MIS and the regional method on this archive, or elsewhere if this one is too small to say."""
    scores = regional_fits.scores(connection)
    count = scores[0][1] if scores else 0
    if count < LEAST_DECISIVE_FITS:
        summary = (
            "This archive is too small for a backtest to decide. That of southern Brazil favours regional."
        )
        return {"method": _FAVOURED_ELSEWHERE, "fits": count, "scores_ms": {}, "summary": summary}
    (best, _, best_ms), (_, _, other_ms) = scores
    return {
        "method": best,
        "fits": count,
        "scores_ms": {method: score_ms for method, _, score_ms in scores},
        "summary": f"The backtest of this archive favours {best}, with a score of {best_ms:.2f} against "
        f"{other_ms:.2f} m/s in {count} fits.",
    }


def best_mixed(connection: Connection, stations: Collection[str]) -> dict[str, StoredFit]:
    """The fit that says how rare a gust is at each of these stations.

    The regional fit replaces BR-MIS where the station has donors and the backtest favours it. Any other method
    was chosen in the settings, and stays.
    """
    mixed = {station: by_type["mixed"] for station, by_type in latest(connection, stations).items()}
    by_default = [
        station for station, fit in mixed.items() if fit["method"] == "br-mis" and fit["years"] >= LEAST_YEARS
    ]
    regional = regional_fits.mixed(connection, by_default) if by_default else {}
    if regional and favoured(connection)["method"] == "regional":
        return mixed | cast(dict[str, StoredFit], regional)
    return mixed
