"""The design report under its released name."""

from windstream.analysis.design_report import gather, render

__all__ = ["gather", "render"]
