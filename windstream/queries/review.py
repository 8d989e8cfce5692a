"""What waits for an operator."""

from windstream.model.decisions import Subject
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.queries import events, observations
from windstream.store.database import Connection
from windstream.store.listings import Selection

REVIEW_GUST_MS = 20.0  # weaker events seldom move a fit or worry anyone


def queue(connection: Connection, station: str | None, limit: int) -> list[Json]:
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
    return [{"subject": Subject.EVENT} | event for event in strong] + [
        {"subject": Subject.OBSERVATION} | observation for observation in doubtful
    ]
