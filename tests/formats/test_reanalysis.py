"""The readers of reanalysis series."""

import gzip
import json
import sys

import numpy as np
import pytest
import xarray

from tests.support.reanalysis import reply, single_levels
from windstream.formats.reanalysis.files import read_series
from windstream.formats.reanalysis.open_meteo import Hints, read_open_meteo
from windstream.model.errors import WindstreamError

SAO_PAULO = (-23.43, -46.47)
CSV = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
-23.5,-46.5,750.0,-10800,America/Sao_Paulo,GMT-3

time,wind_speed_100m (km/h),wind_speed_10m (km/h)
2024-01-01T00:00,50,18.0
2024-01-01T01:00,50,NaN
2024-01-01T02:00,50,36.0

time,wind_speed_10m_max (km/h)
2024-01-01,36.0
"""
BARE = "time,wind_speed_10m\n2018-01-13 00:00:00,{}\n2018-01-13 01:00:00,4\n"


def times(series):
    return series.hour.astype("M8[h]").astype(str).tolist()


def read(path, position=SAO_PAULO):
    [series] = read_series([path], position, Hints()).values()
    return series


@pytest.mark.parametrize("text", [CSV, CSV.replace(",", ";").replace(".", ",")])
def test_open_meteo_s_csv_gives_its_unit_offset_and_cell(text):
    series = read_open_meteo(text.encode(), hints := Hints(unit="kt"))
    assert (times(series), series.speed_ms.tolist()) == (["2024-01-01T03", "2024-01-01T05"], [5, 10])
    assert (series.latitude, series.longitude, series.height_m) == (-23.5, -46.5, 10)
    assert not hints.used


@pytest.mark.parametrize(("unit", "speed_ms"), [("m/s", 9), ("km/h", 2.5), ("kn", 4.63), ("mp/h", 4.02)])
def test_json_in_each_unit(unit, speed_ms):
    body = reply("2024-01-01", "2024-01-01", speed=lambda hour: 9 if hour % 2 else None, unit=unit)
    assert read_open_meteo(json.dumps(body).encode(), Hints()).speed_ms == pytest.approx(
        [speed_ms] * 12, 0.001
    )


def test_unix_times_are_utc_whatever_the_offset():
    body = {"utc_offset_seconds": 3600, "hourly": {"time": [1704067200], "windspeed_10m": [2]}}
    assert times(read_open_meteo(json.dumps(body).encode(), Hints())) == ["2024-01-01T00"]


def test_a_bare_table_takes_its_zone_from_metadata_without_daylight_saving(tmp_path):
    (tmp_path / "2018.csv.gz").write_bytes(gzip.compress(BARE.format(3).encode()))
    (tmp_path / "metadata.json").write_text(
        '{"timezone": "America/Sao_Paulo", "latitude": -30, "longitude": -51}'
    )
    for path in (tmp_path, tmp_path / "2018.csv.gz"):
        assert (times(read(path))[0], read(path).latitude) == ("2018-01-13T03", -30)


def test_what_a_bare_table_leaves_out_is_said_to_be_assumed():
    read_open_meteo(BARE.format(3).encode(), hints := Hints())
    assert len(hints.assumed) == 2


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (BARE.format(20), "may be in km/h"),
        (BARE.format(-999), "is no mean wind"),
        (BARE.format("calm"), "is not a number"),
        (BARE.format(3).replace("13 01", "14 00"), "its step is 24 hours"),
        (BARE.format(3).replace("2018-01-13", "01/02/2018"), "write the year first"),
        ("time,rain\n2018-01-13 00:00,3\n", "lacks an hourly wind_speed_10m"),
        ("time,wind_speed_10m_era5,wind_speed_10m_cerra\n2018-01-13 00:00,3,4\n", "several winds"),
        (CSV.replace("-10800", "-10.800"), "not that of a time zone"),
        (CSV + CSV.replace("-23.5", "-20.5"), "several places"),
        ('{"error": true, "reason": "No data"}', "No data"),
        ('{"hourly": {"time": [], "wind_speed_10m": [1]}}', "not one time for each"),
        ('{"hourly": {"ti', "cut off"),
        ("[{}, {}]", "for one place"),
        ("", "no rows"),
    ],
)
def test_bad_text_is_refused_with_its_cause(text, problem):
    with pytest.raises(WindstreamError, match=problem):
        read_open_meteo(text.encode(), Hints())


def test_era5_gives_the_nearest_cell(tmp_path):
    single_levels().to_netcdf(tmp_path / "new.nc")
    series = read(tmp_path / "new.nc")
    assert (series.latitude, series.longitude, series.speed_ms.tolist()) == (-23.5, -46.5, [20] * 48)


def old_store(path):
    grid = single_levels().rename(valid_time="time")
    final = grid.time < grid.time[30]
    merged = xarray.concat([grid.where(final), grid.where(~final)], "expver").assign_coords(expver=[1, 5])
    packed = {"dtype": "i2", "scale_factor": 0.001, "_FillValue": -32767}
    encoding = {"u10": packed, "v10": packed, "time": {"units": "hours since 1900-01-01", "dtype": "i4"}}
    merged.to_netcdf(path, format="NETCDF3_64BIT", encoding=encoding)
    return path


def test_the_old_store_s_packed_versions_are_merged(tmp_path):
    series = read(old_store(tmp_path / "old.nc"))
    assert series.speed_ms == pytest.approx([20] * 48)
    assert times(series)[0] == "2024-01-01T00"


def test_a_cut_off_netcdf_is_refused(tmp_path):
    single_levels().to_netcdf(tmp_path / "new.nc")
    for path in (old_store(tmp_path / "old.nc"), tmp_path / "new.nc"):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
        with pytest.raises(WindstreamError, match="cut off"):
            read(path)


def test_an_ensemble_is_refused(tmp_path):
    single_levels().drop_vars("number").expand_dims(number=3).to_netcdf(tmp_path / "members.nc")
    with pytest.raises(WindstreamError, match="varies along 'number'"):
        read(tmp_path / "members.nc")


def test_netcdf_names_the_extra(tmp_path, monkeypatch):
    single_levels().to_netcdf(tmp_path / "new.nc")
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(WindstreamError, match=r"windstream\[geo\]"):
        read(tmp_path / "new.nc")


@pytest.mark.realdata
def test_the_real_series_open(shared):
    adelaide = read(shared / "data/geo/point/open_meteo_archive_reply.json")
    assert (times(adelaide)[0], adelaide.latitude) == ("2025-01-09T14", -34.76274)
    path = shared / "data/geo/grid/era5_newcds_wind_bengal_2025-05.nc"
    with xarray.open_dataset(path) as grid:
        cell = grid.sel(latitude=22.5, longitude=88.25)
        assert read(path, (22.55, 88.3)).speed_ms == pytest.approx(np.hypot(cell.u10, cell.v10).values)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "lack"),
    [
        ("era5_oldcds_expver.nc", "lacks winds every 6 hours"),
        ("era5_oldcds_gust_global_1step.nc", "lacks a mean wind near the ground .* are i10fg"),
        ("ncep_r2_catarina_2004.nc", "lacks a mean wind near the ground"),
    ],
)
def test_the_other_real_grids_are_refused_with_what_they_lack(shared, name, lack):
    with pytest.raises(WindstreamError, match=lack):
        read(shared / "data/geo/grid" / name, (43, 5))
