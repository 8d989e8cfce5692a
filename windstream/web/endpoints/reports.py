"""Reports that users' own stations send."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Annotated, Any

from aiohttp import web

from windstream.decode import decode_report
from windstream.decode.filing import file_own
from windstream.decode.own import read_own
from windstream.model.clocks import EARLY_LIMIT, FAR_AHEAD, describe_offset
from windstream.model.errors import OptionError, UnreadableReportError
from windstream.model.observations import Detail, Note
from windstream.model.options import StationId, option
from windstream.model.replies import TypedDict, noted
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.queries.own_stations import apply_time_zones
from windstream.web.replies import json_reply
from windstream.web.routing import API, Call, Route

_MAX_REPORTS = 10_000

_DefaultStation = Annotated[StationId | None, option("The station of the reports that name none.")]


class _Fault(TypedDict):
    index: int
    reason: str


class Receipt(TypedDict):
    read: int
    new: int
    duplicate: int
    unreadable: int
    faults: Annotated[list[_Fault], noted("Each report that is unreadable, or whose wind may be lost.")]
    warnings: Annotated[
        list[_Fault], noted("Each report that was repaired, lost another field, or is far from our clock.")
    ]


def send_reports(call: Call, station: _DefaultStation = None) -> web.Response:
    """Archive live reports.

    The body is JSON objects (one, an array, or one a line), or METAR or SYNOP text. Every report is in the
    archive when the reply comes, even one that cannot be read. If none can, the status is 422.
    """
    text = call.body.decode(
        "utf-16" if call.body[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8", "backslashreplace"
    )
    reports = file_own(text, "own", call.now, station) if text.strip() else []
    if not 1 <= len(reports) <= _MAX_REPORTS:
        raise OptionError("body", f"send from 1 to {_MAX_REPORTS} reports, not {len(reports)}")
    reports = call.database.run(apply_time_zones, reports)
    new = call.backend.receive(reports)
    receipt = _receipt(reports, new, call.now - timedelta(hours=call.settings.alerts.max_age_hours))
    return json_reply(receipt, 422 if receipt["unreadable"] == len(reports) else 202)


def _receipt(reports: Sequence[RawReport], new: int, oldest_alerting: datetime) -> Receipt:
    receipt = Receipt(
        read=len(reports), new=new, duplicate=len(reports) - new, unreadable=0, faults=[], warnings=[]
    )
    for index, report in enumerate(reports):
        try:
            faults, warnings = _problems(report)
        except UnreadableReportError as error:
            receipt["unreadable"] += 1
            receipt["faults"].append(_Fault(index=index, reason=str(error)))
            continue
        if not oldest_alerting < report.time <= report.fetched_at + EARLY_LIMIT:
            offset = describe_offset(report.time - report.fetched_at)
            will_wait = not oldest_alerting < report.time <= report.fetched_at + FAR_AHEAD
            outcome = ", so it alerts only if that skew is steady" if will_wait else ""
            warnings = [*warnings, f"its time is {offset} the server's clock{outcome}"]
        if faults:
            receipt["faults"].append(_Fault(index=index, reason="; ".join(faults)))
        if warnings:
            receipt["warnings"].append(_Fault(index=index, reason="; ".join(warnings)))
    return receipt


def _problems(report: RawReport) -> tuple[Sequence[str], Sequence[str]]:
    """What may have cost a readable report its wind, and what else was wrong with it."""
    observation = decode_report(report)
    remarks = (observation.detail or Detail()).remarks
    if remarks and report.format == "own":
        _, wind_faults, side_faults = read_own(report.body)
        return wind_faults, side_faults
    return (remarks, ()) if observation.notes & Note.DOUBTFUL else ((), remarks)


ROUTES = (
    Route(
        f"{API}/reports",
        send_reports,
        Receipt,
        method="POST",
        status=202,
        accepts={"application/json": Json | list[Any], "text/plain": str},
        other_replies={422: Receipt},
    ),
)
