"""The JSON that writes send. One model both checks a body and describes it in openapi.json."""

from datetime import datetime
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, create_model

from windstream.model import options
from windstream.model.errors import OptionError
from windstream.model.parameters import fields_of
from windstream.model.reports import storable

Model = TypeVar("Model", bound="Body")

YEARS = range(1800, 2300)  # wide enough for any record, and safe to add days to


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("cannot be blank")
    return storable(text.strip())


def _within_years(time: datetime) -> datetime:
    if time.year not in YEARS:
        raise ValueError(f"write a time from {YEARS[0]} to {YEARS[-1]}")
    return time


Time = Annotated[options.Time, AfterValidator(_within_years)]
Name = Annotated[str, Field(max_length=100), AfterValidator(_not_blank)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class Signed(Body):
    who: Name
    why: Annotated[str, Field(max_length=2000), AfterValidator(_not_blank)]


def body_of(group: type[options.Options]) -> Any:
    """A base class for a body that takes these options, under their fields' names."""
    fields: dict[str, Any] = {
        each.field: (each.declared.annotation, each.declared) for each in fields_of(group)
    }
    return create_model(group.__name__, __base__=Body, **fields)


def read_body(model: type[Model], body: bytes) -> Model:
    try:
        return model.model_validate_json(body)
    except ValidationError as error:
        problem = error.errors()[0]
        name = ".".join(str(part) for part in problem["loc"]) or "body"
        raise OptionError(name, problem["msg"].removeprefix("Value error, ")) from None
