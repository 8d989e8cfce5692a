"""A regional map as a PNG."""

import io
import json
import math
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from windstream.analysis.maps.regional_map import DISCLAIMER, RegionalMap
from windstream.analysis.maps.replies import MapSummary
from windstream.model.serialise import Row
from windstream.model.series import FloatArray

_SEA, _LAND, _INK = "#e3edf3", "#f6f5f1", "#2b2b2b"
_LINES = {"states": ("#00000038", 0.4), "countries": ("#000000a0", 0.6), "land": ("#000000a0", 0.6)}
_HALO = [withStroke(linewidth=1.8, foreground="white")]
_LONGEST_SIDE_IN = 8
_MOST_LABELLED_STATIONS = 40
_EXPOSURES = {
    True: "Standardised",
    False: "As measured, not standardised",
    None: "Exposure as in the table given",
}
_METHODS = {"local_polynomial": "local polynomials", "bratseth": "Bratseth's scheme"}


def picture(regional: RegionalMap, title: str | None = None) -> bytes:
    """Contours are drawn on land only."""
    west, south, east, north = regional.grid.bounds
    stretch = 1 / math.cos(math.radians(np.clip((south + north) / 2, -75, 75)))
    size = np.array([east - west, (north - south) * stretch])
    width_in, height_in = np.maximum(size * _LONGEST_SIDE_IN / size.max(), (5.5, 2))
    figure = Figure(figsize=(width_in + 1.6, height_in + 1.4), dpi=150, layout="compressed")
    axes = figure.add_subplot(xlim=(west, east), ylim=(south, north), aspect=stretch, facecolor=_SEA)

    land = PathPatch(
        Path.make_compound_path(*map(Path, _outlines()["land"])), facecolor=_LAND, linewidth=0, zorder=0
    )
    axes.add_patch(land)
    grid = regional.grid
    field = (grid.longitudes, grid.latitudes, grid.gust_ms, regional.contours_ms)
    bands = axes.contourf(*field, cmap="YlOrRd")
    bands.set_clip_path(land)
    axes.contour(*field, colors="white", linewidths=0.6).set_clip_path(land)
    figure.colorbar(
        bands,
        shrink=0.7,
        aspect=30,
        label="Gust (m/s)",
        ticks=regional.contours_ms[:: 1 + len(regional.contours_ms) // 20],
    )
    for name, (colour, width) in _LINES.items():
        axes.add_collection(LineCollection(_outlines()[name], colors=colour, linewidths=width), autolim=False)
    _draw_stations(axes, regional.stations)
    _caption(axes, regional.summary, title)

    image = io.BytesIO()
    figure.savefig(image, format="png", bbox_inches="tight", pad_inches=0.15)
    return image.getvalue()


def _draw_stations(axes: Axes, stations: Sequence[Row]) -> None:
    for is_used, label, fill in (
        (True, "Station used", _INK),
        (False, "Weaker than its neighbours", "white"),
    ):
        if places := [(each["longitude"], each["latitude"]) for each in stations if each["used"] == is_used]:
            x, y = zip(*places, strict=True)
            axes.scatter(x, y, s=7, facecolors=fill, edgecolors=_INK, linewidths=0.4, label=label, zorder=3)
    for each in stations if len(stations) <= _MOST_LABELLED_STATIONS else ():
        name, place = f"{each['station']} {each['gust_ms']:.0f}", (each["longitude"], each["latitude"])
        axes.annotate(
            name, place, (3, 3), textcoords="offset points", fontsize=7, parse_math=False, path_effects=_HALO
        )
    axes.legend(loc="lower right", fontsize=8)


def _caption(axes: Axes, summary: MapSummary, title: str | None) -> None:
    storms = {"envelope": "the worst storm type"}.get(
        summary["storm_type"], f"{summary['storm_type']} storms"
    )
    level = f"{summary['return_period']:g}-year gust"
    if summary["s3"]:
        level = f"Gust with a {summary['probability']:.2%} chance in {summary['lifetime']:g} years".replace(
            ".00%", "%"
        )
    axes.set_title(title or f"{level}, {storms.replace('_', '-')}", loc="left", fontweight="bold")
    axes.xaxis.set_major_formatter("{x:g}°")
    axes.yaxis.set_major_formatter("{x:g}°")
    axes.tick_params(labelsize=8)
    facts = [
        _EXPOSURES[summary["standardised"]],
        f"{summary['stations_used']} of {summary['stations']} stations, by {_METHODS[summary['method']]}",
        f"At least {summary['minimum_ms']:.3g} m/s" if summary["minimum_ms"] else "",
        f"S3 = {summary['s3']:.2f}" if summary["s3"] else "",
    ]
    axes.set_xlabel(
        f"{'. '.join(filter(None, facts))}.\n{DISCLAIMER} Outlines: Natural Earth.", fontsize=8, loc="left"
    )


@cache
def _outlines() -> dict[str, list[FloatArray]]:
    """The dashboard's outlines. They are delta-encoded: each point is an offset from the one before."""
    stored = json.loads(files("windstream").joinpath("web", "static", "outlines.json").read_bytes())
    return {
        name: [np.reshape(steps, (-1, 2)).cumsum(axis=0) * stored["step_deg"] for steps in stored[name]]
        for name in _LINES
    }
