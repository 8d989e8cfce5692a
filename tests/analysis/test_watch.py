"""The watch on a real database."""

import pytest

from tests.support.reports import SPIKE, feed, hours, metar, observation_at
from tests.support.watch import ROW, START, add_row, squall_lines
from windstream.analysis.watch import forecasts
from windstream.analysis.watch.forecasts import forecasts_at, forecasts_over
from windstream.analysis.watch.replies import described
from windstream.model.stations import Station
from windstream.store import stations
from windstream.watch.model import shipped_model

LOW_MS = 9  # where the probabilities are large enough for any change to show


def over(database, station, first_h, last_h):
    with database.transaction() as connection:
        period = START + hours(first_h), START + hours(last_h)
        return list(map(described, forecasts_over(connection, shipped_model(), station, *period, LOW_MS)))


def at(database, ids, hour):
    found = database.run(forecasts_at, shipped_model(), ids, START + hours(hour), LOW_MS)
    return {station: described(forecast) for station, forecast in found.items()}


def test_later_data_cannot_change_a_forecast(database, pipeline):
    add_row(pipeline, 47, [30])
    spiked = START + hours(48)
    feed(
        pipeline,
        [metar("SXBB", spiked, SPIKE), *(r for r in squall_lines(48, 48, []) if r.station != "SXBB")],
    )
    live, flags = over(database, "SXCC", 0, 48), observation_at(database, "SXBB", spiked)["flags"]
    assert live[-1]["drivers"][0]["station"] == "SXBB"

    database.run(stations.register, [Station("SXFF", latitude=-29.6, longitude=-53.2)])
    feed(
        pipeline,
        [
            *squall_lines(49, 80, [62]),
            metar("SXBB", spiked + hours(0.5), SPIKE.replace("58", "56")),
            metar("SXFF", spiked + hours(1 / 60), SPIKE),
        ],
    )

    assert observation_at(database, "SXBB", spiked)["flags"] != flags  # the checks did use the later reports
    assert over(database, "SXCC", 0, 80)[:49] == live
    assert at(database, ["SXCC"], 48) == {"SXCC": live[-1]}


def test_a_forecast_is_the_same_however_it_is_asked_for(database, pipeline, monkeypatch):
    last_h = 33 * 24
    add_row(pipeline, last_h, [40, last_h - 26, last_h - 1])
    whole = over(database, "SXCC", 0, last_h)
    assert len(whole) == last_h + 1
    assert over(database, "SXCC", last_h - 2, last_h + 99) == whole[-3:]
    assert at(database, ["SXCC"], last_h)["SXCC"] == at(database, ROW, last_h)["SXCC"] == whole[-1]
    monkeypatch.setattr(forecasts, "_DAYS_AT_ONCE", 7)
    assert over(database, "SXCC", 0, last_h) == whole


@pytest.mark.parametrize(("hour", "expected"), [(-1, []), (11.5, ["SXCC"]), (11.6, [])])
def test_a_silent_or_unknown_station_has_no_forecast(database, pipeline, hour, expected):
    add_row(pipeline, 10, [])
    assert list(at(database, ["SXCC", "SBGR", "NONE"], hour)) == expected
    assert at(database, ["NONE"], hour) == at(database, [], hour) == {}
