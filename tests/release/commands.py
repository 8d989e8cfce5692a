"""Facts about the command line, from its click tree."""

from enum import Enum

import click

from windstream.cli import windstream


def commands(command=windstream, name="windstream"):
    """Each command and subcommand, with its full name."""
    yield name, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            yield from commands(command.get_command(context, word), f"{name} {word}")


def command_facts(root=windstream):
    for name, command in commands(root):
        subject = f"command {name}:"
        yield f"{subject} exists"
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        for parameter in command.params:
            if parameter in arguments:
                spellings = [f"argument {arguments.index(parameter) + 1}"]
            else:
                spellings = parameter.opts + parameter.secondary_opts
            for spelling in spellings:
                yield from (f"{subject} {spelling} {fact}" for fact in _parameter_facts(parameter))
            if parameter.required:
                yield f"{subject} requires {' or '.join(spellings)}"


def _parameter_facts(parameter):
    yield "is a flag" if getattr(parameter, "is_flag", False) else "takes a value"
    if parameter.multiple or parameter.nargs == -1:
        yield "repeats"
    for choice in getattr(parameter.type, "choices", ()):
        yield f"accepts {choice.name.lower() if isinstance(choice, Enum) else choice}"
