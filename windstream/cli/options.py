"""Arguments and options that several commands take."""

import getpass

import click

from windstream.model.written_ids import WrittenId


class ShowByDefault(click.Group):
    """A group in which `COMMAND STATION` means `COMMAND show STATION`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_station = args and args[0] not in (*self.commands, *ctx.help_option_names)
        return super().parse_args(ctx, ["show", *args] if is_station else args)


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("you have no login name here: say who you are with --who") from None


def station_id(text: str) -> str:
    """A command receives the main id of the station that this names: see `station_ids.py`."""
    return WrittenId(text.strip().upper())


station_argument = click.argument("station", type=station_id)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
who_option = click.option("--who", default=login_name, show_default="your login", help="Your name.")
jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 64), help="Worker processes. By default one a core, up to three."
)
