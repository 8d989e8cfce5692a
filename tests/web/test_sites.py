"""Managing sites through the API."""

import pytest

CRANE = {"name": "Grua 7 / São João", "at": "-23.5,-46.6", "warning_ms": "55km/h", "who": "Ana"}
PATH = "sites/Grua%207%20%2F%20S%C3%A3o%20Jo%C3%A3o"


def test_a_site_is_added_changed_and_removed_and_each_change_is_logged(api):
    site = api.post("sites", CRANE | {"severe_ms": 30, "channels": []})
    assert (site["state"], site["warning_ms"], site["channels"]) == ("blind", pytest.approx(55 / 3.6), [])
    assert "SBGR" in [each["station"] for each in site["stations"]]
    assert api.request("POST", "sites", CRANE).body["error"].startswith("there is already a site")

    changed = api.request(
        "PATCH", PATH, {"all_clear_minutes": "1.5h", "severe_ms": None, "channels": None}
    ).body
    assert changed == site | {
        "all_clear_minutes": 90,
        "severe_ms": pytest.approx(25.72, abs=0.01),
        "channels": None,
    }
    assert api.get("sites")["items"] == [api.get(PATH)] == [changed]

    assert api.request("DELETE", f"{PATH}?who=Rui&why=dismantled").status == 200
    assert api.request("GET", PATH).status == 404
    assert [(edit["action"], edit["who"], edit["changed"]) for edit in api.get("site-edits")["items"]] == [
        ("removed", "Rui", []),
        ("changed", "API", ["all_clear_minutes", "channels", "severe_ms"]),
        ("added", "Ana", []),
    ]


def test_bad_sites_are_refused_with_the_cause(api):
    for fault, problem in [
        ({"at": "-123.5,-46.6"}, "at: -123.5 is no latitude"),
        ({"at": "23S 46W"}, "at: write LATITUDE,LONGITUDE"),
        ({"at": None}, "a site needs a place"),
        ({"line": "0,0 1,1"}, "give one place"),
        ({"name": " "}, "no name for a site"),
        ({"warning_ms": 3}, "warning_ms: "),
        ({"severe_ms": "40km/h"}, "is below the warning"),
        ({"radius_km": "far"}, "radius_km: write 30, 30km or 500m"),
        ({"channels": ["opps"]}, "there is no channel 'opps'"),
    ]:
        reply = api.request("POST", "sites", CRANE | fault)
        assert (reply.status, problem in reply.body["error"]) == (400, True), reply.body
    assert api.request("POST", "sites", CRANE, token=None).status == 401
    assert api.get("site-edits")["items"] == []


def test_an_import_adds_and_changes_sites_or_does_nothing(api):
    text = "name;lat;lon;Warning (km/h);radius;page_watches;owner\na;-23,5;-46,6;72;;yes;x\nb;-50;-10;54,0;500m;;y\n"
    result = api.post("sites/import?radius=12", text)
    assert result["added"] == ["a", "b"]
    assert result["warnings"][0].endswith("were ignored: owner")
    assert result["warnings"][-1].startswith("b: no station is within 0.5 km")
    sites = [
        (each["warning_ms"], each["radius_km"], each["page_watches"]) for each in api.get("sites")["items"]
    ]
    assert sites == [(20, 12, True), (15, 0.5, False)]

    again = api.post("sites/import", text.replace("500m", "5"))
    assert (again["added"], again["changed"], again["unchanged"]) == ([], ["b"], ["a"])
    for row, problem in [
        ("c;0;0;7;;;", "entry 3 (c): Warning (km/h): must be"),
        ("a;0;0;;;;", "2 sites are named"),
    ]:
        assert problem in api.request("POST", "sites/import", text + row).body["error"]
    assert len(api.get("site-edits")["items"]) == 3
