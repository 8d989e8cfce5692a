"""Play recorded reports through the live pipeline, one at a time, and print the messages as JSON.

`storm_pages` runs this file under today's code and under the first release's, whose modules had other names.
"""

import json
import pickle
from datetime import timedelta
from pathlib import Path

from windstream.model.reports import RawReport
from windstream.settings import load_settings
from windstream.store import archive
from windstream.store.opening import open_database

try:
    from windstream.alerts.monitors import Monitors
    from windstream.pipeline.batch import Pipeline

    check = Monitors.check
except ImportError:
    from windstream.alerts.watches import Watches as Monitors
    from windstream.runtime.pipeline import Pipeline

    check = Monitors.look

DELAY = timedelta(minutes=1)  # from a report's time to its arrival
TICK = timedelta(minutes=30)  # of the monitors, between reports


class Player:
    def __init__(self, database, settings):
        self.database, self.settings, self.now = database, settings, None
        self.pipeline = Pipeline(database, settings, lambda: self.now)

    def play(self, first, last, end, reports):
        """The messages from a storm's first gust until its last has passed and no gust alert is open."""
        self.now = first
        monitors = Monitors(self.database, self.settings, first)
        self._receive([report for report in reports if report.time < first], live=False)
        waiting = [report for report in reports if report.time >= first]
        while self.now <= last or (self.now < end and self._query("SELECT FROM alerts WHERE firing")):
            if waiting and waiting[0].fetched_at <= self.now + TICK:
                self.now = waiting[0].fetched_at
                self._receive([waiting.pop(0)], live=True)
            else:
                self.now += TICK
            check(monitors, self.now)
        sent = self._query(
            "WITH sent AS (DELETE FROM outbox RETURNING *) SELECT message FROM sent ORDER BY id"
        )
        return [message for (message,) in sent]

    def _receive(self, reports, *, live):
        self.database.run(archive.append, reports, live=live)
        self.pipeline.drain(live=live)

    def _query(self, query):
        with self.database.transaction() as connection:
            return connection.execute(query).fetchall()


def main(path):
    settings, played = load_settings(), []
    with open_database(settings, for_reports=True) as database:
        player = Player(database, settings)
        for first, last, end, rows in pickle.loads(Path(path).read_bytes()):
            reports = [RawReport(*row)._replace(fetched_at=row[1] + DELAY) for row in rows]
            played.append(player.play(first, last, end, reports))
    print(json.dumps(played))
