"""What a new user meets at INMET: dropped connections, and a yearly zip that ends months ago. And GHCNh."""

import asyncio
from datetime import UTC, datetime, timedelta

import pytest
from pydantic import ValidationError

from tests.collect.test_backfill import fetch, window
from tests.support.feed_server import Reply
from tests.support.files import PORTAL_HEADER, PORTAL_PREAMBLE, zipped
from tests.support.history_server import PORTAL
from tests.support.service import Windstream
from windstream.collect.coverage import Window, hours_of
from windstream.collect.history import ghcnh, inmet_node
from windstream.collect.history.plan import plan_gaps
from windstream.decode import decode_report
from windstream.model.observations import Kind, Note
from windstream.model.stations import Station
from windstream.model.times import format_time, parse_time
from windstream.runtime.doctor.inmet import check_inmet
from windstream.settings.feeds import FeedSettings

WIGOS_ID = "0-76-0-4314902000000999"
STATION_LIST = [{"CD_ESTACAO": "A999", "CD_WSI": WIGOS_ID}]
NOW = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
DAY = timedelta(days=1)


def measurements(time):
    def over(minutes):
        return f"{format_time(time - timedelta(minutes=minutes))}/{format_time(time)}"

    values = [
        ("maximum_wind_gust_speed", 5.0, "m/s", over(10)),
        ("maximum_wind_gust_speed", 7.7, "m/s", over(60)),
        ("wind_speed", 1.2, "m/s", over(10)),
        ("wind_direction", 106, "deg", over(10)),
        ("air_temperature", 26.0, "Celsius", format_time(time)),
        ("non_coordinate_pressure", 974.0, "hPa", format_time(time)),
        ("total_precipitation_or_total_water_equivalent", 7, "kg m-2", over(1440)),
        ("relative_humidity", 40, "%", format_time(time)),
    ]
    shared = {"wigos_station_identifier": WIGOS_ID, "reportTime": format_time(time)}
    names = ("name", "value", "units", "phenomenonTime")
    return [{"properties": shared | dict(zip(names, each, strict=True))} for each in values]


def like_the_node(first, most=10_000):
    def answer(request):
        start, end = map(parse_time, request.query["datetime"].split("/"))
        times = [time for time in hours_of(Window(start, end)) if time >= max(start, first)]
        features = [feature for time in times for feature in measurements(time)]
        return {"features": features[:most], "numberMatched": len(features)}

    return answer


async def test_the_node_gives_each_hour_whole_even_if_it_cuts_its_replies(server):
    server.answer("/estacoes/T", STATION_LIST)
    server.answer(inmet_node.ROUTE, like_the_node(NOW - 9 * DAY, most=100))
    sink, failed = await fetch(server, ["A999"], Window(NOW - 3 * DAY, NOW - DAY), source="inmet-node")
    assert (len(sink.reports), len({report.body for report in sink.reports}), failed) == (48, 48, {})
    found = decode_report(sink.reports[0])
    assert found[:4] == (Kind.HOURLY, 106, 1.2, 7.7)
    assert (found.pressure_hpa, found.rain_mm, found.notes) == (974, None, Note.THIRD_PARTY_DECODED)


def test_with_a_token_the_api_fills_what_is_older_than_its_usual_share():
    gap = Window(NOW - 200 * DAY, NOW)
    pieces = plan_gaps(Station("A999"), [gap], FeedSettings(inmet_api={"token": "t"}), NOW)
    assert {piece.source for piece in pieces} == {"inmet-api"}
    assert (pieces[0].window.start, pieces[-1].window.end) == (gap.start, NOW - 90 * DAY)


@pytest.fixture
def windstream(tmp_path, database_url, server):
    installed = Windstream(tmp_path, database_url=database_url)
    installed.environment |= server.variables()
    return installed


def test_the_hole_after_the_yearly_zip_is_filled_from_the_node_and_the_rest_is_printed(windstream, server):
    last, first_on_node = NOW - 120 * DAY, NOW - 3 * DAY
    row = f"{last:%Y/%m/%d;%H00} UTC;0;1003,5;1004;1002,9;29,1;30,2;28,8;18;310;4,2;,8;\n"
    server.answer(PORTAL, zipped({"INMET_S_RS_A999_X.CSV": PORTAL_PREAMBLE + PORTAL_HEADER + row}))
    server.answer("/estacoes/T", STATION_LIST)
    server.answer(inmet_node.ROUTE, like_the_node(first_on_node))
    said = windstream.run("backfill", "A999", "--from", f"{last:%F}").stderr
    assert f"A999: no data from {last:%F} to {first_on_node:%F} (117 days)" in said
    assert "feeds.inmet_api.token" in said


def test_a_dropped_connection_is_named_with_the_files_to_download(windstream, server):
    server.answer(PORTAL, Reply(hangs_up=True))
    result = windstream.run("backfill", "A801", "--from", "2019-01-01", "--to", "2021-12-31", check=False)
    assert result.returncode == 1
    assert f"A801: nothing could be fetched: {server.host} closed the connection" in result.stderr
    assert "check the id" not in result.stderr
    assert all(f"  {server.url}{PORTAL}{year}.zip\n" in result.stderr for year in (2019, 2020, 2021))


async def test_the_user_agent_is_a_setting_for_all_feeds_or_for_one(server):
    tables = server.tables("inmet-wis2", inmet_portal={"user_agent": "Own/2"}) | {"user_agent": "Shared/1"}
    await check_inmet(FeedSettings(**tables))
    assert {r.path[:9]: r.headers["User-Agent"] for r in server.requests} == {
        "/estacoes": "Shared/1",
        "/uploads/": "Own/2",
    }
    assert FeedSettings(user_agent="Shared/1").awc.user_agent == "Shared/1"
    with pytest.raises(ValidationError):
        FeedSettings(user_agent="two\r\nlines")


def test_doctor_checks_the_list_and_the_portal(server):
    settings = FeedSettings(**server.tables("inmet-wis2"))
    server.answer("/", Reply(hangs_up=True))
    found = asyncio.run(check_inmet(settings))
    assert [(each.status, "closed the connection" in each.detail) for each in found] == [
        ("warning", True)
    ] * 2
    server.answer("/estacoes/T", STATION_LIST)
    server.answer(PORTAL, zipped({"a": "b"}))
    assert [each.status for each in asyncio.run(check_inmet(settings))] == ["ok", "ok"]


@pytest.fixture
def like_ncei(server):
    server.answer(
        ghcnh.STATION_LIST,
        b"GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE\n"
        b"USW00013967,35.3883,-97.6003,389.8,OK,OKLAHOMA CITY,,,72353,KOKC,US\n",
    )
    server.answer(
        f"{ghcnh.FOLDER}/access/by-year/2023/psv/GHCNh_USW00013967_2023.psv",
        b"STATION|Station_name|DATE|wind_direction|wind_speed|wind_speed_Quality_Code|wind_gust|REM\n"
        b"USW00013967|OKLAHOMA CITY|2023-01-12T08:50:00|330|12.9|5|18.0|SPECI KOKC 120850Z 33025G35KT 04/M01 A2998\n"
        b"USW00013967|OKLAHOMA CITY|2023-01-12T09:00:00|330|11.3|5||\n",
    )


@pytest.mark.usefixtures("like_ncei")
def test_ghcnh_gives_one_station_for_a_wmo_number_and_a_year_with_no_file_is_no_failure(windstream):
    [row] = windstream.json("backfill", "72353", "--from", "2022-01-01", "--to", "2023-12-31")
    assert (row["station"], row["fetched"], row["gaps"]) == ("KOKC", 2, [])


@pytest.mark.usefixtures("like_ncei")
async def test_ghcnh_is_found_by_icao_code_and_names_a_station_that_it_lacks(server):
    sink, failed = await fetch(server, ["KOKC", "KZZZ"], window("2023-01-01", "2024-01-01"), source="ghcnh")
    assert [report.source for report in sink.reports] == ["ghcnh", "ghcnh-decoded"]
    assert list(failed.values()) == ["GHCNh has no station KZZZ"]
