"""`windstream alerts`: list, acknowledge, silence, test and replay alerts."""

import asyncio
import getpass
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

import click

from windstream.alerts import operations
from windstream.cli.options import SPEED, STATION, TIME, Parsed, from_option, json_option, to_option
from windstream.cli.output import Columns, say, show
from windstream.model.alerts import AlertKind
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.settings import Settings, load_settings
from windstream.settings.alerts import LEAST_THRESHOLD_MS
from windstream.store.opening import open_database

T = TypeVar("T")

_ALERTS: Columns = {
    "id": "id",
    "opened (UTC)": "opened_at",
    "state": lambda row: (
        row["state"]
        + (", acknowledged" if row["acknowledged_at"] else "")
        + (", silenced" if row["silenced"] else "")
    ),
    "severity": "severity",
    "where": lambda row: row["station"] or row["feed"],
    "verdict": "verdict",
    "what": "summary",
}
_UPDATES: Columns = {"update": "update", "at": "updated_at", "verdict": "verdict", "message": "title"}
_SILENCES: Columns = {
    **{name: name for name in ("id", "station", "feed", "kind")},
    "from (UTC)": "starts_at",
    "until": "ends_at",
    "who": "who",
    "why": "why",
}
_DELIVERIES: Columns = {
    **{name: name for name in ("id", "channel", "message_id", "state", "attempts")},
    "last tried (UTC)": "attempted_at",
    "error": "error",
}
_REPLAYED: Columns = {
    "station": "station",
    "time (UTC)": "time",
    **{name: name for name in ("kind", "severity")},
    "gust (m/s)": "gust_ms",
    "verdict": "verdict",
    "resolved": "resolved_at",
    "channels": "channels",
}


def _duration(text: str) -> timedelta:
    match = re.fullmatch(r"\s*(\d{1,4}(?:\.\d+)?)\s*([mhd])\s*", text.lower())
    if match is None:
        raise WindstreamError(f"{text!r} is not a length of time: write 30m, 2h or 7d")
    return timedelta(minutes=float(match[1]) * {"m": 1, "h": 60, "d": 1440}[match[2]])


_who_option = click.option("--who", default=getpass.getuser, show_default="your login", help="Your name.")
_kind_option = click.option(
    "--kind", type=click.Choice([kind.value for kind in AlertKind]), help="Only this kind."
)
_station_option = click.option("--station", type=STATION, help="Only this station.")
_limit_option = click.option(
    "--limit", type=click.IntRange(1, operations.MAX_PAGE), default=100, show_default=True
)


@click.group(invoke_without_command=True)
@json_option
@click.pass_context
def command(context: click.Context, as_json: bool) -> None:
    """List, acknowledge, silence, test and replay alerts. By itself, list the latest."""
    if context.invoked_subcommand is None:
        context.invoke(list_alerts, as_json=as_json)
    elif as_json:
        context.default_map = {context.invoked_subcommand: {"as_json": True}}


@command.command("list")
@click.option("--state", type=click.Choice(operations.STATES), help="Only alerts in this state.")
@_station_option
@_kind_option
@click.option("--after", metavar="ALERT", help="Go on from this alert, the last of the page before.")
@_limit_option
@json_option
def list_alerts(as_json: bool, **choice: Any) -> None:
    """List alerts, the newest first."""
    show(_run(operations.page, **choice), _ALERTS, as_json=as_json, empty="No alerts.")


@command.command("show")
@click.argument("alert")
@json_option
def show_alert(alert: str, as_json: bool) -> None:
    """Show an alert with its reasons, updates and deliveries."""
    found = _run(operations.one, alert)
    show([found], _ALERTS, as_json=as_json)
    if not as_json:
        evidence = [{"why": line} for line in (*found["reasons"], found["raw"], found["link"]) if line]
        for rows, columns in (
            (evidence, {"why": "why"}),
            (found["updates"], _UPDATES),
            (found["deliveries"], _DELIVERIES),
        ):
            print()
            show(rows, columns, as_json=False, empty="Sent to no channel.")


@command.command()
@click.argument("alert")
@_who_option
@click.option("--why", default="", help="A note for the others.")
@json_option
def acknowledge(alert: str, who: str, why: str, as_json: bool) -> None:
    """Say that you are on it. Channels then hear only if it gets worse, and when it ends."""
    show([_run(operations.acknowledge, alert, who, why, datetime.now(UTC))], _ALERTS, as_json=as_json)


@command.command()
@_station_option
@click.option("--feed", help="Only this feed.")
@_kind_option
@click.option("--all", "everything", is_flag=True, help="Every alert.")
@click.option("--from", "start", type=TIME, help="Start at this UTC time, not now.")
@click.option(
    "--for", "length", type=Parsed("length", _duration), required=True, help="Such as 30m, 2h or 7d."
)
@_who_option
@click.option("--why", required=True, help="The reason, for the others.")
@json_option
def silence(everything: bool, start: datetime | None, length: timedelta, as_json: bool, **given: Any) -> None:
    """Record the alerts that match, but do not send them, for a while."""
    if everything == any(given[name] for name in ("station", "feed", "kind")):
        raise click.UsageError("choose alerts by --station, --feed or --kind, or else give --all")
    start = start or datetime.now(UTC)
    show(
        [_run(operations.add_silence, starts_at=start, ends_at=start + length, **given)],
        _SILENCES,
        as_json=as_json,
    )


@command.command()
@click.option("--ended", is_flag=True, help="Also those that are over.")
@_limit_option
@json_option
def silences(ended: bool, limit: int, as_json: bool) -> None:
    """List silences."""
    rows = _run(operations.silences, datetime.now(UTC), ended=ended, limit=limit)
    show(rows, _SILENCES, as_json=as_json, empty="No silences.")


@command.command()
@click.argument("silence_id", metavar="SILENCE", type=int)
@json_option
def unsilence(silence_id: int, as_json: bool) -> None:
    """End a silence now. Its alerts that still fire are then sent."""
    show([_run(operations.end_silence, silence_id, datetime.now(UTC))], _SILENCES, as_json=as_json)


@command.command()
@_limit_option
@json_option
def failures(limit: int, as_json: bool) -> None:
    """List deliveries whose last attempt failed."""
    show(
        _run(operations.failed_deliveries, limit=limit),
        _DELIVERIES,
        as_json=as_json,
        empty="No failed deliveries.",
    )


@command.command()
@click.argument("deliveries", nargs=-1, type=int)
@click.option("--channel", help="Only this channel's.")
@json_option
def resend(deliveries: tuple[int, ...], channel: str | None, as_json: bool) -> None:
    """Have the service send failed deliveries again: these, or all."""
    count = _run(operations.resend, deliveries or None, channel=channel)
    show([{"queued": count}], {"queued again": "queued"}, as_json=as_json)


@command.command("test")
@click.argument("channels", nargs=-1)
@json_option
def try_channels(channels: tuple[str, ...], as_json: bool) -> None:
    """Send a test message to these channels, or to all. It needs no database."""
    from windstream.alerts.channel_check import try_channel

    settings = load_settings()
    known = settings.alerts.all_channels
    if not known:
        raise WindstreamError(
            "no channel is set up: set WINDSTREAM_ALERTS__WEBHOOK_URL, or [alerts.channels.NAME]"
        )
    if unknown := sorted(set(channels) - known.keys()):
        raise WindstreamError(f"there is no channel {unknown[0]!r}: choose from {', '.join(known)}")

    async def try_each() -> list[Json]:
        return await asyncio.gather(
            *(try_channel(name, settings, datetime.now(UTC)) for name in channels or known)
        )

    results = asyncio.run(try_each())
    show(results, {name: name for name in results[0]}, as_json=as_json)
    if failed := [result["channel"] for result in results if not result["delivered"]]:
        raise WindstreamError(f"could not deliver to {', '.join(failed)}")


@command.command("replay")
@click.argument("stations", nargs=-1, type=STATION)
@click.option("--rule", help="Only this rule.")
@click.option(
    "--warning", type=SPEED, help="Try this warning level in place of the rules' own, such as 35kt."
)
@from_option
@to_option
@json_option
def replay_rules(
    stations: tuple[str, ...],
    rule: str | None,
    warning: float | None,
    start: datetime | None,
    end: datetime | None,
    as_json: bool,
) -> None:
    """Show the gust alerts that the rules would have fired on stored data. Nothing is sent."""
    from windstream.alerts.replay import replay

    settings = _with_rules(load_settings(), rule, warning)
    with open_database(settings) as database:
        rows = list(replay(database, settings, stations, start, end))
    show(rows, _REPLAYED, as_json=as_json, empty="No alert would have fired.")
    if rows and not as_json:
        say(f"Alerts that would have fired: {len(rows)}. Nothing was sent.")


def _with_rules(settings: Settings, name: str | None, warning_ms: float | None) -> Settings:
    rules = [rule for rule in settings.alerts.rules if name in (None, rule.name)]
    if name is not None and not rules:
        names = ", ".join(rule.name for rule in settings.alerts.rules)
        raise WindstreamError(f"there is no rule {name!r}: choose from {names}")
    if warning_ms is not None:
        if warning_ms < LEAST_THRESHOLD_MS:
            raise WindstreamError(f"--warning must be at least {LEAST_THRESHOLD_MS:g} m/s")
        rules = [rule.model_copy(update={"warning": warning_ms}) for rule in rules]
    return settings.model_copy(update={"alerts": settings.alerts.model_copy(update={"rules": tuple(rules)})})


def _run(work: Callable[..., T], *arguments: object, **keywords: object) -> T:
    with open_database(load_settings()) as database:
        return database.run(work, *arguments, **keywords)
