"""The options of the watch, for the command line and the API."""

from typing import Annotated

from windstream.model.options import COMMAS, Speed, StationId, TimeRange, option

Threshold = Annotated[Speed, option("The gust to watch for: in m/s, or such as `55km/h`.", gt=0, le=100)]


class Sample(TimeRange):
    """The part of the archive to train or score on."""

    stations: Annotated[tuple[StationId, ...], option("Only these stations. By default, all."), COMMAS] = ()
    without: Annotated[
        tuple[StationId, ...], option("Leave these stations out, as neighbours too."), COMMAS
    ] = ()
