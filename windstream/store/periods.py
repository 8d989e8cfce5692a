"""Bad periods as the fitter last found them, and operators' overrides, which are only ever added."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from windstream.model.reports import storable
from windstream.model.serialise import to_json
from windstream.quality.health import Fault, Override, OverrideAction, Period
from windstream.store.database import Connection

_COLUMNS = "station, fault, first_day, last_day, running, reason, evidence"


def load(connection: Connection, stations: Collection[str]) -> dict[str, list[Period]]:
    """The periods of those of the stations that have any."""
    return _select(connection, "station = ANY(%b)", list(stations))


def replace(connection: Connection, found: Mapping[str, Sequence[Period]]) -> list[str]:
    """Replace the stations' periods, and return the stations whose periods changed."""
    stored = load(connection, found)
    changed = [station for station, periods in found.items() if stored.get(station, []) != list(periods)]
    if changed:
        connection.execute("DELETE FROM periods WHERE station = ANY(%b)", [changed])
        connection.cursor().executemany(
            f"INSERT INTO periods ({_COLUMNS}) VALUES (%s, %s, %s, %s, %s, %s, %s)",
            [
                (station, period.fault.value, *period[1:-1], to_json(period.evidence))
                for station in changed
                for period in found[station]
            ],
        )
    return changed


def running(connection: Connection, since: date) -> dict[str, list[Period]]:
    """The periods that have not ended, at stations that have reported since that day."""
    condition = """running AND EXISTS (
                       SELECT FROM extents WHERE extents.station = periods.station AND last_time >= %s)"""
    return _select(connection, condition, since)


def add_override(connection: Connection, override: Override) -> None:
    connection.execute(
        """INSERT INTO overrides (station, action, first_day, last_day, who, why, decided_at)
           VALUES (%s, %s, %s, %s, %s, %s, %s) ON CONFLICT DO NOTHING""",
        [
            override.station,
            override.action.value,
            override.first_day,
            override.last_day,
            storable(override.who),
            storable(override.why),
            override.decided_at,
        ],
    )


def overrides(connection: Connection, stations: Collection[str]) -> dict[str, list[Override]]:
    """Each station's overrides, with those of its aliases, oldest first."""
    found: dict[str, list[Override]] = {station: [] for station in stations}
    rows = connection.execute(
        """SELECT main_id(station), action, first_day, last_day, who, why, decided_at FROM overrides
           WHERE main_id(station) = ANY(%b) ORDER BY decided_at""",
        [list(stations)],
    )
    for station, action, *rest in rows:
        found[station].append(Override(station, OverrideAction(action), *rest))
    return found


def _select(connection: Connection, condition: str, parameter: Any) -> dict[str, list[Period]]:
    found: dict[str, list[Period]] = {}
    query = f'SELECT {_COLUMNS} FROM periods WHERE {condition} ORDER BY station, first_day, fault COLLATE "C"'
    for station, fault, *rest in connection.execute(query, [parameter]):
        found.setdefault(station, []).append(Period(Fault(fault), *rest))
    return found
