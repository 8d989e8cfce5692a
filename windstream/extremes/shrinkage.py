"""A station's scale, shrunk towards its region's by empirical Bayes.

A station's own scale is the mean excess of its top storms. Its logarithm has a known sampling variance, and the
true logarithms scatter about the region's mean by an unknown *spread*. For a given spread, the best estimate is a
weighted mean of the station and its donors. We average over spreads, each as likely as the data make it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstream.extremes.curve import FloatArray

# Equally likely beforehand: from one climate to unrelated ones. Even steps in the logarithm would favour small
# spreads more, and make the interval too narrow in a varied region.
_SPREADS = np.linspace(0.02**0.5, 0.5**0.5, 12) ** 2
# A station may be unlike its region however uniform that is. This lets a long record overrule its neighbours.
_UNLIKE_CHANCE = 0.02
_UNLIKE_SPREAD = 0.5
_OUTLYING = (2.5, 3.5)  # standard deviations from the median, between which a donor's weight falls to zero
_LEAST_OUTLIER_SPREAD = 0.1  # so that long records in a uniform region do not reject each other
_MAD_TO_DEVIATION = 1.4826
# Copies of one record agree whatever the spread is. This power of a correlation is near 0 for all but those.
_COPY_EXPONENT = 4
_HIGHEST_MEAN_CORRELATION = 0.9


class Excesses(NamedTuple):
    """A station's top storms: when each came, and by how much it passed the threshold."""

    times_s: FloatArray
    values: FloatArray


class Posterior(NamedTuple):
    """What is known of a station's log scale: a mixture of normal distributions."""

    chances: FloatArray
    means: FloatArray
    variances: FloatArray
    weights: FloatArray  # of each donor in the mean; the rest is the station's own
    spread: float

    @property
    def mean(self) -> float:
        return float(self.chances @ self.means)

    @property
    def variance(self) -> float:
        return float(self.chances @ (self.variances + (self.means - self.mean) ** 2))

    def draw(self, random: np.random.Generator, size: int) -> FloatArray:
        chosen = random.choice(len(self.chances), size, p=self.chances)
        return np.asarray(random.normal(self.means[chosen], np.sqrt(self.variances[chosen])))


def shrink(
    own: Excesses, donors: Sequence[Excesses], relevance: FloatArray, same_storm_s: float
) -> Posterior:
    """Combine a station's scale with its donors'. Each donor's `relevance` is above 0, and at most 1."""
    members = [own, *donors]
    counts = np.array([len(member.values) for member in members])
    # The logarithm of a mean of n exponential values is low by 1 / 2n, with a variance of 1 / (n - 1/2).
    logs = np.log([member.values.mean() for member in members]) + 0.5 / counts
    variances = 1 / (counts - 0.5)
    correlation = _correlation(members, same_storm_s)
    covariance = correlation * np.sqrt(np.outer(variances, variances))
    trust = _trust(logs, variances)[1:]

    # One row for each spread. A donor whose storms others also saw has only its share of them.
    repeats = correlation[1:, 1:] @ trust + 1 - trust
    copies = (correlation[1:, 1:] ** _COPY_EXPONENT).sum(axis=1)
    weights = relevance * trust / (_SPREADS[:, None] ** 2 + variances[1:] * repeats)
    weights /= weights.sum(axis=1, keepdims=True)
    region = weights @ logs[1:]
    region_variance = ((weights @ covariance[1:, 1:] + _SPREADS[:, None] ** 2 * weights) * weights).sum(
        axis=1
    )
    shared = weights @ covariance[1:, 0]

    # The first axis now says whether the station is like its region, or unlike it.
    prior_variance = np.array([_SPREADS, np.full_like(_SPREADS, _UNLIKE_SPREAD)]) ** 2 + region_variance
    gap, gap_variance = (
        logs[0] - region,
        prior_variance + np.maximum(variances[0] - 2 * shared, -region_variance),
    )
    own_weight = np.clip((prior_variance - shared) / gap_variance, 0, 1)
    borrowed = 1 - own_weight
    log_chances = (
        np.log([[1 - _UNLIKE_CHANCE], [_UNLIKE_CHANCE]])
        + _log_likelihood(logs[1:], variances[1:] * (1 - _mean_correlation(correlation)), trust / copies)
        - (np.log(gap_variance) + gap**2 / gap_variance) / 2
    )
    chances = np.exp(log_chances - log_chances.max())
    chances /= chances.sum()
    error_variance = (
        own_weight**2 * variances[0] + borrowed**2 * prior_variance + 2 * own_weight * borrowed * shared
    )
    return Posterior(
        chances.ravel(),
        (region + own_weight * gap).ravel(),
        error_variance.ravel(),
        (chances * borrowed).sum(axis=0) @ weights,
        float(chances.sum(axis=0) @ _SPREADS),
    )


def _trust(logs: FloatArray, variances: FloatArray) -> FloatArray:
    """1 for a station that agrees with the rest, and nearly 0 for an outlier, such as one with false gales."""
    gaps = np.abs(logs - np.median(logs))
    spread_squared = (_MAD_TO_DEVIATION * np.median(gaps)) ** 2 - np.median(variances)
    deviations = gaps / np.sqrt(variances + max(spread_squared, _LEAST_OUTLIER_SPREAD**2))
    return np.asarray(np.interp(deviations, _OUTLYING, (1, 1e-9)))  # not 0, as the weights are normalised


def _log_likelihood(logs: FloatArray, variances: FloatArray, trust: FloatArray) -> FloatArray:
    """Of each spread, given how far the donors disagree (restricted maximum likelihood)."""
    total = _SPREADS[:, None] ** 2 + variances
    precision = (trust / total).sum(axis=1)
    means = (trust / total) @ logs / precision
    return np.asarray(
        -((np.log(total) + (logs - means[:, None]) ** 2 / total) @ trust + np.log(precision)) / 2
    )


def _mean_correlation(correlation: FloatArray) -> float:
    """The part of the stations' errors that they have in common, which cannot make them disagree."""
    count = len(correlation)
    return min(float(correlation.sum() - count) / (count * (count - 1)), _HIGHEST_MEAN_CORRELATION)


def _correlation(members: Sequence[Excesses], same_storm_s: float) -> FloatArray:
    """Between the stations' scales: the share of storms that two have in common, times how alike those are.

    A gale that is the worst of the year everywhere is one observation. Two thunderstorms of one day may be two.
    """
    counts = np.array([len(member.values) for member in members])
    times_s = np.concatenate([member.times_s for member in members])
    order = np.argsort(times_s, kind="stable")
    stations = np.repeat(np.arange(len(members)), counts)[order]
    residuals = np.concatenate([member.values / member.values.mean() - 1 for member in members])[order]
    first, second = _close_pairs(times_s[order], same_storm_s)
    squares = float(np.sum(residuals[first] ** 2 + residuals[second] ** 2)) / 2
    likeness = max(0.0, float(np.sum(residuals[first] * residuals[second])) / squares) if squares else 0.0
    in_common = np.zeros((len(members), len(members)))
    np.add.at(in_common, (stations[first], stations[second]), 1)
    correlation = likeness * (in_common + in_common.T) / np.sqrt(np.outer(counts, counts))
    np.fill_diagonal(correlation, 1)
    return np.asarray(correlation)


def _close_pairs(times_s: FloatArray, within_s: float) -> tuple[np.ndarray, np.ndarray]:
    """The indices of every two ascending times that are less than `within_s` apart."""
    places = np.arange(len(times_s))
    followers = np.searchsorted(times_s, times_s + within_s) - places - 1
    first = np.repeat(places, followers)
    return first, first + 1 + np.arange(len(first)) - np.repeat(followers.cumsum() - followers, followers)
