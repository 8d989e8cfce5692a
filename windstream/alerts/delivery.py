"""Deliver one channel's messages from the outbox: at least once each, and in order within an alert."""

import asyncio
import logging
from contextlib import aclosing, suppress
from datetime import timedelta
from time import monotonic
from typing import NoReturn

from windstream.alerts import metrics
from windstream.alerts.channels.sender import DeliveryError, Sender
from windstream.model.backoff import Backoff
from windstream.model.times import parse_time
from windstream.queries import observations
from windstream.store import outbox
from windstream.store.database import Connection, Database
from windstream.store.listings import Selection
from windstream.store.outbox import OBSERVATIONS, OutboxMessage
from windstream.store.pending import BATCH_REPORTS
from windstream.store.wakeups import Wakeup

log = logging.getLogger(__name__)

_AT_ONCE = 8
_LONGEST_PAUSE_S = 60  # a receiver that comes back should not wait long for a severe alert
_LONGEST_RETRY_AFTER_S = 3600


class DeliveryWorker:
    def __init__(self, database: Database, channel: str, sender: Sender) -> None:
        self.channel = channel
        self.wakeup = Wakeup()
        self._database = database
        self._sender = sender
        self._busy: set[str] = set()  # alerts with a message in flight
        self._remind_at = 0.0
        self._last_error: str | None = None
        metrics.start_counting(channel)

    async def run(self) -> NoReturn:
        self._busy.clear()
        async with aclosing(self._sender), asyncio.TaskGroup() as tasks:
            while True:
                room = _AT_ONCE - len(self._busy)
                for queued in await self._database.call(outbox.due, self.channel, set(self._busy), room):
                    self._busy.add(queued.alert)
                    tasks.create_task(self._deliver(queued))
                if not self._busy:
                    await self._remind()
                await self.wakeup.wait(_LONGEST_PAUSE_S)
        raise AssertionError("a task group swallows no error")

    async def _deliver(self, queued: OutboxMessage) -> None:
        try:
            if queued.alert == OBSERVATIONS:
                await self._sender.publish(await self._database.call(_observations, queued))
            else:
                await self._sender.deliver(queued.message)
        except DeliveryError as error:
            await self._failed(queued, error)
        else:
            metrics.record_delivery(self.channel, queued.received_at)
            self._log_state(None)
            await self._database.call(outbox.record_delivery, queued)
        self._busy.remove(queued.alert)
        self.wakeup.set()

    async def _failed(self, queued: OutboxMessage, error: DeliveryError) -> None:
        metrics.record_failure(self.channel)
        self._log_state(str(error))
        asked_s = min(error.retry_after_s, _LONGEST_RETRY_AFTER_S)
        backoff = Backoff(1, _LONGEST_PAUSE_S, jitter=False, retries=queued.attempts)
        pause = timedelta(seconds=max(asked_s, backoff.next_wait_s()))
        await self._database.call(outbox.record_failure, queued, str(error), pause, holds_channel=asked_s > 0)

    async def _remind(self) -> None:
        """Resend firing alerts to a receiver that expires them. Only while idle, so that no update is overtaken."""
        if self._sender.remind_every_s is None or monotonic() < self._remind_at:
            return
        self._remind_at = monotonic() + self._sender.remind_every_s
        if messages := await self._database.call(outbox.still_firing, self.channel):
            with suppress(DeliveryError):  # the next reminder is its retry
                await self._sender.remind(messages)

    def _log_state(self, problem: str | None) -> None:
        if problem is None and self._last_error is not None:
            log.info("the channel %s works again", self.channel)
        elif problem != self._last_error:
            log.warning("cannot deliver to the channel %s, and will keep trying: %s", self.channel, problem)
        self._last_error = problem


def _observations(connection: Connection, queued: OutboxMessage) -> list[observations.ObservationJson]:
    return [
        observation
        for station, first, last in queued.message["spans"]
        for observation in observations.page(
            connection, Selection(station, parse_time(first), parse_time(last), limit=10 * BATCH_REPORTS)
        )
    ]
