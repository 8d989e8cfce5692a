"""`windstream alerts`: list, acknowledge, silence, test and replay alerts."""

import asyncio
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Annotated, TypeVar

import click
from pydantic import WithJsonSchema

from windstream.alerts import coverage, operations
from windstream.alerts.options import AlertFilter, Ended, Limit
from windstream.alerts.replay import ReplayOptions, replay, uses_warning
from windstream.alerts.replies import Silence
from windstream.alerts.sites.replay import replay_site
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_id, who_option
from windstream.cli.output import Columns, say, show
from windstream.model.errors import WindstreamError
from windstream.model.options import Time, option, parsed_by
from windstream.model.parameters import Arguments, Without
from windstream.model.serialise import Json
from windstream.settings import load_settings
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
    "where": lambda row: row["site"] or row["station"] or row["feed"],
    "verdict": "verdict",
    "what": "summary",
}
_UPDATES: Columns = {"update": "update", "at": "updated_at", "verdict": "verdict", "message": "title"}
_SILENCES: Columns = {
    **{name: name for name in ("id", "station", "feed", "site", "kind")},
    "from (UTC)": "starts_at",
    "until": "ends_at",
    "who": "who",
    "why": "why",
}
_DELIVERIES: Columns = {
    **{name: name for name in ("id", "channel", "message_id", "state", "attempts")},
    "last tried (UTC)": "attempted_at",
    "held until": "held_until",
    "error": "error",
}
_REPLAYED: Columns = {
    "station": "station",
    "time (UTC)": "time",
    **{name: name for name in ("kind", "severity")},
    "gust (m/s)": "gust_ms",
    "verdict": "verdict",
    "returns": "returns",
    "resolved": "resolved_at",
    "channels": "channels",
}
_REPLAYED_AT_SITE: Columns = {
    "opened (UTC)": "opened_at",
    "level": lambda row: "watch" if "came_true" in row else row["severity"],
    "pages": "pages",
    "stations": lambda row: len(row["stations"]),
    "resolved": "resolved_at",
    "what": "summary",
}


def _duration(text: str) -> timedelta:
    match = re.fullmatch(r"\s*(\d{1,4}(?:\.\d+)?)\s*([mhd])\s*", text.lower())
    if match is None or not float(match[1]):
        raise WindstreamError(f"{text!r} is not a length of time: write 30m, 2h or 7d")
    return timedelta(minutes=float(match[1]) * {"m": 1, "h": 60, "d": 1440}[match[2]])


_Duration = Annotated[
    timedelta,
    parsed_by(_duration),
    WithJsonSchema({"type": "string"}),
    option("How long, such as 30m, 2h or 7d.", "for"),
]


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
@click.option("--after", metavar="ALERT", help="Continue after this alert, the last of the previous page.")
@json_option
@declared_options
def list_alerts(only: AlertFilter, after: str | None, as_json: bool, limit: Limit = 100) -> None:
    """List alerts, the newest first."""
    show(_run(operations.list_alerts, only, after, limit), _ALERTS, as_json=as_json, empty="No alerts.")


@command.command("show")
@click.argument("alert")
@json_option
def show_alert(alert: str, as_json: bool) -> None:
    """Show an alert with its reasons, updates and deliveries."""
    found = _run(operations.get_alert, alert)
    show([found], _ALERTS, as_json=as_json)
    if not as_json:
        evidence = [{"why": line} for line in (*found["reasons"], found["raw"], found["link"]) if line]
        print()
        show(evidence, {"why": "why"}, as_json=False)
        for rows, columns in ((found["updates"], _UPDATES), (found["deliveries"], _DELIVERIES)):
            print()
            show(rows, columns, as_json=False, empty="Sent to no channel.")


@command.command()
@click.argument("alert")
@who_option
@click.option("--why", default="", help="A note for the others.")
@json_option
def acknowledge(alert: str, who: str, why: str, as_json: bool) -> None:
    """Say that you are handling an alert. Channels are then notified only if it gets worse, and when it ends."""
    show([_run(operations.acknowledge, alert, who, why, datetime.now(UTC))], _ALERTS, as_json=as_json)


@command.command()
@click.option("--feed", help="Only this feed.")
@click.option("--all", "everything", is_flag=True, help="Every alert.")
@who_option
@click.option("--why", required=True, help="The reason, for the others.")
@json_option
@declared_options
def silence(
    only: Annotated[AlertFilter, Without("state")],
    feed: str | None,
    everything: bool,
    length: _Duration,
    who: str,
    why: str,
    as_json: bool,
    start: Annotated[Time | None, option("Start at this UTC time, not now.", "from")] = None,
) -> None:
    """Record the alerts that match, but do not send them, for a while."""
    matching = {"station": only.station, "feed": feed, "site": only.site, "kind": only.kind}
    if everything == any(matching.values()):
        raise click.UsageError("choose alerts by --station, --site, --feed or --kind, or else give --all")
    start = start or datetime.now(UTC)
    made = _run(operations.add_silence, starts_at=start, ends_at=start + length, who=who, why=why, **matching)
    _show_silences([made], as_json=as_json)


@command.command()
@json_option
@declared_options
def silences(as_json: bool, ended: Ended = False, limit: Limit = 100) -> None:
    """List silences."""
    rows = _run(operations.silences, datetime.now(UTC), ended=ended, limit=limit)
    _show_silences(rows, as_json=as_json)


@command.command()
@click.argument("silence_id", metavar="SILENCE", type=int)
@json_option
def unsilence(silence_id: int, as_json: bool) -> None:
    """End a silence now. Its alerts that still fire are then sent."""
    show([_run(operations.end_silence, silence_id, datetime.now(UTC))], _SILENCES, as_json=as_json)


@command.command()
@json_option
@declared_options
def failures(as_json: bool, limit: Limit = 100) -> None:
    """List deliveries whose last attempt failed, or whose channel is held."""
    rows = _run(operations.failed_deliveries, limit=limit)
    show(rows, _DELIVERIES, as_json=as_json, empty="No failed deliveries.")


@command.command()
@click.argument("deliveries", nargs=-1, type=int)
@click.option("--channel", help="Only this channel's.")
@json_option
def resend(deliveries: tuple[int, ...], channel: str | None, as_json: bool) -> None:
    """Have the service send failed deliveries again: these, or all. It lifts their channel's hold."""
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
@click.argument("stations", nargs=-1, type=station_id)
@json_option
@declared_options
def replay_rules(
    stations: tuple[str, ...], options: ReplayOptions, as_json: bool, written: Arguments
) -> None:
    """Show the gust alerts that the rules, or a site, would have fired on stored data. Nothing is sent."""
    settings = load_settings()
    if options.site:
        if stations:
            raise click.UsageError("a site has its own stations: give --site or stations, not both")
        _replay_site(options.site, options, as_json=as_json)
        return
    if not uses_warning(settings.alerts, options):
        written.ignore(["warning"], "it sets no threshold of the chosen rules")
    with open_database(settings) as database:
        rows = list(replay(database, settings, stations, options))
    show(rows, _REPLAYED, as_json=as_json, empty="No alert would have fired.")
    if rows and not as_json:
        say(f"Alerts that would have fired: {len(rows)}. Nothing was sent.")


def _replay_site(name: str, options: ReplayOptions, *, as_json: bool) -> None:
    rows, period = _run(replay_site, load_settings(), name, options)
    empty = "No alert would have fired." if period else "No station in reach has data in that period."
    show(rows, _REPLAYED_AT_SITE, as_json=as_json, empty=empty)
    if rows and period and not as_json:
        pages, years = sum(row["pages"] for row in rows), (period[1] - period[0]) / timedelta(days=365.25)
        watches = [row["came_true"] for row in rows if "came_true" in row]
        if watches:
            say(f"Watches: {len(watches)}, of which {sum(watches)} were followed by a warning.")
        rate = f", or {pages / years:.1f} a year" if years > 0.9 else ""
        say(
            f"Alerts from {period[0]:%Y-%m-%d} to {period[1]:%Y-%m-%d}: {len(rows)}."
            f" Pages: {pages}{rate}. Nothing was sent."
        )


def _show_silences(rows: list[Silence], *, as_json: bool) -> None:
    checked = _run(coverage.checked, rows, load_settings().alerts, datetime.now(UTC))
    show(checked, _SILENCES, as_json=as_json, empty="No silences.")
    for each in checked:
        if each["warning"]:
            say(f"Warning: silence {each['id']} {each['warning']}.")


def _run(work: Callable[..., T], *arguments: object, **keywords: object) -> T:
    with open_database(load_settings()) as database:
        return database.run(work, *arguments, **keywords)
