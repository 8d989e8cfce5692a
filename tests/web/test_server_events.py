"""The stream of changes."""

import json
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import islice

from tests.support.service import eventually
from windstream.store import changes
from windstream.web import live
from windstream.web.endpoints import server_events


@contextmanager
def client(api, last_id=None):
    """The events of one connection as (id, kind, payload), without the pings."""

    def events(reply):
        fields = {}
        for line in reply:
            if line.strip():
                name, value = line.decode().rstrip("\n").split(": ", 1)
                fields[name] = value
                continue
            if fields["event"] != "ping":
                yield int(fields["id"]), fields["event"], json.loads(fields["data"])
            fields = {}

    with closing(api.connect()) as connection:
        connection.request(
            "GET", "/api/v1/stream", headers={} if last_id is None else {"Last-Event-ID": last_id}
        )
        reply = connection.getresponse()
        assert reply.headers["Content-Type"] == "text/event-stream"
        heard = events(reply)
        assert next(heard)[1] == "hello"
        yield heard


def announce(api, *payloads):
    with api.database.transaction() as connection:
        for payload in payloads:
            changes.append(connection, "fits", payload)


def test_every_client_hears_of_a_report(api):
    with client(api) as first, client(api) as second:
        api.post("reports", {"station": "ROOF", "time": "2024-03-10T12:00:00Z", "speed_ms": 3})
        for _, kind, payload in (next(first), next(second)):
            assert (kind, payload["stations"]) == ("observations", ["ROOF"])


def test_a_client_catches_up_across_a_restart(api):
    with client(api) as events:
        announce(api, {"n": 1})
        last_id, _, _ = next(events)
        api.stop()
        assert list(events) == []  # ended properly, not cut off after the grace time
    announce(api, {"n": 2}, {"n": "3\n\n"})
    api.start()
    with client(api, last_id) as events:
        announce(api, {"n": 4})
        assert [payload["n"] for _, _, payload in islice(events, 3)] == [2, "3\n\n", 4]


def test_a_client_is_told_to_reload_when_it_cannot_catch_up(api, monkeypatch):
    monkeypatch.setattr(live, "KEPT_CHANGES", 3)
    with client(api) as events:
        for number in range(5):
            announce(api, {"n": number})
            next(events)
    for last_id, first in [(1, (5, "reload", {})), (2, (3, "fits", {"n": 2})), (99, (5, "reload", {}))]:
        with client(api, last_id) as events:
            assert next(events) == first

    api.stop()
    api.database.run(changes.prune, datetime.now(UTC) + timedelta(days=1))
    with client(api.start(), 3) as events:
        assert next(events)[1] == "reload"
    assert api.request("GET", "stream", headers={"Last-Event-ID": "x"}).body["parameter"] == "Last-Event-ID"


def test_a_client_that_stops_reading_is_dropped_and_holds_up_nobody(api, monkeypatch):
    monkeypatch.setattr(server_events, "SLOW_CLIENT_S", 2)
    monkeypatch.setattr(server_events, "MAX_CLIENTS", 2)

    def has_room():
        with closing(api.connect()) as connection:
            connection.request("GET", "/api/v1/stream")
            return connection.getresponse().status == 200

    with client(api), client(api) as reading:
        assert not has_room()
        for number in range(16):  # more than the sockets' buffers hold
            announce(api, {"n": number, "padding": "x" * 2**20})
            assert next(reading)[2]["n"] == number
        eventually(has_room, 30)
