"""Exposure from land cover: sampling it around a station, saving it in the station's eras, and describing it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import median

from windstream.analysis.exposure import eras, estimates
from windstream.analysis.exposure.colours import class_colours
from windstream.analysis.exposure.rasters import GeoTiff, UnreadableRasterError, WorldCover
from windstream.analysis.exposure.replies import ComparedLandCover, LandCoverJson, LandCoverSector
from windstream.exposure import Era
from windstream.exposure.eras import era_on
from windstream.exposure.landcover.legends import LEGENDS, ROUGHNESS_RANGE_M, CoverClass, Legend
from windstream.exposure.landcover.sectors import sector_exposures
from windstream.exposure.landcover.survey import FIRST_SYMBOL, SECTORS, LandCover, survey
from windstream.exposure.standard import known_factors
from windstream.exposure.terrain import STANDARD_HEIGHT_M, require_between
from windstream.formats.reading.number_table import MAX_BYTES
from windstream.formats.user.legend import read_legend
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.store import exposure, stations
from windstream.store.database import Connection

# A first era made from land cover starts before any record, so that history imported later is covered too.
EARLIEST_DAY = date(1900, 1, 1)
_OBSTACLES_M = 0.4  # a roughness length between those of shrubs and of a town


def find_legend(name: str) -> Legend:
    """One of LEGENDS, or the user's table at this path."""
    if name.lower() in LEGENDS:
        return LEGENDS[name.lower()]
    path = Path(name)
    if not path.is_file():
        raise WindstreamError(f"the legend {name!r} is neither a file nor one of {', '.join(LEGENDS)}")
    try:
        with path.open("rb") as file:
            classes = {
                code: CoverClass(*each) for code, each in read_legend(file.read(MAX_BYTES + 1)).items()
            }
        for code, each in classes.items():
            if each.roughness_m is not None:
                require_between(
                    f"the roughness in metres of class {code}", each.roughness_m, *ROUGHNESS_RANGE_M
                )
    except WindstreamError as error:
        raise WindstreamError(f"{path}: {error}") from None
    return Legend(path.name, classes)


def sample(station: Station, raster: GeoTiff | WorldCover, legend: Legend, model: str) -> LandCover:
    if station.latitude is None or station.longitude is None:
        raise WindstreamError(f"the position of {station.id} is unknown: `windstream stations set` gives it")
    try:
        cover = survey(raster.read, raster.name, legend, station.latitude, station.longitude, model)
    except UnreadableRasterError:
        raise
    except WindstreamError as error:
        raise UnreadableRasterError(f"cannot read {raster.name}: {error}") from None
    if all(each.roughness_m is None for each in cover.classes):
        found = ", ".join(each.name for each in cover.classes[:5])
        hint = ": check the setting landcover.worldcover_url" * isinstance(raster, WorldCover)
        raise WindstreamError(
            f"{raster.name} has no class of the legend {legend.name} around {station.id} ({found}){hint}"
        )
    return cover


def proposed_era(
    connection: Connection, station: str, cover: LandCover, height_m: float | None, first_day: date | None
) -> Era:
    """The era in force on that day, or else the latest, as it would be with this land cover."""
    before = era_on(list(exposure.in_force(connection, station)), first_day or date.max) or Era(EARLIEST_DAY)
    return _with_cover(replace(before, first_day=first_day or before.first_day), cover, height_m)


def save(
    connection: Connection,
    station: str,
    cover: LandCover,
    height_m: float | None,
    first_day: date | None,
    signature: eras.Signature,
    *,
    keep_terrain: bool = False,
) -> list[Era]:
    """Put the land cover in the era from `first_day`, or in every era that has no terrain. Gives those eras.

    Terrain categories that someone entered are replaced only from a `first_day`, and never with `keep_terrain`.
    """
    exposure.lock(connection)
    known = list(exposure.in_force(connection, station))
    if first_day:
        chosen = [replace(era_on(known, first_day) or Era(first_day), first_day=first_day)]
    else:
        extent = stations.extent(connection, station)
        is_uncovered = not known or (extent is not None and extent[0].date() < known[0].first_day)
        chosen = [Era(EARLIEST_DAY)] * is_uncovered + known
    if keep_terrain or not first_day:
        chosen = [era for era in chosen if not era.terrain]
    if not chosen:
        raise WindstreamError(f"{station} has terrain categories: to replace them, name it alone with --from")
    for era in chosen:
        if height_m and not first_day and not era.height_assumed and era.height_m not in (None, height_m):
            raise WindstreamError(
                f"the era from {era.first_day} has a height of {era.height_m:g} m: to change it, give --from"
            )
    saved = [_with_cover(era, cover, height_m) for era in chosen]
    for era in saved:
        known_factors(era)
        eras.store_era(connection, station, era, signature)
    return saved


def saved_land_cover(
    connection: Connection, station: str, day: date | None = None
) -> ComparedLandCover | None:
    """That of the latest era to have one, up to `day`, beside the roughness from that era's gust factors."""
    stations.require(connection, station)
    known = list(exposure.in_force(connection, station))
    covered = [era for era in known if era.land_cover and era.first_day <= (day or date.max)]
    if not covered:
        return None
    era = covered[-1]
    measured = estimates.measure_roughness(connection, station, known, SECTORS)
    own = [estimates.roughness_json(station, each) for each in measured if each.first_day == era.first_day]
    return {**describe(station, era), "first_day": era.first_day, "from_gust_factors": own}


def describe(station: str, era: Era) -> LandCoverJson:
    cover, height_m = era.land_cover, era.height_m or STANDARD_HEIGHT_M
    assert cover is not None
    is_assumed = era.height_assumed or era.height_m is None
    sectors: list[LandCoverSector] = [
        {
            "station": station,
            "source": cover.source,
            "legend": cover.legend,
            "model": cover.model,
            "height_m": height_m,
            "height_assumed": is_assumed,
            "direction_deg": sector.direction_deg,
            "local_roughness_m": _rounded(sector.local_roughness_m, 5),
            "mesoscale_roughness_m": _rounded(sector.mesoscale_roughness_m, 5),
            "mean_factor": round(sector.factors.mean, 3) if sector.factors else None,
            "gust_factor": round(sector.factors.gust, 3) if sector.factors else None,
            "reason": sector.reason,
            "local_coverage": round(sector.local_coverage, 3),
            "mesoscale_coverage": round(sector.mesoscale_coverage, 3),
            "classes": [
                {
                    "code": each.code,
                    "name": each.name,
                    "roughness_m": each.roughness_m,
                    "points": each.points[place],
                    "local_share": each.local_shares[place],
                    "mesoscale_share": each.mesoscale_shares[place],
                }
                for each in sorted(cover.classes, key=lambda each: -each.local_shares[place])
                if each.points[place]
            ],
        }
        for place, sector in enumerate(sector_exposures(cover, height_m))
    ]
    return {
        "latitude": cover.latitude,
        "longitude": cover.longitude,
        "sectors": sectors,
        "maps": [{"radius_m": each.radius_m, "rows": list(each.rows)} for each in cover.maps],
        "key": [
            {"symbol": chr(symbol), "name": each.name, "roughness_m": each.roughness_m, "colour": colour}
            for symbol, (each, colour) in enumerate(
                zip(cover.classes, class_colours(cover.classes), strict=True), ord(FIRST_SYMBOL)
            )
        ],
        "cautions": list(_cautions(cover, is_assumed)),
        "omissions": list(_omissions(cover)),
    }


def _with_cover(era: Era, cover: LandCover, height_m: float | None) -> Era:
    is_assumed = height_m is None and (era.height_m is None or era.height_assumed)
    height_m = height_m or era.height_m or STANDARD_HEIGHT_M
    return replace(era, terrain=(), land_cover=cover, height_m=height_m, height_assumed=is_assumed)


def _cautions(cover: LandCover, is_assumed: bool) -> Iterator[str]:
    """What may be wrong about the mast. The words are the same at every station."""
    if is_assumed:
        yield f"The anemometer's height is assumed to be {STANDARD_HEIGHT_M:g} m."
    if all(round(degrees, 2) == degrees for degrees in (cover.latitude, cover.longitude)):
        yield "The station's position has only two decimals, so the mast may be 500 m or more from it."
    nearest_m = [metres for fetch in cover.fetches if (metres := fetch.roughness_m[0])]
    if nearest_m and median(nearest_m) >= _OBSTACLES_M:
        yield (
            "The map puts the mast among trees or buildings."
            " If it stands in a clearing or on an airfield, the factors are too high."
        )


def _omissions(cover: LandCover) -> Iterator[str]:
    total = sum(sum(each.points) for each in cover.classes)
    for each in cover.classes:
        if each.roughness_m is None and any(each.points):
            yield (
                f"{each.name.capitalize()}: {sum(each.points)} of {total} points are left out, with up to"
                f" {max(each.local_shares):.0%} of a sector's local weight and"
                f" {max(each.mesoscale_shares):.0%} of its mesoscale weight."
            )


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
