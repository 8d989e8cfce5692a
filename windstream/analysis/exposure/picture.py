"""The land cover around a station, drawn with its sectors."""

import io
import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from windstream.analysis.exposure.replies import CoverMapJson, LandCoverJson
from windstream.exposure.landcover.footprints import LOCAL_M, MESOSCALE_M
from windstream.exposure.landcover.models import MODELS

_INK = "#111111"
_LABEL_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
_PANELS = (("Local", "local_roughness_m", LOCAL_M), ("Mesoscale", "mesoscale_roughness_m", MESOSCALE_M))


def picture(cover: LandCoverJson, *, titled: bool = True) -> bytes:
    """A near and a wide map as a PNG. Each sector is labelled with its roughness length."""
    figure = Figure(figsize=(10, 5.9 if titled else 5.6), dpi=130, layout="constrained")
    for axes, square, (title, field, scale_m) in zip(
        figure.subplots(1, 2), cover["maps"], _PANELS, strict=True
    ):
        _draw_cells(axes, cover, square)
        _draw_sectors(axes, cover, square["radius_m"] / 1000, field)
        axes.add_patch(Circle((0, 0), scale_m / 1000, fill=False, color=_INK, linestyle="--", linewidth=0.8))
        axes.set_title(f"{title} roughness (m); the circle is at {scale_m:g} m", fontsize=10)
    legend = figure.legend(
        handles=_key(cover), loc="outside lower center", ncols=3, frameon=False, fontsize=8
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    if titled:
        first = cover["sectors"][0]
        figure.suptitle(
            f"Land cover at {first['station']} ({cover['latitude']:g}, {cover['longitude']:g}):"
            f" {first['source']}, for {MODELS[first['model']].title}",
            fontsize=11,
            parse_math=False,
        )
    image = io.BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()


def _draw_cells(axes: Axes, cover: LandCoverJson, square: CoverMapJson) -> None:
    colours = {each["symbol"]: to_rgb(each["colour"]) for each in cover["key"]}
    radius_km = square["radius_m"] / 1000
    cells = [[colours[symbol] for symbol in row] for row in square["rows"]]
    axes.imshow(cells, extent=(-radius_km, radius_km, -radius_km, radius_km), interpolation="nearest")
    axes.set(xlabel="km east", ylabel="km north", autoscale_on=False)


def _draw_sectors(axes: Axes, cover: LandCoverJson, radius_km: float, field: str) -> None:
    for sector in cover["sectors"]:
        centre = np.radians(sector["direction_deg"])
        edge = centre + np.pi / len(cover["sectors"])
        axes.plot([0, 2 * radius_km * np.sin(edge)], [0, 2 * radius_km * np.cos(edge)], _INK, linewidth=0.5)
        roughness_m = sector.get(field)
        label = f"{sector['direction_deg']:g}°\n" + (
            "unknown" if roughness_m is None else f"{roughness_m:.2g}"
        )
        east, north = 0.85 * radius_km * np.sin(centre), 0.85 * radius_km * np.cos(centre)
        axes.text(east, north, label, ha="center", va="center", fontsize=8, bbox=_LABEL_BOX)


def _key(cover: LandCoverJson) -> list[Patch]:
    """The classes in the maps, smoothest first. Those of one colour and roughness share an entry."""
    shown = set().union(*(row for square in cover["maps"] for row in square["rows"]))
    names = defaultdict(list)
    for each in sorted(cover["key"], key=lambda each: each["roughness_m"] or np.inf):
        if each["symbol"] in shown:
            names[each["colour"], each["roughness_m"]].append(each["name"])
    return [
        Patch(
            facecolor=colour,
            edgecolor="#777777",
            label=textwrap.fill(
                f"{f'{roughness_m:g} m' if roughness_m else 'left out'}: {', '.join(dict.fromkeys(sharing))}",
                48,
                max_lines=2,
            ),
        )
        for (colour, roughness_m), sharing in names.items()
    ]
