"""A command's options, derived from the annotations of its function."""

import inspect
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Annotated, Any, get_origin

import click

from windstream.cli.output import say
from windstream.cli.station_ids import resolving
from windstream.model.errors import OptionError
from windstream.model.options import POSITIONAL, TAKES_VALUE, Flags
from windstream.model.parameters import Parameter, options_class, parameters_of, read_arguments
from windstream.settings import load_settings

Command = Callable[..., None]


class _Choices(click.Choice):  # type: ignore[type-arg]  # not generic in click 8.1
    """Offers the choices for shell completion, and leaves checking them to the declaration."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value


def declared_options(function: Command, *, use_settings: bool = True) -> Command:
    """Give a command an option for each `Annotated` argument, and each field of an Options argument.

    An argument named `written` receives the Arguments, which say what the user gave.
    Put this decorator below click's own.
    """
    arguments = inspect.signature(function).parameters
    parameters = parameters_of(
        each
        for each in arguments.values()
        if options_class(each.annotation) or get_origin(each.annotation) is Annotated
    )
    positional = {each.name for each in parameters if POSITIONAL in each.declared.metadata}

    function = resolving(function)

    @wraps(function)
    def command(**values: Any) -> None:
        given = []
        for each in parameters:
            if isinstance(text := values.pop(f"declared_{each.name}"), tuple) and text:
                if "items" not in each.schema and len(set(text)) > 1:
                    say(f"Warning: of the {flag(each.name)} flags, all but the last are ignored.")
                text = ",".join(text) if "items" in each.schema else text[-1]
            if text not in (None, ()):
                given.append((each.name, text))
        try:
            read = read_arguments(parameters, given, _configured if use_settings else None)
        except OptionError as error:
            hint = error.name.upper() if error.name in positional else flag(error.name)
            raise click.BadParameter(error.problem, param_hint=f"'{hint}'") from None
        function(**values, **read.values, **({"written": read} if "written" in arguments else {}))
        for name, reason in read.ignored.items():
            say(f"Warning: {flag(name)} is ignored: {reason}.")

    for option in reversed([option for each in parameters for option in _click_options(each)]):
        option(command)
    return command


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _configured(table: str) -> Any:
    return load_settings().defaults(table)


def _click_options(parameter: Parameter) -> Iterator[Callable[[Command], Command]]:
    """Click only collects the text. The declaration checks it, as it does for the API and the settings."""
    target, marks, schema = f"declared_{parameter.name}", parameter.declared.metadata, parameter.schema
    text = parameter.declared.description
    if POSITIONAL in marks:
        yield click.argument(target, metavar=parameter.name.upper())
        return
    if flags := next((mark for mark in marks if isinstance(mark, Flags)), None):
        for name, (value, description) in flags.items():
            yield click.option(flag(name), target, flag_value=value, multiple=True, help=description)
        return
    names = [*map(flag, parameter.spellings), target]
    if schema.get("type") == "boolean" and TAKES_VALUE not in marks:
        yield click.option(*names, is_flag=True, default=None, help=text)
        return
    choices = schema.get("items", schema).get("enum")
    text = f"{text} One of {', '.join(map(str, choices))}." if choices else text
    if (default := parameter.default) not in (None, ()):
        text = f"{text}  [default: {','.join(map(str, default)) if isinstance(default, tuple) else default}]"
    yield click.option(
        *names,
        help=text,
        type=_Choices(list(map(str, choices))) if choices else None,
        metavar=_metavar(schema),
        multiple="items" in schema,
        required=parameter.declared.is_required(),
    )


def _metavar(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return "TIME"
    kind = schema.get("type", "string")
    return "SPEED" if isinstance(kind, list) else {"string": "TEXT", "array": "LIST"}.get(kind, kind.upper())
