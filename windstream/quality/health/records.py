"""Believed gusts that stand far above what their station and its region have ever measured."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.model.times import DAY_S

REGION_KM = 200
LEAST_RECORD_DAYS = 365  # for a station's strongest gust to be a record: it has seen every season

# Fitted Gumbel scales are about a tenth of a record, so about one real record in eight beats the last by this much.
_FAR_ABOVE = 1.2
_SAME_FAULT_S = 30 * DAY_S  # the gusts of one fault must not be each other's record


class AboveRecord(NamedTuple):
    row: int
    station_record_ms: float
    region_record_ms: float | None


def far_above_records(
    time: IntArray, gust_ms: FloatArray, neighbours_records_ms: Sequence[float], least_ms: float
) -> list[AboveRecord]:
    """Which of a station's gusts stand far above its record at other times, and above the region's.

    Only gusts from `least_ms` need be given, so no record is taken to be under that. The region's record is the
    median of the neighbours', so that one summit does not set it.
    """
    if not len(time):
        return []
    together = np.abs(time - time[gust_ms.argmax()]) <= _SAME_FAULT_S
    own_ms = float(gust_ms[~together].max(initial=least_ms))
    region_ms = round(float(np.median(neighbours_records_ms)), 1) if neighbours_records_ms else None
    rows = np.flatnonzero(gust_ms >= _FAR_ABOVE * max(own_ms, region_ms or 0))
    return [AboveRecord(row, own_ms, region_ms) for row in rows.tolist()]
