"""Starting, probes, and an absent database."""

import logging
from contextlib import closing

import pytest

from tests.support.api import Api
from tests.support.service import free_port
from windstream.model.errors import WindstreamError
from windstream.store.database import Database
from windstream.web import run_probes


def test_the_log_gives_the_address_but_not_the_token(database, settings, caplog):
    with caplog.at_level(logging.INFO), Api(database, settings, token=None) as api:
        token = (settings.data_dir / "token").read_text().strip()
        assert api.request("POST", "reports", "x", token=token).status == 422
    assert f"{api.url}/" in caplog.text
    assert "`windstream token`" in caplog.text
    assert token not in caplog.text


async def test_a_busy_port_is_one_line(api):
    with pytest.raises(WindstreamError, match=f"^port {api.web.port} is in use.*WINDSTREAM_WEB__PORT$"):
        await run_probes(api.database, api.settings, list)


def test_readiness_says_what_is_awaited(api):
    assert api.get("/readyz") == {"ready": True, "problems": [], "warnings": []}
    api.problems.append("the broker is away")
    reply = api.request("GET", "/readyz")
    assert (reply.status, reply.body["problems"]) == (503, ["the broker is away"])


def test_without_its_database_the_service_is_alive_but_not_ready(settings):
    with closing(Database(f"postgresql://127.0.0.1:{free_port()}/none")) as away, Api(away, settings) as api:
        for path in ("/readyz", "stations", "stream"):
            reply = api.request("GET", path)
            assert reply.status == 503
            assert "the database is not available" in str(reply.body)
        assert api.request("GET", "/").status == 200


def test_other_services_answer_only_probes(database, settings):
    probes = Api(database, settings)
    probes.start(lambda: run_probes(database, probes.settings, list))
    try:
        assert "windstream_reports_archived_total" in probes.get("/metrics")
        assert [probes.request("GET", path).status for path in ("/readyz", "/", "status")] == [200, 404, 404]
    finally:
        probes.stop()


def test_a_file_that_the_browser_has_is_not_sent_again(api):
    first = api.request("GET", "/static/js/app.js")
    assert first.headers.get_content_type() == "text/javascript"
    assert (
        api.request("GET", "/static/js/app.js", headers={"If-None-Match": first.headers["ETag"]}).status
        == 304
    )
