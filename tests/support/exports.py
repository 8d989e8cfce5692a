"""A small archive with one of everything, and ways to export it and import it again."""

from contextlib import contextmanager
from datetime import UTC, datetime

import pytest

from tests.support.database import empty_database
from tests.support.reports import DOWNBURST, NOON, SPIKE, afternoon, feed, hours, metar
from windstream.exports.files import Export
from windstream.formats import ReadOptions
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station
from windstream.pipeline import decisions
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.bulk import import_files
from windstream.settings import Settings
from windstream.store import stations
from windstream.store.extracts import Scope
from windstream.store.opening import open_database

FORMULA = "=SUM(1+1) SBSP 101200Z 18010KT 9999 25/18 Q1012"
AWKWARD = 'two\r\nlines, "quoted" \ufeff\u2028 São \x00 \\n {"sha256":'


@contextmanager
def new_pipeline(server_url, **more):
    with empty_database(server_url) as url:
        settings = Settings(database_url=url, feeds={"only": []}, **more)
        with open_database(settings, for_reports=True) as database:
            yield Pipeline(database, settings)


@pytest.fixture(scope="module")
def archive(server_url):
    """A pipeline that tests only read from."""
    with new_pipeline(server_url) as pipeline:
        moved = Station("SBCT", name="Moved", latitude=-23.0, longitude=-46.0)
        pipeline.database.run(stations.register, [moved], overwrite=True)
        fetched_at = NOON.replace(microsecond=123456)
        feed(
            pipeline,
            [
                *afternoon("SBPA", DOWNBURST),
                *afternoon("SBGR", SPIKE),
                *afternoon("SBCT", "270047KT 2000 +TSRA FEW030CB 19/18 Q1016"),
                metar("SBPA", NOON, DOWNBURST.replace("G58", "G57"), "iem", fetched_at),
                metar("KXYZ", NOON, "18020G30KT 10SM M05/M09 A2968 RMK AO2 PK WND 19041/1132"),
                metar("KXYZ", NOON + hours(1), "/////KT 10SM M05/M09 A2968"),
                metar("KXYZ", NOON + hours(2), "NIL"),
                metar("KXYZ", NOON + hours(3), "18099G50KT 10SM M05/M09 A2968"),
                RawReport("SBSP", NOON, FORMULA, "text", "metar", NOON),
                unreadable(AWKWARD, "no station", "stream", fetched_at),
                unreadable("garbled", "no time stamp", "noaa", NOON + hours(48), "ZZZZ"),
            ],
        )
        signature = ("an observer", "the tower's log", NOON + hours(30))
        for decision in (
            Decision("SBGR", NOON + hours(3), Subject.OBSERVATION, Action.REJECT, *signature),
            Decision(
                "SBGR", NOON - hours(3), Subject.OBSERVATION, Action.CORRECT, *signature, {"speed_ms": 4.0}
            ),
            Decision("SBGR", NOON, Subject.EVENT, Action.OVERRULE, *signature, verdict=Verdict.SYNOPTIC),
        ):
            decisions.decide(pipeline, decision)
        yield pipeline


def export(pipeline, path, *names, subject="observations", start=None, end=None):
    Export(subject, Scope(names, start, end), path, None, overwrite=False).run(pipeline.database)
    return path


def import_into(pipeline, *paths):
    return import_files(pipeline, paths, ReadOptions(datetime.now(UTC)), lambda *_: None, jobs=1)
