"""A station's record, reduced to what an extreme-value fit needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from windstream.model.events import Verdict


class Peak(NamedTuple):
    """A gust event that counts: it is not suspect, and lies in no excluded period."""

    time: datetime
    gust_ms: float
    verdict: Verdict
    direction_deg: float | None = None
    thunder: bool | None = None  # reported within an hour; None where the station cannot tell


@dataclass(frozen=True)
class Record:
    peaks: tuple[Peak, ...]  # in time order; not yet independent of each other
    valid_hours: Mapping[date, float]  # by UTC day, without excluded periods; absent days have none
    doubtful_site: bool = False  # makes a class A station class B
