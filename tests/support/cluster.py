"""The five services as real processes, on one database and one broker."""

import signal
from contextlib import closing

from tests.support.database import tables
from tests.support.service import Windstream, eventually
from windstream.store import pending, pending_verdicts, stale
from windstream.store.database import Database

_FITTED_TABLES = {
    "days": "SELECT * FROM days ORDER BY station, month",
    "periods": "SELECT to_jsonb(periods) FROM periods ORDER BY station, fault, first_day",
    "fits": "SELECT station, digest, options, fits FROM fits ORDER BY station",
    "stations": "SELECT * FROM stations ORDER BY id",
}


def all_tables(database):
    """The archive and all that the pipeline and the fitter derive from it."""
    with database.transaction() as connection:
        fitted = {name: connection.execute(query).fetchall() for name, query in _FITTED_TABLES.items()}
    return tables(database) | fitted


def is_idle(database):
    """Whether the pipeline and the fitter have nothing left to do."""
    backlog = database.run(pending.backlog)  # an alias that a feed reveals queues history too
    verdicts_wait = any(database.run(pending_verdicts.any_waiting, live=live) for live in (True, False))
    return not (backlog["live"] or backlog["history"] or verdicts_wait or database.run(stale.waiting))


class Cluster:
    """Use as `with Cluster(folder, database_url, kafka) as cluster`. Settings are as a Windstream takes them."""

    def __init__(self, folder, database_url, kafka, **settings):
        self.kafka = kafka
        self.database = Database(database_url)
        self.members = {}
        self._folder = folder
        self._settings = {"database_url": database_url, "fits__interval_s": 1, **kafka.keywords, **settings}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with closing(self.database):
            for member in self.members.values():
                member.process.kill()
                member.process.wait()

    def __getitem__(self, name):
        return self.members[name]

    def start(self, *names, ready=True):
        """Start services, or start them again. A second of a kind is named like `processor-2`."""
        for name in names:
            member = self.members.setdefault(name, Windstream(self._folder / name, **self._settings))
            member.start("serve", name.partition("-")[0], ready=False)
        for name in names if ready else ():
            eventually(self[name].is_ready, 120, f"the {name} to be ready")
        return self

    def kill(self, name):
        self[name].stop(signal.SIGKILL)

    def count(self, table):
        return self.database.run(
            lambda connection: connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
        )

    def settle(self, timeout_s=180):
        """Wait until every message is acknowledged, processed and fitted."""
        eventually(lambda: self.kafka.lag() == 0, timeout_s, "the stream to be consumed")
        eventually(lambda: is_idle(self.database), timeout_s, "the queues to empty")

    @property
    def log(self):
        return "".join(f"== {name}\n{member.log}" for name, member in self.members.items())
