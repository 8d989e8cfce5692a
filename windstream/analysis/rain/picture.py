"""A station's joint curves of wind and rain, drawn."""

import io

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from windstream.analysis.rain.rain import UNITS, WindWithRain
from windstream.extremes.rain_curves import JointPointJson
from windstream.model.errors import WindstreamError

_MARKS = {"^": "gust fitted", "o": "rain fitted"}
_GREY = "#555555"


def picture(result: WindWithRain) -> bytes:
    """What `rain.compute` gave, as a PNG."""
    if not result["curves"]:
        raise WindstreamError(f"{result['station']} has too few wet events for joint curves")
    figure = Figure(figsize=(8, 5), dpi=150, layout="constrained")
    axes = figure.add_subplot()
    draw_curves(axes, result)
    exposure = "standardised" if result["standardised"] else "as measured"
    axes.set_title(
        f"Wind with rain at {result['station']}: {result['resolution']} data,"
        f" {result['years']:.1f} valid years, {exposure}, {result['method']}",
        loc="left",
        fontsize=11,
        parse_math=False,
    )
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def draw_curves(axes: Axes, result: WindWithRain) -> None:
    """A curve is dashed where its return period is longer than the record."""
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(result["curves"])))
    for curve, colour in zip(result["curves"], colours, strict=True):
        style = "-" if curve["return_period"] <= result["years"] else "--"
        axes.plot(*_columns(curve["line"]), style, color=colour, label=f"{curve['return_period']:g}-year")
        for marker, points in zip(_MARKS, (curve["gust_levels"], curve["rain_levels"]), strict=True):
            axes.plot(*_columns(points), marker, color=colour, markersize=3, alpha=0.7)
    keys = [
        Line2D([], [], marker=mark, linestyle="", color=_GREY, label=text) for mark, text in _MARKS.items()
    ]
    handles = [*axes.get_legend_handles_labels()[0], *keys]
    axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)
    axes.set(
        xlabel="Gust (m/s)", ylabel=f"Rain ({UNITS[result['resolution']]})", xlim=(0, None), ylim=(0, None)
    )
    axes.grid(alpha=0.3)


def _columns(points: list[JointPointJson]) -> tuple[list[float], list[float]]:
    return [point["gust_ms"] for point in points], [point["rain_mm"] for point in points]
