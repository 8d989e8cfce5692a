"""Track which time windows of a feed have not been fetched yet."""

from datetime import datetime, timedelta
from typing import NamedTuple

from windstream.model.serialise import Json
from windstream.model.times import format_time, parse_time

HOUR = timedelta(hours=1)


class Window(NamedTuple):
    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{format_time(self.start)} to {format_time(self.end)}"


def hours_of(window: Window) -> list[datetime]:
    """The start of every clock hour that the window touches, newest first."""
    first, last = (time.replace(minute=0, second=0, microsecond=0) for time in window)
    return [last - back * HOUR for back in range((last - first) // HOUR + 1)]


class Coverage:
    """Everything before `settled` is fetched, except `gaps`. After it, late reports may still arrive."""

    def __init__(self, cursor: Json, first: datetime) -> None:
        self._settled = parse_time(cursor["settled"]) if "settled" in cursor else first
        self._polled = parse_time(cursor["polled"]) if "polled" in cursor else first
        self._gaps = [Window(*map(parse_time, gap)) for gap in cursor.get("gaps", ())]

    def cursor(self) -> Json:
        return {
            "settled": format_time(self._settled),
            "polled": format_time(self._polled),
            "gaps": [[format_time(time) for time in gap] for gap in self._gaps],
        }

    def advance(self, window: Window, oldest: datetime) -> list[Window]:
        """Record a poll of the newest reports. Return the gaps before `oldest`, which the server no longer has.

        A pause since the last poll leaves a gap, which starts early enough to include late reports.
        """
        lost = [gap for gap in self._gaps if gap.end <= oldest]
        self._gaps = [gap for gap in self._gaps if gap.end > oldest]
        was_paused = window.end - self._polled > (window.end - window.start) / 4
        if was_paused and self._settled < window.start:
            self._gaps.append(Window(max(self._settled, oldest), window.start))
            lost += [Window(self._settled, oldest)] if self._settled < oldest else []
        self._settled, self._polled = window
        return lost

    def next_gap(self, step: timedelta) -> Window | None:
        """The newest missing stretch, since the verdicts of new gusts need it first."""
        if not self._gaps:
            return None
        start, end = self._gaps[-1]
        return Window(max(start, end - step), end)

    def fill(self, window: Window) -> None:
        """Note that the window from `next_gap` is fetched."""
        gap = self._gaps.pop()
        if gap.start < window.start:
            self._gaps.append(Window(gap.start, window.start))

    def postpone(self, window: Window) -> None:
        """Move the window from `next_gap` to the back of the queue, so that it cannot block the others."""
        self.fill(window)
        self._gaps.insert(0, window)
