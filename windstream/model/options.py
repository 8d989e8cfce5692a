"""Options, declared once. Command-line flags, query parameters, settings and OpenAPI are derived from them."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from typing import Annotated, Any, ClassVar, TypeVar, dataclass_transform

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic.dataclasses import dataclass

from windstream.model.errors import OptionError, WindstreamError
from windstream.model.times import parse_time
from windstream.model.units import parse_speed
from windstream.model.written_ids import WrittenId

T = TypeVar("T")

WRITTEN = "written"  # the validation context of a value from a command line, a query or the settings


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Options:
    """A subclass is a frozen pydantic dataclass that raises OptionError. Annotate each field with `option`."""

    settings_table: ClassVar[str | None] = None  # the table of windstream.toml that gives the defaults

    def __init_subclass__(cls) -> None:
        dataclass(cls, frozen=True, kw_only=True, config=ConfigDict(extra="forbid"))

    def ignored(self) -> dict[str, str]:
        """The fields that have no effect beside the others, each with the reason. Giving one earns a warning."""
        return {}

    @model_validator(mode="wrap")
    @classmethod
    def _name_the_option(cls, given: Any, validate: Callable[[Any], T]) -> T:
        try:
            return validate(given)
        except ValidationError as error:
            name = str(error.errors()[0]["loc"][0])
            raise OptionError(name, problem_of(error)) from None


class Spellings(tuple[str, ...]):
    """The names that users write for a field, the usual one first."""


class Flags(dict[str, tuple[str, str]]):
    """On the command line, flags in place of an option: each with the value that it stands for, and its help."""


TAKES_VALUE = "takes a value"  # marks a bool that the command line writes as `--name true`, not as a flag
POSITIONAL = "positional"  # marks a value that the command line takes as an argument, not as an option


def option(description: str, *spellings: str, **limits: Any) -> Any:
    """A field's help text, its names if they are not the field's own, and limits such as `ge=1`."""
    field = Field(description=description, **limits)
    field.metadata.append(Spellings(spellings))
    return field


def problem_of(error: ValidationError) -> str:
    first = error.errors()[0]
    if first["type"] == "value_error":
        return first["msg"].removeprefix("Value error, ")
    return f"{first['msg'].removeprefix('Input ').replace('should', 'must')}, not {first['input']!r:.100}"


def parsed_by(parse: Callable[[str], object]) -> BeforeValidator:
    """Read text with one of our parsers. A value that is not text is validated as it is."""

    def read(given: object) -> object:
        try:
            return parse(given) if isinstance(given, str) else given
        except WindstreamError as error:
            raise ValueError(str(error)) from None

    return BeforeValidator(read)


def one_of(choices: Iterable[str]) -> Any:
    """Limit a `str` to these choices, in any case, and with `-` or `_`."""
    names = {choice.lower().replace("-", "_"): choice for choice in choices}

    def choose(text: str) -> str:
        if (choice := names.get(text.strip().lower().replace("-", "_"))) is None:
            raise WindstreamError(f"choose from {', '.join(names.values())}, not {text!r:.100}")
        return choice

    field: Any = Field(json_schema_extra={"enum": list(names.values())})
    field.metadata.append(parsed_by(choose))
    return field


def short_text(given: str) -> str:
    if len(given) > 100 or not given.isprintable():
        raise WindstreamError("write at most 100 printable characters")
    return given


def station_id(given: str) -> str:
    if not given.strip():
        raise WindstreamError("write a station's id, such as SBGR")
    return short_text(given).strip().upper()


def _as_written(id_: str) -> str:
    return WrittenId(id_)


def _numeric(given: object, info: ValidationInfo) -> object:
    """Only what a user wrote may spell a number as text."""
    if isinstance(given, bool) or (isinstance(given, str) and info.context != WRITTEN):
        raise ValueError(f"must be a number, not {given!r}")
    return given


COMMAS = parsed_by(lambda text: [part.strip() for part in text.split(",")])  # for a tuple: "10,50"
# 48.0 becomes 48, so that equal options give equal JSON. It goes after the limits.
WHOLE_AS_INT = AfterValidator(
    lambda number: int(number) if number is not None and number % 1 == 0 else number
)

Integer = Annotated[int, BeforeValidator(_numeric)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_numeric)]
Speed = Annotated[Number, parsed_by(parse_speed), Field(json_schema_extra={"type": ["number", "string"]})]
Text = Annotated[str, Field(max_length=100), parsed_by(short_text)]
StationId = Annotated[str, Field(max_length=100), parsed_by(station_id), AfterValidator(_as_written)]
_DATE_OR_TIME = WithJsonSchema({"type": "string", "anyOf": [{"format": "date"}, {"format": "date-time"}]})
Time = Annotated[datetime, parsed_by(parse_time), _DATE_OR_TIME]
EndTime = Annotated[datetime, parsed_by(partial(parse_time, end_of_day=True)), _DATE_OR_TIME]
Until = Annotated[EndTime | None, option("Up to this UTC time, or through this date.", "to")]
StationInPath = Annotated[StationId, option("The station, such as SBGR or A001.", "id")]
OnlyStation = Annotated[StationId | None, option("Only this station.")]


def limit(most: int) -> Any:
    return option("The most items to give.", ge=1, le=most)


class TimeRange(Options):
    start: Annotated[Time | None, option("From this UTC date or time on.", "from")] = None
    end: Until = None

    def __post_init__(self) -> None:
        if self.start and self.end and self.start > self.end:
            raise OptionError("from", "is later than `to`")
