"""What would keep an alert from its operator shows in `doctor`, the probes and the metrics."""

import json
import urllib.error
from datetime import UTC, datetime

import pytest

from tests.support.alerting import HOUR, MINUTE, recent_breeze, squall
from tests.support.database import empty_database
from tests.support.receiver import Receiver
from tests.support.service import Windstream, eventually, free_port

RULES = [
    {"name": "all"},
    {"name": "typo", "stations": ["SBXX"]},
    {"name": "ocean", "near": {"latitude": 23.5, "longitude": -46.6, "radius_km": 40}},
]


@pytest.fixture(scope="module")
def service(server_url, tmp_path_factory):
    """A service with a held channel, two rules that cover nothing, and everything silenced."""
    with empty_database(server_url) as url, Receiver(lambda body: (503, {"Retry-After": "3600"})) as busy:
        settings = {"database_url": url, "alerts__webhook_url": busy.url, "alerts__rules": RULES}
        with Windstream(tmp_path_factory.mktemp("alerting"), **settings).start() as running:
            time = datetime.now(UTC).replace(second=0, microsecond=0) - 2 * MINUTE
            reports = [*recent_breeze(time - HOUR), squall(time, 44)]
            running.post("/api/v1/reports", "\n".join(report.body for report in reports))
            eventually(lambda: running.get("/api/v1/deliveries/failed")["items"])
            running.post("/api/v1/silences", {"who": "ops", "why": "test", "ends_at": "2299-01-01T00:00:00Z"})
            yield running


@pytest.fixture(scope="module")
def warnings(service):
    findings = map(json.loads, service.run("doctor", "--offline", "--json", check=False).stdout.splitlines())
    return "\n".join(finding["detail"] for finding in findings if finding["status"] == "warning")


@pytest.mark.parametrize(
    "expected",
    [
        "withholds every alert until 2299",
        "'typo' names an unknown station: SBXX",
        "'ocean' has a circle with no station",
        "the channel webhook is held until",
    ],
)
def test_doctor_warns(warnings, expected):
    assert expected in warnings


@pytest.mark.parametrize(
    "expected",
    [
        'alerting_problems{subject="rule"} 2',
        'alerting_problems{subject="silence"} 1',
        "silences 1",
        'channel_held_seconds{channel="webhook"} 3',
    ],
)
def test_a_metric_shows_it(service, expected):
    assert f"\nwindstream_{expected}" in service.get("/metrics")


def test_readiness_names_the_held_channel(service):
    assert "the channel webhook is held until" in json.dumps(service.get("/readyz"))


def test_a_silence_that_can_match_nothing_is_warned_of_as_it_is_made(service):
    options = (
        "--station",
        "SBGR",
        "--kind",
        "feed_down",
        "--from",
        "2020-01-01",
        "--for",
        "1h",
        "--why",
        "test",
    )
    assert "can match nothing" in service.run("alerts", "silence", *options).stderr


def test_the_metrics_say_that_the_database_is_down_at_start(tmp_path):
    def metrics():
        try:
            return waiting.get("/metrics") if "waiting:" in waiting.log else None
        except (urllib.error.URLError, ConnectionError):
            return None

    nowhere = f"postgresql://127.0.0.1:{free_port()}/none"
    with Windstream(tmp_path, database_url=nowhere).start(ready=False) as waiting:
        assert "\nwindstream_database_up 0" in eventually(metrics)
