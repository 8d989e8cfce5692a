"""Arguments and options that several commands take."""

import getpass
from collections.abc import Callable
from functools import partial
from typing import Any

import click

from windstream.model.errors import WindstreamError
from windstream.model.times import parse_time
from windstream.model.units import parse_speed


class Parsed(click.ParamType):
    """A value read by one of our own parsers, whose error becomes the usage error."""

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except WindstreamError as error:
            self.fail(str(error), param, ctx)


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("you have no login name here: say who you are with --who") from None


TIME = Parsed("time", parse_time)
END_TIME = Parsed("time", partial(parse_time, end_of_day=True))
SPEED = Parsed("speed", parse_speed)
STATION = Parsed("station", lambda text: text.strip().upper())

station_argument = click.argument("station", type=STATION)
from_option = click.option("--from", "start", type=TIME, help="From this UTC date or time on.")
to_option = click.option("--to", "end", type=END_TIME, help="Up to this UTC time, or through this date.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
who_option = click.option("--who", default=login_name, show_default="your login", help="Your name.")
jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 64), help="Worker processes. By default one a core, up to three."
)
