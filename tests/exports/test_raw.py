"""A raw export imports back to the same archive."""

import pytest

from tests.support.database import tables
from tests.support.exports import export, import_into, new_pipeline
from tests.support.files import FETCHED_AT
from tests.support.reports import NOON, afternoon, feed, hours
from windstream.exports.files import Export
from windstream.formats import ReadOptions, read_path
from windstream.model.decisions import Decision
from windstream.model.stations import Station
from windstream.store import exposure, stations
from windstream.store.extracts import Scope

QUERIES = [
    *(f"SELECT * FROM {table} AS t ORDER BY t" for table in ("reports", "origins", "unreadable", "stations")),
    "SELECT * FROM days AS t ORDER BY t",
    "SELECT to_jsonb(periods) FROM periods ORDER BY 1",
    "SELECT to_jsonb(fits) - 'made_at' FROM fits ORDER BY station",
    "SELECT to_jsonb(decisions) - 'id' FROM decisions ORDER BY 1",
]


def everything(pipeline):
    with pipeline.database.transaction() as connection:
        found = {query: connection.execute(query).fetchall() for query in QUERIES}
    return found | tables(pipeline.database)


def test_round_trip_with_decisions_and_edited_stations(archive, pipeline, tmp_path):
    path = export(archive, tmp_path / "a.jsonl.gz")
    imported = import_into(pipeline, path)
    assert (imported.read, imported.new, imported.duplicate, imported.unreadable) == (83, 80, 0, 3)
    assert imported.reasons.keys() >= {"no station", "no time stamp"}
    again = import_into(pipeline, path)
    assert (again.new, again.duplicate, again.unreadable, again.refused) == (0, 83, 0, [])

    import_into(archive)  # only brings its fits up to date
    assert everything(pipeline) == everything(archive)
    assert (
        export(pipeline, tmp_path / "b.jsonl").read_text()
        == export(archive, tmp_path / "c.jsonl").read_text()
    )


def test_periods_and_stations_divide_the_archive(archive, tmp_path):
    def items(name, *names, **period):
        found = read_path(export(archive, tmp_path / name, *names, **period), ReadOptions(FETCHED_AT))
        return sorted(repr(item) for item in found if not isinstance(item, Station))

    parts = items("early.jsonl", end=NOON + hours(1)), items("late.jsonl", start=NOON + hours(1.5))
    assert all(parts)
    assert sorted(parts[0] + parts[1]) == items("all.jsonl")
    one = items("one.jsonl", "SBPA")
    assert len(one) == 26
    assert all("'SBPA'" in item and Decision.__name__ not in item for item in one)


def test_a_station_edited_here_keeps_its_edit(archive, pipeline, tmp_path):
    pipeline.database.run(stations.register, [Station("SBCT", name="Ours")], overwrite=True)
    import_into(pipeline, export(archive, tmp_path / "a.jsonl", "SBCT"))
    assert pipeline.database.run(stations.require, "SBCT").name == "Ours"


def test_overrides_that_are_left_behind_are_named(pipeline, tmp_path):
    def omission(*names):
        request = Export("observations", Scope(names), tmp_path / "a.jsonl", None, overwrite=True)
        return request.run(pipeline.database).omission

    edit = exposure.Edit("SBPA", NOON.date(), None, "an observer", "the mast moved", NOON)
    pipeline.database.run(exposure.add, edit)
    assert "SBPA are not in it" in omission()
    assert omission("SBGR") is None


def test_simulated_and_real_data_never_mix(archive, pipeline, server_url, tmp_path):
    with new_pipeline(server_url, simulated=True) as demo:
        feed(demo, afternoon("XBPA"))
        simulated = export(demo, tmp_path / "demo.jsonl")
        assert (
            "holds real observations" in import_into(demo, export(archive, tmp_path / "a.jsonl")).refused[0]
        )
        assert import_into(demo, simulated).duplicate == 25
    before = everything(pipeline)
    assert "simulated data" in import_into(pipeline, simulated).refused[0]
    simulated.write_text(simulated.read_text().replace('"simulated":true', '"simulated":false'))
    assert "have changed" in import_into(pipeline, simulated).refused[0]
    assert everything(pipeline) == before


@pytest.mark.parametrize("subject", ["observations", "events"])
def test_a_csv_export_is_not_mistaken_for_reports(archive, pipeline, tmp_path, subject):
    imported = import_into(pipeline, export(archive, tmp_path / "a.csv", subject=subject))
    assert (imported.read, len(imported.refused)) == (0, 1)


@pytest.mark.realdata
@pytest.mark.slow
def test_round_trip_of_every_real_layout(pipeline, server_url, shared, tmp_path):
    patterns = ["inmet/wis2/*", "inmet/api/*", "inmet/layouts/**/*.*", "asos/*", "synop/*", "metar/feeds/*"]
    patterns += ["metar/isd/SBGR_2014*", "inmet/portal/A101/*01-01-2016*"]
    first = import_into(pipeline, *(path for pattern in patterns for path in (shared / "data").glob(pattern)))
    with new_pipeline(server_url) as copy:
        second = import_into(copy, export(pipeline, tmp_path / "all.jsonl.gz"))
        assert (second.new, second.reasons, second.refused) == (first.new, first.reasons, [])
        expected = everything(pipeline)
        assert everything(copy) == expected
    formats = {origin[2] for origin in expected[QUERIES[1]]}
    assert formats >= {"bufr", "metar", "synop", "inmet", "asos-page", "unreadable"}
    assert len(expected["events"]) > 100
