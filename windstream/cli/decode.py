"""`windstream decode`: read coded reports, with no database."""

import sys
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta

import click

from windstream.cli.options import json_option
from windstream.cli.output import Columns, show
from windstream.decode import Decoded, attempt, describe
from windstream.decode.filing import file_text
from windstream.decode.stamps import fileable
from windstream.model.errors import WindstreamError
from windstream.model.observations import Kind, Observation
from windstream.model.reports import UNREADABLE
from windstream.model.serialise import Json

COLUMNS: Columns = {
    "Station": "station",
    "Time (UTC)": "time",
    "From": lambda row: None if row["direction_deg"] is None else round(row["direction_deg"]),
    "Mean m/s": "speed_ms",
    "Gust m/s": "gust_ms",
    "Peak m/s": "peak_ms",
    "°C": "temperature_c",
    "hPa": "pressure_hpa",
    "Weather": "weather",
    "Notes": lambda row: "; ".join(_notes(row)),
}


@click.command("decode")
@click.argument("words", metavar="REPORT", nargs=-1, required=True)
@click.option(
    "--date",
    "day",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="The UTC day of receipt, which gives the month and year. Default: now.",
)
@json_option
def command(words: tuple[str, ...], day: datetime | None, as_json: bool) -> None:
    """Decode a METAR, SPECI or SYNOP. With - as the REPORT, decode each line of standard input.

    A report that cannot be read is listed with the reason.
    """
    received = near = datetime.now(UTC)
    if day:
        if fileable(day) is None:
            raise WindstreamError("--date must be from 1900 to 2199")
        # With a receipt at noon, a stamp of that day or early the next resolves to the right month.
        near = day.replace(hour=12, tzinfo=UTC)
        received = near + timedelta(hours=12)
    texts = _lines(sys.stdin.buffer) if words == ("-",) else [" ".join(words)]
    reports = (report for text in texts for report in file_text(text, "text", received, near=near))
    show(map(_row, map(attempt, reports)), COLUMNS, as_json=as_json, empty="No reports on standard input.")


def _lines(file: Iterable[bytes]) -> Iterator[str]:
    for chunk in file:
        yield from (line.decode(errors="backslashreplace") for line in chunk.splitlines() if line.strip())


def _row(decoded: Decoded) -> Json:
    report, observation, reason = decoded
    row: Json = dict(describe(report.station, report.time, observation or Observation(Kind.METAR)))
    if observation is None:
        time = None if report.format == UNREADABLE else report.time
        row |= {"station": report.station or None, "time": time, "kind": None, "flags": [UNREADABLE]}
    return row | {"reason": reason, "raw": " ".join(report.body.splitlines())}


def _notes(row: Json) -> Iterator[str]:
    if row["reason"]:
        yield f"unreadable: {row['reason']}"
        return
    if row["flags"]:
        yield ", ".join(row["flags"])
    yield from row["remarks"]
    winds = dict.fromkeys(_format_wind(wind) for wind in row["candidates"] if wind["speed_ms"] is not None)
    if winds and "doubtful" in row["flags"]:
        yield f"it could be {' or '.join(winds)} m/s"


def _format_wind(wind: Json) -> str:
    return f"{wind['speed_ms']:.1f}" + (f" gusting {wind['gust_ms']:.1f}" if wind["gust_ms"] else "")
