"""`windstream pool`: several stations fitted as one region."""

import click

from windstream.analysis.fits.pool import PoolOptions, pool
from windstream.analysis.record.options import RecordOptions
from windstream.cli.declared import declared_options
from windstream.cli.fits import show_fits, with_interval
from windstream.cli.options import json_option, station_id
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
@click.argument("stations", metavar="STATION...", nargs=-1, required=True, type=station_id)
@json_option
@declared_options
def command(stations: tuple[str, ...], record: RecordOptions, options: PoolOptions, as_json: bool) -> None:
    """Fit stations of one climate as one long record. A storm that several saw counts once."""
    with open_database(load_settings()) as database:
        pooled = database.run(pool, stations, options, record.end, record.standardise)
    if not as_json:
        show(pooled[-1]["members"], _MEMBERS, as_json=False)
        print()
    show_fits(pooled, as_json, _POOL)
