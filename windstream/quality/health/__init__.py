"""Station health: valid time, and the periods in which a station's instruments cannot be trusted."""

from windstream.quality.health.bursts import Gusts
from windstream.quality.health.change_points import ChangePoint, change_points
from windstream.quality.health.counting import Exclusions, LeftOut
from windstream.quality.health.days import summarise_days
from windstream.quality.health.periods import Fault, Override, OverrideAction, Period
from windstream.quality.health.reference import DailyGusts
from windstream.quality.health.rules import find_periods

__all__ = [
    "ChangePoint",
    "DailyGusts",
    "Exclusions",
    "Fault",
    "Gusts",
    "LeftOut",
    "Override",
    "OverrideAction",
    "Period",
    "change_points",
    "find_periods",
    "summarise_days",
]
