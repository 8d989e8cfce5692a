"""Real tables of users, with the values that their folder's README gives."""

import json

import pytest
from click.testing import CliRunner

from tests.support.files import observed, read, utc
from windstream.cli.fit import command as fit_command
from windstream.decode import decode_report
from windstream.decode.merge import merge
from windstream.formats.user.maxima import read_maxima
from windstream.model.errors import WindstreamError
from windstream.model.observations import Note
from windstream.model.stations import Station
from windstream.model.units import MS_PER_NAMED_UNIT

pytestmark = pytest.mark.realdata

MAST = {"columns": "speed=Spd80mN,gust=Spd80mNMax", "date_order": "dmy"}
LOGGER = {"station": "M1", "unit": "m/s", "timezone": "UTC"}


@pytest.fixture
def layouts(shared):
    return shared / "data" / "layouts"


@pytest.mark.parametrize(
    ("name", "options", "station", "time", "wind"),
    [
        ("inmet_sonabra_A764.csv", {}, "A764", (2019, 9, 23), (159, 5.1, 12.3)),
        ("inmet_table_conventional.csv", {"station": "82900"}, "82900", (2024, 9, 26), (140, 4.1, None)),
        ("inmet_kaggle_rebuilt.csv", {}, "A001", (2021, 1, 1, 1), (134, 1.5, 2.3)),
        ("inmet_kaggle_rebuilt.csv", {}, "A002", (2021, 1, 1, 2), (309, 1.1, 2.5)),
        ("bdmep_old_conventional_82696.csv", {}, "82696", (2008, 1, 1), (140, 3.3, None)),
        ("smn_datohorario20260825.txt", {}, "AEROPARQUE_AERO", (2026, 8, 25, 3), (60, 7.22, None)),
        ("bom_009572.txt", {"timezone": "UTC+8"}, "9572", (1970, 1, 1, 1), (90, 5.11, None)),
        ("campbell_toa5.csv", MAST, "SOME_SITE", (2016, 1, 9, 15, 30), (None, 8.37, 11.37)),
        ("logger_made.csv", LOGGER, "M1", (2024, 3, 19, 12), (None, 12.4, 21.5)),
    ],
)
def test_every_row_is_read_and_one_has_the_known_wind(layouts, name, options, station, time, wind):
    rows = observed((layouts / name).read_bytes(), name, **options)
    assert {(code, moment): each[1:4] for code, moment, each in rows}[station, utc(*time)] == wind


def test_a_pair_of_inmets_old_workbooks_gives_whole_hours(layouts):
    items = list(read((layouts / "inmet_old_xls_A243.zip").read_bytes(), "pair.zip"))
    assert items[0] == Station("A243", "inmet", "TARTARUGALZINHO", "BR", "AP", 1.4833, -50.9167, 21)
    assert len(items) == 2 * (1 + 1096 * 24)
    versions = [(item, decode_report(item)) for item in items if item[:2] == ("A243", utc(2015, 1, 1))]
    hour = merge(versions)[1]
    assert (hour[1:4], hour.temperature_c, hour.temperature_max_c) == ((216, 0.5, 2.2), 25.2, 25.4)
    assert (hour.pressure_hpa, hour.notes) == (1010.7, Note.AUTOMATIC)


@pytest.mark.parametrize("name", ["fit_first_value_missing_kmh.csv", "fit_first_value_blank.csv"])
def test_a_missing_first_value_does_not_cost_the_unit(layouts, name):
    [fit] = map(json.loads, run_fit(layouts / name, "--json", "--return-period", "50").splitlines())
    assert (fit["storms"], round(fit["levels"][0]["gust_ms"], 2)) == (13, 37.83)


def test_days_are_not_fitted_as_years(layouts):
    path = layouts / "fit_bdmep_daily_A001.csv"
    assert read_maxima(path.read_bytes()).column == "VENTO, RAJADA MAXIMA DIARIA (AUT)(m/s)"
    with pytest.raises(WindstreamError, match="no year is at least 80% covered"):
        run_fit(path)


def test_storm_peaks_with_quoted_dates(layouts):
    maxima = read_maxima((layouts / "fit_nist_801120.txt").read_bytes())
    assert round(maxima.values[0] * MS_PER_NAMED_UNIT[maxima.unit], 2) == 14.25
    assert (maxima.times[0], len(maxima.values)) == (utc(1986, 1, 2, 12), 24)


def run_fit(path, *arguments):
    return CliRunner().invoke(fit_command, [str(path), *arguments], catch_exceptions=False).stdout
