"""The periodic check of sites: their open gust alerts, their edits, and whether they are blind or on watch."""

import logging
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from time import thread_time

from windstream.alerts.conditions import States
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.sites import gust_alerts
from windstream.alerts.sites.blindness import find_blind
from windstream.alerts.sites.conditions import reconcile
from windstream.alerts.sites.reach import Survey
from windstream.alerts.sites.watches import find_watches
from windstream.analysis.watch.forecasts import configured_model
from windstream.model.alerts import AlertKind
from windstream.model.errors import WindstreamError
from windstream.settings import Settings
from windstream.store import sites as site_table
from windstream.store.database import Connection, Database
from windstream.store.locks import Lock, hold
from windstream.watch.model import Model

log = logging.getLogger(__name__)

_REST_PER_WORK = 30  # so a few sites are checked every few seconds, and thousands leave the pipeline its CPU
_LONGEST_REST = timedelta(minutes=2)
_SITES_AT_ONCE = 20  # in one transaction, so that a live gust never waits long for its locks


class SiteMonitor:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        self._last_edit = 0
        self._checked_at: datetime | None = None
        self._rest = timedelta(0)
        self._model_problem: str | None = None

    def check(self, now: datetime, watching_since: datetime, *, review_storms: bool) -> None:
        """Blocking. The gust alerts come first, as a page that the wind is unknown replaces one for blindness."""
        edited = self._database.run(site_table.edited_after, self._last_edit)
        if review_storms or edited:
            for names in _in_parts(
                self._database.run(gust_alerts.sites_to_review, edited, self._settings, now)
            ):
                self._database.run(self._review, names, edited, now, watching_since)
        self._last_edit = max(edited.values(), default=self._last_edit)
        if edited or not self._checked_at or not timedelta(0) <= now - self._checked_at < self._rest:
            self._check_conditions(now, watching_since)

    def _review(
        self,
        connection: Connection,
        names: Collection[str],
        edited: Collection[str],
        now: datetime,
        since: datetime,
    ) -> None:
        hold(connection, Lock.ALERTS)
        dispatch = Dispatch(connection, now)
        gust_alerts.review(dispatch, names, edited, self._settings, since)
        dispatch.send()

    def _check_conditions(self, now: datetime, watching_since: datetime) -> None:
        """Read and forecast without a lock, and then write."""
        started_s = thread_time()
        states = self._database.run(self._find, now, watching_since)
        for names in _in_parts({name for found in states.values() for name in found}):
            self._database.run(self._write, names, states, now)
        self._checked_at = now
        self._rest = min(timedelta(seconds=_REST_PER_WORK * (thread_time() - started_s)), _LONGEST_REST)

    def _find(
        self, connection: Connection, now: datetime, watching_since: datetime
    ) -> dict[AlertKind, States]:
        if not (sites := site_table.find(connection)):
            return {}
        survey = Survey(connection, sites, now)
        return {
            AlertKind.SITE_BLIND: find_blind(connection, survey, now, watching_since),
            AlertKind.SITE_WATCH: find_watches(connection, survey, self._model(), now),
        }

    def _write(
        self,
        connection: Connection,
        names: Collection[str],
        states: Mapping[AlertKind, States],
        now: datetime,
    ) -> None:
        hold(connection, Lock.ALERTS)
        dispatch = Dispatch(connection, now)
        reconcile(dispatch, names, states, self._settings)
        dispatch.send()

    def _model(self) -> Model | None:
        """A model file that cannot be read stops the watches, and nothing else."""
        try:
            model, self._model_problem = configured_model(self._settings), None
        except WindstreamError as error:
            if str(error) != self._model_problem:
                log.error("no site can be put on watch: %s", error)
            self._model_problem = str(error)
            return None
        return model


def _in_parts(names: Collection[str]) -> Iterator[list[str]]:
    in_order = sorted(names)
    return (in_order[start : start + _SITES_AT_ONCE] for start in range(0, len(in_order), _SITES_AT_ONCE))
