"""Checks of INMET's station list and portal. The live feeds work without them, so a failure is a warning."""

import asyncio
from collections.abc import Awaitable
from datetime import UTC, datetime

from windstream.collect.failures import FeedError
from windstream.collect.history.inmet_portal import zip_path
from windstream.collect.http import FeedClient
from windstream.collect.wigos import fetch_station_list
from windstream.runtime.doctor.diagnosis import Diagnosis, ok, warning
from windstream.settings.feeds import FeedSettings

_TIMEOUT_S = 20
_TRY_ANOTHER_WAY = "INMET drops some clients: try another feeds.user_agent or another network"


async def check_inmet(settings: FeedSettings) -> list[Diagnosis]:
    if not (settings.is_on("inmet-wis2") or settings.is_on("inmet-api")):
        return []
    list_remedy = (
        f"{_TRY_ANOTHER_WAY}, or save the route /estacoes/T in a browser and `windstream import` it."
        " Until then, some WIS2 stations go by their WIGOS ids"
    )
    portal_remedy = (
        f"{_TRY_ANOTHER_WAY}, or download the yearly zips in a browser and `windstream import` them"
    )
    return list(
        await asyncio.gather(
            _check("inmet list", _ask_for_list(settings), list_remedy),
            _check("inmet portal", _ask_for_zip(settings), portal_remedy),
        )
    )


async def _check(name: str, asking: Awaitable[str], remedy: str) -> Diagnosis:
    try:
        async with asyncio.timeout(_TIMEOUT_S):
            return ok(name, await asking)
    except TimeoutError:
        return warning(name, f"it did not answer in {_TIMEOUT_S} s", remedy)
    except FeedError as error:
        return warning(name, str(error), remedy)


async def _ask_for_list(settings: FeedSettings) -> str:
    return f"it gives the WIGOS ids of {len(await fetch_station_list(settings.inmet_api)):,} stations"


async def _ask_for_zip(settings: FeedSettings) -> str:
    year = datetime.now(UTC).year - 1
    async with FeedClient(settings.inmet_portal) as client:
        if await client.peek(zip_path(year), 2) != b"PK":
            raise FeedError(f"{client.host} sent something other than a zip for {year}")
    return f"it serves the zip of {year}"
