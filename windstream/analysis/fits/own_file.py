"""Fit the speeds in a user's own file. Its dates, if it has any, decide what the sample is."""

from collections import defaultdict

import numpy as np

from windstream.extremes import METHODS, Fit, FitOptions, fit_maxima
from windstream.extremes.dated_values import Spacing, find_spacing, sample_of
from windstream.extremes.station import LEAST_YEARS
from windstream.formats.user.maxima import Maxima
from windstream.model.errors import WindstreamError

_MOST_UNDATED_YEARS = 200


class OwnFile:
    """`years` says that the values are storms, and gives their valid time."""

    def __init__(self, maxima: Maxima, unit_ms: float, years: float | None) -> None:
        self._maxima = maxima
        self._speeds_ms = np.array(maxima.values) * unit_ms
        self._years = years
        self._rows_by_station: defaultdict[str, list[int]] = defaultdict(list)
        for row, station in enumerate(maxima.stations):
            self._rows_by_station[station].append(row)
        self._spacing = self._find_spacing()

    @property
    def is_sampled(self) -> bool:
        """Whether each method draws a sample from the values, or else takes them all."""
        return self._spacing not in (None, Spacing.ANNUAL)

    def methods(self, asked: tuple[str, ...]) -> list[str]:
        """The methods to fit: those asked for, with `all` spelled out, or else the default."""
        are_storms = self._years is not None
        takes_any = self.is_sampled and not are_storms
        suitable = [name for name, method in METHODS.items() if takes_any or method.annual != are_storms]
        if "regional" not in asked:  # with no neighbours it would only repeat br-mis
            suitable = [name for name in suitable if name != "regional"]
        elif "regional" not in suitable:
            raise WindstreamError(
                "regional borrows from neighbouring stations, and a file has none: "
                "import the stations, and run `windstream fits STATION --method regional`"
            )
        for name in asked:
            if name != "all" and name not in suitable:
                raise WindstreamError(
                    f"{name} fits annual maxima: leave out --years"
                    if are_storms
                    else f"{name} fits storms: give their valid time with --years"
                )
        default = "br-mis" if are_storms or self._spacing is Spacing.STORMS else "gringorten"
        return suitable if "all" in asked else list(dict.fromkeys(asked)) or [default]

    def fit(self, options: FitOptions) -> tuple[Fit, str | None]:
        """The fit, and a sentence on the sample if one was drawn."""
        if self._spacing is None or not self.is_sampled:
            return fit_maxima(self._speeds_ms, options, years=self._years), None
        method, times = METHODS[options.method], self._maxima.times
        samples = [
            sample_of(
                [times[row] for row in rows],
                self._speeds_ms[rows].tolist(),
                self._spacing,
                method.sampling,
                options,
            )
            for rows in self._rows_by_station.values()
        ]
        speeds_ms = [peak.gust_ms for sample in samples for peak in sample.peaks]
        if method.annual:
            covered = f"at least {options.min_coverage:.0%} covered"
            if not speeds_ms:
                raise WindstreamError(f"no year is {covered}, so none has a maximum to fit")
            said = f"The sample is the maxima of the {len(speeds_ms)} years that are {covered}."
            return fit_maxima(speeds_ms, options), said
        years = self._years if self._years is not None else sum(sample.years for sample in samples)
        if self._years is None and years < LEAST_YEARS:
            raise WindstreamError(
                f"its dates cover {years:g} years, and at least {LEAST_YEARS} are needed: "
                "if the storms stand for longer, give --years"
            )
        said = (
            f"The sample is storms at least {options.independence_hours:g} hours apart, from {years:g} years"
        )
        if self._spacing is Spacing.STORMS:
            said += ", the first date to the last (--years sets another time)"
        return fit_maxima(speeds_ms, options, years=years), f"{said}."

    def describe_dates(self) -> str | None:
        times = self._maxima.times
        if not times:
            return None
        spelling = {"year": "%Y", "month": "%Y-%m"}.get(self._maxima.precision or "", "%Y-%m-%d")
        what = self._spacing.value if self._spacing else "taken as independent storms"
        return f"They run from {min(times):{spelling}} to {max(times):{spelling}}, and are {what}."

    def warnings(self) -> list[str]:
        found = []
        if (count := len(self._rows_by_station)) > 1:
            found.append(f"the values of {count} stations are pooled: --station picks one")
        if not self._maxima.times and self._years is None and len(self._speeds_ms) > _MOST_UNDATED_YEARS:
            found.append("with no dates, each value counts as a year's maximum: for storms, give --years")
        return found

    def _find_spacing(self) -> Spacing | None:
        """None if the values have no dates, or are the storms that `years` says they are."""
        times, precision = self._maxima.times, self._maxima.precision
        if not times:
            return None
        by_station = [[times[row] for row in rows] for rows in self._rows_by_station.values()]
        try:
            spacing = find_spacing(by_station, has_days=precision == "day", has_months=precision != "year")
        except WindstreamError:
            if self._years is None:
                raise
            return None
        return spacing if self._years is None or spacing is Spacing.DAILY else None
