"""Facts about the library: the names in `__all__`, and the `windstream.model` types that they take and give."""

import inspect
import pkgutil
import sys
from collections.abc import Mapping
from enum import Enum
from functools import cached_property
from importlib import import_module
from inspect import Parameter
from typing import get_args, get_origin

PACKAGES = ("decode", "formats", "quality", "storms", "exposure", "extremes", "regional", "exports")
ERRORS = ("windstream.model.errors.WindstreamError", "windstream.model.errors.UnreadableReportError")


def library_facts(model_names=()):
    """`model_names` are types to describe under those names, wherever they are now defined."""
    named = {
        f"windstream.{package}.{name}": getattr(module, name)
        for package in PACKAGES
        for module in [import_module(f"windstream.{package}")]
        for name in module.__all__
    }
    exported = list(named.values())
    for kind in _types_reached(exported):
        if kind.__module__.startswith("windstream.model."):
            named[f"{kind.__module__}.{kind.__name__}"] = kind
        elif kind not in exported:  # it has no stable import path, but callers read its fields
            yield from (f"library result {kind.__name__}: attribute {key}" for key in _members(kind))
    for name in (*ERRORS, *model_names):
        try:
            named[name] = pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            continue  # its facts are then missed by name
    for name, value in named.items():
        yield from facts_of(name, value)


def facts_of(name, value):
    subject = f"library {name}:"
    yield f"{subject} exists"
    if isinstance(value, Mapping):
        yield from (f"{subject} key {key}" for key in value if isinstance(key, str))
    elif _is_function(value):
        yield from _signature_facts(subject, inspect.signature(value).parameters.values())
    elif inspect.isclass(value):
        yield from _class_facts(name, value)


def _class_facts(name, kind):
    subject = f"library {name}:"
    if issubclass(kind, Enum):
        yield from (f"{subject} member {key} = {member.value}" for key, member in kind.__members__.items())
    elif issubclass(kind, Exception):
        yield from (f"{subject} is caught as {base.__name__}" for base in kind.__mro__[1:-2])
    else:
        yield from _signature_facts(subject, inspect.signature(kind).parameters.values())
    if issubclass(kind, tuple):
        yield f"{subject} is a tuple"
    for key, member in _members(kind).items():
        if _is_function(member):
            parameters = inspect.signature(member).parameters.values()
            yield f"library {name}.{key}: exists"
            yield from _signature_facts(f"library {name}.{key}:", [p for p in parameters if p.name != "self"])
        elif not isinstance(member, kind):
            yield f"{subject} attribute {key}"


def _signature_facts(subject, parameters):
    for position, parameter in enumerate(parameters, 1):
        name = parameter.name
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            yield f"{subject} takes {parameter.kind.description} arguments"
            continue
        if parameter.kind is not Parameter.KEYWORD_ONLY:
            yield f"{subject} argument {position} is {name}"
        if parameter.kind is not Parameter.POSITIONAL_ONLY:
            yield f"{subject} keyword {name}"
        if parameter.default is Parameter.empty:
            yield f"{subject} requires {name}"


def _members(kind):
    """The public fields, properties and methods that a class has of its own, not from a library's base class."""
    own = [base for base in kind.__mro__ if base is kind or _is_ours(base)]
    keys = {key for base in own for key in (*vars(base), *inspect.get_annotations(base))}
    return {key: getattr(kind, key, None) for key in keys if not key.startswith("_") or key == "__len__"}


def _types_reached(values):
    """Our classes in the annotations of these values, in those classes' annotations, and so on."""
    found, waiting = set(), list(values)
    while waiting:
        value = waiting.pop()
        if isinstance(value, list):
            waiting += value
        elif get_origin(value):
            waiting += get_args(value)
        elif isinstance(value, property):
            waiting.append(value.fget)
        elif isinstance(value, cached_property):
            waiting.append(value.func)
        elif _is_function(value):
            waiting += _annotations(value)
        elif inspect.isclass(value) and _is_ours(value) and value not in found:
            found.add(value)
            waiting += [*_annotations(value), *_members(value).values()]
    return found


def _annotations(value):
    for annotation in inspect.get_annotations(value).values():
        text = getattr(annotation, "__forward_arg__", annotation)
        try:
            yield eval(text, vars(sys.modules[value.__module__])) if isinstance(text, str) else annotation
        except NameError:
            continue  # imported for type checkers only, as pandas is


def _is_function(value):
    return callable(value) and inspect.isroutine(value)


def _is_ours(kind):
    return kind.__module__.startswith("windstream.")
