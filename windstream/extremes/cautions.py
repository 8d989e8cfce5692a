"""Notes on how far a fit's levels can be trusted."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import LEAST_MAXIMA, CannotFitError
from windstream.extremes.fit import Fit
from windstream.model.record import Peak

DESIGN_VARIATE = np.log(50)
LEAST_DESIGN_YEARS = 3  # Vallis chapter 7
_SUPPORTED_RECORD_LENGTHS = (
    10  # by then BR-MIS's interval on a short record is about half as wide as the level
)
_SWAY = 0.2  # of the 50-year gust; the top of 24 ordinary maxima moves it by about 5%


def supported_years(record_years: float) -> float:
    """The longest return period that a record of this length supports."""
    return round(_SUPPORTED_RECORD_LENGTHS * record_years)


def short_record(fit: Fit) -> tuple[str, ...]:
    notes = []
    if fit.years < LEAST_DESIGN_YEARS:
        notes.append(
            f"The record has {fit.years:g} valid years, and a design speed needs {LEAST_DESIGN_YEARS}."
        )
    if (longest := fit.supported_years) is not None and fit.levels[-1].return_period > longest:
        subject = "Even with its donors, the record" if fit.donors else "The record"
        notes.append(f"{subject} is too short for levels beyond {longest} years: take them as rough guides.")
    return tuple(notes)


def swaying_values(
    gusts: FloatArray,
    years: float,
    storms: Sequence[Peak],
    level_ms: float,
    level_of: Callable[[FloatArray, float], float],
    *,
    annual: bool,
) -> tuple[str, ...]:
    """Name a value without which the 50-year gust would be far from `level_ms`.

    The `gusts` ascend, and their `storms`, if known, descend. Only the ends can sway a fit, and of top storms only
    the largest, as a storm too weak would not have been among them.
    """
    notes = []
    for place in (-1, 0) if annual else (-1,):
        with suppress(CannotFitError):
            rest = _without(gusts, place, annual=annual)
            without_ms = level_of(rest, years * len(rest) / len(gusts))
            if abs(level_ms - without_ms) > _SWAY * without_ms:
                day = f" on {storms[-1 - place].time:%Y-%m-%d}" if storms else ""
                notes.append(
                    f"One value, {gusts[place]:.1f} m/s{day}, moves the 50-year gust from {without_ms:.1f} to "
                    f"{level_ms:.1f} m/s. Check that it is real."
                )
    return tuple(notes)


def _without(gusts: FloatArray, place: int, *, annual: bool) -> FloatArray:
    """Where the sample must keep its size, the next storm or an ordinary year stands in."""
    rest = np.delete(gusts, place)
    if annual and len(rest) >= LEAST_MAXIMA:
        return rest
    return np.sort(np.append(rest, np.median(rest) if annual else rest[0]))


def below_a_type(mixed: Fit, by_type: Sequence[Fit]) -> tuple[str, ...]:
    """All storms together cannot be weaker than some of them, but a line through them all can be."""
    if mixed.mixing != "pooled" or not mixed.levels:
        return ()
    shortfalls = [
        (own.gust_ms - level.gust_ms, own.return_period, fit.storm_type)
        for fit in by_type
        for own, level in zip(fit.levels, mixed.levels, strict=False)
        if round(own.gust_ms, 1) > round(level.gust_ms, 1)
    ]
    if not shortfalls:
        return ()
    shortfall_ms, years, kind = max(shortfalls)
    advice = (
        "Mixing `combined` adds the types' rates, and avoids this."
        if all(fit.levels for fit in by_type)
        else "Mixing `combined` needs a fit of both types, so use the higher level."
    )
    return (
        f"The mixed level lies below the {kind.replace('_', '-')} one, which cannot be, by up to "
        f"{max(shortfall_ms, 0.1):.1f} m/s at {years:g} years. {advice}",
    )
