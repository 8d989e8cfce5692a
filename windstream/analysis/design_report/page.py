"""A report's contents as HTML. The template escapes every value but the plots, which hold no user's text."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from windstream.analysis.design_report.contents import COMPARED_PERIODS, DesignReport
from windstream.analysis.fits.fits import DESIGN_YEARS
from windstream.analysis.rain.rain import UNITS
from windstream.extremes.stored import LONGEST_RETURN_PERIOD
from windstream.model.serialise import Row

CONTENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
)

_MISSING = "–"


def render(contents: DesignReport) -> str:
    """The HTML page for the contents that `gather` returns."""
    from windstream.analysis.design_report.plots import draw_all

    return _template().render(
        {"regional": None, "land_cover": None, **contents},  # an earlier release gathered neither
        plots=draw_all(contents),
        method_notes=_shared_notes({fit["method"]: fit for fit in contents["methods"] if fit["levels"]}),
        direction_notes=_shared_notes(
            {f"{each['direction_deg']:g}°": each for each in contents["directions"]}
        ),
    )


def _shared_notes(fits: Mapping[str, Row]) -> dict[str, list[str]]:
    """Each remark once, with the names of the fits that make it."""
    sharing = defaultdict(list)
    for name, fit in fits.items():
        for text in filter(None, [fit["reason"], *fit["notes"]]):
            sharing[text].append(name)
    return sharing


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("windstream.analysis.design_report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: _MISSING if value is None else value,
    )
    environment.filters |= {"formatted": _formatted, "words": _words, "period": _period}
    constants = {
        "content_policy": CONTENT_POLICY,
        "design_years": DESIGN_YEARS,
        "compared_periods": COMPARED_PERIODS,
        "rain_units": UNITS,
    }
    return environment.get_template("page.html", globals=constants)


def _formatted(value: float | datetime | None, form: str = ".1f") -> str:
    return _MISSING if value is None else format(value, form)


def _words(name: str) -> str:
    return str(name).replace("non_", "non-").replace("_", " ")


def _period(years: float | None) -> str:
    """Two figures, as the interval of a return period spans a factor of several."""
    if years is None:
        return _MISSING
    if years >= LONGEST_RETURN_PERIOD:
        return "beyond the fit"
    return f"{float(f'{years:.2g}'):,g}"
