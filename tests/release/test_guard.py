"""The guard itself: it names each break, and lets through what breaks nothing."""

import click
import psycopg
import pytest
from pydantic import AliasChoices, BaseModel, Field

from tests.release.commands import command_facts
from tests.release.facts import RELEASES, breaks, recorded
from tests.release.kept import expected, kept_rows, losses
from tests.release.library import facts_of
from tests.release.outputs import allowing_nulls, field_facts
from tests.release.routes import route_facts
from tests.release.settings import setting_facts
from tests.release.usage import InProcess


def command(*parameters):
    return set(command_facts(click.Command("windstream", params=list(parameters))))


def api(reply, parameter=None, **schemas):
    operation = {
        "parameters": [{"name": "limit", "in": "query", "schema": parameter or {"type": "string"}}],
        "responses": {"200": {"content": {"application/json": {"schema": reply}}}},
    }
    return set(route_facts({"paths": {"/gusts": {"get": operation}}, "components": {"schemas": schemas}}))


def test_an_option_may_be_added_or_given_an_alias_but_not_removed_or_demanded():
    released = command(click.Option(["--to"]), click.Option(["--why"], required=True))
    grown = command(click.Option(["--until", "--to"]), click.Option(["--why", "-w"], required=True))
    assert breaks(released, grown) == []
    assert breaks(released, command(click.Option(["--why"]), click.Option(["--who"], required=True))) == [
        "gone: command windstream: --to takes a value",
        "new demand: command windstream: requires --who",
    ]


def test_a_schema_may_be_spelled_otherwise_but_not_lose_a_field_or_its_route():
    released = api({"type": "object", "properties": {"gust_ms": {"type": ["number", "null"]}}})
    gust = {"properties": {"gust_ms": {"anyOf": [{"type": "number"}, {"type": "null"}]}}}
    assert breaks(released, api({"$ref": "#/components/schemas/Gust"}, {"type": "integer"}, Gust=gust)) == []
    assert breaks(released, api({"type": "object"})) == [
        "gone: route GET /gusts: reply 200 .gust_ms is number"
    ]
    assert breaks(released, []) == ["gone: route GET /gusts: exists"]


def test_a_json_field_may_be_null_but_not_absent_or_of_another_type():
    released = set(field_facts({"levels": [{"gust_ms": 30.5}], "reason": None}))
    assert breaks(released, allowing_nulls(field_facts({"levels": [{"gust_ms": None}], "reason": "x"}))) == []
    assert breaks(released, allowing_nulls(field_facts({"levels": [{"gust_ms": "30.5"}]}))) == [
        "gone: .levels[].gust_ms is number",
        "gone: .reason is null",
    ]


def test_a_setting_may_be_renamed_only_with_an_alias():
    class Released(BaseModel):
        robustness: float = 4

    class Aliased(BaseModel):
        bound: float = Field(4, validation_alias=AliasChoices("bound", "robustness"))

    class Renamed(BaseModel):
        bound: float = 4

    released = set(setting_facts(Released, "fits"))
    assert breaks(released, setting_facts(Aliased, "fits")) == []
    assert breaks(released, setting_facts(Renamed, "fits")) == ["gone: settings [fits]: robustness"]


def test_a_function_keeps_the_order_kind_and_defaults_of_its_parameters():
    released = set(facts_of("fit", lambda gusts, years=1: None))
    assert breaks(released, facts_of("fit", lambda gusts=(), years=1, seed=0: None)) == []
    assert breaks(released, facts_of("fit", lambda gusts, *, years: None)) == [
        "gone: library fit: argument 2 is years",
        "new demand: library fit: requires years",
    ]


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_every_command_with_json_output_was_run_for_the_record(release):
    flags = [fact for fact in recorded(release, "command") if fact.endswith(": --json is a flag")]
    wanted = {f"json {fact.removeprefix('command ').partition(':')[0]}: exists" for fact in flags}
    assert wanted
    assert wanted <= recorded(release, "json")


def test_a_lost_or_changed_row_is_named_and_a_new_column_is_not(tmp_path, database_url):
    InProcess(tmp_path, database_url=database_url).run("restore", RELEASES[0] / "archive.backup")
    with psycopg.connect(database_url) as connection:
        connection.execute("ALTER TABLE overrides ADD COLUMN added text")
        connection.execute("DELETE FROM silences WHERE station = 'SBCT'")
        connection.execute("UPDATE alerts SET content = content - 'acknowledged_by' WHERE station = 'SBPA'")
    alert, silence = losses(expected(RELEASES[0])["tables"], kept_rows(database_url))
    assert alert.startswith("alerts has lost")
    assert silence.startswith("silences has lost")
    assert "SBCT" in silence
