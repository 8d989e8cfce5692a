"""Reading the cells of a GeoTIFF, or of ESA WorldCover's tiles, at latitudes and longitudes."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from windstream.exposure.landcover.survey import MASKED, OUTSIDE
from windstream.model import extras
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray, IntArray

_WIDEST_WINDOW = 1500  # cells; a wider window is thinned to this
_TILE_DEG = 3
_GDAL_OVER_HTTP = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",  # or it asks for a listing, and for files beside the tile
    "GDAL_HTTP_CONNECTTIMEOUT": 20,
    "GDAL_HTTP_TIMEOUT": 120,
    "GDAL_HTTP_MAX_RETRY": 2,
    "GDAL_HTTP_RETRY_DELAY": 1,
}


class UnreadableRasterError(WindstreamError):
    """A fault of the raster or its server, which would be the same at any station."""


class GeoTiff:
    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._path = path.absolute()

    def read(self, latitudes: FloatArray, longitudes: FloatArray) -> IntArray:
        # Overviews are often made by averaging, which would invent classes.
        with _reading(self.name) as rasterio, _open(rasterio, self._path, OVERVIEW_LEVEL="NONE") as raster:
            return _cells(raster, latitudes, longitudes)


class WorldCover:
    """Tiles at an address with `{tile}` in it. Over HTTP, only the blocks that are needed are fetched."""

    name = "ESA WorldCover"

    def __init__(self, address: str) -> None:
        self._address = address
        self._host = urlsplit(address).hostname

    def read(self, latitudes: FloatArray, longitudes: FloatArray) -> IntArray:
        codes = np.full(len(latitudes), OUTSIDE)
        south, west = (np.floor(degrees / _TILE_DEG) * _TILE_DEG for degrees in (latitudes, longitudes))
        for corner in np.unique(south + 1j * west):
            inside = (south == corner.real) & (west == corner.imag)
            tile = tile_name(int(corner.real), int(corner.imag))
            codes[inside] = self._read_tile(tile, latitudes[inside], longitudes[inside])
        return codes

    def _read_tile(self, tile: str, latitudes: FloatArray, longitudes: FloatArray) -> IntArray | int:
        address = self._address.replace("{tile}", tile)
        name = f"WorldCover's tile {tile}" + (f" at {self._host}" if self._host else "")
        with _reading(name, **_GDAL_OVER_HTTP) as rasterio:
            try:
                raster = _open(rasterio, f"/vsicurl/{address}" if self._host else Path(address))
            except rasterio.RasterioIOError as error:
                if re.search("HTTP response code: 404|No such file", str(error)):
                    return OUTSIDE  # the open sea has no tiles
                raise
            with raster:
                return _cells(raster, latitudes, longitudes)


def tile_name(south_deg: int, west_deg: int) -> str:
    return (
        f"{'S' if south_deg < 0 else 'N'}{abs(south_deg):02}{'W' if west_deg < 0 else 'E'}{abs(west_deg):03}"
    )


@contextmanager
def _reading(name: str, **gdal_options: object) -> Iterator[Any]:
    rasterio = extras.require("geo", "reading land cover")
    try:
        with rasterio.Env(**gdal_options):
            yield rasterio
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, WindstreamError) as error:
        cause = str(error.__cause__ or error)
        if "not recognized" in cause:
            cause = "it is not a GeoTIFF"
        raise UnreadableRasterError(f"cannot read {name}: {cause}") from None


def _open(rasterio: Any, address: Path | str, **options: str) -> Any:
    """Only as a GeoTIFF: some of GDAL's other formats are lists of further files and addresses to read."""
    with warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning):
        return rasterio.open(address, driver="GTiff", **options)


def _cells(raster: Any, latitudes: FloatArray, longitudes: FloatArray) -> IntArray:
    if raster.count != 1:
        raise WindstreamError(f"it has {raster.count} bands: save the band of classes alone")
    if not raster.crs or raster.transform.is_identity:
        raise WindstreamError("it does not say where it lies: save it with its projection")
    x, y = _projected(raster, latitudes, longitudes)
    to_cells = np.reshape(tuple(~raster.transform)[:6], (2, 3))
    with np.errstate(invalid="ignore"):  # a point that the projection cannot hold is infinite
        columns, rows = np.floor(to_cells @ [x, y, np.ones_like(x)])
    inside = (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
    codes = np.full(len(latitudes), OUTSIDE)
    # Points on both sides of 180°, or of 0° in a map from 0° to 360°, would span the whole map.
    for side in (inside & (longitudes < 0), inside & (longitudes >= 0)):
        if side.any():
            codes[side] = _window_cells(raster, rows[side].astype(int), columns[side].astype(int))
    return codes


def _projected(raster: Any, latitudes: FloatArray, longitudes: FloatArray) -> tuple[FloatArray, FloatArray]:
    from rasterio._err import CPLE_BaseError
    from rasterio.warp import transform

    try:
        x, y = np.array(transform("EPSG:4326", raster.crs, longitudes, latitudes))
    except CPLE_BaseError:  # as on the far side of the earth from the map
        x = y = np.full(len(latitudes), np.inf)
    if raster.crs.is_geographic and raster.bounds.right > 180:
        x = np.where(x < raster.bounds.left, x + 360, x)
    return x, y


def _window_cells(raster: Any, rows: IntArray, columns: IntArray) -> IntArray:
    window = [(int(each.min()), int(each.max()) + 1) for each in (rows, columns)]
    step = math.ceil(max(stop - first for first, stop in window) / _WIDEST_WINDOW)
    shape = [math.ceil((stop - first) / step) for first, stop in window]
    cells = raster.read(1, window=tuple(window), out_shape=tuple(shape), masked=True)
    places = [
        (each - first) * size // (stop - first)
        for each, (first, stop), size in zip((rows, columns), window, shape, strict=True)
    ]
    values = np.ma.masked_invalid(cells[tuple(places)].astype(float))
    if (values.compressed() % 1).any():
        raise WindstreamError("its values are not whole numbers, so they are not classes of land cover")
    return np.where(np.ma.getmaskarray(values), MASKED, values.filled(0).astype(np.int64))
