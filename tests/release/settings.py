"""Facts about the settings, from their pydantic model."""

from collections.abc import Mapping
from enum import Enum
from types import UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from windstream.settings import Settings


def setting_facts(model=Settings, path=""):
    subject = f"settings [{path}]:"
    yield f"{subject} exists"
    if hasattr(model, "options"):
        yield from (f"{subject} {key}" for key in _option_keys(model))
    for name, field in model.model_fields.items():
        keys = _keys(model, name, field)
        for key in keys:
            yield f"{subject} {key}"
            yield from _value_facts(field.annotation, f"{subject} {key}", f"{path}.{key}".lstrip("."))
        if field.is_required():
            yield f"{subject} requires {' or '.join(keys)}"


def _option_keys(model):
    """The keys of a table that is derived from an Options class. Each is tried on the table itself."""
    from windstream.model.parameters import fields_of  # the first release has no such table

    for parameter in fields_of(type(model().options())):
        for key in parameter.spellings:
            model(**{key: parameter.default})
            yield key


def _keys(model, name, field):
    alias = field.validation_alias
    keys = [key for key in getattr(alias, "choices", [alias]) if isinstance(key, str)]
    config = model.model_config
    if not keys or config.get("populate_by_name") or config.get("validate_by_name"):
        keys.append(name)
    return sorted(set(keys))


def _value_facts(annotation, setting, path):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from (f"{setting} accepts {choice}" for choice in arguments)
    elif origin is Annotated:
        yield from _value_facts(arguments[0], setting, path)
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _value_facts(argument, setting, path)
    elif origin is not None:
        inner = f"{path}.*" if issubclass(origin, Mapping) else f"{path}[]"
        for argument in arguments:
            yield from _value_facts(argument, setting, inner)
    elif isinstance(annotation, type) and issubclass(annotation, Enum):
        yield from (f"{setting} accepts {member.value}" for member in annotation)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        tag = annotation.model_fields.get("type")  # tells one kind of channel from another
        yield from setting_facts(annotation, f"{path} type={tag.default}" if tag else path)
