"""The health of the whole network: which anemometers are failing now, since when, and on what evidence."""

from datetime import UTC, date, datetime, timedelta

from windstream.analysis.record.health import SILENT_AFTER, running_faults
from windstream.analysis.record.replies import Diagnosis, Failure, NetworkHealth
from windstream.quality.health import Fault
from windstream.store import last_winds, stale, stations
from windstream.store.database import Connection
from windstream.store.last_winds import LastWind

_NO_WIND_AFTER = timedelta(days=2)  # longer than a flat battery or a service visit lasts
_WORST_FIRST = ("speeds", "means", "directions")


def network_health(connection: Connection, now: datetime) -> NetworkHealth:
    """The faults that had not ended at each station's last report, by the bad periods that were last stored.

    Stations that still report come first, then the faults that cost most, then the newest.
    """
    running = running_faults(connection, date.min)
    last = last_winds.load(connection)
    found: list[Diagnosis] = [
        {
            "station": period["station"],
            "fault": period["fault"],
            "excludes": period["excludes"],
            "since": period["first_day"],
            "reason": period["reason"],
            "evidence": period["evidence"],
        }
        for period in running
    ]
    stuck = {period["station"] for period in running if period["fault"] is Fault.STUCK_ANEMOMETER}
    found += filter(None, (_no_wind(station, last[station]) for station in last.keys() - stuck))

    reporting = {station for station, times in last.items() if now - times.report <= SILENT_AFTER}
    described = stations.find(connection, {each["station"] for each in found})
    failures: list[Failure] = [
        {
            **each,
            "name": described[each["station"]].name,
            "last_report": last[each["station"]].report,
            "reporting": each["station"] in reporting,
        }
        for each in found
    ]
    return {
        "stations": len(last),
        "reporting": len(reporting),
        "failing": len(described),
        "waiting": len(stale.waiting(connection)),
        "failures": sorted(failures, key=_urgency),
    }


def _no_wind(station: str, last: LastWind) -> Diagnosis | None:
    """This is no bad period, since time with no wind is not valid time in the first place."""
    if last.wind is None or last.report - last.wind < _NO_WIND_AFTER or last.reports_since < 2:
        return None
    return {
        "station": station,
        "fault": "no_wind",
        "excludes": "speeds",
        "since": last.wind.astimezone(UTC).date(),
        "reason": f"none of its last {last.reports_since} reports has a wind that can be used",
        "evidence": {"reports": last.reports_since},
    }


def _urgency(failure: Failure) -> tuple[bool, int, int, str, str]:
    cost, age = _WORST_FIRST.index(failure["excludes"]), -failure["since"].toordinal()
    return not failure["reporting"], cost, age, failure["station"], failure["fault"]
