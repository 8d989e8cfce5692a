"""The scenario, served on loopback as aviationweather.gov, REDEMET and INMET would serve it."""

import math
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime

from aiohttp import web

from windstream.demo.scenario import STATIONS, Metar, Scenario
from windstream.model.serialise import Json
from windstream.model.times import HOUR_S, format_time, from_seconds, parse_time

SCENARIO = web.AppKey("scenario", Scenario)
AERODROMES = [station for station in STATIONS if station.network == "aerodrome"]
AUTOMATIC_STATIONS = [station for station in STATIONS if station.network == "inmet"]


@asynccontextmanager
async def serve_feeds(scenario: Scenario) -> AsyncIterator[str]:
    """Serve on a free port, and give the base URL."""
    app = web.Application()
    app[SCENARIO] = scenario
    app.router.add_get("/api/data/metar", _awc)
    app.router.add_get("/mensagens/metar/{stations}", _redemet)
    app.router.add_get("/token/estacao/dados/{date}/{hour}/{token}", _inmet)
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


async def _awc(request: web.Request) -> web.Response:
    end_s = parse_time(request.query["date"]).timestamp() if "date" in request.query else time.time()
    metars = _metars(request, request.query["ids"], end_s - float(request.query["hours"]) * HOUR_S, end_s)
    return web.json_response([_awc_row(metar) for metar in metars]) if metars else web.Response(status=204)


async def _redemet(request: web.Request) -> web.Response:
    start_s, end_s = (_hour_s(request.query[name]) for name in ("data_ini", "data_fim"))
    metars = _metars(request, request.match_info["stations"], start_s, end_s)
    size, page = int(request.query["page_tam"]), int(request.query["page"])
    data = {
        "current_page": page,
        "last_page": max(1, math.ceil(len(metars) / size)),
        "data": [_redemet_row(metar) for metar in metars[(page - 1) * size : page * size]],
        "total": len(metars),
    }
    return web.json_response({"status": True, "message": 200, "data": data})


async def _inmet(request: web.Request) -> web.Response:
    hour_s = _hour_s(request.match_info["date"].replace("-", "") + request.match_info["hour"][:2])
    rows = [request.app[SCENARIO].inmet_row(station, hour_s, time.time()) for station in AUTOMATIC_STATIONS]
    return web.json_response(rows)


def _metars(request: web.Request, ids: str, start_s: float, end_s: float) -> list[Metar]:
    return [
        metar
        for station in AERODROMES
        if station.id in ids.split(",")
        for metar in request.app[SCENARIO].metars(station, start_s, end_s, time.time())
    ]


def _hour_s(text: str) -> int:
    return int(datetime.strptime(text, "%Y%m%d%H").replace(tzinfo=UTC).timestamp())


def _awc_row(metar: Metar) -> Json:
    station = metar.station
    return {
        "icaoId": station.id,
        "obsTime": metar.time_s,
        "reportTime": format_time(from_seconds(metar.time_s)),
        "metarType": metar.text[:5],
        "rawOb": metar.text,
        "lat": station.latitude,
        "lon": station.longitude,
        "elev": station.altitude_m,
        "name": ", ".join(filter(None, (station.name, station.state, station.country))),
    }


def _redemet_row(metar: Metar) -> Json:
    stamp = f"{from_seconds(metar.time_s):%Y-%m-%d %H:%M:%S}"
    return {
        "id_localidade": metar.station.id,
        "validade_inicial": stamp,
        "mens": f"{metar.text}=",
        "recebimento": stamp,
    }
