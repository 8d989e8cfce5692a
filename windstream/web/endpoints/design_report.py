"""A station's design-wind report."""

from aiohttp import web

from windstream.analysis import design_report
from windstream.analysis.design_report import ReportOptions
from windstream.analysis.record.options import RecordOptions
from windstream.model.options import StationInPath
from windstream.web.replies import file_header
from windstream.web.routing import API, Call, Route

_HEADERS = {"Content-Security-Policy": f"{design_report.CONTENT_POLICY}; frame-ancestors 'none'"}


def get_station_report(
    call: Call, station: StationInPath, record: RecordOptions, fit: ReportOptions
) -> web.Response:
    """A station's record, exclusions, top storms and return levels by every method, as one HTML page."""
    contents = call.database.run(design_report.gather, station, fit, call.now, record.end, record.standardise)
    headers = _HEADERS | file_header("inline", f"{station}-report", "html")
    return web.Response(text=design_report.render(contents), content_type="text/html", headers=headers)


ROUTES = (
    Route(f"{API}/stations/{{id}}/report", get_station_report, str, media_type="text/html", heavy=True),
)
