"""A station's dated metadata: its eras, their edits, and standardising its record with them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import zip_longest
from typing import Any, NamedTuple, cast

from windstream.analysis.exposure.estimates import UnknownExposureError, measure_roughness
from windstream.analysis.exposure.replies import EraJson, EraSector, ExposureEdit, SignedEra
from windstream.exposure import (
    Era,
    Standardised,
    standardise_by_gustiness,
    standardise_by_terrain,
    terrain_category,
)
from windstream.exposure.eras import era_on
from windstream.exposure.landcover.footprints import LOCAL_M, MESOSCALE_M, effective_roughness_m
from windstream.model.errors import NotFoundError, WindstreamError
from windstream.model.record import Record
from windstream.store import exposure, stations
from windstream.store.database import Connection
from windstream.store.exposure import Edit

BASES = ("terrain", "gustiness")  # of standardising

_NEW_INSTRUMENT = {
    name: getattr(Era, name) for name in ("distance_constant_m", "gust_s", "recorder_s", "sample_s")
}


class Signature(NamedTuple):
    who: str
    why: str
    decided_at: datetime


def eras(connection: Connection, station: str) -> list[EraJson]:
    """A station's eras in order, each with the factors of its sectors."""
    stations.require(connection, station)
    edits = exposure.in_force(connection, station)
    return [_era_json(edits[era], era, following) for era, following in zip_longest(edits, list(edits)[1:])]


def history(connection: Connection, station: str) -> list[ExposureEdit]:
    """Every edit, the latest first."""
    stations.require(connection, station)
    return [
        {**_signed(edit), "action": "set" if edit.era else "remove"}
        for edit in reversed(exposure.edits(connection, station))
    ]


def set_era(
    connection: Connection, station: str, first_day: date, given: Mapping[str, Any], signature: Signature
) -> None:
    """Begin an era, or change one. The fields of Era that are not given stay as they were on that day.

    A change of anemometer resets the distance constant and what is known of the logger. Terrain
    categories replace land cover, and a height is no longer an assumed one.
    """
    exposure.lock(connection)
    before = era_on(list(exposure.in_force(connection, station)), first_day) or Era(first_day)
    if given.get("anemometer", before.anemometer) != before.anemometer:
        given = _NEW_INSTRUMENT | dict(given)
    if "terrain" in given:
        before = replace(before, land_cover=None)
    if "height_m" in given:
        before = replace(before, height_assumed=False)
    store_era(connection, station, replace(before, first_day=first_day, **given), signature)


def store_era(connection: Connection, station: str, era: Era, signature: Signature) -> None:
    """The caller holds `exposure.lock`."""
    _store_edit(connection, Edit(station, era.first_day, era, *signature))


def remove_era(connection: Connection, station: str, first_day: date, signature: Signature) -> None:
    """The era before it, if there is one, then covers its days."""
    stations.require(connection, station)
    exposure.lock(connection)
    if all(era.first_day != first_day for era in exposure.in_force(connection, station)):
        raise NotFoundError(f"no era of {station} begins on {first_day}")
    _store_edit(connection, Edit(station, first_day, None, *signature))


def standardised(connection: Connection, station: str, record: Record, basis: str | None) -> Standardised:
    """The record standardised on one of BASES, or as it is if there is no basis."""
    if basis is None:
        return Standardised(record, ())
    if basis not in BASES:
        raise WindstreamError(f"a record is standardised by {' or '.join(BASES)}, not {basis!r}")
    known = list(exposure.in_force(connection, station))
    sectors = measure_roughness(connection, station, known) if known and basis == "gustiness" else None
    try:
        if sectors is None:
            return standardise_by_terrain(record, known)
        return standardise_by_gustiness(record, known, sectors)
    except WindstreamError as error:
        raise UnknownExposureError(station, error) from None


def assumed_height_notes(connection: Connection, ids: Sequence[str]) -> tuple[str, ...]:
    """For a result from several standardised stations."""
    count = sum(any(era.height_assumed for era in exposure.in_force(connection, id_)) for id_ in ids)
    return (f"The anemometer's height is assumed at {count} of {len(ids)} stations.",) if count else ()


def _store_edit(connection: Connection, edit: Edit) -> None:
    stations.require(connection, edit.station)
    if not edit.who.strip() or not edit.why.strip():
        raise WindstreamError("an edit needs who made it and why")
    exposure.add(connection, edit)


def _signed(edit: Edit) -> SignedEra:
    fields = dict(vars(edit.era)) if edit.era else dict.fromkeys(vars(Era(edit.first_day)))
    signature = {name: getattr(edit, name) for name in Signature._fields}
    terrain = list(edit.era.terrain) if edit.era else []
    fields |= {"first_day": edit.first_day, "terrain": terrain}
    if cover := fields["land_cover"]:
        fields["land_cover"] = {"source": cover.source, "legend": cover.legend, "model": cover.model}
    return cast(SignedEra, {"station": edit.station} | fields | signature)


def _era_json(edit: Edit, era: Era, following: Era | None) -> EraJson:
    return {
        **_signed(edit),
        "last_day": following.first_day - timedelta(days=1) if following else None,
        "sectors": _sectors(era),
    }


def _sectors(era: Era) -> list[EraSector]:
    factors = era.factors
    sectors: list[EraSector] = []
    for place, each in enumerate(factors):
        fields = {"direction_deg": 360 * place / len(factors), **_ground(era, place)}
        fields |= {"gust_factor": round(each.gust, 3), "mean_factor": round(each.mean, 3)}
        sectors.append(cast(EraSector, fields))
    return sectors


def _ground(era: Era, place: int) -> dict[str, float]:
    if era.land_cover is None:
        return {"category": era.terrain[place]}
    fetch = era.land_cover.fetches[place]
    local_m, mesoscale_m = (effective_roughness_m(fetch, scale_m) for scale_m in (LOCAL_M, MESOSCALE_M))
    return {
        "category": round(terrain_category(local_m), 1),
        "local_roughness_m": round(local_m, 5),
        "mesoscale_roughness_m": round(mesoscale_m, 5),
    }
