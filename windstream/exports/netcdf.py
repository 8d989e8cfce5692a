"""netCDF-4 by the CF conventions: time series at stations, as a contiguous ragged array (CF appendix H.2.4)."""

from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstream.exports.columns import Column, Type
from windstream.exports.tables import ExportTable
from windstream.model.serialise import Json
from windstream.model.times import format_time
from windstream.store.extracts import PIECE_ROWS

# netCDF cannot compress strings of varying length, so the long ones would dwarf the numbers.
_LEFT_OUT = ("station", "simulated", "source", "raw", "features")
_TIME_AXIS = {"observations": "time", "events": "report_time"}  # CF wants it to rise within a station
_QUALIFIERS = {"observations": "quality flags", "events": "verdict"}
_STORAGE = {Type.TIME: "f8", Type.NUMBER: "f8", Type.BOOLEAN: "i1", Type.CHOICE: "i1", Type.FLAGS: "i8"}
_TIME_UNITS = {
    "units": "seconds since 1970-01-01 00:00:00",
    "calendar": "standard",
    "units_metadata": "leap_seconds: none",
}
_POSITION = {
    "latitude": {"standard_name": "latitude", "units": "degrees_north"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east"},
    "altitude_m": {"standard_name": "surface_altitude", "units": "m"},
}
_CACHE_BYTES = 1 << 20  # for each variable; the library's own would keep up to 16 MB of each


def write(table: ExportTable, path: Path) -> None:
    import netCDF4

    try:
        with netCDF4.Dataset(path, "w") as dataset:
            dataset.setncatts(_about(table))
            _write_stations(dataset, table)
            _write_rows(dataset, table)
    except RuntimeError as error:  # how the library reports a failed write, such as on a full disk
        raise OSError(f"{error}: is the disk full?") from error


def _about(table: ExportTable) -> Json:
    return {
        "Conventions": "CF-1.11",
        "featureType": "timeSeries",
        "title": f"{'SIMULATED wind' if table.simulated else 'Wind'} {table.subject}",
        "source": "simulation by windstream demo" if table.simulated else "surface observation",
        "simulated": str(table.simulated).lower(),
        "history": f"{format_time(datetime.now(UTC))} exported by windstream {version('windstream')}",
        "comment": "Values that failed a check are kept. Select on their ancillary variables.",
    }


def _write_stations(dataset: Any, table: ExportTable) -> None:
    def add(name: str, storage: object, values: NDArray[Any], attributes: Json, fill: object = None) -> None:
        variable = dataset.createVariable(name, storage, "station", fill_value=fill)
        variable.setncatts(attributes)
        variable[:] = values

    stations = list(table.rows_by_station)
    dataset.createDimension("station", len(stations))
    ids = np.array([station.id for station in stations], object)
    add("station_id", str, ids, {"long_name": "station id", "cf_role": "timeseries_id"})
    names = np.array([station.name or "" for station in stations], object)
    add("station_name", str, names, {"long_name": "station name", "standard_name": "platform_name"})
    for name, attributes in _POSITION.items():
        values = np.array([getattr(station, name) for station in stations], np.float64)
        add(name, "f8", values, attributes | {"long_name": f"station {name.removesuffix('_m')}"}, np.nan)
    sizes = np.array(list(table.rows_by_station.values()), np.int32)
    add("row_size", "i4", sizes, {"long_name": "number of rows of the station", "sample_dimension": "obs"})


def _write_rows(dataset: Any, table: ExportTable) -> None:
    dataset.createDimension("obs", table.rows)
    kept = [column for column in table.columns if column.name not in _LEFT_OUT]
    for column in kept:
        _create(dataset, table, column).setncatts(_attributes(table, column))
    start = 0
    for batch in table.batches:
        end = start + len(batch["station"])
        for column in kept:
            values = batch[column.name]
            if column.type is Type.TIME:
                values = np.where(np.isnat(values), np.nan, values.astype(np.int64))
            dataset[column.name][start:end] = values
        start = end


def _create(dataset: Any, table: ExportTable, column: Column) -> Any:
    if column.type is Type.TEXT:
        return dataset.createVariable(column.name, str, "obs")
    storage = _STORAGE[column.type]
    return dataset.createVariable(
        column.name,
        storage,
        "obs",
        compression="zlib",
        shuffle=storage != "f8",  # rounded values repeat whole, which shuffling would hide
        chunksizes=[max(1, min(table.rows, PIECE_ROWS))],
        chunk_cache=_CACHE_BYTES,
        fill_value=np.nan if storage == "f8" and column.name != _TIME_AXIS[table.subject] else False,
    )


def _attributes(table: ExportTable, column: Column) -> Json:
    axis = _TIME_AXIS[table.subject]
    attributes: Json = {"long_name": column.description}
    if column.name == axis:
        return attributes | _TIME_UNITS | {"standard_name": "time", "axis": "T"}
    attributes["coordinates"] = f"{axis} latitude longitude station_id"
    if column.standard_name:
        attributes["standard_name"] = column.standard_name
    if column.type is Type.TIME:
        attributes |= _TIME_UNITS
    if column.type is Type.NUMBER:
        is_wind = column.units in ("m s-1", "degree")
        attributes["units"] = column.units
        attributes["ancillary_variables"] = _QUALIFIERS[table.subject] if is_wind else "flags"
    if column.units == "degree_C":
        attributes["units_metadata"] = "temperature: on_scale"
    if meanings := {0: "false", 1: "true"} if column.type is Type.BOOLEAN else column.meanings:
        codes = np.array(list(meanings), _STORAGE[column.type])
        attributes["flag_masks" if column.type is Type.FLAGS else "flag_values"] = codes
        attributes["flag_meanings"] = " ".join(meanings.values())
    return attributes
