"""`windstream pool`: several stations fitted as one region."""

from datetime import datetime

import click

from windstream.analysis.fits import fits
from windstream.analysis.fits.pool import pool
from windstream.cli.exposure import standardise_options
from windstream.cli.fits import fit_options, show_fits, with_interval
from windstream.cli.options import STATION, json_option, to_option
from windstream.cli.output import Columns, show
from windstream.settings import load_settings
from windstream.store.opening import open_database

_POOL: Columns = {
    "storm type": "storm_type",
    "method": "method",
    "station-years": "station_years",
    "shared storms": "shared_storms",
    "years counted": "years",
    "storms": "storms",
    "standardised": "standardised",
}
_MEMBERS: Columns = {
    "station": "station",
    "valid years": "years",
    "storms in the mixed pool": "storms",
    "own 50-year gust (m/s)": with_interval,
}


@click.command()
@click.argument("stations", metavar="STATION...", nargs=-1, required=True, type=STATION)
@to_option
@standardise_options
@click.option("--sum-years", is_flag=True, help="Add the stations' years, however many storms they share.")
@fit_options
@json_option
def command(
    stations: tuple[str, ...],
    end: datetime | None,
    standardise: str | None,
    sum_years: bool,
    as_json: bool,
    **given: str | None,
) -> None:
    """Fit stations of one climate as one long record. A storm that several saw counts once."""
    settings = load_settings()
    options = fits.options_from(settings.fits, given)
    with open_database(settings) as database:
        pooled = database.run(pool, stations, options, end, standardise, sum_years=sum_years)
    if not as_json:
        show(pooled[-1]["members"], _MEMBERS, as_json=False)
        print()
    show_fits(pooled, as_json, _POOL)
