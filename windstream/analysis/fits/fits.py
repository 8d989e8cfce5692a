"""A station's return levels: fitted on demand, as the fitter last stored them, and how they have moved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import zip_longest
from typing import Annotated, cast

from windstream import extremes
from windstream.analysis.fits.records import Neighbourhood, Records
from windstream.analysis.fits.replies import (
    ComparedWithRegional,
    DirectionalFactor,
    Fit,
    FitRevision,
    RegionalBeside,
    StoredRevision,
)
from windstream.analysis.record.replies import StormLeftOut
from windstream.analysis.record.screened_record import screen_station
from windstream.extremes import FitOptions
from windstream.extremes.fit import StormJson
from windstream.extremes.station import StationFits
from windstream.model.events import Verdict
from windstream.model.options import option
from windstream.model.record import Record
from windstream.queries import stored_fits
from windstream.store import fits, stations
from windstream.store.database import Connection

DESIGN_YEARS = 50
Sectors = Annotated[int, option("How many sectors the directional factors have.", ge=2, le=36)]


def record(
    connection: Connection, station: str, end: datetime | None = None, *, thunder: bool = True
) -> Record:
    """The storms and valid time that count, as of this moment. It is quicker without `thunder`."""
    return screen_station(connection, station, thunder=thunder).counted(end).record()


def as_replies(
    station: str, found: Sequence[extremes.Fit], left_out: StormLeftOut | None, exposure: tuple[str, ...] = ()
) -> list[Fit]:
    """Only a standardised record has `exposure` notes."""
    return [
        {
            "station": station,
            **fit.as_json(),
            "notes": [*exposure, *fit.notes],
            "standardised": bool(exposure),
            "strongest_left_out": left_out,
        }
        for fit in found
    ]


def fitted(
    station: str, counted: Record, options: FitOptions, left_out: StormLeftOut | None = None
) -> list[Fit]:
    """The synoptic, non-synoptic and mixed fits of one record by itself."""
    return as_replies(station, extremes.fit_record(counted, options), left_out)


def records_for(
    connection: Connection, options: FitOptions, end: datetime | None = None, standardise: str | None = None
) -> Records:
    return Records(connection, end, standardise, thunder=options.separation == "thunder")


def neighbourhood(records: Records, station: str, options: FitOptions) -> Neighbourhood:
    """The station's donors. Their records are read only if the fit can use them."""
    return (
        records.around(station)
        if options.is_regional and records.is_long_enough(station)
        else Neighbourhood()
    )


def from_records(records: Records, station: str, options: FitOptions) -> list[Fit]:
    """For many stations, share the `records`, so that each neighbour is read once."""
    _, exposure = records.of(station)
    around = neighbourhood(records, station, options)
    donors = {each: records.samples(each.station, options) for each in around.donors}
    found = StationFits(records.samples(station, options), options, donors).fits()
    noted = [replace(fit, notes=fit.notes + around.notes) for fit in found]
    return as_replies(station, noted, records.strongest_left_out(station), exposure)


def compute(
    connection: Connection,
    station: str,
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> list[Fit]:
    """Fit a station now, whether or not the fitter has caught up with it. `standardise` is terrain or gustiness."""
    return from_records(records_for(connection, options, end, standardise), station, options)


def with_regional(
    connection: Connection,
    station: str,
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> list[ComparedWithRegional]:
    """As `compute`, with the regional levels beside those of BR-MIS."""
    records = records_for(connection, options, end, standardise)
    regional = partial(from_records, records, station, replace(options, method="regional"))
    return compared(connection, options, from_records(records, station, options), regional)


def compared(
    connection: Connection, options: FitOptions, found: Sequence[Fit], regional: Callable[[], Sequence[Fit]]
) -> list[ComparedWithRegional]:
    favoured = stored_fits.favoured(connection) if options.method in ("br-mis", "regional") else None
    if options.method != "br-mis":
        return [{**fit, "regional": None, "favoured": favoured} for fit in found]
    return [
        {**fit, "regional": _beside(other), "favoured": favoured}
        for fit, other in zip(found, regional(), strict=True)
    ]


def _beside(fit: Fit) -> RegionalBeside:
    return {
        "levels": fit["levels"],
        "reason": fit["reason"],
        "supported_years": fit.get("supported_years"),
        "donors": fit["donors"],
        "own_weight": fit["own_weight"],
        "notes": fit["notes"],
    }


def directions(
    connection: Connection,
    station: str,
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
    *,
    sectors: int = 12,
    return_period: float = DESIGN_YEARS,
) -> list[DirectionalFactor]:
    """The directional factors, clockwise from north."""
    records = Records(connection, end, standardise)
    counted, notes = records.of(station)
    around = neighbourhood(records, station, options)
    return [
        {
            "station": station,
            "method": options.method,
            **sector.as_json(),
            "notes": [*notes, *sector.fit.notes, *around.notes],
            "standardised": bool(notes),
        }
        for sector in extremes.directional_factors(
            counted,
            options,
            sectors=sectors,
            return_period=return_period,
            neighbours=records.of_donors(around),
        )
    ]


def history(connection: Connection, station: str, limit: int = 50) -> list[FitRevision]:
    """The stored fits, the latest first, each with what had changed since the one before."""
    stations.require(connection, station)
    stored = cast(list[StoredRevision], fits.history(connection, station, limit + 1))
    return [_revision(new, old) for new, old in zip_longest(stored[:limit], stored[1 : limit + 1])]


def _revision(new: StoredRevision, old: StoredRevision | None) -> FitRevision:
    mixed = new["fits"][-1]
    gust_ms = _design_gust_ms(mixed)
    before_ms = None if old is None else _design_gust_ms(old["fits"][-1])
    came, went = ([], []) if old is None else (_only_in(new, old), _only_in(old, new))
    changes = ["first fit"]
    if old is not None:
        differences = {
            "settings": new["options"] != old["options"],
            "exclusions": new["excluded"] != old["excluded"],
            "storms": bool(came or went),
            "valid time": mixed["years"] != old["fits"][-1]["years"],
        }
        changes = [name for name, differs in differences.items() if differs]
        if not changes and mixed["method"] == "regional":
            changes = ["neighbours"]
    return {
        **new,
        "years": mixed["years"],
        "gust_50_ms": gust_ms,
        "moved_ms": None if gust_ms is None or before_ms is None else round(gust_ms - before_ms, 3),
        "changes": changes,
        "storms_added": came,
        "storms_removed": went,
    }


def _design_gust_ms(fit: Fit) -> float | None:
    gust_ms = extremes.return_level(fit, DESIGN_YEARS)
    return None if gust_ms is None else round(gust_ms, 3)


def _only_in(these: StoredRevision, those: StoredRevision) -> list[StormJson]:
    """The storms that only the first revision fits, or fits with another speed or verdict; largest first."""

    def storms(revision: StoredRevision) -> set[tuple[float, str, Verdict]]:
        return {(s["gust_ms"], s["time"], s["verdict"]) for fit in revision["fits"] for s in fit["sample"]}

    return [
        {"time": time, "gust_ms": gust_ms, "verdict": verdict}
        for gust_ms, time, verdict in sorted(storms(these) - storms(those), reverse=True)
    ]
