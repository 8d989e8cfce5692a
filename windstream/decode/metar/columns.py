"""Decode many METARs at once. Only plain, well-formed ones are taken, and `decode_metar` would give the same."""

from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from windstream.decode.groups import MAX_REPORT_CHARS, fingerprint
from windstream.decode.metar import decoder
from windstream.decode.metar.tail import NO_TAIL, read_tail
from windstream.decode.metar.weather import present_weather
from windstream.decode.rebuilt import may_be_rebuilt
from windstream.model.observations import Kind

K = TypeVar("K", bound=Hashable)

_LEAST_ROWS = 50  # fewer are quicker one by one


def decode_rows(bodies: Sequence[str], layout: str) -> dict[str, Any] | None:
    """A column for each field. The column `row` says which of the bodies were taken."""
    if len(bodies) < _LEAST_ROWS or max(map(len, bodies)) > MAX_REPORT_CHARS:
        return None
    matches = list(map(decoder.WELL_FORMED.fullmatch, bodies))
    parts = [match.groups("") for match in matches if match]
    if not parts:
        return None
    before, stamps, after, groups, winds, weather, cumulonimbus, towering, temperatures, pressures, tails = (
        zip(*parts, strict=True)
    )
    direction_deg, speed_ms, gust_ms, unit, wind_notes, has_remarks = _mapped(_wind, winds).T
    clouds = list(zip(weather, cumulonimbus, towering, strict=True))
    marks = _mapped(lambda words: decoder.well_formed_marks(*words), list(zip(before, after, strict=True)))
    columns = {
        "row": np.fromiter(compress(range(len(bodies)), matches), np.int64),
        "direction_deg": direction_deg,
        "speed_ms": speed_ms,
        "gust_ms": gust_ms,
        "temperature_c": _mapped(decoder.temperature_of, temperatures),
        "pressure_hpa": _mapped(decoder.pressure_of, pressures),
        "unit": unit.astype(np.int64),
        "weather": _mapped(_weather, clouds).astype(np.int64),
        "notes": marks.astype(np.int64) | wind_notes.astype(np.int64),
        "fingerprint": np.fromiter(map(fingerprint, groups), np.int64),
    }
    plain = np.fromiter(map(_adds_nothing, tails, stamps), np.bool_) & (has_remarks == 0)
    return {name: column[plain] for name, column in columns.items()} | {"kind": Kind.METAR.value}


def _mapped(read: Callable[[K], Any], keys: Sequence[K]) -> NDArray[np.float64]:
    """Read each distinct key once. None becomes NaN."""
    places = {key: place for place, key in enumerate(set(keys))}
    values = np.array([read(key) for key in places], np.float64)
    return values[np.fromiter(map(places.__getitem__, keys), np.intp)]


def _wind(group: str) -> tuple[float | None, ...]:
    wind, notes, _, remarks = decoder.well_formed_wind(group)
    return (*wind, notes, bool(remarks))


def _weather(groups: tuple[str, str, str]) -> int:
    weather, cumulonimbus, towering = groups
    return present_weather(f"{weather}{cumulonimbus} {towering}" if cumulonimbus or towering else weather)


def _adds_nothing(tail: str, stamp: str) -> bool:
    if not tail or tail == " NOSIG":
        return True
    return (
        tail.startswith(decoder.USUAL_TAILS)
        and read_tail(tail, stamp) is NO_TAIL
        and not may_be_rebuilt(tail)
    )
