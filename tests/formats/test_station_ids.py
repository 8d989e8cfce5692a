"""The aliases that files and lists give."""

import json

import pytest

from tests.support.files import stations
from tests.support.wis2 import WIGOS_ID
from windstream.formats.wmo import identity
from windstream.model.stations import Station


def links(*arguments):
    return {alias: station.id for station in stations(*arguments) for alias in station.aliases or ()}


def isd(number, *codes, call_sign="99999"):
    reports = [f"METAR {code} 010000Z 25005KT" for code in codes]
    rows = [f'{number},2014-01-01T00:00:00,{call_sign},"250,1,N,0026,1",MET{len(r):03}{r}' for r in reports]
    return "\n".join(["STATION,DATE,CALL_SIGN,WND,REM", *rows])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (isd("72530094846", "KORD", call_sign="KORD"), {"72530": "KORD"}),
        (isd("72219513874", "KFTY"), {"ISD-72219513874": "KFTY"}),
        (isd("03772099999", *["EGLL"] * 20, "EGKK"), {"03772": "EGLL"}),  # one report is misfiled
        (isd("03772099999", "EGLL", "EGKK"), {}),
        (isd("82862099999", "SBXX"), {}),  # the catalogue gives this number to SBAA
    ],
)
def test_an_isd_number_is_an_alias_of_the_aerodrome_that_has_its_rows(content, expected):
    assert links(content) == expected


def test_inmets_list_links_wigos_ids_and_wmo_numbers():
    listed = [
        {"CD_ESTACAO": "A872", "CD_WSI": "0-76-0-4128534000000471", "CD_OSCAR": "0-2000-0-86920"},
        {"CD_ESTACAO": "B824", "CD_WSI": "none yet", "CD_OSCAR": None},
    ]
    assert links(json.dumps(listed)) == {"0-76-0-4128534000000471": "A872", "86920": "A872"}


@pytest.mark.realdata
@pytest.mark.parametrize(("latitude", "expected"), [(-13.31, {WIGOS_ID: "A005"}), (-13.61, {})])
def test_bufr_finds_its_code_in_the_catalogue_by_number_and_place(shared, monkeypatch, latitude, expected):
    known = Station("A005", "inmet", latitude=latitude, longitude=-49.12)
    monkeypatch.setattr(identity, "_automatic_by_wmo", lambda: {"86669": known})
    message = shared / f"data/inmet/wis2/WIGOS_{WIGOS_ID}_20260811T100000.bufr4"
    assert links(message.read_bytes(), "a.bufr4") == expected
