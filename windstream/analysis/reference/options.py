"""The options of `windstream reference`."""

from typing import Annotated

from windstream.model.errors import OptionError
from windstream.model.options import WHOLE_AS_INT, Number, Options, Text, one_of, option
from windstream.model.time_zones import find_time_zone
from windstream.model.units import MS_PER_NAMED_UNIT


class TableOptions(Options):
    unit: Annotated[
        Annotated[str, one_of(MS_PER_NAMED_UNIT)] | None, option("The unit of speeds whose file states none.")
    ] = None
    time_zone: Annotated[
        Text | None, option("The zone of times whose file states no offset, as America/Sao_Paulo or UTC-3.")
    ] = None

    def __post_init__(self) -> None:
        if self.time_zone is not None and find_time_zone(self.time_zone) is None:
            raise OptionError("time_zone", f"{self.time_zone!r} is unknown: write America/Sao_Paulo or UTC-3")


class BackgroundOptions(Options):
    return_period: Annotated[
        Number, option("In years. The map must have the same.", ge=2, le=10_000), WHOLE_AS_INT
    ] = 50
