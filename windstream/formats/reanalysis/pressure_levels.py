"""Winds on pressure levels, with the heights of those levels and of the ground, from netCDF files."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from windstream.formats.reanalysis.netcdf import AXES, Field, naming, open_grid
from windstream.formats.reanalysis.values import FASTEST_MS
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray, IntArray

_HEIGHT = ("z", "gh", "hgt", "hgt_", "orog")
_VARIABLES = {
    "the eastward wind on pressure levels (u)": ("u", "uwnd", "u_grd_"),
    "the northward wind on pressure levels (v)": ("v", "vwnd", "v_grd_"),
    "the height of the pressure levels (z)": _HEIGHT,
}
_GROUND = "the height of the ground (z, from ERA5's single levels)"
_GRAVITY_MS2 = 9.80665
_GEOPOTENTIAL_UNITS = ("m**2 s**-2", "m2 s-2", "m^2/s^2", "m2/s2")
_VALUES_AT_ONCE = 2_000_000  # of each variable; bounds the memory
_SAME_NODE_DEG = 0.001


class Steps(NamedTuple):
    """Some time steps. The other arrays run along time, level, latitude and longitude."""

    hour: IntArray
    east_ms: FloatArray
    north_ms: FloatArray
    above_ground_m: FloatArray


_Source = tuple[Path, Field]


@dataclass(frozen=True)
class PressureLevels:
    latitudes: FloatArray
    longitudes: FloatArray
    ground_m: FloatArray
    periods: list[list[_Source]]  # for each span of time, the three _VARIABLES

    def steps(self) -> Iterator[Steps]:
        for sources in self.periods:
            path, first = sources[0]
            with naming(path):
                hour = first.hour
            count = max(_VALUES_AT_ONCE * len(hour) // first.array.size, 1)
            for start in range(0, len(hour), count):
                when = slice(start, start + count)
                east_ms, north_ms = (_wind_ms(source, when) for source in sources[:2])
                yield Steps(hour[when], east_ms, north_ms, _height_m(sources[2], when) - self.ground_m)


@contextmanager
def open_pressure_levels(paths: Sequence[Path]) -> Iterator[PressureLevels]:
    """The files may be split by time, by variable or by both. One of them must have the ground's height."""
    periods: dict[bytes, dict[str, _Source]] = {}
    ground = None
    with ExitStack() as stack:
        for path in paths:
            with naming(path):
                grid = stack.enter_context(open_grid(path))
                found = {what: grid.find(*names, on_levels=True) for what, names in _VARIABLES.items()}
                if surface := grid.find(*_HEIGHT, on_levels=False):
                    ground = (path, surface)
                elif not any(found.values()):
                    raise grid.lacks("winds and heights on pressure levels (u, v and z)")
                for what, field in found.items():
                    if field:
                        periods.setdefault(field.hour.tobytes(), {})[what] = (path, field)
        if not periods:
            raise WindstreamError("the files lack winds and heights on pressure levels (u, v and z)")
        sources = [_complete(period) for period in periods.values()]
        if ground is None:
            raise WindstreamError(f"the files lack {_GROUND}: give that file too")
        latitudes, longitudes = _common_grid(sources)
        yield PressureLevels(latitudes, longitudes, _ground_m(ground, latitudes, longitudes), sources)


def _complete(period: dict[str, _Source]) -> list[_Source]:
    path, first = next(iter(period.values()))
    if lacking := [what for what in _VARIABLES if what not in period]:
        raise WindstreamError(
            f"{path}: it lacks {' and '.join(lacking)}, and no other file has that for its times"
        )
    if any(not np.array_equal(field.along("level"), first.along("level")) for _, field in period.values()):
        raise WindstreamError(f"{path}: the winds and heights for its times are not on the same levels")
    if len(first.along("level")) < 2:
        raise WindstreamError(f"{path}: it lacks a second pressure level to interpolate from")
    return [period[what] for what in _VARIABLES]


def _common_grid(periods: list[list[_Source]]) -> tuple[FloatArray, FloatArray]:
    first_path, first = periods[0][0]
    for path, field in (source for sources in periods for source in sources):
        if any(not np.array_equal(field.along(axis), first.along(axis)) for axis in AXES[2:]):
            raise WindstreamError(f"{path}: its grid is not that of {first_path}")
    if min(len(first.along(axis)) for axis in AXES[2:]) < 2:
        raise WindstreamError(f"{first_path}: a map needs at least two latitudes and two longitudes")
    return first.along("latitude"), first.along("longitude")


def _ground_m(source: _Source, latitudes: FloatArray, longitudes: FloatArray) -> FloatArray:
    """Its file may cover more, as the global one does."""
    path, field = source
    places = []
    for axis, wanted in zip(AXES[2:], (latitudes, longitudes), strict=True):
        gaps = np.abs(field.along(axis) - wanted[:, None])
        if (gaps.min(axis=1) > _SAME_NODE_DEG).any():
            raise WindstreamError(f"{path}: the ground's height lacks some {axis}s of the winds' grid")
        places.append(gaps.argmin(axis=1))
    ground_m: FloatArray = _height_m(source, slice(1))[0, 0][np.ix_(*places)]
    return ground_m


def _wind_ms(source: _Source, when: slice) -> FloatArray:
    path, field = source
    with naming(path):
        field.require_speed()
        if (np.abs(wind_ms := field.read(time=when)) > 2 * FASTEST_MS).any():  # the stratosphere has more
            raise WindstreamError(f"{field.name} has impossible winds: is its fill value declared?")
    return wind_ms


def _height_m(source: _Source, when: slice) -> FloatArray:
    path, field = source
    with naming(path):
        if field.unit not in ("m", "gpm", *_GEOPOTENTIAL_UNITS):
            raise WindstreamError(f"{field.name} must be in m or m2/s2, not {field.unit or 'with no unit'}")
        return field.read(time=when) / (_GRAVITY_MS2 if field.unit in _GEOPOTENTIAL_UNITS else 1)
