"""The options of a fit. A field added here reaches the commands, the API and the settings by itself."""

from dataclasses import asdict
from typing import Annotated

from windstream.extremes.estimate import Sampling
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.methods import METHODS
from windstream.model.errors import WindstreamError
from windstream.model.options import TAKES_VALUE, WHOLE_AS_INT, Integer, Number, one_of, option
from windstream.model.serialise import Json


class FitOptions(EstimatorOptions):
    """How to fit. Speeds are in m/s and return periods in years. A wrong value raises WindstreamError."""

    settings_table = "fits"

    method: Annotated[str, one_of(METHODS), option("The estimator.")] = "br-mis"
    mixing: Annotated[
        str, one_of(["pooled", "combined", "envelope"]), option("How the mixed fit joins the storm types.")
    ] = "pooled"
    separation: Annotated[
        str, one_of(["verdict", "thunder"]), option("Tell storm types apart by verdict, or by thunder alone.")
    ] = "verdict"
    independence_hours: Annotated[  # Vallis 6.6
        Number,
        option("Hours between independent storms.", "independence", "independence_hours", ge=1, le=720),
        WHOLE_AS_INT,
    ] = 48
    year_start_month: Annotated[
        Integer,
        option("The month in which a year of maxima starts.", "year_start", "year_start_month", ge=1, le=12),
    ] = 1
    min_coverage: Annotated[
        Number,
        option("The valid share of a year whose maximum counts.", "coverage", "min_coverage", ge=0.1, le=1),
        WHOLE_AS_INT,
    ] = 0.8
    doubtful_site: Annotated[
        bool, TAKES_VALUE, option("Treat the site as doubtful, which makes class A class B.")
    ] = False

    def __post_init__(self) -> None:
        if 1 in self.return_periods and METHODS[self.method].annual:
            raise WindstreamError(f"{self.method} fits annual maxima, which have no 1-year level")

    @property
    def is_regional(self) -> bool:
        return self.method == "regional"

    @property
    def applied_mixing(self) -> str:
        """The regional method does not pool the storm types, as a pooled line can lie below one type's."""
        return "combined" if self.is_regional and self.mixing == "pooled" else self.mixing

    def as_json(self) -> Json:
        """`FitOptions(**options.as_json())` gives the options back."""
        return asdict(self) | {"return_periods": list(self.return_periods)}

    def ignored(self) -> dict[str, str]:
        """The fields that this method does not read, each with the reason."""
        method = METHODS[self.method]
        used = {
            "threshold_ms": method.sampling is Sampling.OVER_THRESHOLD,
            "threshold_rule": self.method == "gpd",
            "robustness_bound": self.method == "obre",
            "storms_per_year": not method.annual,
            **dict.fromkeys(("year_start_month", "min_coverage"), method.annual),
            **dict.fromkeys(("resamples", "seed"), self.method not in ("gev", "gpd")),  # profile likelihood
        }
        ignored = {name: f"the method {self.method} does not use it" for name in used if not used[name]}
        if used["threshold_ms"] and self.threshold_ms is not None:
            ignored |= dict.fromkeys(("threshold_rule", "storms_per_year"), "the threshold is fixed")
        if self.applied_mixing != self.mixing:
            ignored["mixing"] = "the method regional combines the storm types, and does not pool them"
        return ignored
