"""METAR and SPECI from DECEA's REDEMET, the source closest to Brazil's aerodromes."""

import json
from collections.abc import AsyncIterator, Sequence
from datetime import timedelta

from windstream.collect.coverage import HOUR, Window
from windstream.collect.failures import FeedError, mask
from windstream.collect.http import FeedClient
from windstream.collect.polling import WindowPoller
from windstream.collect.publisher import Publisher
from windstream.collect.replies import Items, read_reply
from windstream.formats.metar import redemet_json
from windstream.model.serialise import Json
from windstream.model.stations import catalogue
from windstream.settings.feeds import FeedSettings, RedemetSettings

STATIONS_PER_REQUEST = 50
PAGE_ROWS = 150  # the server's own default; it allows 200
MAX_PAGES = 200  # a day of 50 stations, or a month of one, has about ten


class Redemet(WindowPoller):
    overlap = timedelta(hours=1)
    step = timedelta(hours=6)
    reach = timedelta(days=366)  # our own choice: the history goes back to 2003

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.redemet, publisher, settings.redemet.api_key)
        self._settings = settings.redemet
        self._stations = settings.redemet.stations or [
            station.id
            for station in catalogue().values()
            if (station.network, station.country) == ("aerodrome", "BR")
        ]

    async def fetch(self, window: Window) -> None:
        for first in range(0, len(self._stations), STATIONS_PER_REQUEST):
            stations = self._stations[first : first + STATIONS_PER_REQUEST]
            async for items in pages(self.client, self.publisher, self._settings, stations, window):
                await self.publisher.publish(items)


async def pages(
    client: FeedClient,
    publisher: Publisher,
    settings: RedemetSettings,
    stations: Sequence[str],
    window: Window,
) -> AsyncIterator[Items]:
    """The reports of some stations. Pages are counted, because the server's `next_page_url` is unusable."""
    query: dict[str, str | int] = {
        "api_key": settings.api_key.get_secret_value() if settings.api_key else "",
        "data_ini": f"{window.start:%Y%m%d%H}",
        "data_fim": f"{window.end + HOUR:%Y%m%d%H}",  # for this hour's SPECI, and the next METAR come early
        "page_tam": PAGE_ROWS,
    }
    for page in range(1, MAX_PAGES + 1):
        body = await client.get(f"/mensagens/metar/{','.join(stations)}", {**query, "page": page})
        if body is None:
            return
        envelope = _envelope(body)
        if envelope.get("status") is False:
            reason = mask(str(envelope.get("message")), client.secrets)
            raise FeedError(f"{client.host} refused the request ({reason}): check feeds.redemet.api_key")
        items = await read_reply(body, redemet_json.read_reply, client, publisher)
        yield items
        if not items or page >= _last_page(envelope):
            return
    raise FeedError(f"{client.host} has more than {MAX_PAGES} pages for {window}", is_refusal=True)


def _envelope(body: bytes) -> Json:
    try:
        envelope = json.loads(body.decode("utf-8-sig", "replace"))
    except (ValueError, RecursionError):
        return {}
    return envelope if isinstance(envelope, dict) else {}


def _last_page(envelope: Json) -> int:
    try:
        return int(envelope["data"]["last_page"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return 1
