"""What waits for an operator."""

from datetime import datetime
from typing import Annotated, Final, Literal

from windstream.model.decisions import Subject
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.options import Number, Options, Speed, option
from windstream.queries import events, observations
from windstream.store.database import Connection
from windstream.store.listings import Selection

REVIEW_GUST_MS = 20.0  # weaker events seldom move a fit or worry anyone
_WIND: Final = ("direction_deg", "speed_ms", "gust_ms")


class Correction(Options):
    direction_deg: Annotated[Number | None, option("In degrees.", "direction")] = None
    speed_ms: Annotated[Speed | None, option("The mean wind: 2.1, or 4kt.", "speed")] = None
    gust_ms: Annotated[Speed | None, option("The gust.", "gust")] = None
    peak_ms: Annotated[Speed | None, option("The peak wind since the report before.", "peak")] = None
    no_gust: Annotated[bool, option("There was no gust or peak.")] = False

    def ignored(self) -> dict[str, str]:
        return {} if None in (self.gust_ms, self.peak_ms) else {"no_gust": "a gust and a peak are given"}

    def wind(self) -> dict[str, float | None]:
        """The values to replace, as the `wind` of a decision."""
        given = {name: value for name in (*_WIND, "peak_ms") if (value := getattr(self, name)) is not None}
        return {"gust_ms": None, "peak_ms": None} | given if self.no_gust else given


class EventInDoubt(events.EventJson):
    subject: Literal[Subject.EVENT]


class ObservationInDoubt(observations.ObservationJson):
    subject: Literal[Subject.OBSERVATION]


QueueItem = EventInDoubt | ObservationInDoubt


def queue(connection: Connection, station: str | None, limit: int) -> list[QueueItem]:
    """Up to `limit` strong events in doubt, the strongest first; then as many doubtful reports, the newest first."""
    selection = Selection(station, limit=limit, newest_first=True)
    in_doubt = (Verdict.SUSPECT, Verdict.UNDETERMINED)
    strong = events.page(
        connection,
        selection,
        min_gust_ms=REVIEW_GUST_MS,
        verdicts=in_doubt,
        undecided=True,
        strongest_first=True,
    )
    doubtful = observations.page(connection, selection, in_doubt=True)
    items: list[QueueItem] = [{"subject": Subject.EVENT, **event} for event in strong]
    return items + [{"subject": Subject.OBSERVATION, **observation} for observation in doubtful]


def candidate_wind(
    connection: Connection, station: str, time: datetime, number: int
) -> dict[str, float | None]:
    """One reading of a doubtful report, counted from 1, as the `wind` of a decision."""
    candidates = observations.one(connection, station, time)["candidates"]
    if number > len(candidates):
        raise WindstreamError(f"there is no candidate {number}: that report has {len(candidates)}")
    return {name: candidates[number - 1][name] for name in _WIND}
