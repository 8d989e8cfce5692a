"""Gridded netCDF, as ERA5's old and new data stores and NCEP's archives lay it out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.model.extras import require
from windstream.model.series import FloatArray, IntArray

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
AXES = ("time", "level", "latitude", "longitude")

_PRESSURE_UNITS = ("hpa", "pa", "mb", "mbar", "millibar", "millibars")
_SPEED_UNITS = ("m s**-1", "m s-1", "m s^-1", "m/s", "ms-1")


@dataclass(frozen=True)
class Field:
    """One variable, still on disk. Its axes have the names in AXES, and longitudes run from -180 to 180."""

    name: str
    array: Any  # an xarray.DataArray

    @property
    def unit(self) -> str:
        return str(self.array.attrs.get("units", "")).strip().lower()

    def has(self, axis: str) -> bool:
        return axis in self.array.coords

    def along(self, axis: str) -> FloatArray:
        return np.atleast_1d(self.array[axis].values).astype(float).round(4)

    @property
    def hour(self) -> IntArray:
        """Since the Unix epoch."""
        if not self.has("time"):
            raise WindstreamError(f"{self.name} has no times in the standard calendar")
        if np.isnat(times := np.atleast_1d(self.array["time"].values)).any():
            raise WindstreamError(f"some times of {self.name} are missing")
        hours: IntArray = times.astype("M8[h]").astype(np.int64)
        return hours

    def require_speed(self) -> None:
        if self.unit not in _SPEED_UNITS:
            raise WindstreamError(f"{self.name} must be in m/s, but its unit is {self.unit or 'not stated'}")

    def read(self, **places: slice) -> FloatArray:
        """Part of it, with all four AXES, and NaN where a value is missing."""
        try:
            part = self.array.isel(
                {axis: at for axis, at in places.items() if axis in self.array.dims}
            ).load()
        except (OSError, RuntimeError) as error:
            raise WindstreamError(f"{self.name} is damaged ({error}): fetch the file again") from None
        if "expver" in part.dims:  # final and preliminary ERA5, each blank where the other has values
            part = part.mean("expver")
        part = part.expand_dims([axis for axis in AXES if axis not in part.dims])
        return np.asarray(part.transpose(*AXES).values, float)


class GridFile:
    def __init__(self, dataset: Any) -> None:
        self._dataset = dataset
        self.names = [str(name) for name in dataset.data_vars]

    def find(self, *names: str, on_levels: bool) -> Field | None:
        """The first of these variables. A name that ends in `_` is a prefix, for files converted from GRIB."""
        for wanted in names:
            for name in self.names:
                if name.lower() == wanted or (wanted.endswith("_") and name.lower().startswith(wanted)):
                    field = _field(name, self._dataset[name])
                    if field.has("level") == on_levels:
                        return field
        return None

    def lacks(self, what: str) -> WindstreamError:
        return WindstreamError(f"it lacks {what}: its variables are {', '.join(self.names[:12]) or 'none'}")


@contextmanager
def open_grid(path: Path) -> Iterator[GridFile]:
    xarray = require("geo", "reading netCDF", "xarray")
    require("geo", "reading netCDF", "netCDF4")
    with path.open("rb") as file:
        start = file.read(4)
    if start not in SIGNATURES:
        advice = {b"GRIB": "GRIB: ask the data store for netCDF", b"PK\x03\x04": "a zip: unpack it first"}
        raise WindstreamError(f"it is {advice.get(start, 'not netCDF')}")
    try:
        dataset = xarray.open_dataset(path.absolute(), engine="netcdf4", cache=False, decode_timedelta=False)
    except (OSError, ValueError, OverflowError) as error:
        raise WindstreamError(f"the netCDF is cut off or damaged: {str(error)[:200]}") from None
    with dataset:
        # The library reads zeros past the end of a classic file, which would pass for winds.
        stored = sum(each.size * each.encoding["dtype"].itemsize for each in dataset.variables.values())
        if start.startswith(b"CDF") and path.stat().st_size < stored:
            raise WindstreamError("the netCDF is cut off: fetch the file again")
        yield GridFile(dataset)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put a file's name before the errors that arise while it is read."""
    try:
        yield
    except WindstreamError as error:
        raise WindstreamError(f"{path}: {error}") from None


def _field(name: str, array: Any) -> Field:
    axes: dict[str, str] = {}
    for coordinate in sorted(array.coords, key=lambda each: each not in array.dims):
        is_axis = coordinate in array.dims or not array[coordinate].ndim
        if is_axis and (axis := _axis_of(array[coordinate])):
            axes.setdefault(axis, coordinate)
    if not {"latitude", "longitude"} <= axes.keys():
        raise WindstreamError(f"{name} is not on a grid of latitude and longitude")
    array = array.drop_vars([each for each in array.coords if each not in axes.values()])
    array = array.rename({given: axis for axis, given in axes.items() if given != axis})
    if not array.size:
        raise WindstreamError(f"{name} has no values")
    for other in set(array.dims) - {*axes, "expver"}:
        if array.sizes[other] > 1:
            raise WindstreamError(f"{name} also varies along {other!r}, which is no time, level or position")
        array = array.isel({other: 0})
    return Field(name, array.assign_coords(longitude=(array["longitude"].astype(float) + 180) % 360 - 180))


def _axis_of(coordinate: Any) -> str | None:
    name, unit = str(coordinate.name).lower(), str(coordinate.attrs.get("units", "")).lower()
    if coordinate.dtype.kind == "M":
        return "time"
    if unit == "degrees_north" or name in ("lat", "latitude"):
        return "latitude"
    if unit == "degrees_east" or name in ("lon", "longitude"):
        return "longitude"
    return "level" if unit in _PRESSURE_UNITS or name == "pressure_level" else None
