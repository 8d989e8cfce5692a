"""What operators have decided."""

from dataclasses import asdict
from datetime import datetime

from windstream.model.serialise import Json
from windstream.store import decisions
from windstream.store.database import Connection


def history(
    connection: Connection, station: str | None = None, time: datetime | None = None, limit: int | None = None
) -> list[Json]:
    return [asdict(decision) for decision in decisions.history(connection, station, time, limit)]
