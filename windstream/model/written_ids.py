"""Station ids as users write them. The command line and the API replace aliases among them before any work starts."""

from collections.abc import Callable, Collection, Iterator, Mapping
from copy import copy
from dataclasses import is_dataclass
from typing import Any, TypeVar, cast

T = TypeVar("T")


class WrittenId(str):
    """An id from a command line or a request, which may be an alias."""

    __slots__ = ()


def has_written_ids(arguments: object) -> bool:
    return any(_written_ids(arguments))


def with_main_ids(arguments: T, look_up: Callable[[Collection[str]], Mapping[str, str]]) -> T:
    """The arguments, with each alias replaced by its station's id. `look_up` is called only if there are ids."""
    written = set(map(str, _written_ids(arguments)))
    return cast(T, _replaced(arguments, look_up(written))) if written else arguments


def _members(value: Any) -> Mapping[Any, Any]:
    if isinstance(value, dict):
        return value
    if type(value) in (tuple, list):
        return dict(enumerate(value))
    # A pydantic model is known by its attribute, as light commands do not load pydantic.
    is_record = hasattr(type(value), "__pydantic_fields__") or is_dataclass(type(value))
    return getattr(value, "__dict__", {}) if is_record else {}


def _written_ids(value: object) -> Iterator[WrittenId]:
    if isinstance(value, WrittenId):
        yield value
    for member in _members(value).values():
        yield from _written_ids(member)


def _replaced(value: Any, stations: Mapping[str, str]) -> Any:
    if isinstance(value, WrittenId):
        return stations.get(value, str(value))
    if not has_written_ids(value):
        return value
    members = {key: _replaced(member, stations) for key, member in _members(value).items()}
    if isinstance(value, dict):
        return members
    if isinstance(value, tuple | list):
        are_ids = all(isinstance(member, WrittenId) for member in value)  # two ids may now be one station
        return type(value)(dict.fromkeys(members.values()) if are_ids else members.values())
    record = copy(value)  # validating it again would mark the ids again
    vars(record).update(members)
    return record
