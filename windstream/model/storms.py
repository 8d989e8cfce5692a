"""A gale, as the unit that storms are made of."""

from datetime import datetime
from typing import NamedTuple

from windstream.model.events import Verdict


class Gale(NamedTuple):
    """An event of gale force that is not suspect, with its station's position."""

    station: str
    report_time: datetime
    time: datetime  # of the gust itself
    gust_ms: float
    verdict: Verdict
    latitude: float | None
    longitude: float | None
    routine: bool = False  # the station has such gusts most weeks
    storm: str = ""  # the id of its storm; empty until it is linked

    @property
    def key(self) -> tuple[str, datetime]:
        return self.station, self.report_time
