"""The check of the stations' clocks against ours."""

from datetime import datetime

from windstream.queries.clocks import clock_state, describe_clocks
from windstream.runtime.doctor.diagnosis import Diagnosis, ok, warning
from windstream.store.database import Connection


def check_clocks(connection: Connection, now: datetime) -> Diagnosis:
    state = clock_state(connection, now)
    skew = describe_clocks(state)
    if skew is None:
        return ok("clocks", "no station's time stamps are steadily off")
    remedy = "set the logger's clock, or give its zone with `windstream stations set ID --time-zone ZONE`"
    if state["server_skew_s"] is not None:
        remedy = f"run NTP on the server; if its time is right, for each station {remedy}"
    return warning("clocks", skew, remedy)
