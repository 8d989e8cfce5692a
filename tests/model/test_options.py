"""An option is declared once, and reads the same on the command line, in the API and in the settings."""

import json
import re
from dataclasses import fields, replace
from datetime import UTC, datetime

import click
import pytest
from click.testing import CliRunner
from pydantic import ValidationError

from windstream.analysis.record.options import RecordOptions
from windstream.cli import windstream
from windstream.cli.declared import declared_options, flag
from windstream.extremes import FitOptions
from windstream.model.errors import OptionError, WindstreamError
from windstream.model.options import TimeRange
from windstream.model.parameters import fields_of, read_arguments
from windstream.settings import Settings
from windstream.settings.fits import FitSettings
from windstream.web import openapi
from windstream.web.endpoints import ROUTES

FIT = list(fields_of(FitOptions, "fit"))
ONLY_OF_A_RECORD = {"mixing", "separation", "independence", "year_start", "coverage", "doubtful_site"}


def read(settings=None, **given):
    return read_arguments(FIT, given.items(), Settings(fits=settings or {}).defaults)


def flags_of(name):
    command = windstream.get_command(click.Context(windstream), name)
    return {spelling for option in command.params for spelling in option.opts}


@pytest.mark.parametrize("parameter", FIT, ids=lambda parameter: parameter.name)
def test_every_fit_option_is_everywhere(parameter):
    described = openapi.document(ROUTES)["paths"]["/api/v1/stations/{id}/fits"]["get"]["parameters"]
    schemas = {each["name"]: each["schema"] for each in described}
    assert parameter.name in ONLY_OF_A_RECORD or flag(parameter.name) in flags_of("fit")
    for spelling in parameter.spellings:
        assert flag(spelling) in flags_of("fits")
        assert schemas[spelling]["type"] != "string" or schemas[spelling]["enum"]
        assert FitSettings(**{spelling: parameter.default}).options() == FitOptions()


def test_limits_are_in_the_words_of_json_schema():
    described = openapi.document(ROUTES)
    power = next(p for p in described["paths"]["/api/v1/pool"]["get"]["parameters"] if p["name"] == "power")
    assert power["schema"] == {"type": "number", "minimum": 0.25, "maximum": 5, "default": 1}
    assert not re.search(r'"(ge|le|gt|lt|min_length|max_length)":', json.dumps(described))


def test_what_is_written_changes_the_configured_options():
    given = {"return_periods": "50, 10", "threshold": "36 km/h", "year_start": "7"}
    assert read({"method": "gpd", "power": 2}, **given).values["fit"] == FitOptions(
        method="gpd", power=2, return_periods=(10, 50), threshold_ms=10, year_start_month=7
    )


@pytest.mark.parametrize("spelling", ["robustness", "robustness_bound"])
def test_each_spelling_sets_the_same_option(spelling):
    assert read(**{spelling: "3"}).values["fit"].robustness_bound == 3
    assert FitSettings(**{spelling: 3}).options().robustness_bound == 3


def test_two_spellings_of_one_option_are_refused():
    with pytest.raises(OptionError, match="given twice"):
        read(robustness="3", robustness_bound="5")


@pytest.mark.parametrize(
    ("table", "message"),
    [({"method": "guess"}, "not 'guess'"), ({"metod": "gpd"}, "metod: there is no such")],
)
def test_wrong_settings_are_named(table, message):
    with pytest.raises(ValidationError, match=message):
        FitSettings(**table)


@pytest.mark.parametrize("name", [parameter.name for parameter in FIT])
@pytest.mark.parametrize("text", ["", "nan", "-1", "1e999"])
def test_a_wrong_value_names_its_option(name, text):
    with pytest.raises(OptionError, match=f"^{name}: "):
        read(**{name: text})


@pytest.mark.parametrize(
    ("given", "ignored"),
    [
        ({"threshold": "30kt"}, {"threshold"}),
        ({"threshold": "30kt", "method": "gpd"}, set()),
        ({"threshold": "30kt", "method": "gpd", "threshold_rule": "rate"}, {"threshold_rule"}),
        ({"robustness": "3", "coverage": "0.5", "method": "mle"}, {"robustness"}),
        ({"storms_per_year": "6", "seed": "1", "method": "gev"}, {"storms_per_year", "seed"}),
    ],
)
def test_an_option_with_no_effect_is_reported(given, ignored):
    assert read(**given).ignored.keys() == ignored


def test_fit_options_are_still_a_dataclass_whose_whole_numbers_have_one_spelling():
    changed = replace(FitOptions(), power=2.0, return_periods=[50.0, 2.5])
    assert json.dumps([changed.power, changed.return_periods]) == "[2, [2.5, 50]]"
    assert list(changed.as_json()) == [field.name for field in fields(FitOptions)]


def test_a_time_range_runs_forwards():
    parameters = list(fields_of(TimeRange, "times"))
    one_day = read_arguments(parameters, [("from", "2020-01-01"), ("to", "2020-01-01")]).values["times"]
    assert one_day.end == datetime(2020, 1, 1, 23, 59, 59, tzinfo=UTC)
    with pytest.raises(WindstreamError, match="later than"):
        read_arguments(parameters, [("from", "2020-01-02"), ("to", "2020-01-01")])


@pytest.mark.parametrize(
    ("flags", "basis"),
    [
        ("", "None"),
        ("--standardise", "terrain"),
        ("--standardise --standardise-by-gustiness", "gustiness"),
        ("--standardise-by-gustiness --standardise", "terrain"),
    ],
)
def test_of_rival_flags_the_last_holds_with_a_warning(flags, basis):
    @click.command()
    @declared_options
    def command(record: RecordOptions):
        print(record.standardise)

    result = CliRunner().invoke(command, flags)
    assert result.stdout.strip() == basis
    assert ("ignored" in result.stderr) == (" " in flags)
