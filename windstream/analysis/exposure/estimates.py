"""Estimates from a station's own observations: roughness, and top mean winds corrected for sampling."""

from collections.abc import Iterator, Sequence
from datetime import UTC, timedelta
from typing import cast

import numpy as np

from windstream import exposure
from windstream.analysis.exposure.options import RoughnessOptions
from windstream.analysis.exposure.replies import MeanMaximumJson, RoughnessJson
from windstream.analysis.record.screened_record import screen_station
from windstream.exposure import Era, MeanMaximum, Roughness, WindSector
from windstream.exposure.eras import require_sectors
from windstream.exposure.gustiness import LEAST_SPEED_MS, SAMPLE
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.model.series import Series
from windstream.model.times import DAY_S
from windstream.quality.usable import usable_series
from windstream.store import series as stored_series
from windstream.store import stations
from windstream.store.database import Connection
from windstream.store.exposure import in_force
from windstream.store.spans import Span


class UnknownExposureError(WindstreamError):
    def __init__(self, station: str, cause: Exception) -> None:
        super().__init__(f"cannot standardise {station}: {cause}; see `windstream exposure --help`")
        self.cause = str(cause)


def roughness(
    connection: Connection,
    station: str,
    sectors: int = RoughnessOptions.sectors,
    least_speed_ms: float = LEAST_SPEED_MS,
) -> list[RoughnessJson]:
    """A row for each era and sector. Time before the first era is an era of which nothing is known."""
    stations.require(connection, station)
    eras = list(in_force(connection, station))
    extent = stations.extent(connection, station)
    if extent and (not eras or extent[0].date() < eras[0].first_day):
        eras.insert(0, Era(extent[0].date()))
    found = measure_roughness(connection, station, eras, sectors, least_speed_ms)
    if not any(sector.samples for sector in found):
        raise WindstreamError(
            f"{station} has no gust factors: they need an automatic station that reports every gust, as METAR"
            f" and SYNOP do not, and steady winds of {least_speed_ms:g} m/s or more"
        )
    return [roughness_json(station, sector) for sector in found]


def roughness_json(station: str, sector: Roughness) -> RoughnessJson:
    return cast(RoughnessJson, {"station": station} | _rounded(sector._asdict(), 5))


def measure_roughness(
    connection: Connection,
    station: str,
    eras: Sequence[Era],
    sectors: int = RoughnessOptions.sectors,
    least_speed_ms: float = LEAST_SPEED_MS,
) -> list[Roughness]:
    require_sectors(sectors)
    samples = [exposure.gust_samples(part, least_speed_ms) for part in _screened_series(connection, station)]
    return exposure.roughness_by_sector(np.concatenate([np.empty(0, SAMPLE), *samples]), eras, sectors)


def mean_winds(
    connection: Connection,
    station: str,
    *,
    monthly: bool = False,
    standardise: bool = False,
    sectors: int = 1,
) -> list[MeanMaximumJson]:
    """The top mean wind of each year or month, and of each sector, corrected for disjunct sampling."""
    eras = list(in_force(connection, station)) if standardise else None
    months: dict[WindSector | None, list[MeanMaximum]] = {None: []}
    if sectors > 1:
        months = {each: [] for each in exposure.wind_sectors(_screened_series(connection, station), sectors)}
    for part in _screened_series(connection, station):
        try:
            for sector, found in months.items():
                found.extend(exposure.monthly_maxima(part, eras, sector))
        except WindstreamError as error:
            raise UnknownExposureError(station, error) from None

    def row(top: MeanMaximum, sector: WindSector | None) -> MeanMaximumJson:
        fields = top._asdict() | {
            "standardised": standardise,
            "direction_deg": None if sector is None else 360 * sector.place / sectors,
            "sector_frequency": None if sector is None else sector.frequency,
        }
        return cast(MeanMaximumJson, {"station": station} | _rounded(fields, 3))

    return [
        row(top, sector)
        for sector, found in months.items()
        for top in (found if monthly else exposure.yearly_maxima(found))
    ]


def _screened_series(connection: Connection, station: str) -> Iterator[Series]:
    """The usable values, a quarter at a time, less the excluded days and the reports of suspect gusts."""
    found = screen_station(connection, station)
    suspect_s = np.setdiff1d(found.peaks["time"], found.trusted_peaks["time"])
    quarters = np.unique(found.days["day"].astype("M8[D]").astype("M8[3M]"))
    for quarter in quarters:
        first, stop = (edge.astype("M8[s]").item().replace(tzinfo=UTC) for edge in (quarter, quarter + 1))
        span = Span(station, first, stop - timedelta(seconds=1))
        series = usable_series(stored_series.load(connection, [span]))
        series = series.take(
            np.flatnonzero(
                ~found.exclusions.of_means(series.time // DAY_S) & ~np.isin(series.time, suspect_s)
            )
        )
        series.direction_deg[found.exclusions.faulty(series.time // DAY_S, "directions")] = np.nan
        yield series


def _rounded(fields: Json, digits: int) -> Json:
    def rounded(value: object) -> object:
        if isinstance(value, tuple):
            return [rounded(each) for each in value]
        return round(value, digits) if isinstance(value, float) else value

    return {name: rounded(value) for name, value in fields.items()}
