"""The columns of each export, described once for every format. Their names and flag numbers are stable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntFlag, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstream.model.events import Verdict
from windstream.model.observations import Kind, Note, Weather
from windstream.quality import CHECKS

LIST_SEPARATOR = " | "
FAILED_SHIFT = 32  # in `flags`, the notes take the low bits and the failed checks the high ones


class Type(Enum):
    TEXT = auto()
    TIME = auto()  # datetime64[s], in UTC
    NUMBER = auto()
    BOOLEAN = auto()
    CHOICE = auto()  # a key of `meanings`
    FLAGS = auto()  # a sum of keys of `meanings`


class Quality(Enum):
    GOOD = 0
    SUSPECT = 1
    DOUBTFUL = 2
    REJECTED = 3
    MISSING = 4


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    description: str
    units: str | None = None  # as UDUNITS spells them
    standard_name: str | None = None  # from the CF table
    meanings: Mapping[int, str] = field(default_factory=dict)

    def in_words(self, values: NDArray[Any]) -> NDArray[Any]:
        """The values, with choices and flags by name."""
        if not self.meanings:
            return values
        codes, places = np.unique(values, return_inverse=True)
        return np.array([self._words(code) for code in codes.tolist()], object)[places]

    def _words(self, code: int) -> str:
        if self.type is Type.CHOICE:
            return self.meanings[code]
        return LIST_SEPARATOR.join(name for mask, name in self.meanings.items() if code & mask)


def _names(members: type[Enum] | type[IntFlag]) -> dict[int, str]:
    return {member.value: name.lower() for name, member in members.__members__.items()}


_FLAGS = _names(Note) | {check.mask << FAILED_SHIFT: check.name for check in CHECKS}
VERDICT_CODES = {Verdict.SYNOPTIC: 0, Verdict.NON_SYNOPTIC: 1, Verdict.SUSPECT: 2, Verdict.UNDETERMINED: 3}
_VERDICTS = {code: verdict.value for verdict, code in VERDICT_CODES.items()}

TEXT, TIME, NUMBER, BOOLEAN, CHOICE, FLAGS = Type
_STATION = Column("station", TEXT, "station id")
_SIMULATED = Column("simulated", BOOLEAN, "made up by the demo")

OBSERVATIONS = (
    _STATION,
    Column("time", TIME, "time of the report"),
    Column("direction_deg", NUMBER, "direction of the mean wind", "degree", "wind_from_direction"),
    Column("speed_ms", NUMBER, "mean wind speed", "m s-1", "wind_speed"),
    Column("gust_ms", NUMBER, "gust", "m s-1", "wind_speed_of_gust"),
    Column("peak_ms", NUMBER, "peak gust from before the report", "m s-1", "wind_speed_of_gust"),
    Column("peak_direction_deg", NUMBER, "direction of the peak gust", "degree", "wind_gust_from_direction"),
    Column("temperature_c", NUMBER, "air temperature", "degree_C", "air_temperature"),
    Column("temperature_max_c", NUMBER, "highest temperature of the period", "degree_C", "air_temperature"),
    Column("temperature_min_c", NUMBER, "lowest temperature of the period", "degree_C", "air_temperature"),
    # No standard name fits both kinds of pressure.
    Column("pressure_hpa", NUMBER, "QNH at aerodromes, station pressure at automatic stations", "hPa"),
    Column("pressure_max_hpa", NUMBER, "highest pressure of the period", "hPa"),
    Column("pressure_min_hpa", NUMBER, "lowest pressure of the period", "hPa"),
    Column("rain_mm", NUMBER, "rain of the period", "mm", "lwe_thickness_of_precipitation_amount"),
    Column("peak_time", TIME, "time of the peak gust"),
    Column("weather", FLAGS, "present, recent and nearby weather", meanings=_names(Weather)),
    Column("quality", CHOICE, "quality of the wind", None, "quality_flag", _names(Quality)),
    Column("flags", FLAGS, "notes on the report, and the checks that it failed", None, "status_flag", _FLAGS),
    Column("source", TEXT, "source of the current report"),
    Column("raw", TEXT, "text of the current report"),
    Column("kind", CHOICE, "observing practice, which sets the averaging times", meanings=_names(Kind)),
    _SIMULATED,
)

EVENTS = (
    _STATION,
    Column("time", TIME, "time of the gust"),
    Column("report_time", TIME, "time of the report that carries the gust"),
    Column("gust_ms", NUMBER, "gust", "m s-1", "wind_speed_of_gust"),
    Column("direction_deg", NUMBER, "wind direction at the gust", "degree", "wind_from_direction"),
    Column("verdict", CHOICE, "verdict on the gust", None, "status_flag", _VERDICTS),
    Column("final", BOOLEAN, "the verdict no longer waits for later reports"),
    Column("rule", TEXT, "rule that gave the verdict"),
    Column("reasons", TEXT, "reasons for the verdict"),
    Column("features", TEXT, "features of the gust, as a JSON object"),
    _SIMULATED,
    Column("counted", BOOLEAN, "the gust enters the fits"),
    Column("why_not_counted", TEXT, "why the fits leave the gust out"),
)
