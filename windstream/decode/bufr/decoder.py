"""Surface observations in BUFR (WMO FM 94), as WIS2 carries them: templates 307091, 307080 and similar."""

import base64
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from windstream.decode.stamps import fileable
from windstream.decode.synop.decoder import comparable_pressure_hpa
from windstream.decode.synop.weather import low_cloud, present_weather
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Observation
from windstream.model.units import Unit

MAX_MESSAGE_BYTES = 65_536  # one station takes about 300
MAX_SUBSETS = 500
MAX_DESCRIPTORS = 200_000  # nested replications let a few bytes ask for billions

_AUTOMATIC_TEMPLATES = {307091, 307092}
_ZERO_C_K = 273.15
_LOW_CLOUD_TYPES = range(30, 40)  # within code table 020012

# Descriptors of WMO table B.
_WMO_BLOCK, _WMO_NUMBER = 1001, 1002
_WIGOS_ID = (1125, 1126, 1127, 1128)
_NAMES = (1019, 1015, 1018)  # long, usual and short
_LATITUDES, _LONGITUDES, _ALTITUDES = (5001, 5002), (6001, 6002), (7030, 7001)  # the finer first
_DATE_AND_TIME = (4001, 4002, 4003, 4004, 4005)
_PERIOD_HOURS, _PERIOD_MINUTES = 4024, 4025
_STATISTIC = 8023
_PRESSURE = 10004
_DIRECTION, _SPEED, _GUST = 11001, 11002, 11041
_TEMPERATURE, _TEMPERATURE_MAX, _TEMPERATURE_MIN = 12101, 12111, 12112
_RAIN = 13011
_PRESENT_WEATHER, _CLOUD_TYPE = 20003, 20012


class Element(NamedTuple):
    descriptor: int
    value: Any
    period_min: int | None  # of the last time period that came before it


class Subset(NamedTuple):
    """One station's report within a message. Missing values and statistics are left out."""

    elements: tuple[Element, ...]
    automatic: bool

    def first(self, descriptor: int, period_min: int | None = None) -> Any:
        for element in self.elements:
            if element.descriptor == descriptor and period_min in (None, element.period_min):
                return element.value
        return None

    @property
    def wigos_id(self) -> str | None:
        *numbers, local = parts = [self.first(descriptor) for descriptor in _WIGOS_ID]
        if None in parts or not isinstance(local, bytes):
            return None
        return "-".join([*map(str, numbers), local.decode("latin-1").strip("\0 \xff")])

    @property
    def wmo(self) -> str | None:
        block, number = self.first(_WMO_BLOCK), self.first(_WMO_NUMBER)
        return None if block is None or number is None else f"{block:02}{number:03}"

    @property
    def name(self) -> str | None:
        name = self._any_of(_NAMES)
        return name.decode("latin-1").strip("\0 \xff") if isinstance(name, bytes) else None

    @property
    def position(self) -> tuple[float | None, float | None, float | None]:
        """Latitude, longitude and altitude in metres."""
        latitude, longitude, altitude_m = (
            None if (value := self._any_of(descriptors)) is None else round(value, digits)
            for descriptors, digits in ((_LATITUDES, 5), (_LONGITUDES, 5), (_ALTITUDES, 1))
        )
        return latitude, longitude, altitude_m

    @property
    def time(self) -> datetime | None:
        year, month, day, hour, minute = map(self.first, _DATE_AND_TIME)
        try:
            return fileable(datetime(year, month, day, hour, minute or 0, tzinfo=UTC))
        except (TypeError, ValueError, OverflowError):
            return None

    def _any_of(self, descriptors: tuple[int, ...]) -> Any:
        return next((value for value in map(self.first, descriptors) if value is not None), None)


def decode_bufr(body: str, layout: str = "") -> Observation:
    """The observation in a base64 message. `layout` numbers the subset, if it is not the first."""
    try:
        subset = read_subsets(base64.b64decode(body))[int(layout or 0)]
    except (ValueError, IndexError):
        raise UnreadableReportError("not a base64 BUFR message with that subset") from None
    direction, speed = subset.first(_DIRECTION), subset.first(_SPEED)
    pressure_pa = subset.first(_PRESSURE)
    pressure_hpa = None if pressure_pa is None else round(pressure_pa / 100, 1)
    observation = Observation(
        Kind.SYNOP.value,
        direction_deg=float(direction) if direction and direction <= 360 else None,  # 0 is calm or variable
        speed_ms=_rounded(speed),
        temperature_c=_celsius(subset.first(_TEMPERATURE)),
        unit=Unit.MPS.value,
        weather=_weather(subset),
        notes=Note.VARIABLE_DIRECTION.value if direction == 0 and speed else 0,
    )
    if subset.automatic:
        rain_mm = subset.first(_RAIN, 60)
        return observation._replace(
            kind=Kind.HOURLY.value,
            gust_ms=_top_gust_ms(subset, range(61)),
            temperature_max_c=_celsius(subset.first(_TEMPERATURE_MAX, 60)),
            temperature_min_c=_celsius(subset.first(_TEMPERATURE_MIN, 60)),
            pressure_hpa=pressure_hpa,
            rain_mm=None if rain_mm is None else _rounded(max(rain_mm, 0)),  # -0.1 is a trace
        )
    return observation._replace(
        gust_ms=_top_gust_ms(subset, range(11)),
        peak_ms=_top_gust_ms(subset, range(11, 24 * 60 + 1)),
        pressure_hpa=comparable_pressure_hpa(pressure_hpa, subset.wmo or ""),
    )


@lru_cache(maxsize=8)  # filing reads a message, and then each of its subsets is decoded
def read_subsets(message: bytes) -> tuple[Subset, ...]:
    """Unpack one message."""
    from windstream.decode.bufr.reader import unpack  # pybufrkit is slow to load

    if len(message) > MAX_MESSAGE_BYTES:
        raise UnreadableReportError(f"a BUFR message of over {MAX_MESSAGE_BYTES} bytes")
    template, subsets = unpack(message, MAX_SUBSETS, MAX_DESCRIPTORS)
    automatic = not _AUTOMATIC_TEMPLATES.isdisjoint(template)
    return tuple(Subset(_elements(pairs), automatic) for pairs in subsets)


def _elements(pairs: list[tuple[int, Any]]) -> tuple[Element, ...]:
    elements = []
    period_min = statistic = None
    for descriptor, value in pairs:
        if descriptor == _STATISTIC:
            statistic = value
        elif descriptor in (_PERIOD_HOURS, _PERIOD_MINUTES):
            period_min = None if value is None else abs(value) * (60 if descriptor == _PERIOD_HOURS else 1)
        elif value is not None and statistic is None:
            elements.append(Element(descriptor, value, period_min))
    return tuple(elements)


def _top_gust_ms(subset: Subset, periods_min: range) -> float | None:
    gusts = [
        element.value
        for element in subset.elements
        if element.descriptor == _GUST and (element.period_min or 0) in periods_min
    ]
    return _rounded(max(gusts, default=None))


def _weather(subset: Subset) -> int:
    bits = present_weather(subset.first(_PRESENT_WEATHER) or 0)
    for descriptor, value, _ in subset.elements:
        if descriptor == _CLOUD_TYPE and value in _LOW_CLOUD_TYPES:
            bits |= low_cloud(value - _LOW_CLOUD_TYPES.start)
    return bits


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), 2)


def _celsius(kelvin: float | None) -> float | None:
    return None if kelvin is None else round(kelvin - _ZERO_C_K, 2)
