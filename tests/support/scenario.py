"""Seeded weather for a fault run: weeks of hourly METAR, and downbursts that break while the run goes on."""

import random
from collections import Counter
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import islice, product
from string import ascii_uppercase

from tests.support.feed_server import Reply
from tests.support.reports import DOWNBURST, SPIKE, hours
from windstream.model.times import parse_time

ROUTE = "/api/data/metar"

_MOST_ROWS = 400  # in a reply of the real feed


class Scenario:
    """A feed like aviationweather.gov that holds it all, and a few reports that users send to the API."""

    def __init__(self, seed, stations, days, storms, outages=0):
        chance = random.Random(seed)
        now = datetime.now(UTC).replace(second=0, microsecond=0)
        ids = [
            "X" + "".join(letters)
            for letters in islice(product(ascii_uppercase, repeat=3), stations + storms + outages)
        ]
        self.stations, senders, brief = (
            ids[:stations],
            ids[stations : stations + storms],
            ids[stations + storms :],
        )
        self.hours = 24 * days
        self._rows = {
            station: [
                _row(station, now - hours(age), _groups(chance, age)) for age in range(1, self.hours + 1)
            ]
            for station in self.stations
        }
        self.storm_stations = chance.sample(self.stations, storms)
        self._coming = [_row(station, now - hours(0.25), DOWNBURST) for station in self.storm_stations]
        self.posts = [_row(station, now - hours(0.25), DOWNBURST)["rawOb"] for station in senders]
        # These stations' reports are on the feed only during one outage each.
        self._brief = {
            station: [
                _row(station, now - hours(0.75), _groups(chance, 0)),
                _row(station, now - hours(0.25), DOWNBURST),
            ]
            for station in brief
        }
        self.brief_stations = brief
        self._rows |= {station: [] for station in brief}
        self.polls = Counter()  # of the newest reports, by station
        self.alerted = {*self.storm_stations, *senders, *brief}
        self.reports = stations * self.hours + 2 * storms + 2 * outages

    def break_storm(self):
        """Put the next downburst on the feed. False once none is left."""
        if not self._coming:
            return False
        row = self._coming.pop()
        self._rows[row["icaoId"]].append(row)
        return True

    @contextmanager
    def offering_briefly(self, station):
        """Put one of `brief_stations` on the feed, which forgets its reports when the block ends."""
        self._rows[station] = self._brief[station]
        yield
        self._rows[station] = []

    def recall_forgotten(self):
        self._rows |= self._brief

    def feed_settings(self, url, request_gap_s):
        table = {
            "url": url,
            "stations": ",".join(self._rows),
            "interval_s": 2,
            "request_gap_s": request_gap_s,
        }
        table["first_start_hours"] = self.hours + 12
        return {"feeds__only": ["awc"]} | {f"feeds__awc__{name}": value for name, value in table.items()}

    def answer(self, request):
        end = parse_time(request.query["date"]) if "date" in request.query else datetime.now(UTC)
        first_s, last_s = (end - timedelta(hours=float(request.query["hours"]))).timestamp(), end.timestamp()
        ids = request.query["ids"].split(",")
        if "date" not in request.query:
            self.polls.update(ids)
        asked = (row for station in ids for row in self._rows[station])
        return [row for row in asked if first_s <= row["obsTime"] <= last_s][:_MOST_ROWS] or Reply(status=204)


def _row(station, time, groups):
    return {
        "icaoId": station,
        "obsTime": int(time.timestamp()),
        "rawOb": f"METAR {station} {time:%d%H%M}Z {groups}",
    }


def _groups(chance, age_hours):
    """A breeze, now and then with a gust. Those lie over a day back, where verdicts no longer wait on the clock."""
    if age_hours > 24 and chance.random() < 0.01:
        return chance.choice([DOWNBURST, SPIKE, "18022G36KT 9999 BKN020 21/17 Q1008"])
    wind = f"{10 * chance.randint(1, 36):03}{chance.randint(2, 9):02}KT"
    return f"{wind} 9999 FEW030 {chance.randint(24, 27)}/18 Q{chance.randint(1011, 1013)}"
