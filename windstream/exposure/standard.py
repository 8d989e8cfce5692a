"""A record's gusts as they would have been at 10 m over open ground. What is not known is refused."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date
from functools import cache
from typing import NamedTuple

from windstream.exposure.eras import Era, era_on, in_order, sector_of
from windstream.exposure.landcover.sectors import sector_exposures
from windstream.exposure.roughness import Roughness
from windstream.exposure.terrain import Factors
from windstream.model.errors import WindstreamError
from windstream.model.record import Record


class Standardised(NamedTuple):
    """A record whose gusts are converted to 10 m over open terrain."""

    record: Record
    notes: tuple[str, ...]  # what was done, to be shown with any result


def standardise_by_terrain(record: Record, eras: Iterable[Era]) -> Standardised:
    """Multiply each gust by the factor of its era's height and its sector's terrain (Vallis equation 6.4).

    An era with land cover has that in place of terrain categories.
    """

    def factors(era: Era, year: int) -> list[float]:
        return [each.gust for each in known_factors(era)]

    eras = list(eras)
    grounds = {"land cover" if era.land_cover else "terrain category" for era in eras if era.factors}
    return _standardise(
        record, eras, factors, f"height and {' or '.join(sorted(grounds)) or 'terrain category'}"
    )


def standardise_by_gustiness(
    record: Record, eras: Iterable[Era], sectors: Sequence[Roughness]
) -> Standardised:
    """Multiply each gust by what `roughness_by_sector` found for its era, sector and year (Masters Appendix B)."""

    def factors(era: Era, year: int) -> list[float | None]:
        own = [sector for sector in sectors if sector.first_day == era.first_day]
        unmeasured = [sector for sector in own if sector.reason]
        if 2 * len(unmeasured) > len(own) or not own:
            best = max(unmeasured, key=lambda sector: sector.samples, default=None)
            raise WindstreamError(
                f"in the era from {era.first_day}, gust factors give the roughness of only"
                f" {len(own) - len(unmeasured)} of {len(own)} sectors" + (f": {best.reason}" if best else "")
            )
        return [sector.multiplier_in(year) for sector in own]

    return _standardise(record, eras, factors, "measured gustiness")


def known_era(ordered: Sequence[Era], day: date) -> Era:
    era = era_on(ordered, day)
    if era is None:
        begins = f"its metadata begins on {ordered[0].first_day}" if ordered else "it has no metadata"
        raise WindstreamError(f"its exposure on {day} is unknown, as {begins}")
    return era


def known_factors(era: Era) -> tuple[Factors, ...]:
    if factors := era.factors:
        return factors
    if era.land_cover and era.height_m:
        lacking = [sector for sector in sector_exposures(era.land_cover, era.height_m) if sector.reason]
        directions = ", ".join(f"{sector.direction_deg:g}°" for sector in lacking)
        reasons = ", or ".join(sorted({str(sector.reason) for sector in lacking}))
        raise WindstreamError(f"the land cover gives no factor for {directions}: {reasons}")
    raise WindstreamError(f"the era from {era.first_day} has no {'terrain' if era.height_m else 'height'}")


def _standardise(
    record: Record, eras: Iterable[Era], factors: Callable[[Era, int], Sequence[float | None]], basis: str
) -> Standardised:
    ordered, factors = in_order(eras), cache(factors)
    if not ordered:
        raise WindstreamError("it has no metadata")
    peaks, used, unplaced_ms, assumed_m = [], [], [], set()
    for peak in record.peaks:
        day = peak.time.astimezone(UTC).date()
        era = known_era(ordered, day)
        by_sector = factors(era, day.year)
        if era.height_assumed:
            assumed_m.add(era.height_m)
        factor = by_sector[0] if len(set(by_sector)) == 1 else None
        if peak.direction_deg is not None:
            factor = by_sector[sector_of(peak.direction_deg, len(by_sector))]
        if factor is None:
            factor = max(filter(None, by_sector))
            unplaced_ms.append(peak.gust_ms)
        used.append(factor)
        peaks.append(peak._replace(gust_ms=round(peak.gust_ms * factor, 2)))

    extent = f", with factors from {min(used):.2f} to {max(used):.2f}" if used else ""
    notes = [f"Standardised to 10 m over open ground by {basis}{extent}."]
    notes += [f"The anemometer's height is assumed to be {height_m:g} m." for height_m in assumed_m]
    if unplaced_ms:
        notes.append(
            "Gusts with no direction, or from a sector with no factor, take their era's largest factor:"
            f" {len(unplaced_ms)}, measured at up to {max(unplaced_ms):.1f} m/s."
        )
    return Standardised(replace(record, peaks=tuple(peaks)), tuple(notes))
