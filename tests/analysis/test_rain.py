"""Which reports count as wind with rain, from files in the real layouts on."""

import gzip
from datetime import UTC, date, datetime

import numpy as np
import pytest

from tests.support import minutes
from tests.support.files import reports
from tests.support.health import HISTORY_END, add_history
from tests.support.rain import add_wet_history
from tests.support.reports import feed
from windstream.analysis.exposure import eras
from windstream.analysis.maps.options import GridOptions
from windstream.analysis.rain import rain
from windstream.analysis.rain.rain_map import Selection, rain_map
from windstream.analysis.rain.wet_record import rain_record
from windstream.analysis.record import health
from windstream.extremes import RainOptions
from windstream.model.errors import WindstreamError
from windstream.model.units import KNOT_MS

NOW = datetime(2025, 1, 1, tzinfo=UTC)


def seconds(rows):
    return [int(minutes.time_of(row).timestamp()) for row in rows]


def test_pages_and_csv_give_the_same_wet_minutes(pipeline):
    weather = minutes.showery(3, seed=2)
    for text in (*minutes.pages(weather, "JFK"), minutes.iem_csv(weather, "LGA")):
        feed(pipeline, reports(text))
    wet = np.flatnonzero(weather["rain_hundredths"])
    assert len(wet) > 20
    for station in ("KJFK-1MIN", "KLGA-1MIN"):
        record = pipeline.database.run(rain_record, station)
        assert (record.resolution, record.years, record.wet["time"].tolist()) == (
            "minute",
            0.01,
            seconds(wet),
        )
        assert record.wet["gust_ms"] == pytest.approx(weather["gust_kt"][wet] * KNOT_MS, abs=0.006)
        assert record.wet["rain_mm"] == pytest.approx(weather["rain_hundredths"][wet] * 0.254, abs=0.006)
        assert "the archive has none" in record.notes[0]


def test_false_minutes_are_left_out_and_a_reported_squall_stays(pipeline):
    weather = minutes.showery(3, seed=2)
    weather["rain_hundredths"] = 0
    squall, false_squall = (start + np.arange(9) for start in (600, 3000))
    spike, cloudburst, false_rain, drizzle = 1800, 2000, 2200, 2202

    def blow(rows):
        weather["gust_kt"][rows] = [33, 38, 44, 49, 52, 49, 44, 38, 33]
        weather["mean_kt"][rows] = weather["gust_kt"][rows] / 1.35

    blow(squall)
    weather["rain_hundredths"][[*squall, *false_squall, spike, drizzle]] = 1
    metars = minutes.metars(weather)
    blow(false_squall)
    weather["gust_kt"][spike] = 90
    weather["rain_hundredths"][[cloudburst, false_rain]] = 80, 12

    feed(pipeline, reports(minutes.iem_csv(weather)))
    alone = pipeline.database.run(rain_record, "KJFK-1MIN")
    assert alone.wet["time"].tolist() == seconds([*squall, false_rain, drizzle, *false_squall])
    feed(pipeline, reports(metars))
    compared = pipeline.database.run(rain_record, "KJFK-1MIN")
    assert compared.wet["time"].tolist() == seconds([*squall, drizzle])
    assert "or rain: 10, the windiest 26.8 m/s" in compared.notes[1]


def test_valid_time_is_that_of_both_wind_and_rain(database):
    add_wet_history(database, "A001")
    whole = database.run(rain_record, "A001")
    assert (whole.years, len(whole.wet)) == (2.5, 182)
    with database.transaction() as connection:
        connection.execute("UPDATE observations SET rain_mm = NULL WHERE time < '2022-03-01'")
    assert database.run(rain_record, "A001").years == 2
    override = ("A001", health.OverrideAction.EXCLUDE, date(2023, 3, 1), None, "ops", "a crane", NOW)
    database.run(health.add_override, health.Override(*override))
    record = database.run(rain_record, "A001")
    assert (record.years, len(record.wet)) == (1, 73)
    assert database.run(rain_record, "A001", datetime(2022, 8, 31, tzinfo=UTC)).years == 0.5


def test_a_suspect_event_takes_the_strong_gusts_in_its_shadow_with_it(database):
    add_wet_history(database, "A001")
    with database.transaction() as connection:
        [(time,)] = connection.execute(
            """UPDATE events SET verdict = 'suspect', gust_ms = 40
               WHERE time = (SELECT min(time) + interval '3 days' FROM events) RETURNING time"""
        )
        for hour, gust_ms in ((-1, 9), (0, 40), (1, 38)):
            connection.execute(
                "UPDATE observations SET gust_ms = %s, rain_mm = 1 WHERE time = %s + %s * interval '1 hour'",
                [gust_ms, time, hour],
            )
    wet = database.run(rain_record, "A001").wet
    assert wet["gust_ms"][abs(wet["time"] - time.timestamp()) <= 3600].tolist() == [9]


def test_stations_without_such_data_say_why(database):
    add_history(database, "SBGR")
    for station, cause in (("SBGR", "not METAR"), ("A001", "no observations"), ("NONE", "no station")):
        with pytest.raises(WindstreamError, match=cause):
            database.run(rain.compute, station, RainOptions())
    with database.transaction() as connection:
        connection.execute("UPDATE observations SET kind = 3")
    with pytest.raises(WindstreamError, match="no report has both"):
        database.run(rain.compute, "SBGR", RainOptions(), HISTORY_END)


def test_a_map_has_each_stations_own_level(database):
    stations = ("A001", "A701", "A714")
    for station, windiness in zip(stations, (1, 1.2, 1.4), strict=True):
        add_wet_history(database, station, windiness)

    def mapped(**selection):
        return database.run(
            rain_map, Selection(**selection), RainOptions(), GridOptions(nodes=10)
        ).regional.stations

    own = database.run(rain.compute, "A001", RainOptions(return_periods=[50]), thresholds_mm=[0.2, 20])
    light, heavy = mapped(), mapped(rain_mm=20)
    gust_ms = own["thresholds"][0]["levels"][0]["gust_ms"]
    assert [each["gust_ms"] / gust_ms for each in light] == pytest.approx([1, 1.2, 1.4], abs=0.002)
    assert (heavy[0]["source"], heavy[0]["gust_ms"]) == ("curve", own["curve_table"][1]["gusts_ms"][0])

    with pytest.raises(WindstreamError, match="3 left out: it has no metadata"):
        mapped(standardise="terrain")
    for station in stations:
        era = {"height_m": 10, "terrain": (3,)}
        database.run(eras.set_era, station, date(2000, 1, 1), era, eras.Signature("ops", "a survey", NOW))
    factor = database.run(eras.eras, "A001")[0]["sectors"][0]["gust_factor"]
    assert factor > 1.05
    assert mapped(standardise="terrain")[0]["difference_ms"] == pytest.approx(
        (factor - 1) * gust_ms, abs=0.05
    )

    with database.transaction() as connection:
        connection.execute("UPDATE observations SET kind = 4 WHERE station = 'A001'")
    with pytest.raises(WindstreamError, match="cannot share a map"):
        mapped()


@pytest.mark.realdata
def test_brasilias_wet_hours_are_those_of_its_file(pipeline, shared):
    [path] = (shared / "data" / "inmet" / "portal" / "A001").glob("*2014.CSV.gz")
    text = gzip.decompress(path.read_bytes()).decode("latin-1")
    feed(pipeline, reports(text))
    rows = [line.replace(",", ".").split(";") for line in text.splitlines()[9:]]
    expected = [(float(row[17]), float(row[2])) for row in rows if float(row[2]) > 0 and float(row[17]) >= 0]
    record = pipeline.database.run(rain_record, "A001")
    assert (record.resolution, record.years, record.wet["gust_ms"].max()) == ("hourly", 1, 26.4)
    assert set(record.wet[["gust_ms", "rain_mm"]].tolist()) <= set(expected)
    with pipeline.database.transaction() as connection:
        [(flagged,)] = connection.execute(
            "SELECT count(*) FROM observations WHERE rain_mm > 0 AND gust_ms IS NOT NULL AND NOT usable"
        )
    assert len(record.wet) == len(expected) - flagged > 500
