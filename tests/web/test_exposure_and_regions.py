"""Exposure, maps and pools through the API, and the map page in a browser."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium, tab
from tests.support.exposure import BACKGROUND, LEVELS, add_region, describe
from tests.support.rain import add_wet_history

SIGNED = {"who": "ops", "why": "a survey", "first_day": "2000-01-01"}


def test_eras_are_edited_with_the_token_and_checked(api):
    def refusal(body, **options):
        reply = api.request("POST", "stations/SBBU/exposure", SIGNED | body, **options)
        return reply.status, reply.body["error"]

    [era] = api.post("stations/sbbu/exposure", SIGNED | {"height_m": 6, "terrain": [4]})["items"]
    assert era["sectors"] == [{"direction_deg": 0, "category": 4, "gust_factor": 1.236, "mean_factor": 1.308}]
    [era] = api.post("stations/SBBU/exposure", SIGNED | {"height_m": None})["items"]
    assert (era["terrain"], era["sectors"]) == ([4], [])

    assert refusal({"height_m": 6}, token=None)[0] == 401
    assert refusal({"height_m": 600}) == (400, "the height in metres must be from 1 to 250, not 600")
    assert refusal({"gust_s": None})[0] == refusal({"height_m": "6"})[0] == refusal({"height": 6})[0] == 400
    assert refusal({"anemometer": " "})[0] == refusal({"terrain": [True]})[0] == 400
    assert refusal({})[0] == refusal({"action": "remove", "height_m": 6})[0] == 400
    assert api.post("stations/SBBU/exposure", SIGNED | {"action": "remove"})["items"] == []
    assert refusal({"action": "remove"})[0] == 404
    assert len(api.get("stations/SBBU/exposure/history")["items"]) == 3


def test_results_are_standardised_on_request(api, database, settings):
    add_region(database, settings)
    for station in ("SBGR", "SBSP", "SBKP"):
        describe(database, station, height_m=6, terrain=[4])
    for path, query in (
        ("stations/SBGR/fits", {}),
        ("stations/SBGR/fits/directions", {"sectors": 2}),
        ("pool", {"stations": "SBGR,SBSP"}),
    ):
        for asked in ("true", "false"):
            assert {each["standardised"] for each in api.get(path, standardise=asked, **query)["items"]} == {
                asked == "true"
            }
    summary = api.get("map", standardise="true", nodes=10)["summary"]
    assert (summary["standardised"], summary["left_out"]) == (
        True,
        [{"station": "SBSJ", "reason": "it has no metadata"}],
    )
    assert (
        "cannot standardise SBSJ" in api.request("GET", "stations/SBSJ/fits?standardise=true").body["error"]
    )


@pytest.mark.parametrize(
    ("path", "body", "parameter"),
    [
        ("map?nodes=100000", None, "nodes"),
        ("map?method=guess", None, "method"),
        ("map?bounds=nan,0,1,1", None, "bounds"),
        ("s3?probability=63", None, "probability"),
        ("map?standardise=true", {"levels": LEVELS}, "standardise"),
        ("map", {"levels": BACKGROUND}, "levels"),
        ("map", {"column": "g50_n"}, "column"),
        (f"pool?stations={','.join(['SBGR'] * 51)}", None, "stations"),
        (f"rain-map?stations={','.join(['A001'] * 201)}", None, "stations"),
        (f"stations/A001/rain?thresholds={','.join(['1'] * 31)}", None, "thresholds"),
        ("rain-map?threshold=0", None, "threshold"),
        ("map", {"levels": LEVELS, "background": LEVELS}, "background"),
    ],
)
def test_a_bad_request_names_its_parameter(api, path, body, parameter):
    reply = api.request("POST" if body else "GET", path, body)
    assert (reply.status, reply.body["parameter"]) == (400, parameter)


def test_options_that_have_no_effect_earn_a_warning(api, database, settings):
    def ignored(path, body=None):
        reply = api.request("POST" if body else "GET", path, body)
        assert reply.status == 200
        return [warning.split()[0] for warning in reply.headers.get_all("Windstream-Warning", ())]

    add_region(database, settings)
    add_wet_history(database, "A001")
    assert ignored("map?nodes=10&standardise=false", {"levels": LEVELS}) == []
    assert ignored("map.png?nodes=10&at=-23,-46", {"levels": LEVELS}) == ["at"]
    assert ignored("map?nodes=10&storm_type=synoptic&mixing=pooled&threshold=9") == ["threshold", "mixing"]
    assert ignored("pool?stations=SBGR,SBSP&doubtful_site=true") == ["doubtful_site"]
    assert ignored("pool?stations=SBGR,SBSP&method=gpd&threshold=15&storms_per_year=3") == []
    assert ignored("stations/A001/rain.png?thresholds=5") == ["thresholds"]


def test_no_parameter_of_a_map_is_a_bare_string(api):
    parameters = api.get("openapi.json")["paths"]["/api/v1/map"]["get"]["parameters"]
    strings = [each for each in parameters if each["schema"]["type"] == "string"]
    assert [each["name"] for each in strings if "enum" not in each["schema"]] == ["to"]  # a date or a time


@pytest.mark.slow
def test_the_dashboard_draws_the_map_or_says_why_not(api, database, settings):
    add_region(database, settings)
    with chromium() as browser, tab(browser, locale="pt-BR") as page:
        page.goto(f"{api.url}/#/design")
        expect(page.get_by_text("Não é o mapa oficial")).to_be_visible()
        expect(page.get_by_text("3 de 4 estações")).to_be_visible()
        expect(page.locator("tbody tr").first).to_contain_text("SBKP")

        canvas = page.locator("canvas")
        box = canvas.bounding_box()
        canvas.hover(position={"x": box["width"] / 2, "y": box["height"] / 2 - 80})
        expect(page.locator(".tooltip")).to_contain_text("m/s")

        gust = page.locator('[data-panel="design-gust"]')
        canvas.click(position={"x": box["width"] / 2, "y": box["height"] / 2 - 80})
        expect(gust).to_contain_text("Intervalo de 95%")
        clicked = gust.get_by_role("textbox").input_value().replace(" ", "")
        at = api.get("map", at=clicked, nodes=10)["summary"]["at"]
        assert -23 < at["latitude"] < -21
        assert float(gust.locator("strong").inner_text().split()[0].replace(",", ".")) == pytest.approx(
            at["gust_ms"], abs=0.06
        )
        gust.get_by_role("textbox").fill("-3, -60")
        page.keyboard.press("Enter")
        expect(gust).to_contain_text("longe demais")

        page.get_by_role("button", name="Padronizado").click()
        expect(page.get_by_text("4 de fora: sem metadados")).to_be_visible()
        expect(page.get_by_text("Ainda não há mapa")).to_be_visible()
        expect(page.get_by_role("link", name="PNG")).to_have_count(0)
