"""The features of a gust, after Vallis 6.5: its shape in time, and what the air did around it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windstream.model.observations import Kind, Note, Weather
from windstream.model.series import BoolArray, FloatArray, IntArray, Series
from windstream.model.times import HOUR_S
from windstream.quality.gusts import gusts_ms, has_measured_gust, is_coded
from windstream.quality.outflow import VIOLENT_WEATHER, rain_near_mm, sharpest_changes, weather_near
from windstream.quality.usable import OPERATOR_APPROVED
from windstream.quality.windows import Windows, highest_beside
from windstream.storms.spells import next_hour_ms, spells

SHORT_S, LONG_S = 3 * HOUR_S, 6 * HOUR_S
MAX_RATIO = 99.0  # stands for a ratio to a dead calm, since JSON has no infinity
_MAX_VALIDITY_S = HOUR_S  # a report holds until the next, but no longer than this (Vallis equation 6.6)
_CONVECTIVE_CLOUD = int(Weather.CUMULONIMBUS | Weather.TOWERING_CUMULUS)

# The changes that a typical storm brings (Vallis equation 6.12), and the groups as shares of them.
_DROP_PER_DEGREE, _DROP_INTERCEPT_C, _MODEL_RANGE_C = -0.6611, 9.0195, (20.0, 30.0)
_TYPICAL_RISE_HPA = 4.0
_SEVERE, _INTERMEDIATE = 1.25, 0.75


@dataclass(frozen=True)
class Features:
    """One entry for each gust. NaN is unknown, and fails every comparison.

    `rg` is the gust over the mean gust of the hours before or after it, and `rv` the same for the mean wind.
    """

    peak_ms: FloatArray
    network: NDArray[np.str_]  # aerodrome, automatic or minute
    peak_kind: NDArray[np.str_]  # gust, peak_wind or equivalent
    gust_factor: FloatArray
    rg_before_6h: FloatArray
    rg_before_3h: FloatArray
    rg_before_2h: FloatArray
    rg_after_2h: FloatArray
    rg_after_3h: FloatArray
    rg_after_6h: FloatArray
    seen_after_h: FloatArray  # how much of the 6 hours after it the trusted winds reach
    rg_adjacent: FloatArray  # the gust over the highest other one within an hour
    rv_before_6h: FloatArray
    rv_before_3h: FloatArray
    rv_after_3h: FloatArray
    rv_after_6h: FloatArray
    mean_temperature_c: FloatArray  # over the 3 hours before
    temperature_drop_c: FloatArray
    pressure_rise_hpa: FloatArray
    group: FloatArray  # 1 for severe changes in temperature and pressure, 2 intermediate, 3 weak
    veer_before_deg: FloatArray  # the widest angle to a direction of the 3 hours before
    veer_after_deg: FloatArray
    rain_mm: FloatArray  # this and the next four: within an hour
    thunder: FloatArray  # 1 or 0; unknown where the station reports no weather
    violent_weather: BoolArray  # thunder, a squall, a funnel cloud or hail
    convective_cloud: BoolArray
    storm_in_other_reports: BoolArray  # violent weather or rain, in a report other than the gust's own
    failed_share: FloatArray  # of the other winds within 3 hours, the share that cannot be trusted
    operator_accepted: BoolArray
    spell_h: FloatArray  # this and the next seven describe the spell of strong wind around a gust of 15 m/s or more
    spell_ms: FloatArray
    onset_ratio: FloatArray  # of its first gust to the one before
    end_ratio: FloatArray  # of its last gust to the one after
    spell_drop_c: FloatArray
    spell_rise_hpa: FloatArray
    spell_rain_mm: FloatArray
    spell_false_share: FloatArray
    mean_to_next_gust: FloatArray  # a logger's closing mean wind over the top gust of the next hour
    stalled_after: (
        BoolArray  # a logger's cups stood still for an hour in the 3 after, but not in the 3 before
    )

    @cached_property
    def measured(self) -> BoolArray:
        return np.asarray(self.peak_kind != "equivalent")

    @cached_property
    def severe_changes(self) -> BoolArray:
        return self.group <= 1

    @cached_property
    def lowest_ratio(self) -> FloatArray:
        """Of the gust to the 3 hours on either side; 6 hours where those are empty."""
        return np.fmin(*self._sides)

    @cached_property
    def highest_ratio(self) -> FloatArray:
        return np.fmax(np.fmax(*self._sides), np.fmax(self.rg_before_6h, self.rg_after_6h))

    @cached_property
    def _sides(self) -> tuple[FloatArray, FloatArray]:
        return (
            np.where(np.isnan(self.rg_before_3h), self.rg_before_6h, self.rg_before_3h),
            np.where(np.isnan(self.rg_after_3h), self.rg_after_6h, self.rg_after_3h),
        )


def change_group(mean_temperature_c: FloatArray, drop_c: FloatArray, rise_hpa: FloatArray) -> FloatArray:
    """Grade the changes against a typical storm's (Vallis equations 6.12 to 6.15). One sensor is enough."""
    coolest_c, warmest_c = _MODEL_RANGE_C
    typical_drop_c = (
        np.fmax(np.fmin(mean_temperature_c, warmest_c), coolest_c) * _DROP_PER_DEGREE + _DROP_INTERCEPT_C
    )
    severity = np.fmax(drop_c / typical_drop_c, 0) + np.fmax(rise_hpa / _TYPICAL_RISE_HPA, 0)
    group = 3.0 - (severity >= _INTERMEDIATE) - (severity >= _SEVERE)
    return np.where(np.isnan(drop_c) & np.isnan(rise_hpa), np.nan, group)


def describe(
    reported: Series, passed: Series, trusted: Series, rows: IntArray, long_s: int = LONG_S
) -> Features:
    """The features of the gusts on `rows` of `reported`, against the same series with only trusted values.

    `passed` has the values that passed the checks, and `trusted` also lacks the gusts that look false.
    No value further than `long_s` from a row is used.
    """
    own = reported.take(rows)
    peak_ms, coded, trusted_ms = gusts_ms(own), is_coded(own), gusts_ms(trusted)
    is_peak_wind = (peak_ms == own.peak_ms) & (peak_ms != own.gust_ms)
    measured = has_measured_gust(own)

    owners, members, windows = Windows.around(trusted, rows, long_s, long_s).members()
    offset_s = trusted.clock[members] - trusted.clock[rows][owners]
    following = np.minimum(members + 1, len(trusted) - 1)
    validity_s = np.minimum(trusted.clock[following] - trusted.clock[members], _MAX_VALIDITY_S)
    validity_s[following == members] = _MAX_VALIDITY_S
    hours = _Hours(windows, owners, offset_s, validity_s)

    rg = _ratio(peak_ms, hours.means(trusted_ms[members]))
    rv = _ratio(np.where(coded, np.nan, own.speed_ms), hours.means(trusted.speed_ms[members]))
    mean_temperature_c = hours.means(trusted.temperature_c[members])[1].round(2)
    drop_c, rise_hpa = sharpest_changes(trusted, rows)
    directions_deg = np.where(trusted.speed_ms[members] > 0, trusted.direction_deg[members], np.nan)
    veer_deg = 180 - np.abs(np.abs(directions_deg - trusted.direction_deg[rows][owners]) - 180)
    weather = weather_near(trusted, rows)
    other_weather = hours.within(-HOUR_S, HOUR_S).union(trusted.weather[members] * (offset_s != 0))
    has_wind = ~np.isnan(gusts_ms(reported)[members]) & (offset_s != 0) & (np.abs(offset_s) <= SHORT_S)
    failed = windows.total(has_wind & np.isnan(trusted_ms[members]))
    thunder = weather & int(Weather.THUNDER) != 0
    spell = spells(passed, trusted_ms, rows, peak_ms, long_s)
    stopped = (reported.gust_ms[members] == 0) & (reported.kind[members] == int(Kind.HOURLY))

    return Features(
        peak_ms=peak_ms,
        network=np.where(coded, "aerodrome", np.where(own.kind == int(Kind.MINUTE), "minute", "automatic")),
        peak_kind=np.where(measured, np.where(is_peak_wind, "peak_wind", "gust"), "equivalent"),
        gust_factor=_ratio(np.where(measured, peak_ms, np.nan), own.speed_ms),
        rg_before_6h=rg[0],
        rg_before_3h=rg[1],
        rg_before_2h=rg[2],
        rg_after_2h=rg[3],
        rg_after_3h=rg[4],
        rg_after_6h=rg[5],
        seen_after_h=(
            windows.highest(np.where(np.isnan(trusted_ms[members]), 0, offset_s.clip(0))) / HOUR_S
        ).round(1),
        rg_adjacent=_ratio(peak_ms, highest_beside(trusted, trusted_ms, rows, HOUR_S)),
        rv_before_6h=rv[0],
        rv_before_3h=rv[1],
        rv_after_3h=rv[4],
        rv_after_6h=rv[5],
        mean_temperature_c=mean_temperature_c,
        temperature_drop_c=drop_c,
        pressure_rise_hpa=rise_hpa,
        group=change_group(mean_temperature_c, drop_c, rise_hpa),
        veer_before_deg=hours.within(-SHORT_S, -1).highest(veer_deg).round(),
        veer_after_deg=hours.within(1, SHORT_S).highest(veer_deg).round(),
        rain_mm=rain_near_mm(trusted, rows),
        thunder=np.where((coded & (own.notes & Note.WEATHER_UNKNOWN.value == 0)) | thunder, thunder, np.nan),
        violent_weather=weather & VIOLENT_WEATHER != 0,
        convective_cloud=weather & _CONVECTIVE_CLOUD != 0,
        storm_in_other_reports=other_weather & (VIOLENT_WEATHER | int(Weather.RAIN)) != 0,
        operator_accepted=own.notes & OPERATOR_APPROVED != 0,
        failed_share=(failed / np.maximum(windows.total(has_wind), 1)).round(2),
        spell_h=spell.hours,
        spell_ms=spell.level_ms,
        onset_ratio=_ratio(spell.first_ms, spell.before_ms),
        end_ratio=_ratio(spell.last_ms, spell.after_ms),
        spell_drop_c=spell.drop_c,
        spell_rise_hpa=spell.rise_hpa,
        spell_rain_mm=spell.rain_mm,
        spell_false_share=spell.false_share,
        mean_to_next_gust=_ratio(own.speed_ms, next_hour_ms(reported, rows)),
        stalled_after=(hours.within(1, SHORT_S).total(stopped) > 0)
        & (hours.within(-SHORT_S, -1).total(stopped) == 0),
    )


class _Hours:
    """The reports around each gust, concatenated, to be summed over the hours before and after it."""

    _SPANS_S = np.array(
        [(-LONG_S, -1), (-SHORT_S, -1), (-2 * HOUR_S, -1), (1, 2 * HOUR_S), (1, SHORT_S), (1, LONG_S)]
    )

    def __init__(self, windows: Windows, owners: IntArray, offset_s: IntArray, validity_s: IntArray) -> None:
        self._centres = np.arange(len(windows.first)) * 4 * LONG_S
        self._clock = self._centres[owners] + offset_s
        self._validity_s = validity_s
        self._spans = self.within(self._SPANS_S[:, :1], self._SPANS_S[:, 1:])

    def within(self, start_s: int | IntArray, end_s: int | IntArray) -> Windows:
        return Windows.between(
            self._clock, (self._centres + start_s).ravel(), (self._centres + end_s).ravel()
        )

    def means(self, values: FloatArray) -> FloatArray:
        """A row for each span: the mean of the values, each weighted by how long it held."""
        present = ~np.isnan(values)
        weights = self._validity_s * present
        hundredths = np.rint(np.where(present, values, 0).clip(-1e6, 1e6) * 100).astype(np.int64)
        seconds = self._spans.total(weights)
        means = self._spans.total(hundredths * weights) / np.where(seconds > 0, 100 * seconds, np.nan)
        return means.reshape(len(self._SPANS_S), -1)


def _ratio(value: FloatArray, base: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.minimum(value / base, MAX_RATIO).clip(0).round(2)
