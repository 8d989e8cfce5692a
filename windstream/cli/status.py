"""`windstream status`."""

from datetime import UTC, datetime

import click

from windstream.cli.options import json_option
from windstream.cli.output import Columns, plain, show
from windstream.model.serialise import to_json
from windstream.queries.clocks import describe_clocks
from windstream.queries.status import ServiceState, status
from windstream.settings import Settings, load_settings
from windstream.store.opening import open_database

_FEEDS: Columns = {
    "feed": "feed",
    "state": "state",
    "last success (UTC)": "succeeded_at",
    "reports": "reports",
    "failures": "failures",
    "problem": "error",
}


@click.command("status")
@json_option
def command(as_json: bool) -> None:
    """Show the state of the feeds, the queue and the archive."""
    settings = load_settings()
    with open_database(settings) as database:
        state = database.run(status, datetime.now(UTC))
    if as_json:
        click.echo(to_json(state))
        return
    for name, text in _summary(state, settings).items():
        click.echo(f"{name:<10}{plain(text)}")
    click.echo()
    show(state["feeds"], _FEEDS, as_json=False, empty="No feed has been started: `windstream run` does that.")


def _summary(state: ServiceState, settings: Settings) -> dict[str, str]:
    archive, queue = state["archive"], state["queue"]
    server = f"TimescaleDB {archive['timescaledb']}" if archive["timescaledb"] else "PostgreSQL"
    place = server if settings.database_url else f"embedded, in {settings.data_dir}"
    kind = "; SIMULATED DATA" if state["simulated"] else ""
    held = _counted(archive["stations"], "station")
    if archive["stations"]:
        held += f", {archive['first_time']:%Y-%m-%d} to {archive['last_time']:%Y-%m-%d %H:%M}"
    lines = {
        "database": f"{place}; {archive['size_bytes'] / 1e6:,.0f} MB{kind}",
        "archive": f"{held}; {_counted(archive['unreadable'], 'unreadable report')}",
        "queue": f"{queue['live']:,} live and {queue['history']:,} past reports wait",
    }
    if queue["set_aside"]:
        lines["set aside"] = (
            f"{queue['set_aside']:,} reports ({queue['error']}); `windstream rebuild` tries again"
        )
    if skew := describe_clocks(state["clocks"]):
        lines["clocks"] = skew
    if warnings := [f"{feed['feed']}: {feed['warning']}" for feed in state["feeds"] if feed["warning"]]:
        lines["warning"] = "; ".join(warnings)
    return lines


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
