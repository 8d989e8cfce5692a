"""The options that estimators read. FitOptions adds the method, and how a record becomes a sample."""

from typing import Annotated

from pydantic import AfterValidator, Field

from windstream.model.options import COMMAS, WHOLE_AS_INT, Integer, Number, Options, Speed, one_of, option

LOWEST_ROBUSTNESS_BOUND = (
    2  # OBRE's equations have no solution from the root of 2 down, and a slow one near it
)

ReturnPeriods = Annotated[
    tuple[Annotated[Number, Field(ge=1, le=100_000), WHOLE_AS_INT], ...],
    Field(min_length=1),
    COMMAS,
    AfterValidator(lambda periods: tuple(sorted(set(periods)))),
    option("Return periods in years, such as 10,50.", "return_periods", "return_period"),
]


class EstimatorOptions(Options):
    return_periods: ReturnPeriods = (2, 5, 10, 25, 50, 100, 200, 500, 1000)
    storms_per_year: Annotated[  # Vallis 6.6
        Number, option("Storms fitted for each valid year.", ge=1, le=100), WHOLE_AS_INT
    ] = 4
    power: Annotated[
        Number, option("Fit this power of the speed: Cook and Harris use 2.", ge=0.25, le=5), WHOLE_AS_INT
    ] = 1
    threshold_rule: Annotated[
        str,
        one_of(["sanabria", "rate"]),
        option("How gpd finds its threshold. `rate` leaves the storms per year above it."),
    ] = "sanabria"
    threshold_ms: Annotated[
        Annotated[Speed, Field(ge=0, le=1000), WHOLE_AS_INT] | None,
        option("A fixed threshold for the GPD methods, such as 15 or 30kt.", "threshold", "threshold_ms"),
    ] = None
    robustness_bound: Annotated[
        Number,
        Field(ge=LOWEST_ROBUSTNESS_BOUND, le=1e6),
        option("The bound of obre: the lower, the more robust.", "robustness_bound", "robustness"),
        WHOLE_AS_INT,
    ] = 4
    resamples: Annotated[Integer, option("Samples drawn for a bootstrap interval.", ge=200, le=100_000)] = (
        4000
    )
    seed: Annotated[Integer, option("The seed of the bootstrap.", ge=0, le=2**32 - 1)] = 0
