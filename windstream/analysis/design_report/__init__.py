"""A station's design-wind report, as one HTML page that needs no other file."""

from windstream.analysis.design_report.contents import ReportOptions, gather
from windstream.analysis.design_report.page import CONTENT_POLICY, render

__all__ = ["CONTENT_POLICY", "ReportOptions", "gather", "render"]
