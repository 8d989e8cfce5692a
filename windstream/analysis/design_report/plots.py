"""A report's plots, as SVG to embed in a page."""

import base64
import io
import re
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from windstream import extremes
from windstream.analysis.design_report.contents import DesignReport
from windstream.analysis.exposure.picture import picture as land_cover_picture
from windstream.analysis.fits.fits import DESIGN_YEARS
from windstream.analysis.rain.picture import draw_curves
from windstream.model.serialise import Row

# Okabe and Ito's colours, each with its own marker, so that a print in grey still tells them apart.
_STYLES = {
    "synoptic": ("#0072b2", "o"),
    "non_synoptic": ("#d55e00", "^"),
    "undetermined": ("#777777", "x"),
    "mixed": ("#222222", "s"),
}
_COUNTED, _EXCLUDED = "#9ec5dd", "#d55e00"
_REGIONAL = "#009e73"
_WIDTH_IN = 8.5
_IDS = re.compile(r'(\bid="|href="#|url\(#)')


def draw_all(contents: DesignReport) -> dict[str, str]:
    """The plots that the station has data for, by name."""
    has_levels = any(fit["levels"] for fit in contents["fits"])
    compared = [fit for fit in contents["methods"] if fit["levels"]]
    sectors = [sector for sector in contents["directions"] if sector["factor"] is not None]
    rain = contents["rain"]
    plots: dict[str, tuple[object, float, Callable[[Axes], None]]] = {  # its data, its height, how to draw it
        "levels": (has_levels, 4, lambda axes: _levels(axes, contents["fits"], contents.get("regional"))),
        "coverage": (
            contents["health"]["months"],
            2,
            lambda axes: _coverage(axes, contents["health"]["months"]),
        ),
        "tops": (contents["yearly_tops"], 2.8, lambda axes: _yearly_tops(axes, contents["yearly_tops"])),
        "methods": (compared, 0.8 + 0.2 * len(compared), lambda axes: _methods(axes, compared)),
        "directions": (sectors, 2.4, lambda axes: _directions(axes, sectors)),
        "rain": (rain and rain["curves"], 3.8, lambda axes: draw_curves(axes, rain) if rain else None),
    }
    drawn = {name: _svg(name, height_in, draw) for name, (data, height_in, draw) in plots.items() if data}
    if cover := contents.get("land_cover"):  # a raster, so not as SVG
        encoded = base64.b64encode(land_cover_picture(cover, titled=False)).decode()
        drawn["land_cover"] = f'<img alt="" src="data:image/png;base64,{encoded}">'
    return drawn


def _svg(name: str, height_in: float, draw: Callable[[Axes], None]) -> str:
    figure = Figure(figsize=(_WIDTH_IN, height_in), layout="constrained")
    axes = figure.add_subplot(axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    draw(axes)
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    drawing = text.getvalue()
    return _IDS.sub(rf"\1{name}-", drawing[drawing.index("<svg") :])  # a page's ids are one namespace


def _legend(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8)


def _levels(axes: Axes, fits: Sequence[Row], regional: Row | None) -> None:
    for fit in (fit for fit in fits if fit["levels"]):
        colour, marker = _STYLES[fit["storm_type"]]
        periods, _, lower_ms, upper_ms = np.array([list(level.values()) for level in fit["levels"]]).T
        years = np.geomspace(1.05, max(periods), 60)
        gusts_ms = np.array([extremes.return_level(fit, period) for period in years])
        axes.plot(years, gusts_ms, color=colour, label=fit["storm_type"].replace("_", "-"))
        storms = [(storm["return_period"], storm["gust_ms"]) for storm in fit["sample"]]
        plotted = np.reshape([storm for storm in storms if storm[0] >= 1], (-1, 2))
        axes.plot(*plotted.T, marker, color=colour, markersize=4, fillstyle="none")
        if fit["storm_type"] == "mixed":
            axes.fill_between(periods, lower_ms, upper_ms, color=colour, alpha=0.1, label="95% of mixed")
    if regional and regional["donors"] and fits[-1]["method"] != "regional":
        years = np.geomspace(1.05, regional["levels"][-1]["return_period"], 60)
        gusts_ms = np.array([extremes.return_level(regional, period) for period in years])
        axes.plot(years, gusts_ms, "--", color=_REGIONAL, label="regional mixed")
    axes.set(xscale="log", xlabel="Return period (years)", ylabel="Gust (m/s)")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    _legend(axes)


def _coverage(axes: Axes, months: Sequence[Row]) -> None:
    starts = np.datetime64(months[0]["month"]) + np.arange(len(months) + 1)
    edges = starts.astype("M8[D]")
    hours = 24 * np.diff(edges).astype(float)
    counted, excluded = (
        100 * np.array([month[name] for month in months]) / hours
        for name in ("valid_hours", "excluded_hours")
    )
    axes.stairs(
        counted + excluded, edges, baseline=counted, fill=True, color=_EXCLUDED, linewidth=0, label="excluded"
    )
    axes.stairs(counted, edges, fill=True, color=_COUNTED, linewidth=0, label="counted")
    axes.set(ylabel="Share of month (%)", ylim=(0, 100))
    _legend(axes)


def _yearly_tops(axes: Axes, tops: Sequence[Row]) -> None:
    for verdict, (colour, marker) in _STYLES.items():
        if own := [(top["time"].year, top["gust_ms"]) for top in tops if top["verdict"] == verdict]:
            axes.plot(*np.transpose(own), marker, color=colour, markersize=5, label=verdict.replace("_", "-"))
    axes.set(ylabel="Gust (m/s)", xlim=(tops[0]["time"].year - 1, tops[-1]["time"].year + 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    _legend(axes)


def _methods(axes: Axes, fits: Sequence[Row]) -> None:
    levels = [level for fit in fits for level in fit["levels"] if level["return_period"] == DESIGN_YEARS]
    gusts_ms, errors_ms = _with_error_bars(levels)
    names = [fit["method"] for fit in fits]
    axes.errorbar(
        gusts_ms, names, xerr=errors_ms, fmt="o", color=_STYLES["mixed"][0], markersize=4, capsize=2
    )
    axes.set_xlabel(f"{DESIGN_YEARS}-year gust (m/s)")
    axes.invert_yaxis()


def _directions(axes: Axes, sectors: Sequence[Row]) -> None:
    gusts_ms, errors_ms = _with_error_bars(sectors)
    degrees = [sector["direction_deg"] for sector in sectors]
    axes.errorbar(
        degrees, gusts_ms, yerr=errors_ms, fmt="o", color=_STYLES["mixed"][0], markersize=4, capsize=2
    )
    axes.set(xlabel="Wind from (°)", ylabel=f"{DESIGN_YEARS}-year gust (m/s)", xticks=range(0, 360, 30))


def _with_error_bars(levels: Sequence[Row]) -> tuple[list[float], list[list[float]]]:
    """The gusts, and how far their intervals reach below and above."""
    errors_ms = [[abs(level[end] - level["gust_ms"]) for level in levels] for end in ("lower_ms", "upper_ms")]
    return [level["gust_ms"] for level in levels], errors_ms
