"""The heartbeat for a dead man's switch: a request that is sent only while a gust would be paged."""

import logging
from datetime import timedelta
from time import monotonic

from pydantic import SecretStr

from windstream.alerts.channels.http import HttpSender
from windstream.alerts.channels.sender import DeliveryError
from windstream.model.serialise import Json
from windstream.settings.channels import WebhookSettings
from windstream.store import database_stats, pending
from windstream.store.database import Connection, Database

log = logging.getLogger(__name__)

_LONGEST_WAIT = timedelta(minutes=5)
_TIMEOUT_S = 10


class Heartbeat(HttpSender):
    def __init__(self, url: SecretStr, interval_s: float) -> None:
        super().__init__(WebhookSettings(url=url, timeout_s=_TIMEOUT_S))
        self._url = url.get_secret_value()
        self._interval_s = interval_s
        self._due_at = 0.0
        self._last_problem: str | None = None

    async def send(self, message: Json) -> None:
        await self.request("GET", self._url)

    async def beat_if_due(self, database: Database) -> None:
        if monotonic() < self._due_at:
            return
        self._due_at = monotonic() + self._interval_s
        problem = await database.call(_stalled_stage)
        if problem is None:
            try:
                await self.deliver({})
            except DeliveryError as error:
                problem = str(error)
        if problem and problem != self._last_problem:
            log.warning("no heartbeat was sent: %s", problem)
        elif self._last_problem and not problem:
            log.info("the heartbeat works again")
        self._last_problem = problem


def _stalled_stage(connection: Connection) -> str | None:
    too_old = database_stats.server(connection)["clock"] - _LONGEST_WAIT
    oldest = {
        "live reports are not being processed": pending.backlog(connection)["oldest_live"],
        "alert messages are not being delivered": database_stats.stages(connection)["oldest_message"],
    }
    return next((problem for problem, time in oldest.items() if time and time < too_old), None)
