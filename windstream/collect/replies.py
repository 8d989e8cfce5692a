"""From a reply's bytes to published reports."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime

from windstream.collect.coverage import Window
from windstream.collect.failures import FeedError, describe, mask
from windstream.collect.http import FeedClient
from windstream.collect.publisher import Publisher
from windstream.model.errors import WindstreamError
from windstream.model.reports import UNREADABLE, RawReport, storable, unreadable
from windstream.model.stations import Station

Items = Sequence[RawReport | Station]
Reader = Callable[[bytes, datetime], Items]

KEPT_UNREADABLE_BYTES = 1_000_000  # more than any one reply of the JSON feeds


async def read_reply(body: bytes, read: Reader, client: FeedClient, publisher: Publisher) -> Items:
    """Read a reply, off the event loop. One that cannot be read is archived, and fails the request."""
    fetched_at = datetime.now(UTC)
    try:
        items = await asyncio.to_thread(read, body, fetched_at)
    except WindstreamError as error:
        kept = mask(as_text(body), client.secrets)[:KEPT_UNREADABLE_BYTES]
        report = unreadable(kept, "the reply is not in the feed's layout", publisher.feed, fetched_at)
        await publisher.publish([report])
        raise FeedError(
            f"cannot read the reply of {client.host}: {describe(error, client.secrets)}"
        ) from None
    return [
        item._replace(body=mask(item.body, client.secrets))
        if isinstance(item, RawReport) and item.format == UNREADABLE
        else item
        for item in items
    ]


def within(window: Window, items: Iterable[RawReport | Station]) -> Iterator[RawReport | Station]:
    """Leave out the reports that a server gives beyond what was asked for."""
    return (
        item
        for item in items
        if isinstance(item, Station) or item.format == UNREADABLE or window.start <= item.time < window.end
    )


def as_text(data: bytes) -> str:
    """Any bytes as text that the archive can hold, with nothing dropped."""
    return storable(data.decode("utf-8", "backslashreplace"))
