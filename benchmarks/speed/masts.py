"""A simulated network of one-minute stations, with two days already stored."""

import json
import time

import numpy as np

from benchmarks.speed.versions import Batch, Version
from windstream.demo.sites import many_sites
from windstream.demo.weather import simulate
from windstream.model.times import format_time, from_seconds

STORED_MINUTES = 2880
_SIMULATED = 20  # the others repeat their weather, which lets the database copy their history
_COPIED = ("reports", "observations", "events", "extents")


class Masts:
    """Minute 0 is the first that is not stored. It lies `ago` minutes back."""

    def __init__(self, count: int, live_minutes: int, ago: int) -> None:
        self.stations = many_sites(count, "aerodrome")
        self._times_s = (int(time.time()) // 60 - ago + np.arange(-STORED_MINUTES, live_minutes)) * 60
        self._weather = [simulate(station, self._times_s) for station in self.stations[:_SIMULATED]]

    def report(self, number: int, minute: int, added_ms: float = 0) -> dict[str, object]:
        row, weather = STORED_MINUTES + minute, self._weather[number % _SIMULATED]
        names = ("direction_deg", "speed_ms", "gust_ms", "temperature_c")
        values = {name: round(float(getattr(weather, name)[row]), 1) for name in names}
        values |= {name: round(values[name] + added_ms, 1) for name in ("speed_ms", "gust_ms")}
        values["pressure_hpa"] = round(float(weather.sea_level_hpa[row]), 1)
        return {
            "station": self.stations[number].id,
            "time": format_time(from_seconds(self._times_s[row])),
            **values,
        }

    def batches(self, numbers: range, minutes: range, added_ms: float = 0) -> list[Batch]:
        """A batch for each minute, with a report from each of these stations."""
        return [
            (
                from_seconds(self._times_s[STORED_MINUTES + minute]),
                [json.dumps(self.report(number, minute, added_ms)) for number in numbers],
            )
            for minute in minutes
        ]

    def store_two_days(self, version: Version) -> None:
        version.load(self.batches(range(_SIMULATED), range(-STORED_MINUTES, 0)), self.stations)
        ids = [station.id for station in self.stations]
        originals = [ids[number % _SIMULATED] for number in range(_SIMULATED, len(ids))]
        for table in _COPIED:
            described = version.connection.execute(f"SELECT * FROM {table} LIMIT 0").description
            columns = ", ".join(column.name for column in described if column.name != "station")
            version.connection.execute(
                f"""INSERT INTO {table} (station, {columns})
                    SELECT copy, found.* FROM unnest(%s::text[], %s::text[]) AS pair (copy, original), LATERAL (
                        SELECT {columns} FROM {table} WHERE station = original OFFSET 0) AS found""",
                [ids[_SIMULATED:], originals],
            )
        version.connection.execute("VACUUM ANALYZE")  # as autovacuum would have, over two days
