"""`windstream rain`: return levels of wind with rain, joint curves and maps."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from windstream.analysis.maps.options import CHOICES, map_options
from windstream.analysis.maps.regional_map import RegionalMap
from windstream.analysis.rain import rain, rain_map
from windstream.cli.exposure import standardise_options
from windstream.cli.options import STATION, Parsed, json_option, to_option
from windstream.cli.output import Columns, say, show
from windstream.extremes import RainOptions
from windstream.extremes.rain import RAIN_METHODS
from windstream.model.serialise import Json, to_json
from windstream.settings import load_settings
from windstream.store.opening import open_database

_AMOUNTS = Parsed("amounts", lambda text: [rain.parse_rain(part) for part in text.split(",")])
_PERIODS = Parsed("years", lambda text: [CHOICES["return_period"].read(part) for part in text.split(",")])


def _map_choices(command: Callable[..., None]) -> Callable[..., None]:
    for name in reversed(rain_map.MAP_CHOICES):
        if name != "return_period":
            kind, description = (
                Parsed("value", CHOICES[name].read),
                f"With --map. {CHOICES[name].description}",
            )
            command = click.option(f"--{name}", type=kind, help=description)(command)
    return command


@click.command()
@click.argument("stations", type=STATION, nargs=-1)
@click.option("--thresholds", type=_AMOUNTS, help="Rain in one minute or hour, such as 1,5mm or 0.05in.")
@click.option("--return-periods", type=_PERIODS, help="In years, such as 10,50.")
@click.option(
    "--method",
    type=click.Choice(RAIN_METHODS),
    default=RainOptions.method,
    show_default=True,
    help="Fit all events, as Masters does, or only the strongest.",
)
@click.option("--least-events", default=RainOptions.least_events, show_default=True, help="That a fit needs.")
@click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw the joint curves in this PNG."
)
@standardise_options
@to_option
@click.option("--map", "stem", metavar="NAME", help="Map STATIONS, or all, in NAME.png and NAME.geojson.")
@click.option(
    "--resolution", type=click.Choice(list(rain.UNITS)), help="With --map. Only stations of this kind."
)
@_map_choices
@json_option
def command(
    stations: tuple[str, ...],
    thresholds: list[float] | None,
    return_periods: list[float] | None,
    method: str,
    least_events: int,
    plot: Path | None,
    standardise: str | None,
    end: datetime | None,
    stem: str | None,
    resolution: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Show a station's return levels of wind for each threshold of rain, or map those of many stations.

    It needs one-minute ASOS data, such as KJFK-1MIN, or an automatic station's hourly data, such as A001.
    """
    options = RainOptions(
        method=method, return_periods=return_periods or RainOptions.return_periods, least_events=least_events
    )
    if stem is None:
        if len(stations) != 1 or resolution or any(given.values()):
            raise click.UsageError("give one station, or --map for several and for the options of a map")
        with open_database(load_settings()) as database:
            result = database.run(rain.compute, stations[0], options, end, standardise, thresholds or ())
        _show_station(result, plot, as_json)
        return
    if plot or len(thresholds or ()) > 1 or len(return_periods or ()) > 1:
        raise click.UsageError("--map takes one threshold and one return period, and no --plot")
    wanted = rain_map.Wanted(stations, resolution, max(thresholds or (), default=None), end, standardise)
    choices = map_options(given | {"return_period": max(return_periods or (), default=None)})
    with open_database(load_settings()) as database:
        regional = database.run(rain_map.rain_map, wanted, options, choices)
    _show_map(regional, stem.removesuffix(".png").removesuffix(".geojson"), as_json)


def _show_station(result: Json, plot: Path | None, as_json: bool) -> None:
    if as_json:
        show([result], {}, as_json=True)
    else:
        _print_tables(result)
    if plot:
        from windstream.analysis.rain.picture import picture

        plot.write_bytes(picture(result))
        say(f"Wrote {plot}.")


def _print_tables(result: Json) -> None:
    amount = f"rain ({rain.UNITS[result['resolution']]})"
    show([result], _RECORD, as_json=False)
    print()
    fits = [fit | {"rain": f"{fit['rain_mm']:g}"} for fit in result["thresholds"]]
    show(fits, {amount: "rain", **_FITS}, as_json=False)
    if rows := [fit | _by_period(fit["levels"]) for fit in fits if fit["levels"]]:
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


def _by_period(levels: list[Json]) -> Json:
    return {
        f"{level['return_period']:g}-year": "{gust_ms:.1f} ({lower_ms:.1f}-{upper_ms:.1f})".format_map(level)
        for level in levels
    }


def _show_map(regional: RegionalMap, stem: str, as_json: bool) -> None:
    from windstream.analysis.maps.picture import picture

    summary: Json = regional.summary | {"png": f"{stem}.png", "geojson": f"{stem}.geojson"}
    Path(summary["png"]).write_bytes(picture(regional, rain_map.title(summary)))
    Path(summary["geojson"]).write_bytes(to_json(rain_map.as_geojson(regional)).encode())
    if as_json:
        show([summary], {}, as_json=True)
        return
    print(rain_map.title(summary))
    show(regional.stations, _MAPPED, as_json=False)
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
