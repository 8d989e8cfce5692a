"""`windstream exposure landcover`: each sector's roughness and factors, from a map of land cover."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

import click

from windstream.analysis.exposure import landcover
from windstream.analysis.exposure.eras import Signature
from windstream.analysis.exposure.options import LandCoverOptions
from windstream.analysis.exposure.rasters import GeoTiff, UnreadableRasterError, WorldCover
from windstream.analysis.exposure.replies import LandCoverJson
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, login_name, station_id
from windstream.cli.output import Columns, formatted, say, show
from windstream.exposure import Era
from windstream.exposure.landcover.legends import LEGENDS, Legend
from windstream.exposure.landcover.models import MODELS
from windstream.model import extras
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Row
from windstream.settings import Settings, load_settings
from windstream.store import stations
from windstream.store.database import Database
from windstream.store.opening import open_database


@click.command("landcover")
@click.argument("words", nargs=-1, metavar="STATION [RASTER]")
@click.option("--all", "everywhere", is_flag=True, help="In place of STATION: every station with reports.")
@click.option(
    "--legend", help=f"The raster's classes: {', '.join(LEGENDS)}, or a table of class and roughness_m."
)
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Draw it in this PNG.")
@click.option("--who", help="Your name, with --save.  [default: your login]")
@json_option
@declared_options
def command(
    words: tuple[str, ...],
    everywhere: bool,
    legend: str | None,
    output: Path | None,
    who: str | None,
    options: LandCoverOptions,
    as_json: bool,
) -> None:
    """Find each sector's roughness and factors from a GeoTIFF of land cover.

    With no RASTER, it reads ESA WorldCover's tiles, from the address in the setting landcover.worldcover_url.
    """
    extras.require("geo", "reading land cover")
    paths = words if everywhere else words[1:]
    if len(paths) > 1 or not (words or everywhere):
        raise click.UsageError("give a station or --all, and at most one raster")
    if output and (everywhere or output.suffix.lower() != ".png"):
        raise click.UsageError("--output takes the name of a .png file, for one station")
    if who and not options.save:
        say("Warning: --who is ignored: nothing is stored without --save.")
    settings = load_settings()
    raster, classes = _source(settings, Path(paths[0]) if paths else None, legend)
    why = options.why or f"land cover from {raster.name}"
    signature = Signature(who or login_name(), why, datetime.now(UTC)) if options.save else None
    first_day = options.start.date() if options.start else None

    with open_database(settings) as database:

        def sample(station: str) -> LandCoverJson:
            found = database.run(stations.require, station)
            cover = landcover.sample(found, raster, classes, options.model)
            era = database.run(landcover.proposed_era, found.id, cover, options.height_m, first_day)
            described = landcover.describe(found.id, era)
            if not everywhere:
                _show_station(described, output, as_json)
            if signature:
                edit = (found.id, cover, options.height_m, first_day, signature)
                saved = database.run(landcover.save, *edit, keep_terrain=everywhere)
                if not everywhere:
                    _say_saved(saved)
            return described

        if everywhere:
            _show_network(database, sample, as_json, "Saved" if signature else "Sampled")
        else:
            sample(station_id(words[0]))


def _source(settings: Settings, path: Path | None, legend: str | None) -> tuple[GeoTiff | WorldCover, Legend]:
    if path is None:
        classes = landcover.find_legend(legend or "worldcover")
        if classes.name in LEGENDS.keys() - {"worldcover"}:
            raise click.UsageError(f"--legend {classes.name} needs a raster: without one, WorldCover is read")
        return WorldCover(settings.landcover.worldcover_url), classes
    if not path.is_file():
        raise click.UsageError(f"there is no raster {str(path)!r}")
    if legend is None:  # the same number is forest in one legend and a town in another
        raise click.UsageError(f"a raster needs --legend: {', '.join(LEGENDS)}, or your own table")
    return GeoTiff(path), landcover.find_legend(legend)


def _show_station(cover: LandCoverJson, output: Path | None, as_json: bool) -> None:
    first = cover["sectors"][0]
    show(cover["sectors"], _SECTORS, as_json=as_json)
    say(f"By {MODELS[first['model']].title}, for an anemometer at {first['height_m']:g} m.")
    for note in (*cover["cautions"], *cover["omissions"]):
        say(note)
    if output:
        from windstream.analysis.exposure.picture import picture

        output.write_bytes(picture(cover))
        say(f"Wrote {output}.")


def _say_saved(eras: Sequence[Era]) -> None:
    for era in eras:
        say(
            f"Saved in the era from {era.first_day}, at {era.height_m:g} m{' (assumed)' * era.height_assumed}."
        )


def _show_network(
    database: Database, sample: Callable[[str], LandCoverJson], as_json: bool, done: str
) -> None:
    """A station that fails is named and passed over. A raster that cannot be read stops the run."""
    ids = database.run(stations.with_reports)
    summaries: list[Row] = []
    cautioned = defaultdict(list)
    for station in ids:
        try:
            cover = sample(station)
        except UnreadableRasterError as error:
            raise WindstreamError(
                f"at {station}, with {len(summaries)} of {len(ids)} done: {error}"
            ) from None
        except WindstreamError as error:
            say(f"Skipped {station}: {error}.")
            continue
        if as_json:
            show(cover["sectors"], {}, as_json=True)
        summaries.append(_summary(cover))
        for caution in cover["cautions"]:
            cautioned[caution].append(station)
    if not summaries:
        raise WindstreamError("every station was skipped" if ids else "no station has reports")
    if not as_json:
        show(summaries, _STATIONS, as_json=False)
    for caution, named in cautioned.items():
        say(f"{caution} This holds for {', '.join(named)}.")
    say(f"{done} {len(summaries)} of {len(ids)} stations.")


def _summary(cover: LandCoverJson) -> Row:
    sectors = cover["sectors"]
    factors = [sector["gust_factor"] for sector in sectors if sector["gust_factor"]]
    left_out = {
        each["name"] for sector in sectors for each in sector["classes"] if each["roughness_m"] is None
    }
    return {
        **sectors[0],
        "sectors": len(factors),
        "gusts": f"{min(factors):.2f} to {max(factors):.2f}" if factors else None,
        "known": min(min(sector["local_coverage"], sector["mesoscale_coverage"]) for sector in sectors),
        "left_out": sorted(left_out) or None,
    }


def _main_classes(sector: Row) -> str:
    return ", ".join(
        f"{each['name']} {each['local_share']:.0%}"
        for each in sector["classes"][:2]
        if each["local_share"] >= 0.005
    )


_SECTORS: Columns = {
    "from (°)": "direction_deg",
    "local (m)": formatted("local_roughness_m", ".3f"),
    "mesoscale (m)": formatted("mesoscale_roughness_m", ".3f"),
    "gusts ×": formatted("gust_factor", ".2f"),
    "means ×": formatted("mean_factor", ".2f"),
    "known": lambda sector: f"{sector['local_coverage']:.0%}, {sector['mesoscale_coverage']:.0%}",
    "local ground": lambda sector: sector["reason"] or _main_classes(sector),
}
_STATIONS: Columns = {
    "station": "station",
    "height (m)": "height_m",
    "assumed": "height_assumed",
    "sectors": "sectors",
    "gusts ×": "gusts",
    "least known": formatted("known", ".0%"),
    "left out": "left_out",
}
