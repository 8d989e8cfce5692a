"""What waits for an operator."""

from datetime import datetime
from itertools import chain, zip_longest
from typing import Annotated, Final, Literal

from windstream.model.decisions import Subject
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.options import Number, Options, Speed, option
from windstream.model.replies import noted
from windstream.queries import believed_gusts, events, observations
from windstream.store import events as stored_events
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


ListedAs = Literal["in_doubt", "left_out", "above_record"]


class EventInDoubt(events.EventJson):
    subject: Literal[Subject.EVENT]
    listed_as: ListedAs
    question: Annotated[str, noted("Why it is listed, in words.")]


class ObservationInDoubt(observations.ObservationJson):
    subject: Literal[Subject.OBSERVATION]


QueueItem = EventInDoubt | ObservationInDoubt


def queue(connection: Connection, station: str | None, limit: int) -> list[QueueItem]:
    """Up to `limit` strong events, the strongest first; then as many doubtful reports, the newest first."""
    selection = Selection(station, limit=limit, newest_first=True)
    doubtful = observations.page(connection, selection, in_doubt=True)
    items: list[QueueItem] = [*_strong_events(connection, selection)]
    return items + [{"subject": Subject.OBSERVATION, **observation} for observation in doubtful]


def _strong_events(connection: Connection, selection: Selection) -> list[EventInDoubt]:
    """The three kinds take turns to fill the limit, so that many wild suspects cannot hide one lost storm."""
    in_doubt = events.page(
        connection,
        selection,
        min_gust_ms=REVIEW_GUST_MS,
        verdicts=(Verdict.SUSPECT, Verdict.UNDETERMINED),
        undecided=True,
        strongest_first=True,
    )
    believed = believed_gusts.find(connection, selection.station, REVIEW_GUST_MS)
    above = _listed(connection, believed.above_record[: selection.limit], "above_record")
    left_out = _listed(connection, believed.left_out[: selection.limit], "left_out")
    listed = {_key(item) for item in above + left_out}
    others = [
        _item(each, "in_doubt", "; ".join(each["reasons"])) for each in in_doubt if _key(each) not in listed
    ]
    in_turn = [item for item in chain(*zip_longest(others, above, left_out)) if item]
    return sorted(in_turn[: selection.limit], key=lambda item: -item["gust_ms"])


def _listed(
    connection: Connection, findings: list[believed_gusts.Finding], listed_as: ListedAs
) -> list[EventInDoubt]:
    notes = {(event.station, event.report_time): note for event, note in findings}
    found = {_key(each): each for each in events.described(connection, stored_events.find(connection, notes))}
    return [_item(found[key], listed_as, note) for key, note in notes.items() if key in found]


def _item(event: events.EventJson, listed_as: ListedAs, question: str) -> EventInDoubt:
    return {"subject": Subject.EVENT, **event, "listed_as": listed_as, "question": question}


def _key(event: events.EventJson) -> stored_events.EventKey:
    return event["station"], event["report_time"]


def candidate_wind(
    connection: Connection, station: str, time: datetime, number: int
) -> dict[str, float | None]:
    """One reading of a doubtful report, counted from 1, as the `wind` of a decision."""
    candidates = observations.one(connection, station, time)["candidates"]
    if number > len(candidates):
        raise WindstreamError(f"there is no candidate {number}: that report has {len(candidates)}")
    return {name: candidates[number - 1][name] for name in _WIND}
