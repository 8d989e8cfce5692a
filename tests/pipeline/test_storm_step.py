"""The storm step alone, on events that are written straight to their table."""

import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from tests.support.reports import NOON, hours
from tests.support.storms import MASTS, place_masts
from windstream.model.events import Event, Judgement, Verdict
from windstream.pipeline.storms import link_queued, update_storms
from windstream.store import events, storms
from windstream.store.spans import Span
from windstream.storms import linking

CHANGES = 60  # at each station


def rewrite(connection, station, time, gust_ms, defer):
    judgement = Judgement(Verdict.SYNOPTIC, "sustained", ())
    span = Span(station, time, time)
    found = [Event(station, time, time, gust_ms, None, judgement, {})]
    events.rewrite(connection, events.differences(connection, [span], found), NOON)
    update_storms(connection, [span], defer=defer)


def linked(database):
    while database.run(link_queued):
        pass
    with database.transaction() as connection:
        return connection.execute("SELECT * FROM gales ORDER BY station, report_time").fetchall()


@pytest.mark.parametrize("seed", range(2))
def test_concurrent_changes_with_no_other_lock_give_the_storms_of_one_pass(database, monkeypatch, seed):
    # Small limits, so that gales keep turning routine and clusters keep being cut and joined.
    monkeypatch.setattr(linking, "LONGEST", hours(9))
    monkeypatch.setattr(linking, "ROUTINE_WEEKS", 1)
    place_masts(database)

    def change(mast):
        chance = random.Random(f"{seed} {mast.id}")
        for _ in range(CHANGES):
            time = NOON + timedelta(hours=2 * chance.randrange(24))
            database.run(rewrite, mast.id, time, chance.choice([9, 9, 9, 18, 22, 30]), chance.random() < 0.2)
            if chance.random() < 0.1:
                database.run(link_queued)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(change, MASTS[:4]))
    step_by_step = linked(database)
    ids = {row[-1] for row in step_by_step}
    assert database.run(storms.current_ids, ids) == {id_: id_ for id_ in ids}
    assert {row[-2] for row in step_by_step} == {False, True}

    with database.transaction() as connection:
        connection.execute("DELETE FROM gales")
        storms.queue_stations(connection, [mast.id for mast in MASTS])
    assert linked(database) == step_by_step
