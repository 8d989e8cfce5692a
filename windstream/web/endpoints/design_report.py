"""A station's design-wind report."""

from aiohttp import web

from windstream.analysis import design_report
from windstream.web.endpoints.exposure import STANDARDISE
from windstream.web.endpoints.old_fits import FIT_OPTIONS, fit_options
from windstream.web.parameters import STATION_ID, TO
from windstream.web.replies import file_header
from windstream.web.routing import API, Call, Route
from windstream.web.schema import TEXT

_HEADERS = {"Content-Security-Policy": f"{design_report.CONTENT_POLICY}; frame-ancestors 'none'"}


def get_station_report(call: Call) -> web.Response:
    """A station's record, exclusions, top storms and return levels by every method, as one HTML page."""
    asked = (call["id"], fit_options(call), call.now, call["to"], call["standardise"])
    page = design_report.render(call.database.run(design_report.gather, *asked))
    headers = _HEADERS | file_header("inline", f"{call['id']}-report", "html")
    return web.Response(text=page, content_type="text/html", headers=headers)


ROUTES = (
    Route(
        f"{API}/stations/{{id}}/report",
        get_station_report,
        TEXT,
        (STATION_ID, TO, STANDARDISE, *FIT_OPTIONS),
        media_type="text/html",
    ),
)
