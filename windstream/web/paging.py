"""Lists come a page at a time. A cursor holds the last row's key, so a late page is as quick as the first."""

import base64
from collections.abc import Callable
from datetime import datetime
from typing import Annotated, Any, Generic, TypeVar

from pydantic import Field, TypeAdapter, WithJsonSchema

from windstream.model.errors import WindstreamError
from windstream.model.options import StationId, option, parsed_by
from windstream.model.replies import TypedDict, noted
from windstream.model.serialise import Row
from windstream.web import bodies

T = TypeVar("T")


class Page(TypedDict, Generic[T]):
    items: list[T]
    next: Annotated[str | None, noted("The `cursor` of the next page, if any.")]


def page_of(rows: list[T], limit: int, key: Callable[[T], object]) -> Page[T]:
    """Fetch one row more than the limit: it shows whether another page follows."""
    if len(rows) <= limit:
        return {"items": rows, "next": None}
    last = base64.urlsafe_b64encode(str(key(rows[limit - 1])).encode()).decode().rstrip("=")
    return {"items": rows[:limit], "next": last}


def time_key(field: str) -> Callable[[Row], str]:
    """The key that a TimeCursor reads, for rows in the order of this field."""
    return lambda row: f"{row[field].isoformat()} {row['station']}"


def cursor_of(key_type: Any) -> Any:
    """Declare the cursor of a list with keys of this type: `Annotated[int | None, cursor_of(int)]`."""

    def read(given: str) -> object:
        try:
            key = base64.b64decode(given + "=" * (-len(given) % 4), b"-_", validate=True).decode()
            return keys.validate_python(key)
        except (ValueError, WindstreamError):
            raise WindstreamError("give the `next` of the page before, as it is") from None

    keys = TypeAdapter(key_type)
    field = option("The `next` of the page before.", "cursor")
    field.metadata += [parsed_by(read), WithJsonSchema({"type": "string"})]
    return field


_TimeKey = Annotated[tuple[bodies.Time, StationId], parsed_by(lambda key: key.split(" ", 1))]
TimeCursor = Annotated[tuple[datetime, str] | None, cursor_of(_TimeKey)]
StationCursor = Annotated[str | None, cursor_of(StationId)]
NumberCursor = Annotated[int | None, cursor_of(Annotated[int, Field(ge=0, lt=2**63)])]
