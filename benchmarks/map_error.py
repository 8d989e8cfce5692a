"""The leave-one-out error of the map of southern Brazil, and how often its interval holds a station's level.

python -m benchmarks.map_error [--data-dir FOLDER]

Each station is scored by the map and interval that `map --at` gives without it, so it has no part in either.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.network.importing import NETWORK
from benchmarks.network.stations import SET_ASIDE
from tests.support.service import Windstream
from windstream.analysis.maps.interpolation import Interpolation
from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.regional_map import make_map
from windstream.analysis.maps.station_levels import of_archive
from windstream.extremes import FitOptions
from windstream.pipeline.fitter import refresh_fits
from windstream.settings import Settings
from windstream.store.opening import open_database

CASES = (  # the storm type, the method, and the stations that the map uses
    ("mixed", "br-mis", "governing"),
    ("mixed", "br-mis", "all"),
    ("mixed", "regional", "governing"),
    ("non_synoptic", "br-mis", "governing"),
    ("synoptic", "br-mis", "governing"),
)


def trials(found, options):
    """For each station: its own level, and the map's level and interval without it."""
    own_ms = found.unborrowed_ms or {site.station: site.gust_ms for site in found.sites}
    for site in (site for site in found.sites if site.station in own_ms):
        others = Interpolation(found._replace(sites=[each for each in found.sites if each != site]), options)
        level_ms = float(others.levels_ms(site.latitude, site.longitude))
        yield site.station, (own_ms[site.station], level_ms, *others.leave_one_out().interval(level_ms))


def scores(rows):
    own, mapped, lower, upper = np.array(rows).T
    held = ((lower <= own) & (own <= upper)).sum()
    return [
        f"{np.mean(mapped - own):+.1f}",
        f"{np.sqrt(np.mean((mapped - own) ** 2)):.1f}",
        f"{held} of {len(own)} ({held / len(own):.0%})",
        f"{np.mean(upper - lower):.1f}",
    ]


def print_scores(database):
    print("| Storms | Method | Map of | Scored at | Bias | RMS error | In the 95% interval | Its width |")
    print("|---" * 8 + "|")
    for storm_type, method, stations in CASES:
        # `at` asks for each station's own fit too, and the reach lets an outlying station be scored.
        options = MapOptions(storm_type=storm_type, stations=stations, at=(0, 0), reach=3000)
        rows = dict(trials(database.run(of_archive, options, FitOptions(method=method)), options))
        for group, is_aside in (("tuning", False), ("set aside", True)):
            if chosen := [row for station, row in rows.items() if (station in SET_ASIDE) == is_aside]:
                print(
                    "|", " | ".join([storm_type, method, stations, group, *scores(chosen)]), "|", flush=True
                )


def print_range(database):
    regional = make_map(database.run(of_archive, MapOptions(), FitOptions()), MapOptions())
    at_stations = [each["map_ms"] for each in regional.stations if each["map_ms"]]
    print(
        f"\nThe default map runs from {np.nanmin(regional.grid.gust_ms):.1f} to {np.nanmax(regional.grid.gust_ms):.1f}"
        f" m/s, and at its {len(at_stations)} stations from {min(at_stations):.1f} to {max(at_stations):.1f}."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, help="keep the import here; if it exists, score it")
    kept = parser.parse_args().data_dir
    with TemporaryDirectory(prefix="windstream-") as folder:
        data_dir = (kept or Path(folder) / "data").resolve()
        if not data_dir.exists():
            Windstream(folder, data_dir=data_dir).run("import", NETWORK)
        with open_database(settings := Settings(data_dir=data_dir, database_url=None)) as database:
            refresh_fits(database, settings)
            print_scores(database)
            print_range(database)


if __name__ == "__main__":
    main()
