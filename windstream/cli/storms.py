"""`windstream storms`."""

from collections.abc import Iterable

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option
from windstream.cli.output import Columns, show
from windstream.model.parameters import Arguments
from windstream.model.serialise import to_json
from windstream.pipeline.storms import link_queued
from windstream.queries import storm_maps, storms
from windstream.settings import load_settings
from windstream.store.opening import open_database


def _motion(storm: storms.StormSummary) -> str | None:
    speed_ms = storm["speed_ms"]
    return None if speed_ms is None else f"towards {storm['towards_deg']:.0f}° at {3.6 * speed_ms:.0f} km/h"


_COLUMNS: Columns = {
    "id": "id",
    "start (UTC)": "start",
    "end": "end",
    "stations": lambda storm: len(storm["stations"]),
    "top gust m/s": "top_gust_ms",
    "estimated": "top_estimated",
    "at": "top_station",
    "type": lambda storm: storm["type"] + (", routine" if storm["routine"] else ""),
    "motion": _motion,
}
_GALE_COLUMNS: Columns = {
    "time (UTC)": "time",
    "station": "station",
    "gust m/s": "gust_ms",
    "estimated": "estimated",
    "verdict": "verdict",
    "routine": "routine",
    "name": "name",
}


@click.command("storms")
@click.argument("storm_id", metavar="[ID]", required=False)
@json_option
@click.option("--geojson", is_flag=True, help="Print the storms' footprints as one GeoJSON document.")
@declared_options
def command(
    storm_id: str | None, options: storms.StormOptions, as_json: bool, geojson: bool, written: Arguments
) -> None:
    """List the storms that overlap a time, oldest first, or show the one with this ID and its gales."""
    if as_json and geojson:
        raise click.UsageError("choose --json or --geojson, not both")
    with open_database(load_settings()) as database:
        while database.run(link_queued):  # as after an upgrade, if the service has not run since
            pass
        if storm_id is not None:
            written.ignore(vars(options), "an ID names one storm")
            storm = database.run(storms.one, storm_id.strip())
            if geojson:
                _print_footprints([storm])
                return
            show([storm], _COLUMNS, as_json=as_json)
            if not as_json:
                print()
                show(storm["gales"], _GALE_COLUMNS, as_json=False)
        elif geojson:
            _print_footprints(
                database.run(storms.one, each["id"]) for each in storms.every(database, options)
            )
        else:
            show(
                storms.every(database, options), _COLUMNS, as_json=as_json, empty="There are no such storms."
            )


def _print_footprints(found: Iterable[storms.StormInFull]) -> None:
    print(to_json(storm_maps.footprint(found)))
