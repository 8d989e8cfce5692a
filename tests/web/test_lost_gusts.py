"""A strong gust that is posted is paged, or the reply says why not."""

import gzip
import json
import random
import zlib
from datetime import timedelta
from time import process_time

import pytest

from tests.support.alerting import UNSERVED, with_alerts
from tests.support.api import Api
from tests.support.service import Windstream
from windstream.decode.filing import file_own
from windstream.model.times import format_time
from windstream.pipeline.batch import utc_now
from windstream.runtime.intake import receive

CIRCLE = {"name": "site", "near": {"latitude": -30, "longitude": -51, "radius_km": 20}}


def serving(database, settings, **table):
    return Api(database, with_alerts(settings, channels={"ops": UNSERVED}, **table))


@pytest.fixture
def api(database, settings):
    with serving(database, settings) as running:
        yield running


def record(station="MAST", **fields):
    usual = {"station": station, "time": format_time(utc_now()), "speed_ms": 21, "gust_ms": 35}
    return json.dumps(usual | fields)


def paged(api):
    """The top gust that was paged for each station."""
    with api.database.transaction() as connection:
        rows = connection.execute("SELECT message FROM outbox WHERE channel = 'ops' ORDER BY id")
        return {message["station"]: message["gust_ms"] for (message,) in rows}


def test_the_lines_after_a_broken_one_are_paged(api):
    broken = record("B").replace("35}", "}")
    receipt = api.post(
        "reports", "\n".join([record("A", speed_ms=4, gust_ms=6), broken, record("C"), record("D")])
    )
    assert paged(api) == {"C": 35, "D": 35}
    assert (receipt["read"], receipt["faults"]) == (4, [{"index": 1, "reason": "not valid JSON"}])
    assert [kept["raw"] for kept in api.get("unreadable")["items"]] == [broken]


@pytest.mark.parametrize("field", [{"pressure_hpa": 0}, {"temperature_c": -999}, {"battery_v": 12.1}])
def test_a_bad_side_field_is_left_out_with_a_remark(api, field):
    receipt = api.post("reports", [json.loads(record(**field)), json.loads(record("OTHER", gust_ms=22))])
    assert paged(api).get("MAST") == 35
    [name], [observation] = field, api.get("stations/MAST/observations")["items"]
    assert observation.get(name) is None
    assert name in observation["remarks"][0]
    assert (receipt["faults"], receipt["unreadable"]) == ([], 0)
    assert name in receipt["warnings"][0]["reason"]


def test_a_misspelt_wind_field_is_a_fault_and_the_rest_is_read(api):
    reply = api.request("POST", "reports", record().replace("gust_ms", "gsut_ms"))
    assert (reply.status, reply.body["unreadable"]) == (202, 0)
    assert "gsut_ms" in reply.body["faults"][0]["reason"]
    assert api.get("stations/MAST/observations")["items"][0]["speed_ms"] == 21


def test_a_misplaced_wind_group_is_paged(api):
    api.post("reports", f"METAR KCOF {utc_now():%d%H%M}Z FEW029TCU SCT250 09028G48KT 7SM 32/25 A3008")
    assert paged(api) == {"KCOF": 24.69}


def test_a_report_places_its_station_in_a_circle_and_never_moves_it(database, settings):
    with serving(database, settings, rules=[CIRCLE]) as api:
        here, far, no_fix = ({"latitude": a, "longitude": b} for a, b in ((-30.1, -51), (10, 10), (0, 0)))
        api.request("POST", "reports", record(**here) + record("FAR", **far) + record("LOST", **no_fix))
        assert paged(api) == {"MAST": 35}
        api.post("reports", record(**far))
        assert [api.get(f"stations/{id_}")["latitude"] for id_ in ("MAST", "LOST")] == [-30.1, None]


@pytest.mark.parametrize("zone", ["America/Sao_Paulo", "UTC-3"])
def test_a_stations_time_zone_applies_to_later_times_with_no_offset(api, tmp_path, database_url, zone):
    now = utc_now().replace(microsecond=0)
    earlier, local = (now - timedelta(hours=hours) for hours in (9, 3))
    before = record(time=f"{earlier:%Y-%m-%dT%H:%M:%S}", speed_ms=3, gust_ms=5)
    assert "9 h behind" in api.post("reports", before)["warnings"][0]["reason"]
    windstream = Windstream(tmp_path, database_url=database_url)
    windstream.run("stations", "set", "MAST", "--time-zone", zone)

    stated = record(time=format_time(now - timedelta(hours=1)), speed_ms=4, gust_ms=6)
    receipt = api.post("reports", before + stated + record(time=f"{local:%Y-%m-%dT%H:%M:%S}"))
    assert (receipt["duplicate"], paged(api)) == (1, {"MAST": 35})
    collected = record(time=f"{local - timedelta(hours=2):%Y-%m-%d %H:%M:%S}", speed_ms=5, gust_ms=7)
    receive(api.database, file_own(collected, "own", now))  # as MQTT and Kafka deliver it
    api.pipeline.drain(live=True)
    times = {row["gust_ms"]: row["time"] for row in api.get("stations/MAST/observations")["items"]}
    assert times == {ms: format_time(now - timedelta(hours=h)) for ms, h in {5: 9, 7: 2, 6: 1, 35: 0}.items()}
    assert api.get("stations/MAST")["time_zone"] == zone


def test_an_unknown_time_zone_is_refused(tmp_path):
    result = Windstream(tmp_path).run("stations", "set", "SBGR", "--time-zone", "Brasilia", check=False)
    assert (result.returncode, "'Brasilia' is not a time zone" in result.stderr) == (1, True)


JUNK = [0, -999, 1e99, float("nan"), None, True, "", "n/a", "}{", '"\n', [], [1, {}], {"time": {"a": 1}}]
SIDE_FIELDS = [
    *("direction_deg", "temperature_c", "pressure_hpa", "rain_mm", "peak_age_s", "kind", "weather"),
    *("correction", "latitude", "longitude", "battery_v", "meta", ""),
]


def with_junk(chance, station):
    """A report of 35 m/s, and whether only its side fields are wrong."""
    fields = {name: chance.choice(JUNK) for name in chance.sample(SIDE_FIELDS, chance.randint(0, 4))}
    if chance.random() < 0.7:
        return record(station, **fields), True
    late, early = (format_time(utc_now() + timedelta(hours=hours)) for hours in (-5, chance.choice((2, 50))))
    name = chance.choice(("time", "time", "unit", "units", "speed_ms", "gust"))
    fields[name] = chance.choice([late, early, "noon", None] if name == "time" else JUNK)
    return record(station, **fields), False


def broken(chance):
    """Another station's record, cut short or corrupted."""
    text = with_junk(chance, "OTHER")[0].replace('"gust_ms": 35', '"gust_ms": 5')
    at = chance.randrange(1, len(text))
    stray = chance.choice([*'{}[]",:\\\0\r\n', "SBGR 011200Z ", "NaN"])
    return chance.choice([text[:at], text[at:], text[:at] + stray + text[at:], stray * 3])


def test_whatever_else_is_wrong_a_gust_is_paged_or_the_reply_names_it(api):
    chance, must_page, named, unnamed = random.Random(12), set(), set(), set()
    for request in range(40):
        gusts = {f"S{request}-{n}": with_junk(chance, f"S{request}-{n}") for n in range(6)}
        records = [text for text, _ in gusts.values()] + [broken(chance) for _ in range(5)]
        chance.shuffle(records)
        frame, separator = chance.choice([("{}", "\n"), ("{}", "\r\n"), ("{}", ""), ("[{}]", ", ")])
        body = frame.format(separator.join(records))
        receipt = api.request("POST", "reports", body).body
        reports = file_own(body, "own", utc_now())
        late = [each for each in receipt.get("warnings", []) if "alerts only if" in each["reason"]]
        excused = [reports[each["index"]].body for each in receipt["faults"] + late]
        for station, (text, is_sound) in gusts.items():
            is_named = any(text in each for each in excused)
            (must_page if is_sound else named if is_named else unnamed).add(station)
    pages = {station for station, gust_ms in paged(api).items() if gust_ms == 35}
    assert (must_page | unnamed) - pages == set()
    assert len(must_page) > 100
    assert len(named - pages) > 10


def test_a_run_of_carriage_returns_is_answered_quickly(api):
    started = process_time()
    assert api.request("POST", "reports", b"A" + b"\r" * 120000 + b"A").status == 422
    assert process_time() - started < 2


def test_a_gzip_body_with_no_token_is_not_unpacked(api):
    gigabyte = gzip.compress(b" " * 2**24) * 60
    started = process_time()
    connection = api.connect()
    connection.request("POST", "/api/v1/reports", gigabyte, {"Content-Encoding": "gzip"})
    refusal = connection.getresponse()
    assert (refusal.status, b"token" in refusal.read()) == (401, True)
    connection.request("GET", "/healthz")  # answered only once the server has finished with the body
    assert connection.getresponse().status == 200
    connection.close()
    assert process_time() - started < 0.5


def test_a_body_may_be_deflated_or_gzipped_in_parts(api):
    text = record().encode()
    for body, encoding, status in [
        (zlib.compress(text), "deflate", 202),
        (zlib.compress(text, wbits=-15), "deflate", 202),
        (gzip.compress(text[:9]) + gzip.compress(text[9:]), "GZIP", 202),
        (zlib.compress(text)[:-9], "deflate", 400),
        (gzip.compress(text)[:-9], "gzip", 400),
        (zlib.compress(b" " * 2**21), "deflate", 413),
        (text, "br", 400),
    ]:
        assert api.request("POST", "reports", body, {"Content-Encoding": encoding}).status == status, encoding
