"""Decode raw reports into observations. It uses no network, database or clock."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from operator import gt
from typing import Any, NamedTuple

from windstream.decode.bufr.decoder import decode_bufr
from windstream.decode.description import describe
from windstream.decode.filing import TIME_MISMATCH, file_text
from windstream.decode.inmet import decoder as inmet
from windstream.decode.metar.decoder import decode_metar
from windstream.decode.noaa import asos, hourly, isd
from windstream.decode.own import decode_own
from windstream.decode.rebuilt import mark_if_rebuilt
from windstream.decode.synop.decoder import decode_synop
from windstream.decode.table import decoder as table
from windstream.decode.wis2_node import decode_node_hour
from windstream.model.clocks import EARLY_LIMIT, FAR_AHEAD
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Note, Observation
from windstream.model.reports import UNREADABLE, RawReport

__all__ = ["Decoded", "decode_report", "decode_text", "describe"]

MAX_BODY_CHARS = 100_000  # in any format; real table rows have hundreds


class Decoded(NamedTuple):
    """A report with its observation, or with the reason why it has none."""

    report: RawReport
    observation: Observation | None
    reason: str | None = None


def _refuse(body: str, reason: str) -> Observation:
    raise UnreadableReportError(reason)


# format: decoder(body, layout). A decoder raises UnreadableReportError for a report that gives nothing.
DECODERS: dict[str, Callable[[str, str], Observation]] = {
    "metar": decode_metar,
    "synop": decode_synop,
    "bufr": decode_bufr,
    "own": decode_own,
    UNREADABLE: _refuse,
    "inmet": inmet.decode_row,
    "inmet-json": inmet.decode_json,
    "isd-csv": isd.decode_csv_row,
    "isd-record": isd.decode_record,
    "wis2-node": decode_node_hour,
    "ghcnh": hourly.decode_ghcnh_row,
    "lcd": hourly.decode_lcd_row,
    "lcd-metric": hourly.decode_metric_lcd_row,
    "asos-page": asos.decode_page_line,
    "asos-csv": asos.decode_csv_row,
    "table": table.decode_row,
}


def _decode_metar_rows(bodies: Sequence[str], layout: str) -> dict[str, Any] | None:
    from windstream.decode.metar.columns import decode_rows  # NumPy would slow `windstream decode`

    return decode_rows(bodies, layout)


# A format that comes by the million may also have a decoder of many rows at once.
COLUMN_DECODERS: dict[str, Callable[[Sequence[str], str], dict[str, Any] | None]] = {
    "inmet": inmet.decode_rows,
    "metar": _decode_metar_rows,
}


def decode_report(report: RawReport) -> Observation:
    """Decode one report. Speeds are in m/s. Bad text raises UnreadableReportError, and never another error."""
    _, time, body, _, format, fetched_at, layout = report
    decoder = DECODERS.get(format)
    if decoder is None:
        raise UnreadableReportError(f"no decoder for the format {format!r}")
    if len(body) > MAX_BODY_CHARS and format != UNREADABLE:
        raise UnreadableReportError(f"longer than {MAX_BODY_CHARS} characters")
    try:
        observation = decoder(body, layout)
    except UnreadableReportError:
        raise
    except Exception as error:  # one report must never stop the pipeline; a rebuild decodes it again
        raise UnreadableReportError(f"the {format} decoder failed with {type(error).__name__}") from error
    if format == "metar":
        observation = mark_if_rebuilt(body, observation)
    if layout.endswith(TIME_MISMATCH):
        observation = observation._replace(notes=observation.notes | Note.TIME_MISMATCH.value)
    if time > fetched_at and time - fetched_at > EARLY_LIMIT:
        far = Note.FAR_IN_THE_FUTURE.value if time - fetched_at > FAR_AHEAD else 0
        observation = observation._replace(notes=observation.notes | Note.FROM_THE_FUTURE.value | far)
    return observation


def decode_columns(reports: Sequence[RawReport]) -> dict[str, Any] | None:
    """What `decode_report` gives for reports of one format and layout, as a column for each field.

    None if any of them needs the care of `decode_report`. Or else a column `row` may say which of them do not.
    """
    _, times, bodies, _, _, fetch_times, _ = zip(*reports, strict=True)
    format, layout = reports[0].format, reports[0].layout
    if (
        max(map(len, bodies)) > MAX_BODY_CHARS
        or layout.endswith(TIME_MISMATCH)
        or any(map(gt, times, fetch_times))
    ):
        return None
    try:
        return COLUMN_DECODERS[format](bodies, layout)
    except Exception:  # `decode_report` will meet it too, and give the reason
        return None


def decode_text(text: str, received: datetime) -> list[Decoded]:
    """Decode each METAR, SPECI or SYNOP in `text`. `received` supplies the month and year, which reports lack.

    >>> from datetime import UTC, datetime
    >>> decode_text("SBGR 072145Z 33018G39KT", datetime(2011, 6, 7, 22, tzinfo=UTC))[0].observation.gust_ms
    20.06
    """
    received = received if received.tzinfo else received.replace(tzinfo=UTC)
    return [attempt(report) for report in file_text(text, "text", received)]


def attempt(report: RawReport) -> Decoded:
    """Decode a report, with any reason for failure as a value."""
    try:
        return Decoded(report, decode_report(report))
    except UnreadableReportError as error:
        return Decoded(report, None, str(error))
