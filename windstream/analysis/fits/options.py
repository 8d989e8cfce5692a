"""The choices of a fit as users write them, the same on the command line and in the API."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from windstream.extremes import METHODS, FitOptions
from windstream.model.errors import WindstreamError
from windstream.model.units import parse_speed
from windstream.settings.fits import FitSettings


class Parameter(NamedTuple):
    field: str  # of FitOptions
    read: Callable[[str], Any]
    form: str  # what the text must be
    description: str


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split(",")))


def _yes_or_no(text: str) -> bool:
    return ("false", "true").index(text.lower()) == 1


PARAMETERS = {
    "method": Parameter("method", str.lower, "a name", f"One of {', '.join(METHODS)}."),
    "return_periods": Parameter(
        "return_periods", _numbers, "years, such as 10,50", "Return periods in years, such as 10,50."
    ),
    "mixing": Parameter("mixing", str.lower, "a name", "The mixed fit: pooled, combined or envelope."),
    "separation": Parameter(
        "separation", str.lower, "a name", "Tell storm types apart by verdict or by thunder."
    ),
    "independence": Parameter("independence_hours", float, "a number", "Hours between independent storms."),
    "storms_per_year": Parameter("storms_per_year", float, "a number", "Storms fitted for each valid year."),
    "year_start": Parameter(
        "year_start_month", int, "a month's number", "Month in which a year of maxima starts."
    ),
    "coverage": Parameter("min_coverage", float, "a number", "Valid share of a year whose maximum counts."),
    "power": Parameter("power", float, "a number", "Fit this power of the speed, such as 2."),
    "threshold": Parameter("threshold_ms", parse_speed, "a speed", "Threshold of a GPD, such as 15 or 30kt."),
    "threshold_rule": Parameter(
        "threshold_rule", str.lower, "a name", "Find the threshold by sanabria or by rate."
    ),
    "robustness": Parameter(
        "robustness_bound", float, "a number", "Bound of OBRE; the lower, the more robust."
    ),
    "doubtful_site": Parameter(
        "doubtful_site", _yes_or_no, "true or false", "If true, a class A station is class B."
    ),
}


def options_from(settings: FitSettings, given: Mapping[str, str | None] | None = None) -> FitOptions:
    """The configured options, changed by the texts given under the names of PARAMETERS. Others are ignored."""
    chosen = dict(vars(settings.options()))
    for name, parameter in PARAMETERS.items():
        if (text := (given or {}).get(name)) is not None:
            try:
                chosen[parameter.field] = parameter.read(text.strip())
            except ValueError:
                raise WindstreamError(f"{name} must be {parameter.form}, not {text!r}") from None
    return FitOptions(**chosen)
