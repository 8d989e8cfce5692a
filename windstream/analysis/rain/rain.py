"""A station's return levels of wind with rain, and its joint curves."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Annotated

from pydantic import Field

from windstream.analysis.rain.wet_record import RainRecord, rain_record, standardised
from windstream.extremes import JointCurve, RainFit, RainOptions, WetWinds, joint_curves, wind_with_rain
from windstream.extremes.estimate import CannotFitError
from windstream.extremes.rain import RAIN_METHODS, RainFitJson
from windstream.extremes.rain_curves import JointCurveJson
from windstream.model.errors import WindstreamError
from windstream.model.options import COMMAS, one_of, option, parsed_by
from windstream.model.replies import TypedDict, noted
from windstream.store.database import Connection

UNITS = {"minute": "mm a minute", "hourly": "mm an hour"}
THRESHOLDS_MM = {
    # Masters's steps of 0.01 in
    "minute": tuple(round(0.254 * hundredths, 3) for hundredths in range(1, 31)),
    "hourly": (0.2, 1, 2, *range(5, 105, 5)),  # INMET's gauges tip at 0.2 mm
}
HOURLY_NOTE = (
    "Hourly data: the hour's top gust may have come in a dry minute, and its total hides short bursts of rain."
    " These levels do not compare with those of one-minute data."
)

_MM_PER_UNIT = {"": 1, "mm": 1, "in": 25.4}
_HEAVIEST_MM = 1000


def parse_rain(text: str) -> float:
    """Read an amount such as `5`, `2.5mm` or `0.05in`, in mm."""
    match = re.fullmatch(r"\s*(\d*\.\d+|\d+)\s*+(mm|in|)\s*", text.lower())
    rain_mm = round(float(match[1]) * _MM_PER_UNIT[match[2]], 3) if match else 0
    if not 0 < rain_mm <= _HEAVIEST_MM:
        raise WindstreamError(f"{text!r} is not an amount of rain: write 5, 2.5mm or 0.05in")
    return rain_mm


RainAmount = Annotated[float, parsed_by(parse_rain), Field(json_schema_extra={"type": ["number", "string"]})]
Thresholds = Annotated[
    tuple[RainAmount, ...], COMMAS, option("Rain in one minute or hour, such as 1,5mm or 0.05in.")
]
Resolution = Annotated[str, one_of(UNITS), noted("Whether `rain_mm` fell in a minute or in an hour.")]
Method = Annotated[str, one_of(RAIN_METHODS)]


class _CurveRow(TypedDict):
    rain_mm: float
    gusts_ms: Annotated[list[float | None], noted("One for each curve.")]


class WindWithRain(TypedDict):
    station: str
    resolution: Resolution
    method: Method
    years: Annotated[float, noted("In which both wind and rain were measured.")]
    wet_reports: int
    standardised: bool
    thresholds: list[RainFitJson]
    curves: list[JointCurveJson]
    curve_table: list[_CurveRow]
    notes: list[str]


def compute(
    connection: Connection,
    station: str,
    options: RainOptions,
    end: datetime | None = None,
    standardise: str | None = None,
    thresholds_mm: Sequence[float] = (),
) -> WindWithRain:
    """Fit the given thresholds, or else the default ones. The joint curves always use the default ones."""
    record = standardised(connection, rain_record(connection, station, end), standardise)
    wet = wet_winds(record)
    fits = default_fits(wet, record.resolution, options)
    notes = [HOURLY_NOTE] * (record.resolution == "hourly") + list(record.notes)
    try:
        curves = joint_curves(wet, fits, options)
        notes.append(_range_note(curves[0], UNITS[record.resolution]))
    except CannotFitError as error:
        curves = []
        notes.append(f"No curves: {error}.")
    if _curves_cross(curves, THRESHOLDS_MM[record.resolution]):
        notes.append("Some curves cross, which true ones cannot: the record is too short for their periods.")
    fits = [wind_with_rain(wet, rain_mm, options) for rain_mm in sorted(set(thresholds_mm))] or fits
    return {
        "station": station,
        "resolution": record.resolution,
        "method": options.method,
        "years": record.years,
        "wet_reports": len(record.wet),
        "standardised": record.standardised,
        "thresholds": [fit.as_json() for fit in fits],
        "curves": [curve.as_json() for curve in curves],
        "curve_table": _table(curves, thresholds_mm or THRESHOLDS_MM[record.resolution]),
        "notes": notes + _bias_notes(fits, UNITS[record.resolution]),
    }


def wet_winds(record: RainRecord) -> WetWinds:
    return WetWinds.of(record.wet["time"], record.wet["gust_ms"], record.wet["rain_mm"], record.years)


def default_fits(wet: WetWinds, resolution: str, options: RainOptions) -> list[RainFit]:
    """Fit the default thresholds, up to and including the first that has no levels."""
    fits = []
    for rain_mm in THRESHOLDS_MM[resolution]:
        fits.append(wind_with_rain(wet, rain_mm, options))
        if fits[-1].reason:
            break
    return fits


def _table(curves: Sequence[JointCurve], thresholds_mm: Sequence[float]) -> list[_CurveRow]:
    """Each curve's gust at each threshold that any of them reaches."""
    gusts_ms = {rain_mm: [curve.gust_with(rain_mm) for curve in curves] for rain_mm in sorted(thresholds_mm)}
    return [{"rain_mm": rain_mm, "gusts_ms": row} for rain_mm, row in gusts_ms.items() if any(row)]


def _curves_cross(curves: Sequence[JointCurve], thresholds_mm: Sequence[float]) -> bool:
    rows = ([gust_ms or 0 for gust_ms in row["gusts_ms"]] for row in _table(curves, thresholds_mm))
    return any(row != sorted(row) for row in rows)


def _range_note(curve: JointCurve, unit: str) -> str:
    return (
        f"Fits reach {curve.gust_levels[-1].rain_mm:g} {unit} and {curve.rain_levels[-1].gust_ms:g} m/s."
        " Where rain and gust are both higher, the curves only bridge the gap."
    )


def _bias_notes(fits: Sequence[RainFit], unit: str) -> list[str]:
    amounts = {bias: [f"{fit.rain_mm:g}" for fit in fits if fit.bias == bias] for bias in ("high", "low")}
    return [
        f"The levels probably run {bias} at {', '.join(texts)} {unit}: the record's strongest gusts belie them."
        for bias, texts in amounts.items()
        if texts
    ]
