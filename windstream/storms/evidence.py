"""An event's features as JSON values, and as the sentences that explain its verdict."""

from dataclasses import fields
from typing import Any

import numpy as np

from windstream.storms.comparisons import by_thunder, by_two_hour_ratio
from windstream.storms.features import Features

_NAMES = tuple(field.name for field in fields(Features) if field.name != "peak_ms")
_STORED_AS = {"group": np.int64, "thunder": np.bool_}
_CHANGES = {1: "severe", 2: "moderate", 3: "weak"}


def as_mappings(features: Features) -> list[dict[str, Any]]:
    """Each gust's features by name, with None for the unknown."""
    columns = [_column(name, getattr(features, name)) for name in _NAMES]
    columns += [by_thunder(features), by_two_hour_ratio(features)]
    names = (*_NAMES, "by_thunder", "by_two_hour_ratio")
    return [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]


def evidence(features: dict[str, Any]) -> list[str]:
    """What the station saw around a gust."""
    sentences = []
    before, after = features["rg_before_3h"], features["rg_after_3h"]
    if before is not None:
        rest = (
            "nothing is known of the 3 after" if after is None else f"{after:.1f} times that of the 3 after"
        )
        sentences.append(f"{before:.1f} times the mean gust of the 3 hours before; {rest}")
    elif after is not None:
        sentences.append(
            f"{after:.1f} times the mean gust of the 3 hours after; nothing is known of the 3 before"
        )
    if features["group"] is not None:
        drop_c, rise_hpa = features["temperature_drop_c"], features["pressure_rise_hpa"]
        temperature = "is unknown" if drop_c is None else f"fell {abs(drop_c):.1f} °C"
        pressure = "is unknown" if rise_hpa is None else f"rose {rise_hpa:.1f} hPa"
        sentences.append(
            f"{_CHANGES[features['group']]} changes: temperature {temperature}, pressure {pressure}"
        )
    if features["thunder"]:
        sentences.append("thunder within an hour")
    elif features["violent_weather"]:
        sentences.append("a squall, a funnel cloud or hail within an hour")
    if features["rain_mm"]:
        sentences.append(f"{features['rain_mm']:.1f} mm of rain within an hour")
    if features["peak_kind"] == "equivalent":
        sentences.append("no gust was reported: this is the equivalent gust of the mean wind")
    return sentences


def _column(name: str, values: Any) -> list[Any]:
    if values.dtype.kind != "f":
        return list(values.tolist())
    unknown = np.isnan(values)
    column: list[Any] = (
        np.where(unknown, 0, values).astype(_STORED_AS[name]) if name in _STORED_AS else values
    ).tolist()
    for index in unknown.nonzero()[0].tolist():
        column[index] = None
    return column
