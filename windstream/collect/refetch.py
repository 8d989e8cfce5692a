"""When to read an hour of INMET's data again. Rows appear empty, are filled later, and may lose a gust."""

from datetime import datetime, timedelta

from windstream.collect.coverage import Window, hours_of
from windstream.model.serialise import Json
from windstream.model.times import format_time, parse_time

# Vallis (2019, 4.2.1) saw a gust removed two weeks after its publication.
REREAD_AGES = (
    *(timedelta(hours=hours) for hours in (3, 6, 12)),
    *(timedelta(days=days) for days in (1, 2, 4, 7, 14, 21, 30)),
)
REACH = REREAD_AGES[-1] + timedelta(days=1)


class RefetchSchedule:
    """An hour is fetched again as it reaches each of REREAD_AGES. After a pause, one fetch covers all that passed."""

    def __init__(self, cursor: Json, first: datetime) -> None:
        self._first = parse_time(cursor["first"]) if "first" in cursor else first
        self._read_at = {parse_time(hour): parse_time(at) for hour, at in cursor.get("read_at", {}).items()}

    def cursor(self) -> Json:
        read_at = {format_time(hour): format_time(at) for hour, at in self._read_at.items()}
        return {"first": format_time(self._first), "read_at": read_at}

    def note_read(self, hour: datetime, now: datetime) -> None:
        self._read_at[hour] = now

    def forget_old(self, now: datetime) -> Window | None:
        """Drop the hours that are out of reach. Returns the stretch of them that was never read, if any."""
        oldest = now - REACH
        last_read = max(self._read_at, default=self._first)
        self._read_at = {hour: at for hour, at in self._read_at.items() if hour >= oldest}
        self._first = max(self._first, oldest)
        return Window(last_read, oldest) if last_read < oldest else None

    def due(self, now: datetime) -> list[datetime]:
        """The hours never read, then those that have passed an age since their last reading; newest first."""
        hours = [hour for hour in hours_of(Window(self._first, now)) if self._first <= hour < now]
        return [hour for hour in hours if hour not in self._read_at] + [
            hour
            for hour in hours
            if hour in self._read_at and any(self._read_at[hour] < hour + age <= now for age in REREAD_AGES)
        ]
