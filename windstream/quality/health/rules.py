"""Every rule that finds bad periods."""

from windstream.quality.health.bearing import dragging_bearings
from windstream.quality.health.bursts import Gusts, bursts
from windstream.quality.health.climate import LEAST_YEARS
from windstream.quality.health.days import Days
from windstream.quality.health.drift import drifts
from windstream.quality.health.periods import Period, covered
from windstream.quality.health.reanalysis import Reanalysis
from windstream.quality.health.reference import NO_REFERENCE, DailyGusts, daily_gusts
from windstream.quality.health.stuck import stuck_periods
from windstream.quality.health.vane import turned_vanes

LEAST_RECORD_DAYS = 60  # before the rules on months have anything to judge


def find_periods(
    days: Days, gusts: Gusts, reference: DailyGusts = NO_REFERENCE, reanalysis: Reanalysis | None = None
) -> list[Period]:
    """A station's bad periods, the earliest first.

    Where the neighbours' `reference` has no values, it is compared with `reanalysis`, or else judged alone.
    """
    false_gusts = bursts(days, gusts)
    periods = false_gusts + stuck_periods(days)
    if len(days) >= LEAST_RECORD_DAYS:
        tops = daily_gusts(days[~covered(days["day"], false_gusts)])
        dragging = dragging_bearings(days, tops)
        modelled = reanalysis.witness(days) if reanalysis else NO_REFERENCE
        periods += dragging + drifts(days, tops, reference, dragging, modelled)
    if len(days) and days["day"][-1] - days["day"][0] >= (LEAST_YEARS - 1) * 365:  # or it has no climate yet
        periods += turned_vanes(days)
    return sorted(periods, key=lambda period: (period.first_day, period.fault))
