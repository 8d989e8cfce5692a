"""The named values that a route or command takes, found from its signature, and read from users' text."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from windstream.model.errors import OptionError
from windstream.model.options import WRITTEN, Options, Spellings, problem_of
from windstream.model.serialise import Json

_LIMITS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


class Without(tuple[str, ...]):
    """`Annotated[FitOptions, Without("mixing")]` takes every field of FitOptions but that one."""

    def __new__(cls, *fields: str) -> "Without":
        return super().__new__(cls, fields)


@dataclass(frozen=True)
class Parameter:
    argument: str  # of the function
    group: type[Options] | None  # the argument's class, if this is one of its fields
    field: str
    spellings: tuple[str, ...]  # the usual one first
    declared: FieldInfo

    @property
    def name(self) -> str:
        return self.spellings[0]

    @property
    def default(self) -> Any:
        return None if self.declared.is_required() else self.declared.default

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        declared = self.declared
        return TypeAdapter(Annotated[declared.annotation, *declared.metadata, None])  # type: ignore[arg-type]

    @cached_property
    def schema(self) -> Json:
        """The JSON Schema of a value. Leaving an option out is the only way to write null."""
        schema: Json = with_standard_limits(self.adapter.json_schema())
        if "type" not in schema and "anyOf" in schema:
            schema = schema.pop("anyOf")[0] | schema
        extra = self.declared.json_schema_extra
        return schema | (extra if isinstance(extra, dict) else {})

    def read(self, given: object, spelling: str) -> Any:
        if self.declared.annotation is bool and str(given).strip().lower() not in ("true", "false"):
            raise OptionError(spelling, f"write true or false, not {given!r:.100}")
        try:
            return self.adapter.validate_python(given, context=WRITTEN)
        except ValidationError as error:
            raise OptionError(spelling, problem_of(error)) from None


class Arguments(NamedTuple):
    values: dict[str, Any]  # by the function's argument
    given: dict[str, str]  # the fields that the user wrote, each with its spelling
    ignored: dict[str, str]  # the spellings of those that have no effect, each with the reason

    def ignore(self, fields: Iterable[str], reason: str) -> None:
        """Warn of each of these fields that the user wrote."""
        self.ignored.update({self.given[field]: reason for field in fields if field in self.given})


def with_standard_limits(node: Any) -> Any:
    """Pydantic writes a limit that follows a validator as `ge`, which JSON Schema calls `minimum`."""
    if isinstance(node, dict):
        return {_LIMITS.get(key, key): with_standard_limits(value) for key, value in node.items()}
    return [with_standard_limits(item) for item in node] if isinstance(node, list) else node


def options_class(annotation: Any) -> type[Options] | None:
    bare = get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
    return bare if isinstance(bare, type) and issubclass(bare, Options) else None


def parameters_of(arguments: Iterable[inspect.Parameter]) -> list[Parameter]:
    """One for each field of an Options argument, and for each other argument. An alias yields to a usual name."""
    found = [parameter for argument in arguments for parameter in _declared_by(argument)]
    usual = [parameter.name for parameter in found]
    assert len(set(usual)) == len(usual), f"two options share a name: {sorted(usual)}"
    return [
        replace(each, spellings=(each.name, *(alias for alias in each.spellings if alias not in usual)))
        for each in found
    ]


def fields_of(group: type[Options], argument: str = "") -> Iterator[Parameter]:
    for field, declared in vars(group)["__pydantic_fields__"].items():
        yield _parameter(argument, group, field, declared)


def read_arguments(
    parameters: Sequence[Parameter],
    given: Iterable[tuple[str, object]],
    configured: Callable[[str], Options] | None = None,
) -> Arguments:
    """Check and convert what a user wrote. `configured` gives the defaults that a table of settings holds."""
    known = {spelling: parameter for parameter in parameters for spelling in parameter.spellings}
    read: dict[str, tuple[str, Any]] = {}
    for spelling, text in given:
        if spelling not in known:
            names = ", ".join(parameter.name for parameter in parameters)
            raise OptionError(spelling, f"there is no such option; choose from {names or 'none'}")
        if known[spelling].name in read:
            raise OptionError(spelling, "given twice")
        read[known[spelling].name] = spelling, known[spelling].read(text, spelling)
    if missing := [each.name for each in parameters if each.declared.is_required() and each.name not in read]:
        raise OptionError(missing[0], "is required")

    arguments = Arguments({}, {}, {})
    for argument, group in {each.argument: each.group for each in parameters}.items():
        written = {p.field: read[p.name] for p in parameters if p.argument == argument and p.name in read}
        spellings = {field: spelling for field, (spelling, _) in written.items()}
        values = {field: value for field, (_, value) in written.items()}
        arguments.given.update(spellings)
        if group is None:
            arguments.values.update(values)
            continue
        defaults = vars(configured(group.settings_table)) if configured and group.settings_table else {}
        options = arguments.values[argument] = group(**{**defaults, **values})
        arguments.ignored.update({spellings[f]: why for f, why in options.ignored().items() if f in written})
    return arguments


def _declared_by(argument: inspect.Parameter) -> Iterable[Parameter]:
    if group := options_class(argument.annotation):
        left_out = {f for mark in get_args(argument.annotation) if isinstance(mark, Without) for f in mark}
        return [each for each in fields_of(group, argument.name) if each.field not in left_out]
    default = ... if argument.default is argument.empty else argument.default
    declared = FieldInfo.from_annotated_attribute(argument.annotation, default)
    return [_parameter(argument.name, None, argument.name, declared)]


def _parameter(argument: str, group: type[Options] | None, field: str, declared: FieldInfo) -> Parameter:
    spellings = [mark for mark in declared.metadata if isinstance(mark, Spellings) and mark]
    return Parameter(argument, group, field, spellings[-1] if spellings else (field,), declared)
