"""`windstream rain`: return levels of wind with rain, joint curves and maps."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated

import click

from windstream.analysis.maps.options import GridOptions
from windstream.analysis.rain import rain
from windstream.analysis.rain.rain_map import OnlyResolution, RainMap, Selection, rain_map
from windstream.analysis.record.options import RecordOptions
from windstream.cli.declared import declared_options
from windstream.cli.map import write_map
from windstream.cli.options import json_option, station_id
from windstream.cli.output import Columns, say, show
from windstream.extremes import RainOptions
from windstream.extremes.fit import LevelJson
from windstream.model.parameters import Arguments, Without
from windstream.model.serialise import Row
from windstream.settings import load_settings
from windstream.store.opening import open_database

_MAP_ONLY = {"resolution", *(each.name for each in fields(GridOptions))}


@click.command()
@click.argument("stations", type=station_id, nargs=-1)
@click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the joint curves in this PNG."
)
@click.option("--map", "name", metavar="NAME", help="Map STATIONS, or all, in NAME.png and NAME.geojson.")
@json_option
@declared_options
def command(
    stations: tuple[str, ...],
    plot: Path | None,
    name: str | None,
    options: RainOptions,
    record: RecordOptions,
    grid: Annotated[GridOptions, Without("return_period")],
    as_json: bool,
    written: Arguments,
    resolution: OnlyResolution = None,
    thresholds: rain.Thresholds = (),
) -> None:
    """Show a station's return levels of wind for each threshold of rain, or map those of many stations.

    It needs one-minute ASOS data, such as KJFK-1MIN, or an automatic station's hourly data, such as A001.
    --bounds, --nodes, --interval, --reach and --resolution go with --map.
    """
    if name is None:
        if len(stations) != 1 or _MAP_ONLY & written.given.keys():
            raise click.UsageError("give one station, or --map for several and for the options of a map")
        with open_database(load_settings()) as database:
            result = database.run(
                rain.compute, stations[0], options, record.end, record.standardise, thresholds
            )
        _show_station(result, plot, as_json)
        return
    periods = options.return_periods if "return_periods" in written.given else ()
    if plot or len(thresholds) > 1 or len(periods) > 1:
        raise click.UsageError("--map takes one threshold and one return period, and no --plot")
    if periods:
        grid = replace(grid, return_period=float(periods[0]))
    selection = Selection(stations, resolution, max(thresholds, default=None), record.end, record.standardise)
    with open_database(load_settings()) as database:
        _show_map(database.run(rain_map, selection, options, grid), name, as_json)


def _show_station(result: rain.WindWithRain, plot: Path | None, as_json: bool) -> None:
    if as_json:
        show([result], {}, as_json=True)
    else:
        _print_tables(result)
    if plot:
        from windstream.analysis.rain.picture import picture

        plot.write_bytes(picture(result))
        say(f"Wrote {plot}.")


def _print_tables(result: rain.WindWithRain) -> None:
    amount = f"rain ({rain.UNITS[result['resolution']]})"
    show([result], _RECORD, as_json=False)
    print()
    fits: list[Row] = [{**fit, "rain": f"{fit['rain_mm']:g}"} for fit in result["thresholds"]]
    show(fits, {amount: "rain", **_FITS}, as_json=False)
    if rows := [{**fit, **_by_period(fit["levels"])} for fit in fits if fit["levels"]]:
        print("\nGust in m/s, with its 95% interval:")
        show(
            rows, {amount: "rain"} | {name: name for name in rows[0] if name.endswith("-year")}, as_json=False
        )
    if result["curves"]:
        print("\nJoint curves, gust in m/s:")
        names = [f"{curve['return_period']:g}-year" for curve in result["curves"]]
        rows = [
            {amount: f"{row['rain_mm']:g}"} | dict(zip(names, row["gusts_ms"], strict=True))
            for row in result["curve_table"]
        ]
        show(rows, {name: name for name in rows[0]}, as_json=False)
    for note in result["notes"]:
        say(note)


def _by_period(levels: list[LevelJson]) -> dict[str, str]:
    return {
        f"{level['return_period']:g}-year": "{gust_ms:.1f} ({lower_ms:.1f}-{upper_ms:.1f})".format_map(level)
        for level in levels
    }


def _show_map(mapped: RainMap, name: str, as_json: bool) -> None:
    summary: Row = {**mapped.summary, **write_map(name, mapped.regional, mapped.as_geojson(), mapped.title)}
    if as_json:
        show([summary], {}, as_json=True)
        return
    print(mapped.title)
    show(mapped.regional.stations, _MAPPED, as_json=False)
    for each in summary["left_out"]:
        say(f"Not mapped: {each['station']} ({each['reason']}).")
    for note in (*summary["notes"], f"Wrote {summary['png']} and {summary['geojson']}."):
        say(note)


_RECORD: Columns = {
    "station": "station",
    "data": "resolution",
    "method": "method",
    "valid years": "years",
    "wet reports": "wet_reports",
    "standardised": "standardised",
}
_FITS: Columns = {
    "events": "events",
    "top gust": "top_gust_ms",
    "R²": lambda fit: fit["goodness"] and f"{fit['goodness']['r_squared']:.3f}",
    "runs": "bias",
    "no levels because": "reason",
}
_MAPPED: Columns = {
    "station": "station",
    "valid years": "years",
    "gust (m/s)": "gust_ms",
    "from": "source",
    "runs": "bias",
    "standardised less measured": "difference_ms",
}
