"""The return levels of several stations pooled as one region."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from windstream import extremes
from windstream.analysis.exposure import eras
from windstream.analysis.fits import fits
from windstream.extremes import FitOptions
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.regional import fit_pool
from windstream.store.database import Connection


def pool(
    connection: Connection,
    stations: Sequence[str],
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
    *,
    sum_years: bool = False,
) -> list[Json]:
    """A fit for each storm type, with each member's own 50-year gust to show whether they belong together."""
    thunder = options.separation == "thunder"
    records, notes = {}, []
    for station in sorted(set(stations)):
        counted = fits.record(connection, station, end, thunder=thunder)
        if not counted.valid_hours:
            raise WindstreamError(f"{station} has no valid time to add to the pool")
        records[station], own_notes = eras.standardised(connection, station, counted, standardise)
        notes += [f"{station}: {note}" for note in own_notes]
    pooled = [each.as_json() for each in fit_pool(records, options, sum_years=sum_years)]
    design = replace(options, return_periods=(fits.DESIGN_YEARS,))
    alone = {station: extremes.fit_record(record, design) for station, record in records.items()}

    for place, fit in enumerate(pooled):
        members = [_member(station, own[place], fit) for station, own in alone.items()]
        fit |= {"stations": list(records), "standardised": standardise is not None, "members": members}
        fit["notes"] += [*notes, *_misfits(members, extremes.return_level(fit, fits.DESIGN_YEARS))]
    return pooled


def _member(station: str, own: extremes.Fit, pooled: Json) -> Json:
    speeds = own.levels[0]._asdict() if own.levels else dict.fromkeys(extremes.Level._fields)
    storms = sum(storm["station"] == station for storm in pooled["sample"])
    return (
        {"station": station, "years": own.years, "storms": storms}
        | speeds
        | {"return_period": fits.DESIGN_YEARS}
    )


def _misfits(members: list[Json], pooled_ms: float | None) -> list[str]:
    apart = [
        member["station"]
        for member in members
        if pooled_ms and member["gust_ms"] and not member["lower_ms"] <= pooled_ms <= member["upper_ms"]
    ]
    warning = (
        f"The pool's 50-year gust is outside the interval of {', '.join(apart)}: check climate and exposure."
    )
    return [warning] if apart else []
