"""What a method is, and what it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray
from windstream.extremes.donors import DonorWeight
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.model.errors import WindstreamError

LEAST_STORMS = 20  # Vallis equation 6.16
LEAST_MAXIMA = 10  # Cook (1985), as Natalini (2013) gives it
TAILS = (0.025, 0.975)  # of every interval

Interval = Callable[[FloatArray], tuple[FloatArray, FloatArray]]  # reduced variates to lower and upper gusts


class CannotFitError(WindstreamError):
    """The data cannot carry this method. The message becomes the fit's `reason`."""


class Sampling(Enum):
    """Which of a record's storms a method is given."""

    TOP_STORMS = auto()
    ANNUAL_MAXIMA = auto()
    OVER_THRESHOLD = auto()


@dataclass(frozen=True)
class Estimate:
    curve: Curve
    interval: Interval
    positions: FloatArray  # the reduced variates of the gusts it used, which are the largest; ascending
    unfitted: int = 0  # how many of the smallest only lend their ranks
    details: Mapping[str, float] = field(default_factory=dict)  # joins the fit's parameters
    notes: tuple[str, ...] = ()
    donors: tuple[DonorWeight, ...] = ()
    equivalent_years: float | None = (
        None  # with donors: the record that would fix the scale as well by itself
    )


class Method(NamedTuple):
    description: str
    sampling: Sampling
    estimate: Callable[[FloatArray, float, EstimatorOptions], Estimate]  # of ascending gusts and their years

    @property
    def annual(self) -> bool:
        return self.sampling is Sampling.ANNUAL_MAXIMA


def ranked(values: ArrayLike) -> FloatArray:
    """Sort a sample, or each of many along the last axis, refusing what no estimator can take."""
    try:
        values = np.sort(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise WindstreamError("a sample must be a list of numbers") from None
    if not np.isfinite(values).all():
        raise WindstreamError("a sample cannot hold missing or infinite values")
    if values.shape[-1] < 3 or (values[..., 0] == values[..., -1]).any():
        raise CannotFitError("a sample needs at least 3 values, not all the same")
    return values


def storm_count(years: float, storms_per_year: float) -> int:
    """Vallis equation 6.16."""
    return max(LEAST_STORMS, round(years * storms_per_year))


def require_years(years: float) -> None:
    if not 0.01 <= years <= 1e6:
        raise WindstreamError(f"years must be a number from 0.01 to a million, not {years!r}")


def require(gusts: FloatArray, least: int, noun: str) -> None:
    """Refuse a sample that is too small or too flat to have a slope."""
    if len(gusts) < least:
        raise CannotFitError(f"too few {noun}: {len(gusts)}, and at least {least} are needed")
    if len(set(gusts.tolist())) < 3:
        raise CannotFitError(f"the {noun} take fewer than 3 different values")
