"""Lists, charts and downloads."""

import csv
import io
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.health import add_history
from tests.support.reports import DOWNBURST, NOON, SPIKE, afternoon, feed, hours, metar
from windstream.pipeline.fitter import refresh_fits
from windstream.web import replies


def every_page(api, path, **query):
    page = api.get(path, **query)
    return page["items"] + (every_page(api, path, **query | {"cursor": page["next"]}) if page["next"] else [])


def test_pages_add_up_to_the_whole_list(api):
    for station in ("SBGR", "SBPA", "SBBR"):
        feed(api.pipeline, afternoon(station, DOWNBURST))
    for path, query in [
        ("stations/SBGR/observations", {}),
        ("stations/SBGR/observations", {"order": "oldest"}),
        ("events", {}),  # all three are at the same time
        ("stations", {"reporting": "true"}),
        ("latest", {}),
    ]:
        whole = api.get(path, **query)
        assert whole["next"] is None
        assert len(whole["items"]) >= 3
        assert every_page(api, path, limit=2, **query) == whole["items"]


def test_filters(api):
    feed(api.pipeline, afternoon("SBGR", DOWNBURST) + afternoon("SBPA", SPIKE))

    def stations(**query):
        return [event["station"] for event in api.get("events", **query)["items"]]

    assert stations(order="strongest") == ["SBPA", "SBGR"]
    assert stations(verdict="synoptic,non_synoptic") == stations(station="sbgr") == ["SBGR"]
    assert stations(min_gust="59kt") == ["SBPA"]
    assert stations(to="2024-03-09") == []
    assert len(stations(from_="2024-03-10", to="2024-03-10")) == 2
    unescaped_offset = "stations/SBGR/observations?from=2024-03-10T13:00:00+01:00&order=oldest"
    assert api.get(unescaped_offset)["items"][0]["time"] == "2024-03-10T12:00:00Z"


def test_search_ignores_case_and_accents(api):
    found = [api.get("stations", search=text)["items"] for text in ("BRASÍLIA", "brasilia", "%")]
    assert found[0] == found[1]
    assert "A001" in {station["id"] for station in found[0]}
    assert found[2] == []


def test_a_bad_parameter_is_named(api):
    for path, name in [
        ("events?limit=0", "limit"),
        ("events?limit=2001", "limit"),
        ("events?limit=1&limit=2", "limit"),
        ("events?limt=1", "limt"),
        ("events?from=10/03/2024", "from"),
        ("events?from=0001-01-01", "from"),
        ("events?from=2024-02-01&to=2024-01-01", "from"),
        ("events.csv?from=2024-02-01&to=2024-01-01", "from"),
        ("stations/SBGR/observations?from=2024-02-01&to=2024-01-01", "from"),
        ("stations/SBGR/observations.csv?from=2024-02-01&to=2024-01-01", "from"),
        ("stations/SBGR/series?from=2024-02-01&to=2024-01-01", "from"),
        ("stations/SBGR/rose?from=2024-02-01&to=2024-01-01", "from"),
        ("events?min_gust=nan", "min_gust"),
        ("events?verdict=windy", "verdict"),
        ("events?station=%00", "station"),
        ("events?cursor=abc", "cursor"),
        ("events/SBGR/9999-12-31T23:59:59Z", "time"),
        ("stations?reporting=yes", "reporting"),
        ("stations/SBGR/series?from=2020-01-01&to=2024-01-01", "from"),
        ("stations/SBGR/fits?method=guess", "method"),
        ("stations/SBGR/fits?coverage=7", "coverage"),
        ("alerts?state=open", "state"),
    ]:
        reply = api.request("GET", path)
        assert (reply.status, reply.body["parameter"]) == (400, name), path
        assert reply.body["error"].startswith(f"{name}: ")


def test_what_does_not_exist_is_404(api):
    of_a_station = ("", "/observations", "/observations.csv", "/series", "/rose", "/fits", "/health")
    others = ("events?station=NOPE", "events/SBGR/2024-03-10", "alerts/nope", "nothing", "/static/nope.js")
    for path in (*(f"stations/NOPE{end}" for end in of_a_station), *others):
        assert api.request("GET", path).status == 404, path
    assert api.request("PUT", "events").headers["Allow"] == "GET"


def test_an_observation_shows_every_version(api):
    report = {"station": "ROOF", "time": "2024-03-10T12:00:00Z", "speed_ms": 18, "gust_ms": 41.7}
    api.post("reports", report)
    api.post("reports", report | {"gust_ms": 31.7, "correction": True})
    observation = api.get("stations/roof/observations/2024-03-10T12:00:00Z")
    assert observation["gust_ms"] == 31.7
    assert [(each["gust_ms"], each["current"]) for each in observation["versions"]] == [
        (41.7, False),
        (31.7, True),
    ]


def test_the_latest_wind_marks_doubt_and_ignores_a_misdated_report(api):
    feed(api.pipeline, afternoon("SBGR", DOWNBURST, last=0) + afternoon("SBPA", SPIKE, last=0))
    api.post(
        "reports",
        {"station": "SBGR", "time": (datetime.now(UTC) + timedelta(days=9)).isoformat(), "speed_ms": 1},
    )
    latest = [(row["station"], row["time"], row["suspect"]) for row in api.get("latest")["items"]]
    assert latest == [("SBGR", "2024-03-10T12:00:00Z", False), ("SBPA", "2024-03-10T12:00:00Z", True)]
    assert [row["gust_ms"] for row in api.get("latest", stations="SBGR,NOPE")["items"]] == [29.84]


def test_a_thinned_series_keeps_both_the_top_gust_and_the_false_one(api):
    feed(
        api.pipeline,
        [*afternoon("SBGR", DOWNBURST), metar("SBGR", NOON + hours(0.5), "09060G20KT 20/18 Q1015")],
    )
    points = api.get("stations/SBGR/series", from_="2024-01-01", to="2024-12-01")["points"]
    assert len(points) < 10
    assert [point["gust_ms"] for point in points if point["gust_ms"] and not point["suspect"]] == [29.84]
    assert [point["speed_ms"] for point in points if "speed_ms" in point["suspect"]] == [30.87]


def test_the_rose_counts_each_trusted_wind_once(api):
    winds = ("35006KT", "01006KT", "27012KT", "00000KT", "VRB03KT", "09060G20KT")
    feed(
        api.pipeline, [metar("SBGR", NOON + hours(n), f"{wind} 20/18 Q1015") for n, wind in enumerate(winds)]
    )
    rose = api.get("stations/SBGR/rose")
    assert (rose["observations"], rose["calm"], rose["variable"]) == (5, 1, 1)
    blowing = {
        sector["direction_deg"]: sector["counts"] for sector in rose["sectors"] if any(sector["counts"])
    }
    assert blowing == {0: [0, 2, 0, 0, 0, 0], 270: [0, 0, 1, 0, 0, 0]}


def test_an_event_has_the_return_period_of_the_stored_fit(api):
    add_history(api.database, "SBGR")
    feed(api.pipeline, afternoon("SBGR", DOWNBURST) + afternoon("SBGR", SPIKE, noon=NOON + hours(96)))
    assert api.get("events/SBGR/2024-03-10T12:00:00Z")["return_period_years"] is None
    refresh_fits(api.database, api.settings)
    spike, downburst = api.get("events", station="SBGR", order="strongest", limit=2)["items"]
    assert (spike["verdict"], spike["return_period_years"]) == ("suspect", None)
    years = downburst["return_period_years"]
    [level] = api.get("stations/SBGR/fits", return_periods=years)["items"][-1]["levels"]
    assert level["gust_ms"] == pytest.approx(downburst["gust_ms"], abs=0.02)


def test_a_download_has_every_row_and_no_formula(api, monkeypatch):
    monkeypatch.setattr(replies, "_ROWS_PER_CHUNK", 10)
    reports = afternoon("SBGR")
    feed(api.pipeline, [reports[0]._replace(body=f"= {reports[0].body}"), *reports[1:]])
    api.post("reports", {"station": "SBGR", "time": "2024-03-12T00:00:00Z", "temperature_c": -3.5})
    reply = api.request("GET", "stations/SBGR/observations.csv")
    rows = list(csv.DictReader(io.StringIO(reply.body)))
    assert reply.headers["Content-Disposition"] == 'attachment; filename="SBGR-observations.csv"'
    assert [row["raw"] for row in rows[:-1]] == [
        f"'= {reports[0].body}",
        *(each.body for each in reports[1:]),
    ]
    assert (rows[-1]["temperature_c"], rows[-1]["gust_ms"]) == ("-3.5", "")
