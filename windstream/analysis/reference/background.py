"""A background for `map --background`, from files of reanalysis winds on pressure levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np

from windstream.formats.reanalysis.files import files_in
from windstream.formats.reanalysis.pressure_levels import open_pressure_levels
from windstream.model.progress import Progress
from windstream.model.replies import TypedDict, noted
from windstream.model.series import FloatArray
from windstream.regional.upper_air import AnnualMaxima, Levels, speed_aloft

CAUTIONS = (
    "It holds synoptic winds only: a reanalysis has no thunderstorm gusts and smooths every peak.",
    "Each gust is the fitted 10-minute mean times Beljaars's gust factor at 10 m over open terrain.",
)


class BackgroundSummary(TypedDict):
    return_period: float
    years: list[int]
    years_left_out: Annotated[list[int], noted("Those with too few time steps.")]
    nodes: int
    blank_nodes: Annotated[int, noted("Those with no wind near 1,000 m above their ground in some year.")]
    lowest_gust_ms: float
    highest_gust_ms: float
    cautions: list[str]


@dataclass(frozen=True)
class ReanalysisBackground:
    latitudes: FloatArray
    longitudes: FloatArray
    levels: Levels
    summary: BackgroundSummary

    def csv_lines(self) -> Iterator[str]:
        years, return_period = self.summary["years"], self.summary["return_period"]
        yield f"# {return_period:g}-year winds from {len(years)} years of a reanalysis ({years[0]} to {years[-1]})."
        yield from (f"# {caution}" for caution in CAUTIONS)
        yield "latitude,longitude,gust_ms,error_ms,mean_ms"
        columns = np.stack([self.levels.gust_ms, self.levels.error_ms, self.levels.mean_ms], axis=-1)
        for row, column in np.ndindex(*self.levels.gust_ms.shape):
            cells = ",".join("" if np.isnan(value) else f"{value:.2f}" for value in columns[row, column])
            yield f"{self.latitudes[row]},{self.longitudes[column]},{cells}"


def fit_background(
    paths: Sequence[Path], return_period: float, progress: Progress = lambda *_: None
) -> ReanalysisBackground:
    maxima = AnnualMaxima()
    with open_pressure_levels(list(files_in(paths))) as grid:
        done, total = 0, sum(len(field.hour) for (_, field), *_ in grid.periods)
        for hour, east_ms, north_ms, above_ground_m in grid.steps():
            maxima.add(hour, speed_aloft(east_ms, north_ms, above_ground_m))
            progress("reading", done := done + len(hour), total)
    levels = maxima.levels(grid.latitudes, return_period)
    years = list(maxima.whole_years())
    summary: BackgroundSummary = {
        "return_period": return_period,
        "years": years,
        "years_left_out": [year for year in maxima.years if year not in years],
        "nodes": levels.gust_ms.size,
        "blank_nodes": int(np.isnan(levels.gust_ms).sum()),
        "lowest_gust_ms": round(float(np.nanmin(levels.gust_ms)), 1),
        "highest_gust_ms": round(float(np.nanmax(levels.gust_ms)), 1),
        "cautions": list(CAUTIONS),
    }
    return ReanalysisBackground(grid.latitudes, grid.longitudes, levels, summary)
