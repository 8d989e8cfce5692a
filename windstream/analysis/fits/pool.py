"""The return levels of several stations pooled as one region."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from windstream import extremes
from windstream.analysis.fits import fits
from windstream.analysis.fits.records import Neighbourhood
from windstream.extremes import FitOptions
from windstream.model.errors import WindstreamError
from windstream.model.options import option
from windstream.model.replies import TypedDict, noted
from windstream.regional import fit_pool
from windstream.regional.pooling import PoolJson
from windstream.store.database import Connection


class PoolOptions(FitOptions):
    sum_years: Annotated[bool, option("Add the stations' years, however many storms they share.")] = False

    def ignored(self) -> dict[str, str]:
        ignored = super().ignored() | {"doubtful_site": "a pool has no class"}
        ignored.pop("storms_per_year", None)  # with any method, it sets how many storms are compared
        return ignored


class _Member(TypedDict):
    station: str
    years: float
    storms: Annotated[int, noted("In the pool's sample.")]
    return_period: float
    gust_ms: float | None
    lower_ms: float | None
    upper_ms: float | None


class PooledFitJson(PoolJson):
    stations: list[str]
    standardised: bool
    members: Annotated[list[_Member], noted("Each station's own 50-year gust.")]


def pool(
    connection: Connection,
    stations: Sequence[str],
    options: PoolOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> list[PooledFitJson]:
    """A fit for each storm type, with each member's own 50-year gust to show whether they belong together."""
    archive = fits.records_for(connection, options, end, standardise)
    records, notes = {}, []
    for station in sorted(set(stations)):
        if not archive.measured(station).valid_hours:
            raise WindstreamError(f"{station} has no valid time to add to the pool")
        records[station], own_notes = archive.of(station)
        notes += [f"{station}: {note}" for note in own_notes]
    around = archive.around(*records) if options.is_regional else Neighbourhood()
    notes += around.notes
    found = fit_pool(records, options, sum_years=options.sum_years, neighbours=archive.of_donors(around))
    pooled = [each.as_json() for each in found]
    design = replace(options, return_periods=(fits.DESIGN_YEARS,))
    alone = {
        station: extremes.fit_record(
            record, design, neighbours=archive.of_donors(fits.neighbourhood(archive, station, design))
        )
        for station, record in records.items()
    }

    def with_members(place: int, fit: PoolJson) -> PooledFitJson:
        members = {station: own[place] for station, own in alone.items()}
        return {
            **fit,
            "notes": [*fit["notes"], *notes, *_outlier_notes(members, fit)],
            "stations": list(records),
            "standardised": standardise is not None,
            "members": [_member(station, own, fit) for station, own in members.items()],
        }

    return [with_members(place, fit) for place, fit in enumerate(pooled)]


def _member(station: str, own: extremes.Fit, pooled: PoolJson) -> _Member:
    _, gust_ms, lower_ms, upper_ms = own.levels[0] if own.levels else (None, None, None, None)
    return {
        "station": station,
        "years": own.years,
        "storms": sum(storm["station"] == station for storm in pooled["sample"]),
        "return_period": fits.DESIGN_YEARS,
        "gust_ms": gust_ms,
        "lower_ms": lower_ms,
        "upper_ms": upper_ms,
    }


def _outlier_notes(members: Mapping[str, extremes.Fit], pooled: PoolJson) -> list[str]:
    pooled_ms = extremes.return_level(pooled, fits.DESIGN_YEARS)
    outliers = ", ".join(
        station
        for station, own in members.items()
        if pooled_ms and own.levels and not own.levels[0].lower_ms <= pooled_ms <= own.levels[0].upper_ms
    )
    note = f"The pool's 50-year gust is outside the interval of {outliers}: check climate and exposure."
    return [note] if outliers else []
