"""Chapter 04's demos: runs under dependence, and a student's own coin flips."""

from itertools import accumulate, groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import plots, randomness
from course._core.report import show_p
from course.demos._controls import Choice, Slider, Typing
from course.demos._demo import Demo, write_headline
from course.randomness import Runs

_N, _FEWEST_FLIPS, _MOST_FLIPS = 60, 10, 500
_TESTS: dict[str, Any] = {
    "above and below": randomness.runs_above_below,
    "up and down": randomness.runs_up_down,
}


def runs(**start: Any) -> Demo:
    """Sixty values with their runs coloured. Settings: ``dependence``, ``kind`` and ``seed``."""
    controls = [
        Slider("dependence", "dependence", 0.0, -0.95, 0.95, 0.05),
        Choice("kind", "runs", "above and below", tuple(_TESTS)),
        Slider("seed", "sample", 1, 1, 50),
    ]
    return Demo("runs under dependence", _draw_runs, controls, **start)


def coin_flips(**start: Any) -> Demo:
    """Test a typed sequence of heads and tails. Setting: ``flips``."""
    flips = Typing("flips", "your flips", "HTHHTHTTHTHHTHTHTTHHTHTHTTHTHHTHTTHTHHTTHTHTHHTHTT")
    return Demo("your own coin flips", _draw_flips, [flips], **start)


def _draw_runs(figure: Figure, dependence: float, kind: str, seed: int) -> None:
    noise = np.random.default_rng(seed).normal(size=_N)
    fresh = (1 - dependence**2) ** 0.5
    z = list(accumulate(noise, lambda last, e: dependence * last + fresh * e))
    u = (np.argsort(np.argsort(z)) + 0.5) / _N  # always the same values; only their order changes
    _show(figure, _TESTS[kind](u, exact=True), u, "")


def _draw_flips(figure: Figure, flips: str) -> None:
    flips = "".join(flips.upper().replace(",", " ").split())
    if not (set(flips) <= set("HT") or set(flips) <= set("01")):
        raise ValueError("Choose H or T for each flip (or 1 or 0), and type nothing else.")
    if not _FEWEST_FLIPS <= len(flips) <= _MOST_FLIPS or len(set(flips)) < 2:
        raise ValueError(
            f"Choose {_FEWEST_FLIPS} to {_MOST_FLIPS} flips, with both heads and tails among them. "
            f"You have typed {len(flips)}."
        )
    test = randomness.runs_above_below(flips, exact=True)
    longest = max(len(list(run)) for _, run in groupby(flips))
    fault = "you switch too often" if test.statistic > 0 else "you switch too seldom"
    verdict = f"Found out: {fault}." if test.pvalue < 0.05 else "Not found out."
    _show(figure, test, None, f"\n{len(flips)} flips, longest run {longest}. {verdict}")
    figure.axes[0].set_yticks([-0.5, 0.5], ["tails", "heads"])


def _show(figure: Figure, test: Runs, u: Any, more: str) -> None:
    headline = (
        f"{test.runs} runs, where chance gives {test.mean:.1f} ± {test.variance**0.5:.1f}.  "
        f"Exact p {show_p(test.pvalue, '= ')}{more}"
    )
    write_headline(figure, headline)
    left = figure.add_axes((0.08, 0.14, 0.53, 0.66))
    plots.runs(left, test, u)
    left.locator_params(axis="x", nbins=4, integer=True)
    if u is not None:
        left.set(ylim=(0, 1), yticks=[0, 0.5, 1])
    plots.run_counts(figure.add_axes((0.72, 0.14, 0.25, 0.66)), test)
