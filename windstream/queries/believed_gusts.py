"""The strong gusts that are not suspect, and still deserve an operator's look."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from windstream.quality.health import LeftOut
from windstream.quality.health.records import LEAST_RECORD_DAYS, REGION_KM, far_above_records
from windstream.queries import counted
from windstream.store import neighbours, peaks
from windstream.store.database import Connection
from windstream.store.peaks import BriefEvent


class Finding(NamedTuple):
    event: BriefEvent
    note: str


class Findings(NamedTuple):
    """Each list has the strongest first, and no gust that an operator has decided on."""

    left_out: list[Finding]  # by the rules: an operator's own exclusion needs no review
    above_record: list[Finding]  # of the gusts that count


def find(connection: Connection, station: str | None, least_ms: float) -> Findings:
    """The findings among the gusts from `least_ms`, at one station or at all."""
    region = neighbours.of(connection, station, REGION_KM) if station else []
    gusts = peaks.believed(connection, [station, *(n.station for n in region)] if station else None, least_ms)
    left_out = []
    counting: defaultdict[str, list[BriefEvent]] = defaultdict(list)
    for gust, why in zip(gusts, counted.why_not_brief(connection, gusts), strict=True):
        if why is None:
            counting[gust.station].append(gust)
        elif why is not LeftOut.OVERRIDE and station in (None, gust.station):
            left_out.append(Finding(gust, f"left out of the fits: {why.explanation}"))
    return Findings(left_out, _above_record(connection, counting, station, least_ms))


def _above_record(
    connection: Connection, counting: Mapping[str, list[BriefEvent]], only: str | None, least_ms: float
) -> list[Finding]:
    # The region is looked up only for the few stations with a gust far above their own record.
    candidates = [
        name for name, own in counting.items() if only in (None, name) and _findings(own, [], least_ms)
    ]
    established = peaks.with_long_record(connection, LEAST_RECORD_DAYS)
    found: list[Finding] = []
    for name, near in neighbours.within(connection, candidates, REGION_KM).items():
        records_ms = [
            counting[other.station][0].gust_ms if other.station in counting else least_ms
            for other in near
            if other.station in established
        ]
        if records_ms or name in established:
            found += _findings(counting[name], records_ms, least_ms)
    return sorted((each for each in found if not each.event.decided), key=lambda each: -each.event.gust_ms)


def _findings(own: list[BriefEvent], neighbours_records_ms: list[float], least_ms: float) -> list[Finding]:
    time = np.array([gust.time.timestamp() for gust in own], np.int64)
    gust_ms = np.array([gust.gust_ms for gust in own])
    findings = []
    for row, own_ms, region_ms in far_above_records(time, gust_ms, neighbours_records_ms, least_ms):
        region = (
            "it has no neighbour to compare"
            if region_ms is None
            else f"a typical neighbour's within {region_ms:.1f}"
        )
        note = f"far above the record: the station's other gusts stay within {own_ms:.1f} m/s, and {region}"
        findings.append(Finding(own[row], note))
    return findings
