"""Reports and decisions."""

import gzip
import json

from tests.support.reports import DOWNBURST, afternoon, feed
from windstream.web.replies import MAX_BODY_BYTES

REPORT = {"station": "ROOF", "time": "2024-03-10T12:00:00Z", "speed_ms": 9, "gust_ms": 14}
ON_EVENT = {
    "station": "SBGR",
    "time": "2024-03-10T12:00:00Z",
    "subject": "event",
    "who": "ops",
    "why": "a jet",
}


def test_reports_are_counted_and_an_unreadable_one_is_kept(api):
    batch = [REPORT, REPORT | {"time": "2024-03-10T13:00:00Z", "unit": "furlongs"}]
    receipt = api.post("reports", batch)
    assert (receipt["read"], receipt["new"], receipt["unreadable"]) == (2, 2, 1)
    assert receipt["faults"][0]["index"] == 1
    assert api.post("reports", batch)["duplicate"] == 2
    [kept] = api.get("unreadable")["items"]
    assert (json.loads(kept["raw"]), kept["reason"]) == (batch[1], receipt["faults"][0]["reason"])
    assert [row["gust_ms"] for row in api.get("stations/ROOF/observations")["items"]] == [14]


def test_a_body_may_be_compressed_or_saved_by_windows_and_need_not_name_its_station(api):
    text = json.dumps({name: value for name, value in REPORT.items() if name != "station"})
    bodies = [
        (gzip.compress(text.encode()), {"Content-Encoding": "gzip"}),
        (text.encode("utf-16"), {}),
        (text.encode("utf-8-sig"), {}),
    ]
    receipts = [api.request("POST", "reports?station=mast", body, headers).body for body, headers in bodies]
    assert [(receipt["new"], receipt["unreadable"]) for receipt in receipts] == [(1, 0), (0, 0), (0, 0)]
    assert api.get("stations/MAST")["network"] == "own"


def test_bodies_that_are_refused(api, caplog):
    too_long = b" " * (MAX_BODY_BYTES + 1)
    for body, headers, status in [
        (b"", {}, 400),
        (b"x\n" * 10_001, {}, 400),
        (too_long, {}, 413),
        (gzip.compress(too_long), {"Content-Encoding": "gzip"}, 413),
        (b"plain after all", {"Content-Encoding": "gzip"}, 400),
    ]:
        assert api.request("POST", "reports", body, headers).status == status
    assert api.get("unreadable")["items"] == []
    assert "Traceback" not in caplog.text
    assert api.request("POST", "reports", b"\x00\xff\x89PNG").status == 422
    assert len(api.get("unreadable")["items"]) == 1


def test_an_event_is_overruled_and_the_decision_undone(api):
    feed(api.pipeline, afternoon("SBGR", DOWNBURST))
    path = "events/SBGR/2024-03-10T12:00:00Z"
    recorded = api.post("decisions", ON_EVENT | {"action": "overrule", "verdict": "suspect"})
    assert (api.get(path)["verdict"], api.get(path)["decisions"]) == ("suspect", [recorded])
    api.post("decisions", ON_EVENT | {"action": "undo"})
    assert api.get(path)["verdict"] == "non_synoptic"


def test_a_bad_decision_is_refused_by_name(api):
    feed(api.pipeline, afternoon("SBGR", DOWNBURST))
    for change, status, name in [
        ({"who": " "}, 400, "who"),
        ({"time": 12}, 400, "time"),
        ({"action": "delete"}, 400, "action"),
        ({"action": "overrule"}, 400, "verdict"),
        ({"wind": {"gust_ms": 3}}, 400, "wind"),
        ({"subject": "observation", "action": "correct", "wind": {"gust_ms": "3"}}, 400, "wind.gust_ms"),
        ({"colour": "red"}, 400, "colour"),
        ({"time": "2024-03-10T13:00:00Z"}, 404, None),
        ({"station": "NOPE"}, 404, None),
    ]:
        reply = api.request("POST", "decisions", ON_EVENT | {"action": "confirm"} | change)
        assert (reply.status, reply.body["parameter"]) == (status, name), change
    assert api.request("POST", "decisions", "{").body["parameter"] == "body"
    assert api.get("decisions")["items"] == []
