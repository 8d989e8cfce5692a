"""What waits for an operator, and the reports that could not be read."""

from typing import Annotated

from windstream.model.options import OnlyStation, limit
from windstream.model.replies import Items
from windstream.queries import review
from windstream.store import unreadable
from windstream.web.routing import API, Call, Route

_Limit = Annotated[int, limit(1000)]


def list_review(call: Call, station: OnlyStation = None, limit: _Limit = 100) -> Items[review.QueueItem]:
    """The head of the review queue.

    Up to `limit` strong events that are in doubt, left out of the fits or far above the record, the strongest
    first; then as many doubtful reports, the newest first.
    """
    return {"items": call.database.run(review.queue, station, limit)}


def list_unreadable(
    call: Call, station: OnlyStation = None, limit: _Limit = 100
) -> Items[unreadable.UnreadableJson]:
    """The latest archived reports that gave no observation, and why."""
    return {"items": call.database.run(unreadable.latest, station, limit)}


ROUTES = (Route(f"{API}/review", list_review), Route(f"{API}/unreadable", list_unreadable))
