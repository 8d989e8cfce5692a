"""The wind of one cell, from an ERA5 netCDF file of single levels."""

from pathlib import Path

import numpy as np

from windstream.formats.reanalysis.netcdf import Field, GridFile, open_grid
from windstream.formats.reanalysis.values import checked_series
from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries

SOURCE = "ERA5 netCDF"

_WINDS = ((10, ("u10", "v10")), (10, ("si10",)), (100, ("u100", "v100")))  # by height, the best first


def read_era5(path: Path, position: tuple[float, float] | None) -> ReferenceSeries:
    """The series of the cell nearest to a latitude and longitude. Only that cell is read."""
    with open_grid(path) as grid:
        height_m, fields = _wind(grid)
        latitudes, longitudes = fields[0].along("latitude"), fields[0].along("longitude")
        if position is None and len(latitudes) * len(longitudes) > 1:
            raise WindstreamError(
                "the station has no position to choose a cell by: see `windstream stations`"
            )
        north, east = position or (0, 0)
        row = int(np.abs(latitudes - north).argmin())
        column = int(np.abs((longitudes - east + 180) % 360 - 180).argmin())
        cell = {"latitude": slice(row, row + 1), "longitude": slice(column, column + 1)}
        speed_ms = np.linalg.norm([field.read(**cell).ravel() for field in fields], axis=0)
        place = float(latitudes[row]), float(longitudes[column])
        return checked_series(ReferenceSeries(SOURCE, *place, height_m, fields[0].hour, speed_ms))


def _wind(grid: GridFile) -> tuple[float, list[Field]]:
    for height_m, names in _WINDS:
        fields = [field for name in names if (field := grid.find(name, on_levels=False))]
        if len(fields) == len(names):
            for field in fields:
                field.require_speed()
            return height_m, fields
    raise grid.lacks("a mean wind near the ground (u10 and v10, si10, or u100 and v100)")
