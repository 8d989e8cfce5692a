"""The options of an era's edit, and of the estimates made from a station's own winds."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from windstream.exposure import ANEMOMETERS, Era
from windstream.exposure.gustiness import LEAST_SPEED_MS
from windstream.exposure.terrain import parse_terrain
from windstream.model.options import Integer, Number, Options, Speed, option, parsed_by


class EraOptions(Options):
    """The fields of Era that a user sets. Each default is what an era has until the field is set."""

    height_m: Annotated[Number | None, option("Of the anemometer above the ground, in metres.", "height")] = (
        None
    )
    terrain: Annotated[
        Sequence[Number],
        Field(max_length=36),
        parsed_by(parse_terrain),
        option("One category, or 4, 8, 12, 16 or 36 clockwise from north, such as II,II.5,IV,III."),
    ] = ()
    anemometer: Annotated[str | None, option(f"Its model. Known ones: {', '.join(ANEMOMETERS)}.")] = None
    distance_constant_m: Annotated[
        Number | None, option("Of another model, in metres.", "distance_constant")
    ] = None
    gust_s: Annotated[Number, option("The logger's gust average in seconds.", "gust_duration")] = Era.gust_s
    recorder_s: Annotated[Number, option("A chart recorder's response time in seconds.", "recorder")] = (
        Era.recorder_s
    )


class RoughnessOptions(Options):
    sectors: Annotated[Integer, option("1, 4, 8, 12, 16 or 36.", ge=1, le=36)] = 16  # Masters
    least_speed_ms: Annotated[
        Speed, option("The weakest mean wind to use, such as 5 (m/s) or 10kt.", "min_speed")
    ] = LEAST_SPEED_MS


class MeanWindOptions(Options):
    monthly: Annotated[bool, option("A row for each month, not each year.")] = False
    standardise: Annotated[bool, option("Correct for height and terrain too.")] = False
