"""One-minute reports compared with their aerodrome's METARs (Masters 2022, Appendix A).

The pipeline cannot do this: the two are separate stations, and a report's flags depend on its own alone.
"""

import re
from dataclasses import replace
from datetime import timedelta

import numpy as np

from windstream.model.observations import Kind, Observation
from windstream.model.series import BoolArray, Series
from windstream.quality.checks.minute import minute_gust_unreported, minute_rain_unreported
from windstream.quality.usable import OPERATOR_APPROVED
from windstream.store import rain, series
from windstream.store.database import Connection
from windstream.store.rain import Wet
from windstream.store.spans import Span

_CONTEXT = timedelta(days=1)  # more than either check looks around
_RAIN_REMARK = re.compile(r"RMK.* P(\d{4})(?!\d)")  # hundredths of an inch since the last routine report
_MM_PER_HUNDREDTH = 0.254


def aerodrome_of(station: str) -> str:
    """KJFK for KJFK-1MIN. Any other station is its own."""
    return station.removesuffix("-1MIN")


def compare(connection: Connection, span: Span, wet: Wet) -> tuple[BoolArray, BoolArray]:
    """Mark the wet minutes of a span that a METAR covers, and those that the METARs contradict."""
    around = span._replace(station=aerodrome_of(span.station)).widened(_CONTEXT, _CONTEXT)
    metars = _metars(connection, around)
    minutes = Series.from_rows(
        metars.stations,
        [0] * len(wet),
        wet["time"].tolist(),
        [
            Observation(Kind.MINUTE, gust_ms=gust, rain_mm=mm)
            for gust, mm in wet[["gust_ms", "rain_mm"]].tolist()
        ],
    )
    both, order = minutes.interleaved(metars)
    own = order < len(wet)
    gusts, rains = minute_gust_unreported(both), minute_rain_unreported(both)
    false_gust = gusts.failed[own] & (wet["notes"] & OPERATOR_APPROVED == 0)
    return gusts.tested[own], false_gust | rains.failed[own]


def _metars(connection: Connection, span: Span) -> Series:
    """Flagged gusts are included: one that the one-minute data confirms is not a typing error."""
    metars = series.load(connection, [span]).series
    remarked_mm = {
        second: int(remark[1]) * _MM_PER_HUNDREDTH
        for second, text in rain.texts_matching(connection, span, _RAIN_REMARK.pattern).items()
        if (remark := _RAIN_REMARK.search(text))
    }
    return replace(
        metars, rain_mm=np.array([remarked_mm.get(second, np.nan) for second in metars.time.tolist()])
    )
