"""Checks that an alert would reach someone."""

from collections.abc import Iterator
from datetime import UTC, datetime

from windstream.alerts import coverage, operations
from windstream.runtime.doctor.diagnosis import Diagnosis, ok, warning
from windstream.settings.alerts import AlertSettings
from windstream.store.database import Connection


def check_alerting(connection: Connection, settings: AlertSettings) -> Iterator[Diagnosis]:
    problems = coverage.problems(connection, settings, datetime.now(UTC))
    for problem in problems:
        yield warning("alerts", problem.detail, problem.remedy)
    if not problems:
        yield ok("alerts", "every rule covers a station, and no silence hides too much")
    for hold in operations.held_channels(connection):
        yield warning("channels", hold, "`windstream alerts resend` lifts the hold")
