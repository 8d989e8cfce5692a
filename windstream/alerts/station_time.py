"""Alerts judge how recent a gust is by its station's own clock, and say when that clock is wrong."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from windstream.alerts.gusts import Gust
from windstream.model.alerts import Alert, Finding
from windstream.model.clocks import EARLY_LIMIT, FAR_AHEAD
from windstream.queries.clocks import load_clocks
from windstream.store.database import Connection
from windstream.store.spans import Span

_AHEAD = "clock skew: the report's time is over an hour ahead of the server's clock"


class StationTime:
    """The present at each station. `arrived` are the spans of a live batch."""

    def __init__(self, connection: Connection, now: datetime, arrived: Sequence[Span] = ()) -> None:
        self._now = now
        self._clocks = load_clocks(connection, now)
        # A report that has arrived is of a gust that has happened, so it need not wait for a steady skew.
        self._early = {
            span.station: min(span.last, now + FAR_AHEAD)
            for span in sorted(arrived)
            if span.last > now + EARLY_LIMIT and span.first <= now + FAR_AHEAD
        }

    @property
    def off_clock(self) -> set[str]:
        """The stations whose recent reports are not where our clock would look for them."""
        return self._clocks.offsets.keys() | self._early.keys()

    def now(self, station: str) -> datetime:
        return self._clocks.time_at(station, self._now)

    def latest(self, station: str) -> datetime:
        """The last time stamp that counts as the present."""
        latest = self.now(station) + EARLY_LIMIT
        return max(latest, self._early.get(station, latest))

    def recent(self, stations: Collection[str], length: timedelta) -> list[Span]:
        return [Span(station, self.now(station) - length, self.latest(station)) for station in stations]

    def explained(self, alert: Alert) -> Alert:
        """The alert, with any clock skew as the first of its reasons."""

        def with_remark(finding: Finding) -> Finding:
            station, time = alert.report_of(finding)
            is_early = time > self._now + EARLY_LIMIT
            remark = self._clocks.remark(station) or (_AHEAD if is_early else None)
            return replace(finding, reasons=(remark, *finding.reasons)) if remark else finding

        return replace(alert, findings={name: with_remark(each) for name, each in alert.findings.items()})

    def latest_to_arrive(self, station: str, gusts: Sequence[Gust]) -> Sequence[Gust]:
        """The gusts that show whether a station reports: not those from the future, once others have followed."""
        present = [gust for gust in gusts if gust.report_time <= self.now(station) + EARLY_LIMIT]
        return present if present and present[-1].received_at > gusts[-1].received_at else gusts
