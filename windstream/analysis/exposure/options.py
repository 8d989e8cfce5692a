"""The options of an era's edit, of land cover, and of the estimates made from a station's own winds."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from windstream.exposure import ANEMOMETERS, Era
from windstream.exposure.gustiness import LEAST_SPEED_MS
from windstream.exposure.landcover.models import DEFAULT_MODEL, MODELS
from windstream.exposure.terrain import HEIGHTS_M, parse_terrain
from windstream.model.options import Integer, Number, Options, Speed, Time, one_of, option, parsed_by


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
    sample_s: Annotated[
        Number, option("Seconds between the logger's samples, or 0 if continuous.", "sample_interval")
    ] = Era.sample_s


class LandCoverOptions(Options):
    model: Annotated[str, one_of(MODELS), option("How the wind follows changes of ground.")] = DEFAULT_MODEL
    height_m: Annotated[
        Number | None,
        option(
            "Of the anemometer, in metres. By default its era's, or else an assumed 10.",
            "height",
            ge=HEIGHTS_M[0],
            le=HEIGHTS_M[1],
        ),
    ] = None
    save: Annotated[bool, option("Store it in the station's eras, for --standardise.")] = False
    start: Annotated[
        Time | None, option("Only for an era from this UTC day. By default, for the whole record.", "from")
    ] = None
    why: Annotated[str | None, option("The reason for the edit. By default the raster's name.")] = None

    def ignored(self) -> dict[str, str]:
        return {} if self.save else {"why": "nothing is stored without --save"}


class RoughnessOptions(Options):
    sectors: Annotated[Integer, option("1, 4, 8, 12, 16 or 36.", ge=1, le=36)] = 16  # Masters
    least_speed_ms: Annotated[
        Speed, option("The weakest mean wind to use, such as 5 (m/s) or 10kt.", "min_speed")
    ] = LEAST_SPEED_MS


class MeanWindOptions(Options):
    monthly: Annotated[bool, option("A row for each month, not each year.")] = False
    standardise: Annotated[bool, option("Correct for height and terrain too.")] = False
    sectors: Annotated[Integer, option("Rows for each of 4, 8, 12, 16 or 36 directions.", ge=1, le=36)] = 1
