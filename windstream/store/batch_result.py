"""What one batch of the pipeline did, for the alert rules to look at inside the same transaction."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.store.spans import Span


class BatchResult(NamedTuple):
    """The spans to evaluate, changed or not: an import may have derived a live report's results first."""

    live: bool  # from a feed; history may update an alert that exists, but never opens one
    received_at: datetime  # when the batch's oldest report was fetched
    reports: Sequence[Span]  # where reports arrived
    events: Sequence[Span]  # where events were judged, neighbours' too; an event that was here may be gone
    revised: Sequence[tuple[str, datetime]]  # observations among `reports` that are revised or withdrawn
