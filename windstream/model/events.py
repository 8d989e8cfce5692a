"""A gust event and the verdict on it."""

from collections.abc import Mapping
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    SYNOPTIC = "synoptic"
    NON_SYNOPTIC = "non_synoptic"
    SUSPECT = "suspect"
    UNDETERMINED = "undetermined"


class Judgement(NamedTuple):
    """A verdict, the name of the rule that gave it, and why in plain words."""

    verdict: Verdict
    rule: str
    reasons: tuple[str, ...]


class Event(NamedTuple):
    """A peak of one station's gusts, judged on that station's own reports. A report has at most one."""

    station: str
    report_time: datetime  # of the observation that carries it; with the station, the event's identity
    time: datetime  # of the gust itself: earlier than report_time only for a peak wind remark
    gust_ms: float
    direction_deg: float | None
    judgement: Judgement
    features: Mapping[str, float | int | bool | str | None]  # valid JSON: no NaN or infinity
    fingerprint: int = 0  # of its report
    rescuable: bool = False  # suspect only for lack of evidence, which a neighbour could give


class Witness(NamedTuple):
    """What a neighbouring station saw around the time of an event."""

    station: str
    distance_km: float
    gust_ms: float | None  # its top trusted gust within an hour
    thunder: bool  # within an hour
    gust_3h_ms: float | None = None  # its top trusted gust within 3 hours
    usual_peak_ms: float | None = None  # its top gust of a typical month
    height_difference_m: float | None = None  # positive if it is higher than the event's station
