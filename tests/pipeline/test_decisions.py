from itertools import count

import pytest

from tests.support.database import tables
from tests.support.reports import (
    DOWNBURST,
    NOON,
    SPIKE,
    afternoon,
    event_at,
    feed,
    hours,
    metar,
    observation_at,
)
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import NotFoundError, WindstreamError
from windstream.model.events import Verdict
from windstream.pipeline import bulk
from windstream.pipeline.decisions import decide
from windstream.queries import decisions, review

DOUBTFUL = "270047KT 2000 +TSRA FEW030CB 19/18 Q1016"


@pytest.fixture
def operator(pipeline):
    ticks = count(20)

    def act(subject, action, time=NOON, **values):
        decide(
            pipeline,
            Decision(
                "SBGR", time, subject, action, "night shift", "tower log", NOON + hours(next(ticks)), **values
            ),
        )

    return act


def waiting(database):
    return [(row["subject"], row["time"]) for row in database.run(review.queue, None, 10)]


def test_a_doubtful_report_waits_until_it_is_corrected(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", DOUBTFUL))
    assert waiting(database) == [("observation", NOON)]
    with pytest.raises(WindstreamError, match="no wind to accept"):
        operator(Subject.OBSERVATION, Action.ACCEPT)

    operator(Subject.OBSERVATION, Action.CORRECT, wind={"direction_deg": 270, "speed_ms": 24.18})
    corrected = observation_at(database, "SBGR")
    assert (corrected["speed_ms"], corrected["quality"]) == (24.18, "good")
    assert "270047KT" in corrected["raw"]
    assert event_at(database, "SBGR")["verdict"] == "non_synoptic"
    assert waiting(database) == []


def test_a_rejected_wind_stays_visible_and_can_be_restored(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    before = tables(database)
    operator(Subject.OBSERVATION, Action.REJECT)
    rejected = observation_at(database, "SBGR")
    assert (rejected["gust_ms"], rejected["quality"]) == (29.84, "rejected")
    assert (event_at(database, "SBGR") or {"verdict": "suspect"})["verdict"] == "suspect"

    operator(Subject.OBSERVATION, Action.UNDO)
    assert tables(database) == before
    assert [(row["action"], row["who"], row["why"]) for row in database.run(decisions.history)] == [
        ("undo", "night shift", "tower log"),
        ("reject", "night shift", "tower log"),
    ]


def test_a_second_correction_builds_on_the_first(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", SPIKE))
    operator(Subject.OBSERVATION, Action.CORRECT, wind={"speed_ms": 4.0})
    operator(Subject.OBSERVATION, Action.CORRECT, wind={"direction_deg": 80})
    corrected = observation_at(database, "SBGR")
    assert (corrected["direction_deg"], corrected["speed_ms"]) == (80, 4.0)


def test_a_corrected_peak_outlasts_a_later_correction(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", "09008KT 9999 FEW030 29/18 Q1012 RMK PK WND 09085/45"))
    operator(Subject.OBSERVATION, Action.CORRECT, wind={"peak_ms": 9.0})
    operator(Subject.OBSERVATION, Action.CORRECT, wind={"direction_deg": 80})
    assert observation_at(database, "SBGR")["peak_ms"] == 9.0


def test_the_stations_own_later_correction_outdates_a_rejection(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", SPIKE))
    operator(Subject.OBSERVATION, Action.REJECT)
    feed(pipeline, [metar("SBGR", NOON, "COR 09005KT 9999 FEW030 29/18 Q1012", fetched_at=NOON + hours(30))])
    assert observation_at(database, "SBGR")["quality"] == "good"


def test_an_overruled_verdict_survives_late_data_and_a_rebuild(pipeline, database, operator):
    reports = afternoon("SBGR", SPIKE)
    feed(pipeline, reports[:15])
    assert waiting(database) == [("event", NOON)]
    operator(Subject.EVENT, Action.OVERRULE, verdict=Verdict.NON_SYNOPTIC)
    feed(pipeline, reports[15:])
    before = tables(database)
    with database.transaction() as connection:
        connection.execute("DELETE FROM events; DELETE FROM observations")
    bulk.rebuild(pipeline, ["SBGR"], lambda *_: None)
    assert tables(database) == before
    overruled = event_at(database, "SBGR")
    assert (overruled["verdict"], overruled["rule"]) == ("non_synoptic", "operator")
    assert "tower log" in overruled["reasons"][0]


def test_confirming_takes_an_event_off_the_queue(pipeline, database, operator):
    feed(pipeline, afternoon("SBGR", SPIKE))
    operator(Subject.EVENT, Action.CONFIRM)
    assert event_at(database, "SBGR")["verdict"] == "suspect"
    assert waiting(database) == []


@pytest.mark.parametrize(
    ("subject", "action", "values", "error", "message"),
    [
        (Subject.EVENT, Action.CONFIRM, {"time": NOON + hours(1)}, NotFoundError, "no event at"),
        (Subject.OBSERVATION, Action.REJECT, {"time": NOON + hours(99)}, NotFoundError, "no observation at"),
        (Subject.OBSERVATION, Action.CORRECT, {}, WindstreamError, "needs a direction"),
        (Subject.OBSERVATION, Action.CORRECT, {"wind": {"gust_ms": 3}}, WindstreamError, "below its mean"),
        (Subject.OBSERVATION, Action.CORRECT, {"wind": {"speed_ms": 500}}, WindstreamError, "from 0 to 120"),
        (Subject.EVENT, Action.REJECT, {}, WindstreamError, "does not apply"),
    ],
)
def test_a_decision_that_makes_no_sense_is_refused(
    pipeline, database, operator, subject, action, values, error, message
):
    feed(pipeline, afternoon("SBGR", SPIKE))
    with pytest.raises(error, match=message):
        operator(subject, action, **values)
    assert database.run(decisions.history) == []
