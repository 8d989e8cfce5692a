import gzip
import io
from contextlib import closing, contextmanager

import pytest

from tests.release.facts import RELEASES
from tests.support.database import empty_database
from tests.support.reports import NOON, SPIKE, afternoon, event_at, feed, hours
from tests.support.service import Windstream
from tests.support.timescale import Timescale
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.reports import unreadable
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.pipeline.fitter import refresh_fits
from windstream.settings import Settings
from windstream.store import backup, feeds, schema, timescale
from windstream.store.backup_file import Reader
from windstream.store.database import Database
from windstream.store.opening import open_database

AWKWARD = "tab\t, newline\n, \\. and \\N, ação"


def everything(database):
    with database.transaction() as connection:
        names = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
        query = 'SELECT to_jsonb(each_row)::text COLLATE "C" FROM {} AS each_row ORDER BY 1'
        return {name: connection.execute(query.format(name)).fetchall() for (name,) in names}


def overrule(pipeline, verdict, hours_later):
    at = NOON + hours(hours_later)
    decide(
        pipeline,
        Decision("SBGR", NOON, Subject.EVENT, Action.OVERRULE, "shift", AWKWARD, at, verdict=verdict),
    )


def fill(pipeline):
    feed(pipeline, [*afternoon("SBGR", SPIKE), unreadable(AWKWARD, "no time", "awc", NOON)])
    overrule(pipeline, Verdict.SYNOPTIC, 20)
    refresh_fits(pipeline.database, pipeline.settings)
    pipeline.database.run(feeds.save_cursor, "awc", {"settled": AWKWARD})
    with pipeline.database.transaction() as connection:
        connection.execute(
            """INSERT INTO alerts VALUES ('a', 'feed_down', NULL, now(), now(), now(), NULL, true, false, '{}');
               INSERT INTO alert_updates VALUES ('a', 1, '{}')"""
        )


def written(database, progress=lambda *_: None):
    file = io.BytesIO()
    backup.write(database, file, progress)
    return file.getvalue()


def restore(target, content):
    """In sessions of its own, like the command: one that has rolled TimescaleDB back cannot create it again."""
    with closing(Database(target.url)) as database:
        return backup.restore(database, Settings(), Reader(io.BytesIO(content)))


@contextmanager
def new_database(server_url):
    with empty_database(server_url) as url, closing(Database(url)) as database:
        yield database


@pytest.fixture
def target(server_url):
    with new_database(server_url) as database:
        yield database


def test_every_table_comes_back_and_work_goes_on(pipeline, target):
    fill(pipeline)
    counts = restore(target, written(pipeline.database))
    assert (counts["reports"], counts["decisions"], counts["alert_updates"]) == (26, 1, 1)
    assert everything(target) == everything(pipeline.database)
    overrule(Pipeline(target, pipeline.settings), Verdict.NON_SYNOPTIC, 21)
    assert event_at(target, "SBGR")["verdict"] == "non_synoptic"


def test_a_backup_is_of_one_moment_though_reports_come_meanwhile(pipeline, target):
    fill(pipeline)
    before = everything(pipeline.database)
    content = written(pipeline.database, lambda _, done, __: done == 1 and feed(pipeline, afternoon("SBBR")))
    restore(target, content)
    assert everything(target) == before != everything(pipeline.database)


def test_an_old_backup_is_migrated_and_a_newer_one_refused(pipeline, target, server_url, monkeypatch):
    fill(pipeline)
    old, released = written(pipeline.database), schema.migrations()
    with monkeypatch.context() as later_release:
        later = {
            max(released) + 1: "ALTER TABLE cursors RENAME position TO place; CREATE TABLE added (x int)"
        }
        later_release.setattr(schema, "migrations", lambda: released | later)
        restore(target, old)
        assert '"place"' in everything(target)["cursors"][0][0]
        new = written(target)
    with new_database(server_url) as other, pytest.raises(WindstreamError, match="newer: upgrade"):
        restore(other, new)


def test_a_damaged_file_restores_nothing(target):
    # Not a new backup, whose bytes hold the time: about one flipped bit in 600 leaves a gzip's content as it was.
    whole = (RELEASES[0] / "archive.backup").read_bytes()
    flipped = [
        whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :] for at in (200, len(whole) // 2, len(whole) - 6)
    ]
    for content in (
        *flipped,
        whole[:-1],
        whole[: len(whole) // 2],
        gzip.compress(gzip.decompress(whole)[:-40]),
    ):
        with pytest.raises(WindstreamError, match="damaged"):
            restore(target, content)
        assert everything(target) == {}
    for content in (b"", b"station,time\n", gzip.compress(b"station,time\n")):
        with pytest.raises(WindstreamError, match="not a file that"):
            restore(target, content)
    with pytest.raises(WindstreamError, match="newer format"):
        restore(target, gzip.compress(b"windstream backup 2\n"))


def test_a_database_with_data_is_refused_but_one_only_started_is_not(pipeline, target):
    fill(pipeline)
    content, before = written(pipeline.database), everything(pipeline.database)
    with pytest.raises(WindstreamError, match="not empty"):
        restore(pipeline.database, content)
    assert everything(pipeline.database) == before
    with open_database(Settings(database_url=target.url), for_reports=True):
        restore(target, content)
    assert everything(target) == before


def test_a_table_that_a_user_added_is_passed_over(database, target):
    database.run(lambda connection: connection.execute("CREATE TABLE my_notes AS SELECT 1 AS note"))
    assert restore(target, written(database))["my_notes"] is None


@pytest.mark.slow
def test_the_commands_move_an_embedded_archive_to_timescaledb(tmp_path):
    settings, file = Settings(data_dir=tmp_path / "data"), tmp_path / "wind.backup"
    with Timescale() as server, open_database(settings, for_reports=True) as embedded:
        fill(Pipeline(embedded, settings))
        old, new = Windstream(tmp_path), Windstream(tmp_path, database_url=server.url)
        assert old.json("backup", file)[0]["reports"] == 26
        assert "exists" in old.run("backup", file, check=False).stderr
        assert "cannot write" in old.run("backup", tmp_path / "absent/file", check=False).stderr
        assert new.json("restore", file)[0]["reports"] == 26
        with closing(Database(server.url)) as moved:
            assert everything(moved) == everything(embedded)
            assert moved.run(timescale.state).has_hypertables
            with new_database(embedded.url) as back:
                restore(back, written(moved))
                assert everything(back) == everything(embedded)
