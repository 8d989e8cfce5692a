from datetime import UTC, datetime

from tests.release.usage import InProcess
from windstream.store import feeds


def test_status_shows_a_feeds_warning_while_the_feed_is_up(tmp_path, database, database_url):
    now, today = datetime.now(UTC), InProcess(tmp_path, database_url=database_url)
    database.run(feeds.enable_only, {"awc": 60, "inmet-wis2": 60}, now)
    database.run(feeds.record_attempt, "inmet-wis2", None, 1, datetime.now(UTC))
    database.run(feeds.save_cursor, "inmet-wis2", {"warning": "no station list"})
    assert "warning   inmet-wis2: no station list" in today.run("status").stdout
    states = [(feed["state"], feed["warning"]) for feed in today.json("status")[0]["feeds"]]
    assert states == [("starting", None), ("up", "no station list")]
