"""The options of the alert commands and routes."""

from typing import Annotated, get_args

from windstream.alerts.replies import State
from windstream.model.alerts import AlertKind
from windstream.model.options import Options, StationId, Text, limit, one_of, option

Limit = Annotated[int, limit(1000)]
Ended = Annotated[bool, option("Also the silences that are over.")]


class AlertFilter(Options):
    state: Annotated[str | None, one_of(get_args(State)), option("Only alerts in this state.")] = None
    station: Annotated[StationId | None, option("Only this station.")] = None
    site: Annotated[Text | None, option("Only this site.")] = None
    kind: Annotated[str | None, one_of(kind.value for kind in AlertKind), option("Only this kind.")] = None
