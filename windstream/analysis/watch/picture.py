"""A watch's score as a PNG: its reliability diagram, its skill beside the simple rules, and its lead times."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windstream.watch.scoring import RULE_RADIUS_KM, Comparison, Score, Skill

_METHODS = {  # in Okabe and Ito's colours
    "Model": "#0072b2",
    "The station's own gust": "#d55e00",
    f"Top gust within {RULE_RADIUS_KM:.0f} km": "#009e73",
}


def draw(score: Score, probability: float) -> bytes:
    """The lead times are those of the comparison at this probability."""
    figure = Figure(figsize=(12, 4.2), dpi=110, layout="constrained")
    reliability, skill, leads = figure.subplots(1, 3)
    figure.suptitle(
        f"Watch for {score['threshold_ms']:.1f} m/s: {score['onsets']:,} onsets in "
        f"{score['station_years']:.1f} station-years at {score['stations']} stations",
        fontweight="bold",
    )
    _reliability(reliability, score)
    _skill(skill, score)
    _leads(leads, next(each for each in score["comparisons"] if each["probability"] == probability), score)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def _skills(comparison: Comparison) -> tuple[Skill, Skill, Skill]:
    return comparison["model"], comparison["own_gust"], comparison["nearby_gust"]


def _reliability(axes: Axes, score: Score) -> None:
    points = [(100 * each["forecast"], 100 * each["observed"]) for each in score["reliability"]]
    top = min(100, 1.15 * max(map(max, points)))
    axes.plot([0, top], [0, top], color="0.7", linewidth=1)
    axes.plot(*zip(*points, strict=True), "o-", color=_METHODS["Model"], clip_on=False)
    for point, each in zip(points, score["reliability"], strict=True):
        if point[0] > top / 20:  # the lowest bins lie too close for labels
            axes.annotate(f"{each['reports']:,}", point, (6, -11), textcoords="offset points", fontsize=8)
    axes.set(xlim=(0, top), ylim=(0, top), xlabel="Forecast (%)", ylabel="A gust followed (%)")
    axes.set_title("Reliability, with the number of reports")


def _skill(axes: Axes, score: Score) -> None:
    rates = [each["watches_per_station_year"] for each in score["comparisons"]]
    for place, (name, colour) in enumerate(_METHODS.items()):
        foreseen = [100 * _skills(each)[place]["foreseen"] for each in score["comparisons"]]
        axes.plot(rates, foreseen, "o-", color=colour, label=name)
    axes.set(title="Skill", xlabel="Watches a station-year", ylabel="Onsets foreseen (%)", xlim=0, ylim=0)
    axes.legend(frameon=False, fontsize=9, loc="upper left")


def _leads(axes: Axes, comparison: Comparison, score: Score) -> None:
    hours = np.arange(1, len(comparison["model"]["foreseen_by_lead"]) + 1)
    for shift, skill, colour in zip((-0.27, 0, 0.27), _skills(comparison), _METHODS.values(), strict=True):
        axes.bar(
            hours + shift, 100 * np.array(skill["foreseen_by_lead"]) / score["onsets"], 0.27, color=colour
        )
    axes.set(xticks=hours, xlabel="Hours from the watch to the gust's report", ylabel="Onsets foreseen (%)")
    axes.set_title(f"Lead time, watching from {comparison['probability']:.0%}")
