"""What reply models share. A reply is a TypedDict: mypy checks it, and openapi.json is derived from it."""

from typing import Annotated, Any, Generic, TypeVar

from typing_extensions import TypedDict  # pydantic cannot read Python 3.11's own

__all__ = ["TIME_SCHEMA", "Items", "Scalar", "TimeText", "TypedDict", "noted"]

T = TypeVar("T")

TIME_SCHEMA = {"type": "string", "format": "date-time", "pattern": r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$"}


class _SchemaKeywords:
    """Adds to a field's JSON Schema without importing pydantic, which would slow `windstream decode`."""

    def __init__(self, **keywords: str) -> None:
        self._keywords = keywords

    def __get_pydantic_json_schema__(self, core_schema: Any, handler: Any) -> Any:
        return handler(core_schema) | self._keywords


TimeText = Annotated[str, _SchemaKeywords(**TIME_SCHEMA)]  # a time that is already spelt, as in stored JSON
Scalar = float | str | bool | None


def noted(description: str) -> Any:
    """A field's description in openapi.json: `years: Annotated[float, noted("Of valid time.")]`."""
    return _SchemaKeywords(description=description)


class Items(TypedDict, Generic[T]):
    items: list[T]
