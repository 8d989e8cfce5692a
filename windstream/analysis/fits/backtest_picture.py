"""A backtest as a PNG."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import poisson

from windstream.analysis.fits.backtest import MethodScore

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # Okabe and Ito's
_GROUP_WIDTH = 0.8


def draw(scores: Sequence[MethodScore]) -> bytes:
    """Of the methods that have fits, of which there must be one."""
    scores = [score for score in scores if score["fits"]]
    figure = Figure(figsize=(11, 4.2), dpi=130, layout="constrained")
    passed, scored, agreement = figure.subplots(1, 3, width_ratios=(2.2, 1, 1))
    first = scores[0]
    figure.suptitle(
        f"Backtest on {first['split']}: {first['fits']} fits of {first['stations']} stations, "
        f"tried on {first['test_years']:.0f} years",
        fontweight="bold",
    )
    _levels_passed(passed, scores)
    best_ms = min(score["score_ms"] or 0 for score in scores)
    _bars(scored, scores, [(score["score_ms"] or 0) - best_ms for score in scores])
    scored.set(title="Quantile score", ylabel=f"Above the best, {best_ms:.2f} (m/s)")
    _bars(agreement, scores, [score["halves_differ_ms"] or np.nan for score in scores])
    agreement.set(title="The halves' 50-year gusts", ylabel="RMS difference (m/s)")
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()


def _levels_passed(axes: Axes, scores: Sequence[MethodScore]) -> None:
    levels = scores[0]["levels"]
    places, width = np.arange(len(levels)), _GROUP_WIDTH / len(scores)
    expected = scores[0]["test_years"] / np.array([level["return_period"] for level in levels])
    low, high = np.array(poisson.interval(0.95, expected)) / expected
    axes.bar(places, high - low, _GROUP_WIDTH + 0.1, low, color="0.88", label="95% by chance")
    axes.axhline(1, color="0.3", linewidth=0.8)
    for number, score in enumerate(scores):
        across = places + (number + 0.5) * width - _GROUP_WIDTH / 2
        ratios = [level["ratio"] or 0 for level in score["levels"]]
        axes.plot(
            across, ratios, "o", color=_COLOURS[number % len(_COLOURS)], label=score["method"], clip_on=False
        )
        for x, ratio, level in zip(across, ratios, score["levels"], strict=True):
            axes.annotate(str(level["passed"]), (x, ratio), (0, 6), textcoords="offset points", ha="center")
    axes.set_xticks(
        places, [f"{each['return_period']:g}-year\n{each['expected']:.1f} expected" for each in levels]
    )
    axes.set(title="Levels passed", ylabel="Passed ÷ expected", ylim=(0, 1.12 * axes.get_ylim()[1]))
    axes.legend(frameon=False, fontsize=9, loc="upper left")


def _bars(axes: Axes, scores: Sequence[MethodScore], values_ms: Sequence[float]) -> None:
    colours = [_COLOURS[number % len(_COLOURS)] for number in range(len(scores))]
    axes.bar_label(axes.bar([score["method"] for score in scores], values_ms, color=colours), fmt="%.2f")
    axes.tick_params("x", labelrotation=90 if len(scores) > 3 else 0)
