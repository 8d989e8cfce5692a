"""`windstream review`: what waits for an operator, and the operator's decisions."""

from typing import Annotated, Any

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, login_name
from windstream.cli.output import Columns, say, show
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.options import POSITIONAL, OnlyStation, Options, StationId, Time, limit, option
from windstream.model.parameters import Arguments
from windstream.model.times import format_time
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.decisions import decide
from windstream.queries import decisions, review
from windstream.queries.events import VerdictName
from windstream.settings import load_settings
from windstream.store import unreadable
from windstream.store.opening import open_database

_Limit = Annotated[int, limit(1_000_000)]


class _Target(Options):
    """What is decided on, by whom and why."""

    station: Annotated[StationId, POSITIONAL]
    time: Annotated[Time, POSITIONAL]
    why: Annotated[str, option("The reason, kept with the decision.")]
    who: Annotated[str | None, option("Your name. By default, your login.")] = None


def _question(row: review.QueueItem) -> str:
    if row["subject"] == Subject.EVENT:
        return f"{row['gust_ms']:.1f} m/s is {row['verdict']}: {row['question']}"
    readings = [
        f"[{number}] {wind['speed_ms']} m/s" + (f" gusting {wind['gust_ms']}" if wind["gust_ms"] else "")
        for number, wind in enumerate(row["candidates"], 1)
    ]
    return f"{row['raw']}  ->  {', '.join(readings) or 'no reading'}"


_PLACE: Columns = {"station": "station", "time": lambda row: row["time"] and format_time(row["time"])}
_QUEUE: Columns = {"subject": "subject", **_PLACE, "question": _question}
_UNREADABLE: Columns = {**_PLACE, "source": "source", "reason": "reason", "report": "raw"}
_LOG: Columns = {
    "decided (UTC)": "decided_at",
    "who": "who",
    "action": "action",
    **_PLACE,
    "to": lambda row: (
        row["verdict"] or [f"{name}={value:.1f}" for name, value in row["wind"].items() if value is not None]
    ),
    "why": "why",
}


@click.group("review", invoke_without_command=True)
@json_option
@declared_options
def command(as_json: bool, written: Arguments, station: OnlyStation = None, limit: _Limit = 50) -> None:
    """List the strong gusts and the doubtful reports that wait for a decision."""
    if subcommand := click.get_current_context().invoked_subcommand:
        given = [*written.given.values(), *(["json"] if as_json else [])]
        written.ignored.update(dict.fromkeys(given, f"the options of `{subcommand}` go after its name"))
        return
    with open_database(load_settings()) as database:
        rows = database.run(review.queue, station, limit)
        show(rows, _QUEUE, as_json=as_json, empty="Nothing waits for review.")


@command.command("unreadable")
@json_option
@declared_options
def list_unreadable(
    as_json: bool,
    station: Annotated[
        str | None, option("Only this station, or with '' the reports that name none.")
    ] = None,
    limit: _Limit = 50,
) -> None:
    """List the latest reports that gave no observation, with the reason."""
    with open_database(load_settings()) as database:
        rows = database.run(unreadable.latest, station and station.strip().upper(), limit)
        show(rows, _UNREADABLE, as_json=as_json)


@command.command("log")
@json_option
@declared_options
def list_decisions(as_json: bool, station: OnlyStation = None, limit: _Limit = 50) -> None:
    """List the latest decisions, with who, when and why."""
    with open_database(load_settings()) as database:
        show(database.run(decisions.history, station, None, limit), _LOG, as_json=as_json)


def _decide(target: _Target, subject: Subject, action: Action, **values: Any) -> None:
    who = login_name() if target.who is None else target.who
    decision = Decision(target.station, target.time, subject, action, who, target.why, utc_now(), **values)
    settings = load_settings()
    with open_database(settings) as database:
        decide(Pipeline(database, settings), decision)
    say(f"Recorded: {action} the {subject} of {target.station} at {format_time(target.time)}.")


@command.command()
@declared_options
def accept(
    target: _Target,
    candidate: Annotated[int | None, option("Which reading of a doubtful report, as listed.", ge=1)] = None,
) -> None:
    """Let a wind count, whatever the checks say."""
    wind = {}
    if candidate is not None:
        with open_database(load_settings()) as database:
            wind = database.run(review.candidate_wind, target.station, target.time, candidate)
    _decide(target, Subject.OBSERVATION, Action.ACCEPT, wind=wind)


@command.command()
@declared_options
def correct(target: _Target, correction: review.Correction) -> None:
    """Put the right values in place of a wind. The report itself stays in the archive."""
    _decide(target, Subject.OBSERVATION, Action.CORRECT, wind=correction.wind())


@command.command()
@declared_options
def reject(target: _Target) -> None:
    """Stop a wind from counting. It stays visible."""
    _decide(target, Subject.OBSERVATION, Action.REJECT)


@command.command()
@declared_options
def confirm(target: _Target) -> None:
    """Agree with an event's verdict, and fix it as it is."""
    _decide(target, Subject.EVENT, Action.CONFIRM)


@command.command()
@declared_options
def overrule(target: _Target, verdict: Annotated[VerdictName, option("The verdict to give.")]) -> None:
    """Give an event another verdict."""
    _decide(target, Subject.EVENT, Action.OVERRULE, verdict=Verdict(verdict))


@command.command()
@click.option("--event", is_flag=True, help="Undo the decision on the verdict, not that on the wind.")
@declared_options
def undo(target: _Target, event: bool) -> None:
    """Take a decision back. Both stay in the log."""
    _decide(target, Subject.EVENT if event else Subject.OBSERVATION, Action.UNDO)
