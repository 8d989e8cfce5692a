"""INMET's automatic stations, from its API. The token is part of the path."""

import asyncio
from collections import Counter
from datetime import datetime, timedelta
from urllib.parse import quote

from windstream.collect.coverage import Window, hours_of
from windstream.collect.failures import FeedError
from windstream.collect.http import FeedClient
from windstream.collect.placeholders import Placeholders
from windstream.collect.polling import Poller
from windstream.collect.publisher import Publisher
from windstream.collect.refetch import RefetchSchedule
from windstream.collect.replies import Items, read_reply
from windstream.formats.inmet import api_json
from windstream.settings.feeds import FeedSettings, InmetApiSettings

LIVE = timedelta(hours=2)  # this hour and the two before are read at every poll
RATE_LIMIT_WAIT_S = 120  # INMET's limit clears in one or two minutes
LONGEST_ERROR_BYTES = 200


class InmetApi(Poller):
    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.inmet_api, publisher, settings.inmet_api.token)
        self._settings = settings.inmet_api
        self._schedule: RefetchSchedule | None = None
        self._attempts: Counter[datetime] = Counter()
        self._placeholders = Placeholders()

    async def poll(self, now: datetime) -> None:
        if self._schedule is None:
            self._schedule = RefetchSchedule(await self.publisher.load_cursor(), first=now - self.first_start)
        if lost := self._schedule.forget_old(now):
            self.publisher.warn(f"will not go back to {lost}: `windstream backfill` can fetch it")
        for hour in hours_of(Window(now - LIVE, now)):
            await self._read(hour, now, self._schedule)

    async def catch_up(self, now: datetime) -> bool:
        if self._schedule is None or not (hours := self._schedule.due(now)):
            return False
        hour = min(hours, key=self._attempts.__getitem__)  # so that one bad hour holds up no other
        self._attempts[hour] += 1
        await self._read(hour, now, self._schedule)
        del self._attempts[hour]
        return True

    async def _read(self, hour: datetime, now: datetime, schedule: RefetchSchedule) -> None:
        route = f"dados/{hour:%Y-%m-%d/%H}00"
        items = await fetch_rows(self.client, self.publisher, self._settings, route)
        await self.publisher.publish(await asyncio.to_thread(self._placeholders.leave_out, items, now))
        schedule.note_read(hour, now)
        await self.publisher.save_cursor(schedule.cursor())


async def fetch_rows(
    client: FeedClient, publisher: Publisher, settings: InmetApiSettings, route: str
) -> Items:
    """The rows at /token/estacao/ROUTE/TOKEN. INMET sends its errors as plain text with status 200."""
    token = quote(settings.token.get_secret_value() if settings.token else "", safe="")
    body = await client.get(f"/token/estacao/{route}/{token}")
    if body is None:
        return []
    opening = body[:LONGEST_ERROR_BYTES].lower()  # matched short of the accents, whose encoding varies
    if b"chave inv" in opening:
        raise FeedError(f"{client.host} rejects the token: check feeds.inmet_api.token", is_refusal=True)
    if b"limite de requisi" in opening:
        client.hold_off(RATE_LIMIT_WAIT_S)
        raise FeedError(f"{client.host} says that its request limit is reached")
    return await read_reply(body, api_json.read_reply, client, publisher)
