"""The libraries that are installed only with an extra, as in `pip install 'windstream[geo]'`."""

from importlib import import_module
from typing import Any

from windstream.model.errors import WindstreamError

_LIBRARIES = {
    "geo": ("rasterio", "xarray", "netCDF4"),
    "netcdf": ("netCDF4",),
    "pandas": ("pandas",),
    "parquet": ("pyarrow.parquet",),
}


def require(extra: str, purpose: str, library: str | None = None) -> Any:
    """Import one of an extra's libraries, by default its first, or say which extra `purpose` needs."""
    library = library or _LIBRARIES[extra][0]
    try:
        return import_module(library)
    except ImportError as error:
        package = library.partition(".")[0]
        raise WindstreamError(f"{purpose} needs {package}: pip install 'windstream[{extra}]'") from error
