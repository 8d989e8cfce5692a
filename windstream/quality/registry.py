"""Every check, with the bit that stands for it. The bits are stored: add, never renumber, and stop at 30."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from windstream.model.series import Series
from windstream.quality.checks import minute, misfiled, report, spikes, stuck, variability
from windstream.quality.checks.outcome import Outcome


class Quantity(Enum):
    """What a failed check makes unusable. A wrong time invalidates the whole report."""

    WIND = auto()  # speed and gust
    DIRECTION = auto()
    TEMPERATURE = auto()
    PRESSURE = auto()
    RAIN = auto()
    TIME = auto()


class Check(NamedTuple):
    bit: int
    run: Callable[[Series], Outcome]
    condemns: Quantity  # what a failure makes unusable
    description: str  # what a failure means

    @property
    def name(self) -> str:
        return self.run.__name__

    @property
    def mask(self) -> int:
        return 1 << self.bit


WIND, DIRECTION, TEMPERATURE, PRESSURE, RAIN, TIME = Quantity

REPORT_CHECKS = (
    Check(0, report.speed_out_of_range, WIND, "the speed is negative or beyond any on record"),
    Check(1, report.direction_out_of_range, DIRECTION, "the direction is not one that can be reported"),
    Check(2, report.temperature_out_of_range, TEMPERATURE, "the temperature is beyond any on record"),
    Check(3, report.pressure_out_of_range, PRESSURE, "the pressure is beyond any on record"),
    Check(4, report.rain_out_of_range, RAIN, "the rain is negative or beyond any on record"),
    Check(5, report.gust_below_mean, WIND, "the gust is weaker than the mean wind"),
    Check(6, report.gust_equals_mean, WIND, "the hour's top gust is no more than its mean wind"),
    Check(7, report.calm_with_direction, DIRECTION, "a calm has a direction"),
    Check(8, report.temperature_extremes_disagree, TEMPERATURE, "the hour's temperatures cannot all be true"),
    Check(9, report.pressure_extremes_disagree, PRESSURE, "the hour's pressures cannot all be true"),
    Check(10, report.from_the_future, TIME, "the report was received long before its own time"),
)

# These see only what passed the report checks. Each may look 18 hours back and 6 ahead. `repeated_report`
# alone looks 24 back, which the other steps allow for (docs/quality.md, "Why live data and history agree").
ROLLING_CHECKS = (
    Check(11, misfiled.time_mismatch, TIME, "the report has two times, and does not fit where it is filed"),
    Check(12, spikes.temperature_spike, TEMPERATURE, "the temperature leaps and comes straight back"),
    Check(13, spikes.pressure_spike, PRESSURE, "the pressure leaps and comes straight back"),
    Check(14, variability.excessive_variability, WIND, "the mean wind stands alone, with no sign of a storm"),
    Check(15, spikes.implausible_gust_factor, WIND, "the gust dwarfs the mean wind, with no sign of a storm"),
    Check(16, stuck.stuck_speed, WIND, "the speed has not changed for hours"),
    Check(17, stuck.stuck_direction, DIRECTION, "the direction has not changed for hours"),
    Check(18, misfiled.repeated_gust, WIND, "the gust is carried over from the hour before"),
    Check(19, misfiled.repeated_report, WIND, "the same report is also filed under another time"),
    Check(20, misfiled.unit_mix_up, WIND, "the speed seems to be given in the wrong unit"),
    Check(21, minute.minute_gust_unreported, WIND, "the station's METARs know of no such gust"),
    Check(22, minute.minute_gust_spike, WIND, "the minutes on either side know of no such gust"),
    Check(23, minute.minute_rain_unreported, RAIN, "the minute has more rain than its whole hour"),
    Check(24, minute.minute_rain_spike, RAIN, "the minutes on either side know of no such rain"),
)

CHECKS = REPORT_CHECKS + ROLLING_CHECKS  # every check, in the order in which they run


def checks_invalidating(quantity: Quantity) -> int:
    """The bits of the checks whose failure makes a quantity unusable."""
    return sum(check.mask for check in CHECKS if check.condemns in (quantity, TIME))


def check_bits(*names: str) -> int:
    """The bits of the checks with these names."""
    masks = {check.name: check.mask for check in CHECKS}
    return sum(masks[name] for name in names)


def check_names(bits: int) -> list[str]:
    """The names of the checks in a bit mask, such as one row of `CheckedSeries.failed`."""
    return [check.name for check in CHECKS if bits & check.mask] if bits else []


WIND_CHECKS = checks_invalidating(WIND)  # the bit mask of the checks whose failure makes a wind untrusted
