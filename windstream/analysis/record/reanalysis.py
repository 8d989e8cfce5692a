"""A station's monthly mean winds beside those of its reanalysis series."""

import numpy as np

from windstream.analysis.record.replies import ReferenceComparison, ReferenceMonth, ReferenceSummary
from windstream.analysis.record.screened_record import ScreenedRecord
from windstream.model.reference_series import ReferenceSeries
from windstream.quality.health.days import date_of, month_of
from windstream.quality.health.reanalysis import Reanalysis


def summary(series: ReferenceSeries) -> ReferenceSummary:
    return {
        "source": series.source,
        "latitude": series.latitude,
        "longitude": series.longitude,
        "height_m": series.height_m,
        "first_day": date_of(series.hour[0] // 24),
        "last_day": date_of(series.hour[-1] // 24),
        "values": len(series.hour),
        "mean_ms": round(float(series.speed_ms.mean()), 2),
    }


def comparison(found: ScreenedRecord) -> ReferenceComparison | None:
    """Every shared month is listed. The differences leave out the days whose means are not sound."""
    if found.reanalysis is None:
        return None
    reanalysis = Reanalysis.of(found.reanalysis)
    means, sound = reanalysis.beside(found.days), reanalysis.beside(found.days_with_sound_means)
    total, absolute = (round(value, 3) for value in sound.differences()) if len(sound.month) else (None, None)
    day = found.days["day"]
    excluded = set(month_of(day[found.exclusions.of_means(day)]).tolist())
    months: list[ReferenceMonth] = [
        {
            "month": _name(month),
            "station_ms": round(station_ms, 2),
            "reference_ms": round(reference_ms, 2),
            "valid_hours": round(24 * valid_days, 1),
            "excluded": month in excluded,
        }
        for month, valid_days, station_ms, reference_ms in zip(
            *(column.tolist() for column in means), strict=True
        )
    ]
    return {
        **summary(found.reanalysis),
        "months": months,
        "difference_total": total,
        "difference_absolute": absolute,
        "steps": [
            {"month": _name(step.month), "ratio": round(step.ratio, 2)}
            for step in reanalysis.own_steps(found.days)
        ],
    }


def _name(month: int) -> str:
    return str(np.datetime64(month, "M"))
