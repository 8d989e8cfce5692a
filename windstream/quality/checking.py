"""Run the table of checks over a series."""

import numpy as np

from windstream.model.series import CheckedSeries, IntArray, Series
from windstream.quality.doubtful_winds import settle_doubtful_winds
from windstream.quality.registry import REPORT_CHECKS, ROLLING_CHECKS, Check
from windstream.quality.usable import usable_series


def check_series(series: Series) -> CheckedSeries:
    """Settle the doubtful winds, then run every check. It removes no value, and is idempotent."""
    series, settlements = settle_doubtful_winds(series)
    tested, failed = _run(REPORT_CHECKS, series)
    possible = usable_series(CheckedSeries(series, tested, failed, settlements))
    rolling_tested, rolling_failed = _run(ROLLING_CHECKS, possible)
    return CheckedSeries(series, tested | rolling_tested, failed | rolling_failed, settlements)


def _run(checks: tuple[Check, ...], series: Series) -> tuple[IntArray, IntArray]:
    tested, failed = np.zeros((2, len(series)), np.int64)
    for check in checks:
        outcome = check.run(series)
        tested |= outcome.tested * check.mask
        failed[outcome.failed] |= check.mask
    return tested, failed & tested
