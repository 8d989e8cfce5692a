"""A station's return levels, and how they have moved."""

from collections.abc import Sequence
from typing import Annotated

from windstream.analysis.fits import current_fits, fits
from windstream.analysis.fits.replies import ComparedWithRegional, DirectionalFactor, FitRevision
from windstream.analysis.record.options import RecordOptions
from windstream.extremes import FitOptions, Level
from windstream.model.options import Number, StationInPath, limit, option
from windstream.model.replies import Items
from windstream.model.serialise import Row
from windstream.web.routing import API, Call, CsvDownload, Route

_COLUMNS = ("station", "storm_type", "method", "years", "storms", *Level._fields, "standardised", "reason")


def list_fits(
    call: Call, station: StationInPath, record: RecordOptions, fit: FitOptions
) -> Items[ComparedWithRegional]:
    """A station's synoptic, non-synoptic and mixed fits, as the archive stands now."""
    return {
        "items": call.database.run(current_fits.with_regional, station, fit, record.end, record.standardise)
    }


def download_fits(call: Call, station: StationInPath, record: RecordOptions, fit: FitOptions) -> CsvDownload:
    """A station's return levels as CSV."""
    found = call.database.run(current_fits.compute, station, fit, record.end, record.standardise)
    no_levels: Sequence[Row] = [dict.fromkeys(Level._fields)]
    rows = [{**each, **level} for each in found for level in each["levels"] or no_levels]
    return CsvDownload(f"{station}-return-levels", _COLUMNS, rows)


def list_fit_history(
    call: Call, station: StationInPath, limit: Annotated[int, limit(200)] = 20
) -> Items[FitRevision]:
    """The fits that the fitter has stored, the latest first, each with the storms that moved it."""
    return {"items": call.database.run(fits.history, station, limit)}


def list_directional_factors(
    call: Call,
    station: StationInPath,
    record: RecordOptions,
    fit: FitOptions,
    sectors: fits.Sectors = 12,
    return_period: Annotated[Number, option("In years.", ge=2, le=100_000)] = fits.DESIGN_YEARS,
) -> Items[DirectionalFactor]:
    """The design gust from each direction, as a share of the worst."""
    call.written.ignore(["return_periods"], "directional factors have one `return_period`")
    asked = (station, fit, record.end, record.standardise)
    return {"items": call.database.run(fits.directions, *asked, sectors=sectors, return_period=return_period)}


_FITS = f"{API}/stations/{{id}}/fits"
ROUTES = (
    Route(_FITS, list_fits, heavy=True),
    Route(f"{_FITS}.csv", download_fits, heavy=True),
    Route(f"{_FITS}/history", list_fit_history),
    Route(f"{_FITS}/directions", list_directional_factors, heavy=True),
)
