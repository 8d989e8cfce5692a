"""`windstream review`: what waits for an operator, and the operator's decisions."""

import getpass
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

import click

from windstream.cli.options import SPEED, STATION, TIME, json_option, station_argument
from windstream.cli.output import Columns, say, show
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.model.times import format_time
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.decisions import decide
from windstream.queries import decisions, observations, review
from windstream.settings import load_settings
from windstream.store import unreadable
from windstream.store.opening import open_database

_WIND = ("direction_deg", "speed_ms", "gust_ms")

_station_option = click.option("--station", type=STATION, help="Only this station.")
_limit_option = click.option("--limit", type=click.IntRange(1, 1_000_000), default=50, show_default=True)


def _question(row: Json) -> str:
    if row["subject"] == Subject.EVENT:
        return f"{row['gust_ms']:.1f} m/s is {row['verdict']}: {'; '.join(row['reasons'])}"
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
@_station_option
@_limit_option
@json_option
@click.pass_context
def command(context: click.Context, station: str | None, limit: int, as_json: bool) -> None:
    """List the strong suspect events and the doubtful reports that wait for a decision."""
    if context.invoked_subcommand is None:
        with open_database(load_settings()) as database:
            show(
                database.run(review.queue, station, limit),
                _QUEUE,
                as_json=as_json,
                empty="Nothing waits for review.",
            )


@command.command("unreadable")
@_station_option
@_limit_option
@json_option
def list_unreadable(station: str | None, limit: int, as_json: bool) -> None:
    """List the latest reports that gave no observation, with the reason."""
    with open_database(load_settings()) as database:
        show(database.run(unreadable.latest, station, limit), _UNREADABLE, as_json=as_json)


@command.command("log")
@_station_option
@_limit_option
@json_option
def list_decisions(station: str | None, limit: int, as_json: bool) -> None:
    """List the latest decisions, with who, when and why."""
    with open_database(load_settings()) as database:
        show(database.run(decisions.history, station, None, limit), _LOG, as_json=as_json)


def _deciding(function: Callable[..., None]) -> click.Command:
    """Make a subcommand that takes STATION TIME --why [--who]."""
    function = click.option("--who", default=getpass.getuser, help="Your name. By default, your login.")(
        function
    )
    function = click.option("--why", required=True, help="The reason, kept with the decision.")(function)
    return command.command()(station_argument(click.argument("time", type=TIME)(function)))


def _decide(
    subject: Subject, action: Action, station: str, time: datetime, who: str, why: str, **values: Any
) -> None:
    settings = load_settings()
    with open_database(settings) as database:
        decide(
            Pipeline(database, settings),
            Decision(station, time, subject, action, who, why, utc_now(), **values),
        )
    say(f"Recorded: {action} the {subject} of {station} at {format_time(time)}.")


@_deciding
@click.option("--candidate", type=click.IntRange(1), help="Which reading of a doubtful report, as listed.")
def accept(candidate: int | None, **decision: Any) -> None:
    """Let a wind count, whatever the checks say."""
    wind: Mapping[str, float | None] = {}
    if candidate is not None:
        with open_database(load_settings()) as database:
            readings = database.run(observations.one, decision["station"], decision["time"])["candidates"]
        if candidate > len(readings):
            raise WindstreamError(f"there is no candidate {candidate}: that report has {len(readings)}")
        wind = {name: readings[candidate - 1][name] for name in _WIND}
    _decide(Subject.OBSERVATION, Action.ACCEPT, wind=wind, **decision)


@_deciding
@click.option("--direction", "direction_deg", type=float, help="In degrees.")
@click.option("--speed", "speed_ms", type=SPEED, help="The mean wind: 2.1, or 4kt.")
@click.option("--gust", "gust_ms", type=SPEED)
@click.option("--peak", "peak_ms", type=SPEED, help="The peak wind since the report before.")
@click.option("--no-gust", is_flag=True, help="There was no gust or peak.")
def correct(no_gust: bool, **decision: Any) -> None:
    """Put the right values in place of a wind. The report itself stays in the archive."""
    given = {name: value for name in (*_WIND, "peak_ms") if (value := decision.pop(name)) is not None}
    removed = {"gust_ms": None, "peak_ms": None} if no_gust else {}
    _decide(Subject.OBSERVATION, Action.CORRECT, wind=removed | given, **decision)


@_deciding
def reject(**decision: Any) -> None:
    """Stop a wind from counting. It stays visible."""
    _decide(Subject.OBSERVATION, Action.REJECT, **decision)


@_deciding
def confirm(**decision: Any) -> None:
    """Agree with an event's verdict, and fix it as it is."""
    _decide(Subject.EVENT, Action.CONFIRM, **decision)


@_deciding
@click.option("--verdict", required=True, type=click.Choice([verdict.value for verdict in Verdict]))
def overrule(verdict: str, **decision: Any) -> None:
    """Give an event another verdict."""
    _decide(Subject.EVENT, Action.OVERRULE, verdict=Verdict(verdict), **decision)


@_deciding
@click.option("--event", is_flag=True, help="Undo the decision on the verdict, not that on the wind.")
def undo(event: bool, **decision: Any) -> None:
    """Take a decision back. Both stay in the log."""
    _decide(Subject.EVENT if event else Subject.OBSERVATION, Action.UNDO, **decision)
