"""Reports that users' own stations send."""

from typing import Annotated, Any

from aiohttp import web

from windstream.decode import decode_report
from windstream.decode.filing import file_own
from windstream.model.errors import OptionError, UnreadableReportError
from windstream.model.options import StationId, option
from windstream.model.replies import TypedDict, noted
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.web.replies import json_reply
from windstream.web.routing import API, Call, Route

_MAX_REPORTS = 10_000
_MAX_FAULTS = 100

_DefaultStation = Annotated[StationId | None, option("The station of the reports that name none.")]


class _Fault(TypedDict):
    index: int
    reason: str


class Receipt(TypedDict):
    read: int
    new: int
    duplicate: int
    unreadable: int
    faults: Annotated[list[_Fault], noted(f"Why, for the first {_MAX_FAULTS} unreadable.")]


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
    new = call.backend.receive(reports)
    faults = [_Fault(index=i, reason=reason) for i, each in enumerate(reports) if (reason := _fault(each))]
    receipt: Receipt = {
        "read": len(reports),
        "new": new,
        "duplicate": len(reports) - new,
        "unreadable": len(faults),
        "faults": faults[:_MAX_FAULTS],
    }
    return json_reply(receipt, 422 if len(faults) == len(reports) else 202)


def _fault(report: RawReport) -> str | None:
    try:
        decode_report(report)
    except UnreadableReportError as error:
        return str(error)
    return None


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
