"""`windstream map`: a regional map of return levels, as PNG and GeoJSON."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import click

from windstream.analysis.maps import station_levels
from windstream.analysis.maps.options import MapFitOptions, MapOptions, check_request
from windstream.analysis.maps.regional_map import RegionalMap, make_map, s3_table
from windstream.analysis.record.options import RecordOptions
from windstream.cli.declared import declared_options, flag
from windstream.cli.options import json_option
from windstream.cli.output import Columns, say, show
from windstream.formats.reading.number_table import MAX_BYTES
from windstream.formats.user.background import read_background
from windstream.model.errors import OptionError, WindstreamError
from windstream.model.parameters import Arguments
from windstream.model.serialise import Row, to_json
from windstream.settings import load_settings
from windstream.store.opening import open_database

T = TypeVar("T")

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_STATIONS_NAMED = 5  # for each reason to leave some out; the JSON has them all


@click.command()
@click.option("-o", "--output", help="The files' name, before .png and .geojson.  [default: wind-map]")
@click.option("--levels", type=_FILE, help="Map this table of stations' levels, not the archive.")
@click.option("--column", help="The column of that table that holds the levels.")
@click.option(
    "--background", type=_FILE, help="Correct this grid towards the stations, by Bratseth's scheme."
)
@click.option("--s3", "only_s3", is_flag=True, help="Only print S3, for --lifetime and --probability or all.")
@json_option
@declared_options
def command(
    output: str | None,
    levels: Path | None,
    column: str | None,
    background: Path | None,
    only_s3: bool,
    options: MapOptions,
    record: RecordOptions,
    fit: MapFitOptions,
    as_json: bool,
    written: Arguments,
) -> None:
    """Draw a map of return levels from the archive's fits, or from a table of your own.

    It is not the official map of NBR 6123 or of any other code.
    """
    if only_s3:
        files = {"output": output, "levels": levels, "column": column, "background": background}
        written.given.update({name: name for name, value in files.items() if value})
        written.ignore(
            [f for f in written.given if f not in ("lifetime", "probability")], "--s3 draws no map"
        )
        show(s3_table(options.lifetime, options.probability), _S3, as_json=as_json)
        return
    sources = {"has_levels": bool(levels), "has_column": bool(column), "has_background": bool(background)}
    try:
        check_request(written, options, record, **sources)
    except OptionError as error:
        raise click.UsageError(f"{flag(error.name)} {error.problem}") from None
    grid = _read(background, read_background) if background else None
    if levels:
        sites = _read(levels, lambda data: station_levels.of_table(data, options, column))
    else:
        with open_database(load_settings()) as database:
            sites = database.run(station_levels.of_archive, options, fit, record.end, record.standardise)
    regional = make_map(sites, options, grid)
    summary = {**regional.summary, **write_map(output or "wind-map", regional, regional.as_geojson())}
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


def write_map(name: str, regional: RegionalMap, geojson: Row, title: str | None = None) -> dict[str, str]:
    """Write the PNG and the GeoJSON, and give their paths by suffix."""
    from windstream.analysis.maps.picture import picture

    stem = name.removesuffix(".png").removesuffix(".geojson")
    contents = {"png": picture(regional, title), "geojson": to_json(geojson).encode()}
    for suffix, content in contents.items():
        Path(f"{stem}.{suffix}").write_bytes(content)
    return {suffix: f"{stem}.{suffix}" for suffix in contents}


def _print_summary(summary: Row, stations: Sequence[Row]) -> None:
    show([summary], _SUMMARY, as_json=False)
    if mapped := sorted((each for each in stations if each["map_ms"]), key=lambda each: each["map_ms"]):
        print()
        show([{**mapped[-1], "end": "highest"}, {**mapped[0], "end": "lowest"}], _ENDS, as_json=False)
    if at := summary["at"]:
        _print_point(at)
    for why, count in Counter(each["reason"] for each in summary["left_out"]).most_common():
        named = [each["station"] for each in summary["left_out"] if each["reason"] == why][:_STATIONS_NAMED]
        say(
            f"Not mapped: {', '.join(named)}{f' and {count - len(named)} more' * (count > len(named))} ({why})."
        )
    for note in (*summary["notes"], f"Wrote {summary['png']} and {summary['geojson']}."):
        say(note)


def _print_point(at: Row) -> None:
    level = "has no level" if at["gust_ms"] is None else f"gives {at['gust_ms']:.1f} m/s"
    if at["lower_ms"] is not None:
        level += f" (95% interval {at['lower_ms']:.1f} to {at['upper_ms']:.1f})"
    print(f"\nAt {at['latitude']:g}, {at['longitude']:g} the map {level}.")
    if error := at["leave_one_out"]:
        print(
            f"With each of {error['stations']} stations left out in turn, its RMS error is "
            f"{error['rms_error_ms']:.1f} m/s and its bias {error['bias_ms']:+.1f} m/s."
        )
    print(f"The nearest stations average {at['nearest_mean_ms']:.1f} m/s.")
    show(at["nearest"], _NEAREST, as_json=False)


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
