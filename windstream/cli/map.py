"""`windstream map`: a regional map of return levels, as PNG and GeoJSON."""

from collections import Counter
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import click

from windstream.analysis.fits import fits
from windstream.analysis.maps import station_levels
from windstream.analysis.maps.options import CHOICES, FIT_CHOICES, map_options
from windstream.analysis.maps.regional_map import RegionalMap, make_map, s3_table
from windstream.cli.exposure import standardise_options
from windstream.cli.options import Parsed, json_option, to_option
from windstream.cli.output import Columns, say, show
from windstream.formats.reading.number_table import MAX_BYTES
from windstream.formats.user.background import read_background
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json, to_json
from windstream.settings import load_settings
from windstream.store.opening import open_database

T = TypeVar("T")

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_STATIONS_NAMED = 5  # for each reason to leave some out; the JSON has them all


def _choices(command: Callable[..., None]) -> Callable[..., None]:
    for name in reversed(FIT_CHOICES):
        command = click.option(_flag(name), help=fits.PARAMETERS[name].description)(command)
    for name, choice in reversed(CHOICES.items()):
        command = click.option(_flag(name), type=Parsed("value", choice.read), help=choice.description)(
            command
        )
    return command


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@click.command()
@click.option(
    "-o", "--output", default="wind-map", show_default=True, help="The files' name, before .png and .geojson."
)
@click.option("--levels", type=_FILE, help="Map this table of stations' levels, not the archive.")
@click.option("--column", help="The column of that table that holds the levels.")
@click.option("--background", type=_FILE, help="Draw this grid towards the stations, by Bratseth's scheme.")
@click.option("--s3", "only_s3", is_flag=True, help="Only print S3, for --lifetime and --probability or all.")
@standardise_options
@to_option
@_choices
@json_option
def command(
    output: str,
    levels: Path | None,
    column: str | None,
    background: Path | None,
    only_s3: bool,
    standardise: str | None,
    end: datetime | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Draw a map of return levels from the archive's fits, or from a table of your own.

    It is not the official map of NBR 6123 or of any other code.
    """
    if only_s3:
        show(s3_table(given["lifetime"], given["probability"]), _S3, as_json=as_json)
        return
    if levels and (standardise or end or any(given[name] for name in FIT_CHOICES)):
        raise click.UsageError("--levels are mapped as they are: they cannot be fitted or standardised again")
    if column and not levels:
        raise click.UsageError("--column needs --levels")
    choices = map_options(given)
    under = _read(background, read_background) if background else None
    if levels:
        sites = _read(levels, lambda data: station_levels.of_table(data, choices, column))
    else:
        settings = load_settings()
        options = fits.options_from(settings.fits, given)
        with open_database(settings) as database:
            sites = database.run(station_levels.of_archive, choices, options, end, standardise)
    regional = make_map(sites, choices, under)
    summary = regional.summary | _write(regional, output.removesuffix(".png").removesuffix(".geojson"))
    if as_json:
        show([summary], {}, as_json=True)
    else:
        _print_summary(summary, regional.stations)


def _read(path: Path, read: Callable[[bytes], T]) -> T:
    with path.open("rb") as file:
        try:
            return read(file.read(MAX_BYTES + 1))
        except WindstreamError as error:
            raise WindstreamError(f"{path}: {error}") from None


def _write(regional: RegionalMap, stem: str) -> Json:
    from windstream.analysis.maps.picture import picture

    contents = {"png": picture(regional), "geojson": to_json(regional.as_geojson()).encode()}
    for suffix, content in contents.items():
        Path(f"{stem}.{suffix}").write_bytes(content)
    return {suffix: f"{stem}.{suffix}" for suffix in contents}


def _print_summary(summary: Json, stations: list[Json]) -> None:
    show([summary], _SUMMARY, as_json=False)
    if mapped := sorted((each for each in stations if each["map_ms"]), key=lambda each: each["map_ms"]):
        print()
        show([mapped[-1] | {"end": "highest"}, mapped[0] | {"end": "lowest"}], _ENDS, as_json=False)
    if at := summary["at"]:
        level = "has no level" if at["gust_ms"] is None else f"gives {at['gust_ms']:.1f} m/s"
        print(f"\nAt {at['latitude']:g}, {at['longitude']:g} the map {level}.", end=" ")
        print(f"The nearest stations average {at['nearest_mean_ms']:.1f} m/s.")
        show(at["nearest"], _NEAREST, as_json=False)
    for why, count in Counter(each["reason"] for each in summary["left_out"]).most_common():
        named = [each["station"] for each in summary["left_out"] if each["reason"] == why][:_STATIONS_NAMED]
        say(
            f"Not mapped: {', '.join(named)}{f' and {count - len(named)} more' * (count > len(named))} ({why})."
        )
    for note in (*summary["notes"], f"Wrote {summary['png']} and {summary['geojson']}."):
        say(note)


_S3: Columns = {
    "lifetime (years)": lambda row: f"{row['lifetime']:g}",
    "probability": lambda row: f"{row['probability']:g}",
    "S3": lambda row: f"{row['s3']:.2f}",
}
_SUMMARY: Columns = {
    "method": "method",
    "storm type": "storm_type",
    "return period": lambda summary: f"{summary['return_period']:g}",
    "S3": lambda summary: summary["s3"] and f"{summary['s3']:.2f}",
    "stations": "stations",
    "used": "stations_used",
    "standardised": "standardised",
}
_ENDS: Columns = {
    "map at a station": "end",
    "m/s": "map_ms",
    "station": "station",
    "latitude": "latitude",
    "longitude": "longitude",
}
_NEAREST: Columns = {
    "station": "station",
    "km": "distance_km",
    "years": "years",
    "gust (m/s)": "gust_ms",
    "underperforms": "underperforms",
}
