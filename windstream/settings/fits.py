"""The [fits] table of windstream.toml."""

from typing import TYPE_CHECKING, Self

from pydantic import ConfigDict, Field, model_validator

from windstream.model.errors import WindstreamError
from windstream.settings.section import Section

if TYPE_CHECKING:
    from windstream.extremes import FitOptions


class FitSettings(Section):
    """How often the fitter runs. Every other key is a fit option, under any of its spellings."""

    model_config = ConfigDict(extra="allow")

    interval_s: float = Field(default=300, gt=0)

    def options(self) -> "FitOptions":
        from windstream.extremes import FitOptions  # loads NumPy, which light commands do without
        from windstream.model.parameters import fields_of, read_arguments

        written = [(key, value) for key, value in (self.model_extra or {}).items() if value is not None]
        options: FitOptions = read_arguments(list(fields_of(FitOptions, "fit")), written).values["fit"]
        return options

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        try:
            if self.model_extra:
                self.options()
        except WindstreamError as error:
            raise ValueError(str(error)) from None
        return self
