import sys

import pytest

from windstream.model import extras
from windstream.model.errors import WindstreamError


def test_an_installed_library_is_returned():
    assert extras.require("geo", "a grid").__name__ == "rasterio"
    assert extras.require("geo", "a grid", "xarray").__name__ == "xarray"


@pytest.mark.parametrize("library", ["rasterio", "xarray", "netCDF4"])
def test_a_missing_library_names_its_extra(monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(WindstreamError) as raised:
        extras.require("geo", "reading a grid", library)
    assert str(raised.value) == f"reading a grid needs {library}: pip install 'windstream[geo]'"
