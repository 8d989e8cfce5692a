"""Carrying out an operator's decision."""

from dataclasses import replace
from typing import Final

from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import WindstreamError
from windstream.pipeline.batch import Pipeline
from windstream.queries import events, observations
from windstream.store import archive, decisions, pending
from windstream.store.database import Connection
from windstream.store.pending import Run
from windstream.store.spans import Span

_WIND: Final = ("direction_deg", "speed_ms", "gust_ms", "peak_ms")


def decide(pipeline: Pipeline, decision: Decision) -> None:
    """Record a decision and apply it, in one transaction. Blocking."""

    def record_and_apply(connection: Connection) -> None:
        pending.lock_stations(connection, [decision.station])
        complete = _completed(connection, decision)
        decisions.add(connection, replace(complete, station=_filed_id(connection, complete)))
        run = Run(Span(complete.station, complete.time, complete.time), 1, complete.decided_at)
        pipeline.process(connection, [run], live=False)

    pipeline.database.run(record_and_apply)
    while pipeline.follow_up(live=False):
        pass


def _filed_id(connection: Connection, decision: Decision) -> str:
    """The id that the reports were archived under, so that the decision goes with them if an alias is undone."""
    reports = archive.read(connection, [Span(decision.station, decision.time, decision.time)])
    ids = {report.station for report, _ in reports}
    return decision.station if decision.station in ids else min(ids, default=decision.station)


def _completed(connection: Connection, decision: Decision) -> Decision:
    """Fill in the decision from the observation or event that it concerns, which must exist."""
    if decision.subject == Subject.EVENT:
        event = events.one(connection, decision.station, decision.time)
        verdict = event["verdict"] if decision.action == Action.CONFIRM else decision.verdict
        return replace(decision, time=event["report_time"], verdict=verdict)

    observation = observations.one(connection, decision.station, decision.time)
    wind = {name: decision.wind.get(name, observation[name]) for name in _WIND}
    speed_ms, gust_ms = wind["speed_ms"], wind["gust_ms"]
    if decision.action == Action.ACCEPT and (speed_ms, gust_ms, wind["peak_ms"]) == (None, None, None):
        raise WindstreamError(
            "this report has no wind to accept: choose one of its candidates, or correct it"
        )
    if (
        decision.action == Action.CORRECT
        and speed_ms is not None
        and gust_ms is not None
        and gust_ms < speed_ms
    ):
        raise WindstreamError(f"a gust of {gust_ms:g} m/s cannot be below its mean wind of {speed_ms:g} m/s")
    # A new decision starts again from the report, so it must carry the values that the operator was shown.
    shown_is_not_reported = {"settled", "operator_corrected", "operator_accepted", "unit_assumed"} & set(
        observation["flags"]
    )
    if decision.action in (Action.ACCEPT, Action.CORRECT) and (decision.wind or shown_is_not_reported):
        return replace(decision, wind=wind)
    return decision
