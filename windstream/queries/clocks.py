"""Which clocks are wrong, for alerts, `status`, `doctor` and the metrics."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from windstream.model.clocks import FEED_DELAY, LOOK_BACK, describe_offset, shared_offset
from windstream.model.replies import TypedDict, noted
from windstream.store import clock_skews
from windstream.store.database import Connection

_SHOWN_FOR = timedelta(days=1)  # after a station's last report
_STATIONS_NAMED = 5


class _StationSkew(TypedDict):
    station: str
    skew_s: Annotated[int, noted("How far its time stamps are ahead of the server's clock.")]


class ClockState(TypedDict):
    server_skew_s: Annotated[
        int | None, noted("How far the server's clock is ahead, if most stations disagree with it alike.")
    ]
    stations: Annotated[list[_StationSkew], noted("Those with a steady skew, the largest first.")]


class Clocks(NamedTuple):
    offsets: Mapping[str, timedelta]  # how far each skewed station's stamps are ahead of our clock
    shared: timedelta | None = None  # the offset that most stations have

    def time_at(self, station: str, now: datetime) -> datetime:
        """What the station's clock shows when ours shows `now`."""
        return now + self.offsets.get(station, timedelta(0))

    def remark(self, station: str) -> str | None:
        """What an alert says about the station's clock."""
        if station not in self.offsets:
            return None
        offset = self.offsets[station]
        remark = f"clock skew: the station's times are steadily {describe_offset(offset)} the server's clock"
        if self.shared is not None:
            return f"{remark}; most stations are off, so the server's clock may be wrong"
        return remark if offset > timedelta(0) else f"{remark}, or its reports are that late"


def load_clocks(connection: Connection, now: datetime, since: datetime | None = None) -> Clocks:
    """The known skews, or those measured since a time. A late public feed counts only if most stations agree."""
    skews = [skew for skew in clock_skews.load(connection).values() if not since or skew.measured_at >= since]
    current = [timedelta(seconds=skew.offset_s) for skew in skews if skew.measured_at >= now - LOOK_BACK]
    on_time = clock_skews.count_on_time(connection, now - FEED_DELAY) if current else 0
    shared = shared_offset(current, len(current) + on_time)
    is_server_fast = shared is not None and shared < timedelta(0)
    counted = (skew for skew in skews if is_server_fast or not skew.may_be_delay)
    return Clocks({skew.station: timedelta(seconds=skew.offset_s) for skew in counted}, shared)


def clock_state(connection: Connection, now: datetime) -> ClockState:
    offsets, shared = load_clocks(connection, now, now - _SHOWN_FOR)
    largest_first = sorted(offsets.items(), key=lambda item: -abs(item[1]))
    return {
        "server_skew_s": None if shared is None else -round(shared.total_seconds()),
        "stations": [{"station": id_, "skew_s": round(skew.total_seconds())} for id_, skew in largest_first],
    }


def describe_clocks(state: ClockState) -> str | None:
    """One line on the wrong clocks, if there are any."""
    stations = state["stations"]
    if state["server_skew_s"] is not None:
        offset = describe_offset(timedelta(seconds=state["server_skew_s"]))
        return f"the server's clock is {offset} most stations' ({len(stations):,} disagree with it)"
    named = [
        f"{each['station']} is {describe_offset(timedelta(seconds=each['skew_s']))} the server"
        for each in stations[:_STATIONS_NAMED]
    ]
    if len(stations) > len(named):
        named.append(f"{len(stations) - len(named):,} more are off")
    return "; ".join(named) or None
