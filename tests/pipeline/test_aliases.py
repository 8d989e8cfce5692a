"""Ids that are one station: the tables do not depend on when that was learnt, and it can be undone."""

import io
from contextlib import contextmanager
from datetime import date
from itertools import permutations

import pytest

from tests.support.api import Api
from tests.support.database import empty_database, tables
from tests.support.files import read
from tests.support.release import Released
from tests.support.reports import DOWNBURST, NOON, afternoon, event_at, feed, hours, observation_at
from tests.support.service import Windstream
from windstream.alerts import operations
from windstream.decode.filing import file_text
from windstream.exports import raw
from windstream.exposure import Era
from windstream.formats import ReadOptions, raw_export, read_path
from windstream.model.aliases import AliasEdit
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.decisions import decide
from windstream.pipeline.fitter import refresh_fits
from windstream.quality.health import Override, OverrideAction
from windstream.runtime.intake import receive
from windstream.settings import Settings
from windstream.settings.alerts import AlertSettings
from windstream.store import (
    alerts,
    aliases,
    backup,
    exposure,
    extracts,
    joining,
    neighbours,
    periods,
    stations,
)
from windstream.store.backup_file import Reader
from windstream.store.opening import connect_database, open_database
from windstream.stream import message

OLD, NEW = "XOLD", "XNEW"
EARLIER = afternoon(OLD, DOWNBURST, last=2)
LATER = afternoon(NEW, first=2)
LINK = [Station(NEW, "aerodrome", aliases=(OLD,))]


@pytest.fixture
def another(server_url):
    @contextmanager
    def opened():
        with empty_database(server_url) as url, open_database(Settings(database_url=url)) as database:
            yield Pipeline(database, Settings())

    return opened


def load(pipeline, *parts):
    for part in parts:
        history.load(pipeline, part)


def edit(pipeline, alias, station):
    pipeline.database.run(joining.edit, [AliasEdit(alias, station, "me", "", utc_now())])
    pipeline.drain(live=False)


def state(pipeline):
    refresh_fits(pipeline.database, pipeline.settings)
    with pipeline.database.transaction() as connection:
        fitted = connection.execute("SELECT station, digest FROM fits ORDER BY 1").fetchall()
        listed = stations.listing(connection, reporting_only=True)
    return tables(pipeline.database) | {"fits": fitted, "stations": listed}


def test_any_order_gives_the_same_tables(another):
    states = []
    for parts in permutations([EARLIER, LATER, LINK]):
        with another() as pipeline:
            load(pipeline, *parts)
            states.append(state(pipeline))
    assert all(each == states[0] for each in states)
    assert [(row["id"], row["aliases"]) for row in states[0]["stations"]] == [(NEW, [OLD])]
    assert len(states[0]["observations"]) == 25
    assert {row[0] for row in states[0]["reports"]} == {OLD, NEW}


def test_undoing_restores_both_stations_and_outranks_files(pipeline):
    load(pipeline, [Station(OLD, name="Old", latitude=10, longitude=20)], EARLIER, LATER)
    apart = state(pipeline)
    load(pipeline, LINK)
    assert pipeline.database.run(stations.require, OLD)[:3] == (NEW, "aerodrome", "Old")
    assert pipeline.database.run(neighbours.of, NEW, 50) == []
    assert pipeline.database.run(neighbours.of, NEW, 50) == []
    assert state(pipeline) != apart
    edit(pipeline, OLD, None)
    load(pipeline, LINK)
    assert state(pipeline) == apart


def test_what_operators_said_under_the_old_id_keeps_its_effect(pipeline, database):
    load(pipeline, EARLIER, LATER)
    decide(pipeline, Decision(OLD, NOON - hours(3), Subject.OBSERVATION, Action.REJECT, "me", "bird", NOON))
    decide(pipeline, Decision(OLD, NOON, Subject.EVENT, Action.CONFIRM, "me", "damage", NOON))
    database.run(
        periods.add_override, Override(OLD, OverrideAction.EXCLUDE, date(2024, 1, 1), None, "me", "-", NOON)
    )
    database.run(exposure.add, exposure.Edit(OLD, date.min, Era(date.min, height_m=6), "me", "", NOON))
    edit(pipeline, OLD, NEW)
    assert observation_at(database, NEW, NOON - hours(3))["quality"] == "rejected"
    assert event_at(database, NEW)["rule"] == "operator"
    assert [each.first_day for each in database.run(periods.overrides, [NEW])[NEW]] == [date(2024, 1, 1)]
    assert [era.height_m for era in database.run(exposure.in_force, NEW)] == [6]


def test_a_decision_goes_with_its_report_when_the_alias_is_undone(pipeline):
    load(pipeline, EARLIER, LATER, LINK)
    decide(pipeline, Decision(NEW, NOON, Subject.OBSERVATION, Action.REJECT, "me", "bird", NOON))
    edit(pipeline, OLD, None)
    assert observation_at(pipeline.database, OLD)["quality"] == "rejected"


def test_a_synop_brings_no_station_level_pressure_into_an_aerodromes_record(pipeline):
    synop = file_text("AAXX 10124 72530 11416 82510 11111 21144 39810 40266=", "isd", NOON, time=NOON)
    load(pipeline, synop)
    assert observation_at(pipeline.database, "72530")["pressure_hpa"] == 981
    load(pipeline, [Station("KORD", aliases=("72530",))])
    assert observation_at(pipeline.database, "KORD")["pressure_hpa"] is None


def alerting(database, settings, **rule):
    rules = AlertSettings(webhook_url="http://127.0.0.1:9/", rules=[rule])
    return Pipeline(database, settings.model_copy(update={"alerts": rules}), lambda: NOON + hours(0.5))


def every_alert(database):
    return database.run(alerts.listing, firing=None, station=NEW, site=None, kind=None, after=None, limit=9)


@pytest.mark.parametrize(("rule", "count"), [({"stations": [OLD]}, 1), ({"except_stations": [OLD]}, 0)])
def test_a_rule_that_names_the_old_id_covers_the_station(database, settings, rule, count):
    pipeline = alerting(database, settings, **rule)
    load(pipeline, LINK)
    feed(pipeline, afternoon(NEW, DOWNBURST, last=0), live=True)
    assert len(every_alert(database)) == count


def test_a_silence_of_the_old_id_holds(database, settings):
    pipeline = alerting(database, settings)
    load(pipeline, afternoon(OLD, last=-1))
    window = {"starts_at": NOON, "ends_at": NOON + hours(2)}
    database.run(operations.add_silence, station=OLD, feed=None, kind=None, who="me", why="works", **window)
    load(pipeline, LINK)
    feed(pipeline, afternoon(NEW, DOWNBURST, first=0, last=0), live=True)
    assert [alert.silenced for alert in every_alert(database)] == [True]


def test_a_firing_alert_carries_on_under_the_main_id(database, settings):
    pipeline = alerting(database, settings)
    feed(pipeline, afternoon(OLD, DOWNBURST, last=0), live=True)
    load(pipeline, LINK)
    feed(pipeline, afternoon(NEW, first=1, last=1), live=True)
    assert [(alert.station, alert.firing, alert.finding.stands) for alert in every_alert(database)] == [
        (NEW, True, True)
    ]


def test_a_live_report_that_waits_while_its_id_is_joined_still_alerts(database, settings):
    pipeline = alerting(database, settings)
    load(pipeline, afternoon(OLD, last=-1))
    database.run(history.archive.append, afternoon(OLD, DOWNBURST, first=0, last=0), live=True)
    database.run(joining.register, LINK)
    pipeline.drain(live=True)
    assert [alert.station for alert in every_alert(database)] == [NEW]


@pytest.mark.parametrize("named", [(), (OLD,)])
def test_a_raw_export_carries_links_and_edits(pipeline, another, tmp_path, named):
    load(pipeline, EARLIER, LATER, [Station(NEW, aliases=("XSET", "XOFF"))])
    edit(pipeline, OLD, NEW)
    edit(pipeline, "XOFF", None)
    decide(pipeline, Decision(NEW, NOON, Subject.OBSERVATION, Action.REJECT, "me", "bird", NOON))
    path = tmp_path / "raw.jsonl"
    with extracts.snapshot(pipeline.database) as connection:
        items = raw.contents(connection, extracts.Scope(named))
        path.write_bytes(b"".join(raw_export.chunks(items, simulated=False)))
    assert not any(isinstance(item, AliasEdit) for item in read(path.read_bytes()))  # no server may send one
    with another() as copy:
        load(copy, read_path(path, ReadOptions(NOON)))
        assert copy.database.run(aliases.in_force) == {OLD: NEW, "XSET": NEW}
        assert state(copy) == state(pipeline)


def test_every_read_of_the_api_answers_the_same_for_an_alias(pipeline, database, settings):
    load(pipeline, EARLIER, LATER, LINK)
    refresh_fits(database, settings)
    paths = [f"stations/{{}}{tail}" for tail in ("", "/observations", "/fits", "/health", "/exposure")]
    paths += ["events?station={}", "latest?stations={}", "stations?search={}"]
    with Api(database, settings) as api:
        for path in paths:
            assert api.get(path.format(OLD.lower())) == api.get(path.format(NEW)), path
        assert len(api.get(f"stations/{OLD}/observations")["items"]) == 25
        decision = {"time": "2024-03-10T12:00Z", "subject": "observation", "action": "reject"}
        assert api.post("decisions", decision | {"station": OLD, "who": "me", "why": "-"})["station"] == NEW


@pytest.fixture
def ohare(shared):
    return [shared / f"data/layouts/isd_725300-94846-{year}.txt" for year in (1983, 2014)]


@pytest.fixture
def ohare_joined(another, ohare):
    """The observations of O'Hare's two files, which are the same in either order."""
    found = []
    for paths in permutations(ohare):
        with another() as pipeline:
            load(pipeline, *(read_path(path, ReadOptions(NOON)) for path in paths))
            found.append(tables(pipeline.database))
            first = observation_at(pipeline.database, "KORD", NOON.replace(1983, 1, 1, 0))
            assert (first["speed_ms"], pipeline.database.run(stations.with_reports)) == (4.6, ["KORD"])
    assert found[0] == found[1]
    return found[0]["observations"]


@pytest.mark.realdata
@pytest.mark.slow
def test_ohare_imported_by_the_release_joins_up_after_an_upgrade(ohare, ohare_joined, database_url, tmp_path):
    Released(tmp_path, database_url=database_url).run("import", *ohare)
    upgraded = Windstream(tmp_path, database_url=database_url)
    assert [row["id"] for row in upgraded.json("stations")] == ["72530", "KORD"]
    upgraded.run("rebuild")
    [alias] = upgraded.json("stations", "alias", "72530", "kord", "--who", "me")
    assert (alias["station"], alias["basis"]) == ("KORD", "set")
    with open_database(Settings(database_url=database_url)) as database:
        assert tables(database)["observations"] == ohare_joined
    assert [row["station"] for row in upgraded.json("observations", "72530")] == ["KORD"] * len(ohare_joined)
    assert {row["station"] for row in upgraded.json("fits", "72530")} == {"KORD"}
    upgraded.run("stations", "unalias", "72530", "--who", "me")
    assert [row["id"] for row in upgraded.json("stations")] == ["72530", "KORD"]


def test_aliases_pass_through_the_broker_and_a_backup(pipeline, server_url):
    [sent], _ = message.pack([], LINK)
    receive(pipeline.database, EARLIER, message.unpack(sent.value, NOON).stations)
    pipeline.drain(live=True)
    file = io.BytesIO()
    backup.write(pipeline.database, file)
    file.seek(0)
    with empty_database(server_url) as url, connect_database(Settings(database_url=url)) as restored:
        backup.restore(restored, Settings(), Reader(file))
        assert restored.run(aliases.in_force) == {OLD: NEW}
        assert observation_at(restored, NEW)["raw"] == EARLIER[12].body
