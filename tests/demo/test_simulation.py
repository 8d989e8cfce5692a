import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from windstream.decode import decode_report
from windstream.decode.filing import file_text
from windstream.demo.clock import hours_between
from windstream.demo.inmet import api_row, portal_file
from windstream.demo.metar import iem_file
from windstream.demo.scenario import DOWNBURST, EXTREME, INCIDENTS, STATIONS, WITHDRAWAL, Scenario
from windstream.demo.sites import many_sites, twin
from windstream.demo.weather import simulate
from windstream.formats import ReadOptions, read_bytes
from windstream.formats.inmet import api_json
from windstream.model.observations import MEASUREMENTS
from windstream.model.reports import RawReport
from windstream.model.series import Series
from windstream.model.stations import catalogue
from windstream.model.times import from_seconds
from windstream.model.units import KNOT_MS
from windstream.quality import check_series
from windstream.storms import find_events

START = datetime(2023, 12, 1, tzinfo=UTC)
END = START + timedelta(days=60)
HOURS_S = hours_between(START, END)
BY_ID = {station.id: station for station in STATIONS}


def decoded(items):
    return [decode_report(item) for item in items if isinstance(item, RawReport)]


def test_the_weather_depends_on_seed_station_and_time_alone():
    whole = simulate(twin("SBPA"), HOURS_S, seed=1)
    part = simulate(twin("SBPA"), HOURS_S[500::7], seed=1)
    for everything, some in zip(whole, part, strict=True):
        np.testing.assert_allclose(everything[500::7], some)
    assert not np.allclose(whole.gust_ms, simulate(twin("SBPA"), HOURS_S, seed=2).gust_ms)
    assert not np.allclose(whole.gust_ms, simulate(twin("SBSM"), HOURS_S, seed=1).gust_ms)


def test_simulated_metar_decodes_to_the_simulated_weather():
    station = twin("SBPA")
    weather = simulate(station, HOURS_S)
    observations = decoded(read_bytes(iem_file(station, START, END), "iem.csv", ReadOptions(END)))
    assert [o.speed_ms for o in observations] == pytest.approx(weather.speed_ms, abs=KNOT_MS * 0.52)
    assert [bool(o.weather & 1) for o in observations] == weather.thunder.tolist()
    assert max(o.gust_ms or 0 for o in observations) == pytest.approx(weather.gust_ms.max(), abs=0.3)
    assert not any(o.notes for o in observations)


def test_the_simulated_portal_and_api_agree():
    station = twin("A880")
    filed = decoded(read_bytes(portal_file(station, START, END), "portal.csv", ReadOptions(END)))
    reply = json.dumps([api_row(station, time_s) for time_s in HOURS_S[::50].tolist()]).encode()
    assert [o.speed_ms for o in filed] == pytest.approx(simulate(station, HOURS_S).speed_ms, abs=0.051)
    for live, past in zip(decoded(api_json.read_reply(reply, END)), filed[::50], strict=True):
        assert [getattr(live, name) for name in MEASUREMENTS] == [
            getattr(past, name) for name in MEASUREMENTS
        ]


def test_no_simulated_station_has_a_real_id():
    ids = [station.id for station in (*many_sites(1200, "inmet"), *many_sites(5000, "aerodrome"))]
    assert len(set(ids)) == 6200
    assert not catalogue().keys() & {*ids, *BY_ID}
    assert len(BY_ID) == len(STATIONS)


def test_incidents_wait_for_their_times():
    scenario, start_s = Scenario(0, END), END.timestamp()
    scenario.start(start_s + 10)
    moments_s = [start_s + 10 + delay_s for delay_s in (0, EXTREME.delay_s, WITHDRAWAL.delay_s)]
    gusts = [
        scenario.inmet_row(BY_ID[EXTREME.station], int(start_s), now_s)["VEN_RAJ"] for now_s in moments_s
    ]
    assert gusts == [None, "41.7", None]
    before, after = (
        scenario.metars(BY_ID[DOWNBURST.station], start_s, now_s, now_s) for now_s in moments_s[:2]
    )
    assert (len(before), "G62KT" in after[0].text) == (0, True)


def verdict_at_the_peak(scenario, station, start_s):
    now_s = start_s + EXTREME.delay_s
    if station.network == "inmet":
        hours_s = range(start_s // 3600 * 3600 - 12 * 3600, start_s + 1, 3600)
        rows = json.dumps([scenario.inmet_row(station, hour_s, now_s) for hour_s in hours_s])
        reports = [
            item
            for item in api_json.read_reply(rows.encode(), from_seconds(now_s))
            if isinstance(item, RawReport)
        ]
    else:
        metars = scenario.metars(station, start_s - 86400, start_s, now_s)
        reports = [file_text(metar.text, "awc", from_seconds(now_s))[0] for metar in metars]
    times_s = [int(report.time.timestamp()) for report in reports]
    series = Series.from_rows((station.id,), [0] * len(reports), times_s, decoded(reports))
    peak = max(find_events(check_series(series)), key=lambda event: event.gust_ms)
    assert peak.time == reports[-1].time
    return peak.judgement.verdict


@pytest.mark.parametrize("seed", range(12))
def test_the_scenes_get_their_verdicts_whenever_the_demo_starts(seed):
    start = END + seed * timedelta(days=31, hours=2, minutes=5)
    scenario = Scenario(seed, start)
    scenario.start(start.timestamp())
    verdicts = [
        verdict_at_the_peak(scenario, BY_ID[incident.station], int(start.timestamp()))
        for incident in INCIDENTS[:4]
    ]
    assert verdicts == ["non_synoptic", "synoptic", "suspect", "non_synoptic"]


def test_storms_keep_coming_and_a_report_once_served_never_changes():
    scenario, start_s = Scenario(0, END), END.timestamp() + 3 * 86400
    scenario.start(END.timestamp())
    aerodromes = [station for station in STATIONS if station.network == "aerodrome"]
    early, late = (
        {metar for station in aerodromes for metar in scenario.metars(station, start_s, now_s, now_s)}
        for now_s in (start_s + 3600, start_s + 7200)
    )
    assert early < late
    assert len({metar.station for metar in late - early if "TSRA" in metar.text}) >= 6
