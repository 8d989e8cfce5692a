"""A forecast as the command line and the API give it."""

from datetime import datetime
from typing import Annotated

from windstream.model.replies import TypedDict, noted
from windstream.watch.cautions import NEAR_KM, Caution
from windstream.watch.forecast import DISCLAIMER, Forecast


class WatchDriver(TypedDict):
    station: str
    distance_km: float
    bearing_deg: Annotated[float | None, noted("From the forecast's station. Null for that station itself.")]
    gust_ms: Annotated[float, noted("In its last hour, as are the cooling and the rain.")]
    cooling_c: float | None
    rain_mm: float | None
    contribution: Annotated[float, noted("How far the probability would fall if its weather were ordinary.")]


class WatchForecast(TypedDict):
    station: str
    time: datetime
    probability: Annotated[
        float, noted(f"Of a gust of `threshold_ms` or more within three hours. {DISCLAIMER}")
    ]
    threshold_ms: float
    drivers: Annotated[list[WatchDriver], noted("The stations that raise the probability most.")]
    neighbours: Annotated[int, noted(f"The stations that are reporting within {NEAR_KM:.0f} km.")]
    cautions: Annotated[list[Caution], noted("Reasons to trust the probability less.")]


def described(forecast: Forecast) -> WatchForecast:
    return {
        "station": forecast.station,
        "time": forecast.time,
        "probability": forecast.probability,
        "threshold_ms": forecast.threshold_ms,
        "drivers": [
            {
                "station": driver.station,
                "distance_km": driver.distance_km,
                "bearing_deg": driver.bearing_deg,
                "gust_ms": driver.gust_ms,
                "cooling_c": driver.cooling_c,
                "rain_mm": driver.rain_mm,
                "contribution": driver.contribution,
            }
            for driver in forecast.drivers
        ],
        "neighbours": forecast.neighbours,
        "cautions": list(forecast.cautions),
    }
