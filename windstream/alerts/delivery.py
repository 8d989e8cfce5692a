"""Carrying one channel's letters from the outbox: at least once each, and in order within an alert."""

import asyncio
import logging
from contextlib import aclosing, suppress
from datetime import timedelta
from time import monotonic
from typing import NoReturn

from windstream.alerts import metrics
from windstream.alerts.channels.sender import DeliveryError, Sender
from windstream.model.serialise import Json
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
        self._busy: set[str] = set()  # alerts with a letter on its way
        self._resume_at = 0.0  # the receiver has asked for quiet until then
        self._remind_at = 0.0
        self._trouble: str | None = None
        metrics.start_counting(channel)

    async def run(self) -> NoReturn:
        self._busy.clear()
        async with aclosing(self._sender), asyncio.TaskGroup() as tasks:
            while True:
                if monotonic() >= self._resume_at:
                    room = _AT_ONCE - len(self._busy)
                    for letter in await self._database.call(outbox.due, self.channel, set(self._busy), room):
                        self._busy.add(letter.alert)
                        tasks.create_task(self._carry(letter))
                    if not self._busy:
                        await self._remind()
                await self.wakeup.wait(_LONGEST_PAUSE_S)
        raise AssertionError("a task group swallows no error")

    async def _carry(self, letter: OutboxMessage) -> None:
        try:
            if letter.alert == OBSERVATIONS:
                await self._sender.publish(await self._database.call(_observations, letter))
            else:
                await self._sender.deliver(letter.message)
        except DeliveryError as error:
            await self._failed(letter, error)
        else:
            metrics.record_delivery(self.channel, letter.received_at)
            self._note(None)
            await self._database.call(outbox.record_delivery, letter)
        self._busy.remove(letter.alert)
        self.wakeup.set()

    async def _failed(self, letter: OutboxMessage, error: DeliveryError) -> None:
        metrics.record_failure(self.channel)
        self._note(str(error))
        asked_s = min(error.retry_after_s, _LONGEST_RETRY_AFTER_S)
        self._resume_at = max(self._resume_at, monotonic() + asked_s)
        pause = timedelta(seconds=max(asked_s, min(2**letter.attempts, _LONGEST_PAUSE_S)))
        await self._database.call(outbox.record_failure, letter, str(error), pause)

    async def _remind(self) -> None:
        """Repeat what still fires to a receiver that forgets. Only while idle, so that it overtakes no update."""
        if self._sender.remind_every_s is None or monotonic() < self._remind_at:
            return
        self._remind_at = monotonic() + self._sender.remind_every_s
        if messages := await self._database.call(outbox.still_firing, self.channel):
            with suppress(DeliveryError):  # the next reminder is its retry
                await self._sender.remind(messages)

    def _note(self, trouble: str | None) -> None:
        if trouble is None and self._trouble is not None:
            log.info("the channel %s works again", self.channel)
        elif trouble != self._trouble:
            log.warning("cannot deliver to the channel %s, and will keep trying: %s", self.channel, trouble)
        self._trouble = trouble


def _observations(connection: Connection, letter: OutboxMessage) -> list[Json]:
    return [
        observation
        for station, first, last in letter.message["spans"]
        for observation in observations.page(
            connection, Selection(station, parse_time(first), parse_time(last), limit=10 * BATCH_REPORTS)
        )
    ]
