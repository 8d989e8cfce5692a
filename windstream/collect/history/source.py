"""What every source of history has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import timedelta
from typing import ClassVar

from pydantic import SecretStr

from windstream.collect.coverage import Window
from windstream.collect.http import FeedClient
from windstream.collect.publisher import Publisher
from windstream.settings.feeds import HttpSource


class HistorySource(ABC):
    months: ClassVar[int] = 12  # in one piece of work, which is also the step at which a backfill resumes
    settles_after: ClassVar[timedelta] = timedelta(days=2)  # a younger piece is fetched again next time
    takes_many_stations: ClassVar[bool] = False

    def __init__(self, settings: HttpSource, publisher: Publisher, key: SecretStr | None = None) -> None:
        self.publisher = publisher
        self.request_gap_s = settings.request_gap_s
        self.client = FeedClient(settings, key)

    @abstractmethod
    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        """Fetch and publish the reports of one piece. The window leaves out its end."""
