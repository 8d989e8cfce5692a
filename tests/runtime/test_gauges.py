from datetime import timedelta

import pytest
from prometheus_client import REGISTRY

from tests.support.reports import afternoon, feed
from tests.support.service import free_port
from windstream.pipeline.batch import utc_now
from windstream.runtime.gauges import gauges_of
from windstream.store import archive, feeds, outbox
from windstream.store.database import Database


def value(name, **labels):
    return REGISTRY.get_sample_value(f"windstream_{name}", labels)


def test_gauges_follow_the_feeds_and_the_queues(database, pipeline):
    hour_ago = utc_now() - timedelta(hours=1)
    database.run(feeds.enable_only, {"awc": 60}, hour_ago)
    database.run(feeds.record_attempt, "awc", "no answer", 0, utc_now())
    feed(pipeline, afternoon("SBBR"))
    database.run(archive.append, afternoon("SBGR"), live=True)
    database.run(outbox.add, [outbox.OutboxMessage("webhook", "alert", {})])
    with gauges_of(database):
        assert value("database_up") == 1
        assert value("feed_age_seconds", feed="awc") == pytest.approx(3600, abs=300)
        assert value("feed_errors_total", feed="awc") == 1
        assert value("queue_reports", lane="live") == 25
        assert value("outbox_messages", state="waiting") == 1
        assert value("fit_queue_spans") > 0
    assert value("database_up") is None


def test_a_scrape_works_while_the_database_is_away():
    away = Database(f"postgresql://127.0.0.1:{free_port()}/none")
    with gauges_of(away):
        assert value("database_up") == 0
    away.close()
