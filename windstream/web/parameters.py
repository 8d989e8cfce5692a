"""Parameters of the path and the query: how each is read, and how openapi.json describes it."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from windstream.model.errors import OptionError, WindstreamError
from windstream.model.serialise import Json
from windstream.model.times import parse_time
from windstream.model.units import parse_speed

_YEARS = range(1800, 2300)  # wide enough for any record, and safe to add days to


ParameterError = OptionError


class Parameter(NamedTuple):
    name: str
    description: str
    parse: Callable[[str], Any]  # raises WindstreamError
    schema: Json
    default: Any = None


def read_arguments(parameters: Sequence[Parameter], given: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """A value for each parameter. A misspelt name is an error, not a filter that silently does nothing."""
    known = {parameter.name: parameter for parameter in parameters}
    arguments = {}
    for name, value in given:
        if name not in known:
            raise ParameterError(name, f"no such parameter; this route takes {', '.join(known) or 'none'}")
        if name in arguments:
            raise ParameterError(name, "given twice")
        try:
            arguments[name] = known[name].parse(value)
        except WindstreamError as error:
            raise ParameterError(name, str(error)) from None
    if arguments.get("from") and arguments.get("to") and arguments["from"] > arguments["to"]:
        raise ParameterError("from", "is later than `to`")
    return {name: parameter.default for name, parameter in known.items()} | arguments


def integer(name: str, description: str, lowest: int, highest: int, default: int | None = None) -> Parameter:
    def parse(given: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,19}", given) or not lowest <= int(given) <= highest:
            raise WindstreamError(f"write a whole number from {lowest} to {highest}")
        return int(given)

    schema = {"type": "integer", "minimum": lowest, "maximum": highest}
    return Parameter(name, description, parse, schema, default)


def serial(name: str, description: str) -> Parameter:
    return integer(name, description, 0, 2**63 - 1)


def number(
    name: str, description: str, lowest: float, highest: float, default: float | None = None
) -> Parameter:
    def parse(given: str) -> float:
        try:
            value = float(given)
        except ValueError:
            value = math.nan
        if not lowest <= value <= highest:
            raise WindstreamError(f"write a number from {lowest:g} to {highest:g}")
        return value

    schema = {"type": "number", "minimum": lowest, "maximum": highest}
    return Parameter(name, description, parse, schema, default)


def choice(name: str, description: str, choices: Iterable[str], default: str | None = None) -> Parameter:
    allowed = list(choices)

    def parse(given: str) -> str:
        if given not in allowed:
            raise WindstreamError(f"write one of {', '.join(allowed)}")
        return allowed[allowed.index(given)]  # the member, where the choices are an enum

    return Parameter(name, description, parse, {"type": "string", "enum": allowed}, default)


def switch(name: str, description: str) -> Parameter:
    spelling = choice(name, description, ("true", "false"))
    return Parameter(
        name, description, lambda given: spelling.parse(given) == "true", {"type": "boolean"}, False
    )


def several(one: Parameter, most: int, default: Sequence[Any] | None = None) -> Parameter:
    """A list of values, with commas between them."""

    def parse(given: str) -> list[Any]:
        if given.count(",") >= most:
            raise WindstreamError(f"give at most {most}")
        return [one.parse(part) for part in given.split(",")]

    schema = {"type": "array", "items": one.schema, "maxItems": most}
    return Parameter(one.name, one.description, parse, schema, default)


def text(name: str, description: str, default: str | None = None) -> Parameter:
    return Parameter(name, description, _short_text, {"type": "string", "maxLength": 100}, default)


def station(name: str, description: str) -> Parameter:
    return text(name, description)._replace(parse=station_id)


def speed(name: str, description: str, default: float | None = None) -> Parameter:
    described = f"{description} In m/s, or with a unit: `90km/h`, `48kt`."
    return Parameter(name, described, parse_speed, {"type": ["number", "string"]}, default)


def time(name: str, description: str, *, end_of_day: bool = False) -> Parameter:
    return Parameter(name, description, partial(read_time, end_of_day=end_of_day), {"type": "string"})


def limit(default: int, most: int) -> Parameter:
    return integer("limit", "The most items to give.", 1, most, default)


def station_id(given: str) -> str:
    if not given.strip():
        raise WindstreamError("write a station's id, such as SBGR")
    return _short_text(given).strip().upper()


def read_time(given: str, *, end_of_day: bool = False) -> datetime:
    # An offset's + that was not escaped in the URL arrives as a space.
    spelled = re.sub(r"(T[\d:.]+) (\d\d:?\d\d)$", r"\1+\2", _short_text(given))
    parsed = parse_time(spelled, end_of_day=end_of_day)
    if parsed.year not in _YEARS:
        raise WindstreamError(f"write a time from {_YEARS[0]} to {_YEARS[-1]}")
    return parsed


def _short_text(given: str) -> str:
    if len(given) > 100 or not given.isprintable():
        raise WindstreamError("write at most 100 printable characters")
    return given


STATION_ID = station("id", "The station, such as SBGR or A001.")
STATION = station("station", "Only this station.")
FROM = time("from", "From this UTC date or time on.")
TO = time("to", "Up to this UTC time, or through this date.", end_of_day=True)
