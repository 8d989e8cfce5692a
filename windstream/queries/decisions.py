"""What operators have decided."""

from dataclasses import asdict
from datetime import datetime
from typing import cast

from windstream.model.decisions import Action, Subject
from windstream.model.events import Verdict
from windstream.model.replies import TypedDict
from windstream.store import decisions
from windstream.store.database import Connection


class DecisionJson(TypedDict):
    station: str
    time: datetime
    subject: Subject
    action: Action
    who: str
    why: str
    decided_at: datetime
    wind: dict[str, float | None]
    verdict: Verdict | None


def history(
    connection: Connection, station: str | None = None, time: datetime | None = None, limit: int | None = None
) -> list[DecisionJson]:
    return [cast(DecisionJson, asdict(row)) for row in decisions.history(connection, station, time, limit)]
