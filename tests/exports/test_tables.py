"""Every format holds what the listings show."""

import csv
import gzip
import json
import math
from datetime import date, datetime, timedelta, timezone

import netCDF4
import numpy as np
import pandas
import pytest
import xarray
from pyarrow import parquet

from tests.support.exports import FORMULA, export, new_pipeline
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours
from windstream.exports import events_frame, observations_frame, spreadsheet
from windstream.exports.columns import EVENTS, OBSERVATIONS
from windstream.model.errors import NotFoundError
from windstream.model.options import TimeRange
from windstream.queries import events, observations
from windstream.store import extracts

COLUMNS = {"observations": OBSERVATIONS, "events": EVENTS}
each_subject = pytest.mark.parametrize("subject", COLUMNS)


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """So that a station spans several batches, and a batch several stations."""
    monkeypatch.setattr(extracts, "PIECE_ROWS", 10)


@pytest.fixture
def configured(archive, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", archive.settings.database_url.get_secret_value())


def listed(pipeline, subject, station=None):
    if subject == "events":
        found = events.every(pipeline.database, station, events.EventOptions())
        rows = [row | {"why_not_counted": row["why_not_counted"] or ""} for row in found]
    else:
        rows = observations.every(pipeline.database, station, TimeRange())
    return [
        {column.name: flat(row.get(column.name, False)) for column in COLUMNS[subject]}
        for row in sorted(rows, key=lambda row: row["station"])
    ]


def flat(value):
    if isinstance(value, list):
        return " | ".join(value)
    return json.dumps(value) if isinstance(value, dict) else value


def records(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def test_the_archive_has_every_quality(archive):
    qualities = {row["quality"] for row in listed(archive, "observations")}
    assert qualities == {"good", "suspect", "doubtful", "rejected", "missing"}


@each_subject
def test_csv_is_what_the_api_would_send(archive, tmp_path, subject):
    names = [column.name for column in COLUMNS[subject]]
    expected = spreadsheet.heading(names) + spreadsheet.row_lines(names, listed(archive, subject))
    assert export(archive, tmp_path / "a.csv", subject=subject).read_bytes() == expected
    assert gzip.decompress(export(archive, tmp_path / "a.csv.gz", subject=subject).read_bytes()) == expected


def test_report_text_stays_text_and_numbers_stay_numbers(archive, tmp_path):
    text = export(archive, tmp_path / "a.csv", "SBSP", "KXYZ").read_text("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines(), quoting=csv.QUOTE_NONNUMERIC))
    assert rows[-1]["raw"] == "'" + FORMULA
    assert (rows[0]["temperature_c"], rows[0]["peak_time"]) == (-5, "2024-03-10T11:32:00Z")


@pytest.mark.parametrize("text", ["=1", "+1", "-9999;3", "@A1", " =1", "\t1", "\r1", "\n=1"])
def test_no_text_starts_a_formula(text):
    assert spreadsheet.row_lines(["raw"], [{"raw": text}]).startswith(b"\"'")


@each_subject
def test_parquet(archive, tmp_path, subject):
    table = parquet.read_table(export(archive, tmp_path / "a.parquet", subject=subject))
    assert table.to_pylist() == listed(archive, subject)
    assert table.schema.field("gust_ms").metadata[b"units"] == b"m s-1"
    described = json.loads(table.schema.metadata[b"windstream"])["stations"]
    assert [station["id"] for station in described] == sorted(set(table["station"].to_pylist()))


def by_cf_attributes(variable):
    """The values as a reader with no knowledge of windstream would understand them."""
    meanings = variable.attrs.get("flag_meanings", "").split()
    if "flag_masks" in variable.attrs:
        masks = dict(zip(meanings, variable.flag_masks, strict=True))
        return [" | ".join(name for name in masks if bits & masks[name]) for bits in variable.values]
    if meanings:
        words = dict(zip(variable.flag_values, meanings, strict=True))
        return [{"true": True, "false": False}.get(words[code], words[code]) for code in variable.values]
    return pandas.to_datetime(variable.values, utc=True) if variable.dtype.kind == "M" else variable.values


@each_subject
def test_netcdf_as_xarray_reads_it(archive, tmp_path, subject):
    with xarray.open_dataset(export(archive, tmp_path / "a.nc", subject=subject)) as dataset:
        found = {
            name: by_cf_attributes(dataset[name]) for name in dataset.variables if "obs" in dataset[name].dims
        }
        found["station"] = np.repeat(dataset.station_id.values, dataset.row_size.values)
        assert (dataset.featureType, dataset.row_size.sample_dimension) == ("timeSeries", "obs")
        assert (dataset.gust_ms.standard_name, dataset.gust_ms.units) == ("wind_speed_of_gust", "m s-1")
        latitudes = dict(zip(dataset.station_id.values, dataset.latitude.values, strict=True))
    assert {column.name for column in COLUMNS[subject]} - found.keys() <= {
        "simulated",
        "source",
        "raw",
        "features",
    }
    expected = [{name: row[name] for name in found} for row in listed(archive, subject)]
    assert records(pandas.DataFrame(found)) == expected
    assert round(latitudes["SBPA"]) == -30
    assert math.isnan(latitudes["KXYZ"])


@pytest.mark.usefixtures("configured")
def test_frames(archive):
    frame = observations_frame("kxyz ")
    assert records(frame) == listed(archive, "observations", "KXYZ")
    assert (str(frame.time.dt.tz), frame.gust_ms.dtype, frame.quality.dtype) == ("UTC", float, "category")
    assert records(events_frame("SBPA")) == listed(archive, "events", "SBPA")
    with pytest.raises(NotFoundError, match="no station 'NOWHERE'"):
        events_frame("nowhere")


@pytest.mark.usefixtures("configured")
@pytest.mark.parametrize(
    ("start", "end", "rows"),
    [
        ("2024-03-10T12:00", "2024-03-10", 12),
        (None, date(2024, 3, 10), 24),
        (
            datetime(2024, 3, 10, 9, tzinfo=timezone(timedelta(hours=-3))),
            pandas.Timestamp("2024-03-10 13:00"),
            2,
        ),
        ("2025-01-01", None, 0),
    ],
)
def test_a_frame_includes_both_ends(start, end, rows):
    frame = observations_frame("SBPA", start, end)
    assert (len(frame), list(frame)) == (rows, [column.name for column in OBSERVATIONS])


@each_subject
def test_an_empty_export_still_has_its_columns(archive, tmp_path, subject):
    def empty(name):
        return export(archive, tmp_path / name, subject=subject, start=NOON + hours(100))

    for frame in (pandas.read_csv(empty("a.csv")), pandas.read_parquet(empty("a.parquet"))):
        assert frame.shape == (0, len(COLUMNS[subject]))
    with xarray.open_dataset(empty("a.nc")) as dataset:
        assert dataset.gust_ms.size == 0


def test_simulated_data_says_so_everywhere(server_url, tmp_path, monkeypatch):
    with new_pipeline(server_url, simulated=True) as demo:
        feed(demo, afternoon("XBPA", DOWNBURST))
        monkeypatch.setenv("WINDSTREAM_DATABASE_URL", demo.settings.database_url.get_secret_value())
        for frame in (
            pandas.read_csv(export(demo, tmp_path / "a.csv")),
            pandas.read_parquet(export(demo, tmp_path / "a.parquet", subject="events")),
            observations_frame("XBPA"),
        ):
            assert set(frame.simulated) == {True}
        with netCDF4.Dataset(export(demo, tmp_path / "a.nc")) as dataset:
            assert (dataset.simulated, dataset.title) == ("true", "SIMULATED wind observations")


def test_reports_that_arrive_meanwhile_are_left_out(pipeline, tmp_path, monkeypatch):
    reports = afternoon("SBPA")
    feed(pipeline, reports[::2])
    read = extracts.current_reports

    def after_more_arrive(*arguments):
        feed(pipeline, reports)
        return read(*arguments)

    monkeypatch.setattr(extracts, "current_reports", after_more_arrive)
    frame = pandas.read_csv(export(pipeline, tmp_path / "a.csv"))
    assert list(frame.raw) == [report.body for report in reports[::2]]
