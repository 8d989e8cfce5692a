"""What a reanalysis series must satisfy, whichever file it comes from."""

from dataclasses import replace

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries

LONGEST_STEP_H = 6
FASTEST_MS = 150  # beyond it, a number is a mark for a missing value, or is in another unit

_YEARS = (np.datetime64("1800", "h"), np.datetime64("2200", "h"))


def checked_series(read: ReferenceSeries) -> ReferenceSeries:
    """The values that a file gave, in order and without the blanks. They must be frequent and possible."""
    times = read.hour.astype("M8[h]")
    if ((times < _YEARS[0]) | (times > _YEARS[1])).any():
        raise WindstreamError("its times are not those of a reanalysis")
    if len(steps_h := np.diff(np.unique(read.hour))) and (step_h := np.median(steps_h)) > LONGEST_STEP_H:
        raise WindstreamError(
            f"it lacks winds every {LONGEST_STEP_H} hours or less: its step is {step_h:g} hours,"
            " and daily or monthly means cannot show the windy days"
        )
    if (wrong := (read.speed_ms < 0) | (read.speed_ms > FASTEST_MS)).any():
        raise WindstreamError(
            f"{read.speed_ms[wrong][0]:g} m/s, at {times[wrong][0]}:00 UTC, is no mean wind:"
            " leave a missing value blank"
        )
    known = ~np.isnan(read.speed_ms)
    hour, first = np.unique(read.hour[known], return_index=True)
    return replace(read, hour=hour, speed_ms=read.speed_ms[known][first])
