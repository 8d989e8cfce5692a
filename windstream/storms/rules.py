"""The decision tables. In each, the first rule that applies decides.

Vallis's decision trees are published only as pictures. These rules are rebuilt from his section 6.5 and the
20 events that he tabulates. An unknown feature fails every comparison, so `~(x >= y)` reads "x is below y, or
unknown".
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from windstream.model.events import Verdict
from windstream.model.series import BoolArray
from windstream.quality.checks.spikes import MAX_GUST_FACTOR, MAX_HOURLY_GUST_FACTOR
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.storms.features import MAX_RATIO, Features
from windstream.storms.peaks import GALE_MS

# Ratios of a gust to the hours around it.
SUSTAINED = 2.0  # below this the wind is sustained (Vallis 6.5.2; Holmes et al. 2018)
ISOLATED = 2.5  # Vallis 6.5.2
TOWERING = 8.0  # the tabulated downbursts reach 5.9
# Ratios to the highest gust within an hour.
LEAP = 1.7  # knots read as metres a second give 1.9
ABRUPT = 3.0
# Ratios of a spell's first or last gust to the report beside it.
SHARP_EDGE = 2.0
SHEER_EDGE = 4.0
# Ratios of an hour's closing mean wind to the top gust of the next hour. Over 99% of strong gusts have under 1.
FALTERING = 2.0
VANISHING = 4.0  # a storm's wind can collapse on the hour, but in sound records by less than this

SEVERE_GUST_MS = 25.0  # from here a false gust moves the design speed, so more evidence is asked of it
RECORD_GUST_MS = 45.0  # beyond any downburst that Vallis found in Brazil (41.7)
BURST_MS = 20.0  # weaker gusts do come and go within an hour with no change in the air
MAX_EQUIVALENT_MS = 35.6  # 69 kt: the most that Vallis accepts without a measured gust (6.5.4)
STEADY_GUST_FACTOR = 3.0  # up to this, the mean wind supports its gust
WINDLESS_GUST_FACTOR = 6.0  # from this, only a storm can explain the gust
LIGHT_GUST_FACTOR = 15.0  # from this, rain is no evidence without a storm's cold air
UNMOVED_GUST_FACTOR = 20.0  # from this, only a violent one
STEADY_VEER_DEG = 45.0
FRONT_VEER_DEG = 90.0  # Vallis 6.5.3
OUTFLOW_H = 3.0  # a wind that has held for less may still be a storm's own (Vallis 6.5.2)
SHOWER_MM = 1.0
MAX_FAILED_SHARE = 0.5
# More than an evening's cooling or the daily tide of pressure, which together can reach group 2 unaided.
CLEAR_DROP_C, CLEAR_RISE_HPA = -5.0, 2.5
DEEP_DROP_C, DEEP_RISE_HPA = -8.0, 4.0
SPELL_DROP_C = -4.0  # more than most evenings cool in an hour
TIDE_HPA = 1.5  # the daily tide of pressure rises by less in an hour
SLIGHT_DROP_C = -2.0  # a jump in pressure with less cooling than this may be the barometer's own


class Rule(NamedTuple):
    verdict: Verdict
    applies: Callable[[Features], BoolArray]
    reason: str

    @property
    def name(self) -> str:
        return self.applies.__name__


def _stormy_weather(gust: Features) -> BoolArray:
    return gust.violent_weather | (gust.rain_mm >= SHOWER_MM)


def _clear_change(gust: Features) -> BoolArray:
    return (gust.temperature_drop_c <= CLEAR_DROP_C) | (gust.pressure_rise_hpa >= CLEAR_RISE_HPA)


def _some_storm_sign(gust: Features) -> BoolArray:
    return _stormy_weather(gust) | _clear_change(gust) | gust.convective_cloud


def _cold_air(gust: Features) -> BoolArray:
    """A storm's cold pool. Unlike rain, it cannot be what upset the anemometer."""
    dome = (gust.pressure_rise_hpa >= DEEP_RISE_HPA) & ~(gust.temperature_drop_c > SLIGHT_DROP_C)
    return (gust.temperature_drop_c <= CLEAR_DROP_C) | dome


def _clear_outflow(gust: Features) -> BoolArray:
    """Changes that only a storm brings, or stormy weather that temperature, pressure or wind confirms."""
    drop_c = gust.temperature_drop_c
    chilled = (drop_c <= DEEP_DROP_C) | (gust.severe_changes & (drop_c <= CLEAR_DROP_C))
    cold_dome = (gust.pressure_rise_hpa >= DEEP_RISE_HPA) & ~(drop_c > SLIGHT_DROP_C)
    windy = (gust.rg_adjacent < ISOLATED) | (gust.gust_factor < STEADY_GUST_FACTOR)
    return chilled | cold_dome | (_stormy_weather(gust) & (gust.severe_changes | _clear_change(gust) | windy))


def _only_wind(gust: Features) -> BoolArray:
    """The station could not have seen a storm: no temperature, pressure or weather came with the wind."""
    return np.isnan(gust.group) & np.isnan(gust.thunder) & ~_stormy_weather(gust)


def _is_hourly(gust: Features) -> BoolArray:
    return np.asarray(gust.network == "automatic")


def _lone(gust: Features, from_ms: float, ratio: float) -> BoolArray:
    return (gust.peak_ms >= from_ms) & (gust.lowest_ratio >= ratio)


def _is_abrupt(gust: Features) -> BoolArray:
    """A measured gust far above its own mean wind, or far above the reports beside it."""
    unheralded = ~(gust.gust_factor < STEADY_GUST_FACTOR) | (gust.rg_adjacent >= ABRUPT)
    return gust.measured & unheralded


def dead_anemometer(gust: Features) -> BoolArray:
    stood_still = (gust.rg_before_3h >= MAX_RATIO) & (gust.rv_after_3h >= MAX_RATIO)
    return (gust.peak_ms >= STRONG_GUST_MS) & stood_still & ~gust.severe_changes


def failing_sensor(gust: Features) -> BoolArray:
    unconfirmed = ~(gust.lowest_ratio < SUSTAINED) & ~_clear_outflow(gust)
    return (gust.peak_ms >= STRONG_GUST_MS) & (gust.failed_share > MAX_FAILED_SHARE) & unconfirmed


def mean_too_high(gust: Features) -> BoolArray:
    return ~gust.measured & (gust.peak_ms > MAX_EQUIVALENT_MS) & ~(gust.lowest_ratio < SUSTAINED)


def lone_mean(gust: Features) -> BoolArray:
    seen = _stormy_weather(gust) | gust.convective_cloud
    felt = _clear_change(gust) | (gust.rg_adjacent < SUSTAINED)
    backed = np.where(
        gust.peak_ms < SEVERE_GUST_MS, (seen & felt) | _clear_outflow(gust), _clear_outflow(gust)
    )
    return ~gust.measured & _lone(gust, STRONG_GUST_MS, ISOLATED) & ~backed & ~_only_wind(gust)


def towering_gust(gust: Features) -> BoolArray:
    unmoved = gust.gust_factor >= UNMOVED_GUST_FACTOR
    full_storm = gust.severe_changes & _stormy_weather(gust)
    return _lone(gust, STRONG_GUST_MS, TOWERING) & unmoved & ~full_storm


def record_gust(gust: Features) -> BoolArray:
    same_minutes = (gust.network != "automatic") & (gust.peak_kind == "gust")
    limit = np.where(same_minutes, MAX_GUST_FACTOR, MAX_HOURLY_GUST_FACTOR)
    return _lone(gust, RECORD_GUST_MS, ISOLATED) & (gust.gust_factor >= limit)


def lone_gust(gust: Features) -> BoolArray:
    unsupported = _is_abrupt(gust) & ~(gust.group <= 2) & ~_some_storm_sign(gust)
    return _lone(gust, STRONG_GUST_MS, ISOLATED) & unsupported & ~_only_wind(gust)


def lone_severe_gust(gust: Features) -> BoolArray:
    unsupported = _is_abrupt(gust) & ~_clear_outflow(gust)
    return _lone(gust, SEVERE_GUST_MS, SUSTAINED) & unsupported & ~_only_wind(gust)


def windless_gust(gust: Features) -> BoolArray:
    """Catch false gusts in a row, which are not isolated but still far exceed the mean wind."""
    windless = (gust.gust_factor >= WINDLESS_GUST_FACTOR) & ~(
        np.fmin(gust.rv_before_3h, gust.rv_after_3h) < 1 / SUSTAINED
    )
    return (gust.peak_ms >= GALE_MS) & windless & (gust.group >= 3) & ~_some_storm_sign(gust)


def unmarked_leap(gust: Features) -> BoolArray:
    unturned = np.fmax(gust.veer_before_deg, gust.veer_after_deg) <= STEADY_VEER_DEG
    unmarked = (gust.group >= 2) & ~_some_storm_sign(gust) & unturned
    return _lone(gust, SEVERE_GUST_MS, SUSTAINED) & ~(gust.rg_adjacent < LEAP) & unmarked


def vanishing_wind(gust: Features) -> BoolArray:
    """A logger's mean is taken in the hour's last minutes, so that wind is still blowing when the next begins."""
    limit = np.where(_some_storm_sign(gust), VANISHING, FALTERING)
    return (gust.peak_ms >= GALE_MS) & (gust.mean_to_next_gust >= limit) & ~_cold_air(gust)


def unmarked_burst(gust: Features) -> BoolArray:
    """Catch false gusts in a row that keep a mean wind. Only new air can start or stop a gale at once."""
    both_sharp = (gust.onset_ratio >= SHARP_EDGE) & (gust.end_ratio >= SHARP_EDGE)
    edge = np.fmax(gust.onset_ratio, gust.end_ratio)
    one_sheer = (edge >= SHEER_EDGE) & (edge < MAX_RATIO) & (gust.spell_h >= 1)  # stalled cups make no edge
    # A clear evening cools as fast as an outflow, but one that blew for hours would also raise the pressure.
    evening = (gust.spell_h >= 2) & (gust.spell_drop_c > DEEP_DROP_C) & (gust.spell_rise_hpa < TIDE_HPA)
    same_air = evening | ((gust.spell_drop_c > SPELL_DROP_C) & ~(gust.spell_rise_hpa >= CLEAR_RISE_HPA))
    unmarked = same_air & ~(gust.spell_rain_mm >= SHOWER_MM) & ~gust.violent_weather
    return _is_hourly(gust) & (gust.peak_ms >= BURST_MS) & (both_sharp | one_sheer) & unmarked


def false_spell(gust: Features) -> BoolArray:
    """What is left of a burst when its other hours have been found false."""
    return (gust.peak_ms >= GALE_MS) & (gust.spell_false_share >= MAX_FAILED_SHARE) & ~_cold_air(gust)


def spike_in_rain(gust: Features) -> BoolArray:
    """Water and lightning make false pulses too, so rain alone does not excuse a severe gust in a light wind."""
    light = _is_hourly(gust) & (gust.gust_factor >= LIGHT_GUST_FACTOR)
    return _lone(gust, SEVERE_GUST_MS, ISOLATED) & light & ~_cold_air(gust) & ~_only_wind(gust)


def spike_before_stall(gust: Features) -> BoolArray:
    unchilled = ~(gust.temperature_drop_c <= DEEP_DROP_C)
    return _lone(gust, SEVERE_GUST_MS, ISOLATED) & _is_abrupt(gust) & gust.stalled_after & unchilled


def no_context(gust: Features) -> BoolArray:
    return np.isnan(gust.lowest_ratio)


def wind_only(gust: Features) -> BoolArray:
    return _lone(gust, STRONG_GUST_MS, ISOLATED) & ~(gust.gust_factor < STEADY_GUST_FACTOR) & _only_wind(gust)


def dry_spike(gust: Features) -> BoolArray:
    """A dry downburst, or a false gust as the air cooled. It counts, but a person should look at it."""
    light = _is_hourly(gust) & (gust.gust_factor >= WINDLESS_GUST_FACTOR)
    only_cooling = (gust.rain_mm <= 0) & ~(gust.pressure_rise_hpa >= DEEP_RISE_HPA) & ~gust.violent_weather
    return _lone(gust, SEVERE_GUST_MS, ISOLATED) & light & only_cooling & _clear_outflow(gust)


def sustained(gust: Features) -> BoolArray:
    return gust.highest_ratio < SUSTAINED


def short_gale(gust: Features) -> BoolArray:
    held = (gust.rg_before_3h < SUSTAINED) & ~(gust.rg_after_3h >= SUSTAINED)
    stormless = ~gust.severe_changes & ~gust.violent_weather
    return held & (stormless | ((gust.veer_after_deg <= STEADY_VEER_DEG) & (gust.gust_factor < SUSTAINED)))


def front(gust: Features) -> BoolArray:
    held = (gust.rg_after_3h < SUSTAINED) & (gust.rg_after_6h < SUSTAINED) & ~(gust.seen_after_h < OUTFLOW_H)
    return held & ~(gust.veer_after_deg >= FRONT_VEER_DEG)


def fading_wind(gust: Features) -> BoolArray:
    return (gust.lowest_ratio < SUSTAINED) & (gust.group >= 3) & ~_stormy_weather(gust)


def storm_outflow(gust: Features) -> BoolArray:
    return gust.severe_changes | _some_storm_sign(gust)


def short_lived(gust: Features) -> BoolArray:
    return np.ones(len(gust.peak_ms), np.bool_)


# Is it real? Each of these rules finds evidence missing at the station, which a neighbour may supply.
DOUBT_RULES = (
    Rule(Verdict.SUSPECT, dead_anemometer, "the anemometer stood still before and after"),
    Rule(Verdict.SUSPECT, failing_sensor, "most of the winds around it cannot be trusted either"),
    Rule(Verdict.SUSPECT, mean_too_high, "a mean wind this high and sudden would have come with a gust"),
    Rule(Verdict.SUSPECT, lone_mean, "a sudden mean wind has no gust or storm to back it"),
    Rule(Verdict.SUSPECT, towering_gust, "the gust towers over a wind that did not stir"),
    Rule(Verdict.SUSPECT, record_gust, "even in a storm, a gust this high would have raised the mean wind"),
    Rule(Verdict.SUSPECT, lone_gust, "the gust stands alone, with no sign of a storm"),
    Rule(Verdict.SUSPECT, lone_severe_gust, "the signs of a storm are too faint for such a gust"),
    Rule(Verdict.SUSPECT, windless_gust, "the mean wind stayed light, with no sign of a storm"),
    Rule(Verdict.SUSPECT, unmarked_leap, "the wind doubled for one report, and nothing else changed"),
    Rule(Verdict.SUSPECT, vanishing_wind, "the hour ended in a mean wind that the next hour never felt"),
    Rule(Verdict.SUSPECT, unmarked_burst, "the wind began or ended at once, and the air did not change"),
    Rule(Verdict.SUSPECT, false_spell, "the like gusts next to it look false"),
    Rule(Verdict.SUSPECT, spike_in_rain, "the mean wind stayed light, and no storm's cold air came"),
    Rule(Verdict.SUSPECT, spike_before_stall, "the gust stands alone, and the anemometer stalled just after"),
)

# If it is real, what was it? A wind that lasts is synoptic, whatever began it (Vallis 6.5.2).
TYPE_RULES = (
    Rule(Verdict.UNDETERMINED, no_context, "there is no trusted wind within 6 hours to compare it with"),
    Rule(Verdict.UNDETERMINED, wind_only, "it stands alone, at a station that could not have seen a storm"),
    Rule(
        Verdict.UNDETERMINED, dry_spike, "only cooling backs it: no rain fell, and the mean wind stayed light"
    ),
    Rule(Verdict.SYNOPTIC, sustained, "the wind blew at over half this strength for hours"),
    Rule(Verdict.SYNOPTIC, short_gale, "the wind held for hours, and no storm turned it"),
    Rule(Verdict.SYNOPTIC, front, "the wind held its strength and direction after, as behind a front"),
    Rule(Verdict.SYNOPTIC, fading_wind, "the wind held on one side of it, and the air hardly changed"),
    Rule(Verdict.NON_SYNOPTIC, storm_outflow, "a short-lived wind came with the signs of a storm"),
    Rule(Verdict.NON_SYNOPTIC, short_lived, "the wind was short-lived, though the air changed little"),
)


def _first_applying(rules: tuple[Rule, ...], features: Features) -> list[Rule | None]:
    """For each gust, the first rule that applies, if any does."""
    applies = np.array([rule.applies(features) for rule in rules])
    choices = (*rules, None)
    return [choices[index] for index in np.where(applies.any(axis=0), applies.argmax(axis=0), -1).tolist()]


def doubts(features: Features) -> list[Rule | None]:
    """For each gust, the rule that makes it suspect, if any does. An operator's decision overrides these rules."""
    accepted = features.operator_accepted.tolist()
    return [
        None if counts else rule
        for rule, counts in zip(_first_applying(DOUBT_RULES, features), accepted, strict=True)
    ]


def storm_types(features: Features) -> list[Rule]:
    """For each gust, the rule that says what it was if it was real."""
    return [rule or TYPE_RULES[-1] for rule in _first_applying(TYPE_RULES, features)]
