"""What one station measured at one time. The numbers of every enum here are stored: add, never renumber."""

from collections.abc import Mapping
from enum import IntEnum, IntFlag
from typing import NamedTuple

from windstream.model.units import Unit


class Kind(IntEnum):
    """The observing practice, which says what the wind values mean."""

    METAR = 1  # 10-minute mean; a gust is given only when 10 kt above it
    SYNOP = 2  # 10-minute mean; a gust only now and then
    HOURLY = 3  # an automatic station: the top gust since the last report, the mean of its last 10 minutes
    MINUTE = 4  # one-minute ASOS: a 2-minute mean, and the minute's top gust


class Weather(IntFlag):
    """Weather that bears on a gust's cause. Recent and vicinity weather count (Vallis 6.2.1)."""

    THUNDER = 1
    CUMULONIMBUS = 2
    TOWERING_CUMULUS = 4
    SQUALL = 8
    FUNNEL_CLOUD = 16
    DUST = 32
    RAIN = 64
    HAIL = 128


class Note(IntFlag):
    """Flags on how a value was obtained. The results of the checks are separate, in `quality`."""

    CORRECTION = 1 << 0  # the report is marked COR or CCx
    SPECIAL = 1 << 1
    AUTOMATIC = 1 << 2
    VARIABLE_DIRECTION = 1 << 3
    LOWER_BOUND = 1 << 4  # P99: the wind was at least this
    UNIT_ASSUMED = 1 << 5  # `candidates` has a reading for each unit, the likeliest first
    REPAIRED = 1 << 6  # `remarks` says how
    DOUBTFUL = 1 << 7  # the text allows several winds, or none; see `candidates`
    SETTLED = 1 << 8  # doubtful, but the neighbouring reports leave one candidate
    THIRD_PARTY_DECODED = 1 << 9
    TIME_MISMATCH = 1 << 10  # the report's own time stamp differs from the one it came with
    FROM_THE_FUTURE = 1 << 11  # fetched long before its time stamp
    REVISED = 1 << 12  # another version gives other values
    WITHDRAWN_UPSTREAM = 1 << 13  # the source later blanked the fields in `withdrawn`
    OPERATOR_ACCEPTED = 1 << 14  # the wind counts, whatever the checks say
    OPERATOR_CORRECTED = 1 << 15
    OPERATOR_REJECTED = 1 << 16  # the wind does not count, whatever the checks say
    FAR_IN_THE_FUTURE = 1 << 17  # further ahead than a wrong time zone explains
    WEATHER_UNKNOWN = 1 << 18  # the report may have lost its thunder, so its absence proves nothing


class Wind(NamedTuple):
    """One way to read a wind group."""

    direction_deg: float | None
    speed_ms: float | None
    gust_ms: float | None
    unit: Unit = Unit.UNSTATED


class Detail(NamedTuple):
    """What only a few observations carry."""

    candidates: tuple[Wind, ...] = ()
    remarks: tuple[str, ...] = ()  # each repair or doubt in plain words, quoting the text it came from
    withdrawn: tuple[str, ...] = ()  # names of Observation fields


class Observation(NamedTuple):
    """The values of one report, or of all versions of it merged. `None` is missing.

    The station and time are those of the RawReport. Bit sets are plain integers: IntFlag arithmetic is slow.
    """

    kind: int  # Kind
    direction_deg: float | None = None
    speed_ms: float | None = None
    gust_ms: float | None = None
    peak_ms: float | None = None  # a gust from before the report: PK WND, or SYNOP's 911 group
    peak_direction_deg: float | None = None
    peak_age_s: float | None = None  # how long before the report the peak came
    temperature_c: float | None = None
    temperature_max_c: float | None = None
    temperature_min_c: float | None = None
    pressure_hpa: float | None = None  # QNH at aerodromes, station level at automatic stations
    pressure_max_hpa: float | None = None
    pressure_min_hpa: float | None = None
    rain_mm: float | None = None  # since the previous scheduled report
    unit: int = Unit.UNSTATED
    weather: int = 0  # Weather
    notes: int = 0  # Note
    fingerprint: int = 0  # 31-bit hash of a coded report less its station and time; 0 for table rows
    detail: Detail | None = None


MEASUREMENTS = Observation._fields[1:14]
CODES = ("kind", "unit", "weather", "notes", "fingerprint")


def flag_names(flags: type[IntFlag], bits: int) -> list[str]:
    """The lower-case names of the bits that are set."""
    members: Mapping[str, int] = flags.__members__
    return [name.lower() for name, bit in members.items() if bits & int(bit)]
