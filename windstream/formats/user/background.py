"""A user's background map of return levels: a table with a row for each node, or an Esri ASCII grid."""

from typing import NamedTuple

import numpy as np

from windstream.decode.cells import parse_number
from windstream.formats.reading.number_table import (
    ERROR,
    LATITUDE,
    LONGITUDE,
    level_ms,
    level_position,
    number_in,
    rows_of,
    text_lines,
)
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray

Nodes = dict[tuple[float, float], float | None]  # levels by latitude and longitude

_LEVEL = ("gust ms", "speed ms", "gust", "speed", "value", "z")
_EMPTIEST = 10  # a grid may lack nodes, such as those at sea, but not over nine in ten


class Background(NamedTuple):
    latitudes: FloatArray  # rising
    longitudes: FloatArray  # rising, from -180 to 180
    gust_ms: FloatArray  # a row for each latitude; NaN where there is none
    error_ms: float | None  # the mean of the nodes' standard errors, if they have any


def read_background(data: bytes) -> Background:
    lines = text_lines(data)
    is_esri = bool(lines) and lines[0].lower().split()[:1] in (["ncols"], ["nrows"])
    nodes, errors_ms = (_esri_nodes(lines), []) if is_esri else _table_nodes(lines)
    if not any(nodes.values()):
        raise WindstreamError("none of its nodes has a level")
    north, east = np.array(list(nodes)).T
    if np.abs(north).max() > 90 or np.abs(east).max() > 360:
        raise WindstreamError("its coordinates are not degrees of latitude and longitude")
    latitudes, rows = np.unique(north.round(6), return_inverse=True)
    longitudes, columns = np.unique(np.where(east > 180, east - 360, east).round(6), return_inverse=True)
    if min(len(latitudes), len(longitudes)) < 2 or len(latitudes) * len(longitudes) > _EMPTIEST * len(nodes):
        raise WindstreamError("its points do not form a grid of latitude and longitude")
    gust_ms = np.full((len(latitudes), len(longitudes)), np.nan)
    gust_ms[rows, columns] = np.array(list(nodes.values()), dtype=float)
    return Background(latitudes, longitudes, gust_ms, float(np.mean(errors_ms)) if errors_ms else None)


def _table_nodes(lines: list[str]) -> tuple[Nodes, list[float]]:
    def is_header(names: list[str]) -> bool:
        return any(name in LATITUDE for name in names) and any(name in LONGITUDE for name in names)

    nodes: Nodes = {}
    errors_ms = []
    for table, row in rows_of(lines, is_header, "columns named latitude, longitude and gust_ms"):
        latitude, longitude = (number_in(row, table.position(*names)) for names in (LATITUDE, LONGITUDE))
        if latitude is None or longitude is None:
            raise WindstreamError(f"the row {row[0][:60]!r} lacks its latitude or longitude")
        gust_ms = level_ms(number_in(row, level_position(table, *_LEVEL)))
        if nodes.setdefault((latitude, longitude), gust_ms) != gust_ms:
            raise WindstreamError(f"the node at {latitude:g}, {longitude:g} has two levels")
        if (error_ms := number_in(row, table.position(*ERROR))) is not None:
            errors_ms.append(error_ms)
    return nodes, errors_ms


def _esri_nodes(lines: list[str]) -> Nodes:
    """The header's lines each hold a name and a number. The cells follow, from the north-west, row by row."""
    words = " ".join(lines).lower().split()
    count = next((place for place in range(0, len(words), 2) if not _is_name(words[place])), 0)
    try:
        header = dict(zip(words[:count:2], map(parse_number, words[1:count:2]), strict=True))
        values = [parse_number(word) for word in words[count:]]
    except ValueError as error:
        raise WindstreamError(str(error)) from None

    def required(name: str) -> float:
        if (value := header.get(name)) is None:
            raise WindstreamError(f"its header has no {name}")
        return value

    def first_centre(axis: str) -> float:
        centre = f"{axis}llcenter"
        return required(centre) if centre in header else required(f"{axis}llcorner") + step / 2

    width, height, step = int(required("ncols")), int(required("nrows")), required("cellsize")
    if min(width, height, step) <= 0 or len(values) != width * height:
        raise WindstreamError(f"it has {len(values)} cells, not {width} by {height} of a size above 0")
    north, west = first_centre("y") + (height - 1) * step, first_centre("x")
    missing = header.get("nodata_value", -9999)
    return {
        (north - place // width * step, west + place % width * step): level_ms(
            None if value == missing else value
        )
        for place, value in enumerate(values)
    }


def _is_name(word: str) -> bool:
    return word[0].isalpha() and word != "nan"
