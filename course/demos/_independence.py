"""Chapter 04's demos: runs under dependence, and a student's own coin flips."""

from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from course import plots, randomness
from course._core.report import show_p
from course.demos._controls import Choice, Slider, Typing
from course.demos._demo import Demo, panel, write_headline

_TESTS: dict[str, Any] = {
    "above and below": randomness.runs_above_below,
    "up and down": randomness.runs_up_down,
}


def runs(**start: Any) -> Demo:
    """Show how dependence changes the number of runs in 60 values.

    The values are always the same, and only their order changes. The left panel colours the runs.
    The right panel marks their number on its exact distribution for a random order. See chapter 04.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``dependence``: the lag-1 autocorrelation of the series that sets the order, from -0.95 to
          0.95.
        - ``kind``: the runs to count, which are ``"above and below"`` or ``"up and down"``.
        - ``seed``: the number of the sample, from 1 to 50.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.runs(dependence=0.6).settings
    {'dependence': 0.6, 'kind': 'above and below', 'seed': 1}
    """
    controls = [
        Slider("dependence", "dependence", 0.0, low=-0.95, high=0.95, step=0.05),
        Choice("kind", "runs", "above and below", tuple(_TESTS)),
        Slider("seed", "sample", 1, low=1, high=50),
    ]
    return Demo("runs under dependence", _draw_runs, controls, **start)


def _draw_runs(figure: Figure, dependence: float, kind: str, seed: int) -> None:
    z = np.random.default_rng(seed).normal(size=60)
    for i in range(1, z.size):  # This makes z an AR(1) series with variance 1.
        z[i] = dependence * z[i - 1] + np.sqrt(1 - dependence**2) * z[i]
    ranks = z.argsort().argsort()
    u = (ranks + 0.5) / z.size
    left = _draw_test(figure, _TESTS[kind](u, exact=True), u, "")
    left.set(ylim=(0, 1), yticks=[0, 0.5, 1])


def coin_flips(**start: Any) -> Demo:
    """Apply the runs test to a sequence of heads and tails that you type.

    People who try to imitate a coin usually switch between heads and tails too often, so they make
    too many runs. The test uses the significance level 0.05. See chapter 04.

    Parameters
    ----------
    **start
        Starting values for any of these controls:

        - ``flips``: text with 10 to 500 flips, written as H and T, or as 1 and 0. Spaces and commas
          are ignored.

    Returns
    -------
    Demo
        End a notebook cell with it to show the picture and its controls.

    Examples
    --------
    >>> from course import demos
    >>> demos.coin_flips(flips="HHTHTTTHHT").settings
    {'flips': 'HHTHTTTHHT'}
    """
    flips = Typing("flips", "your flips", "HTHHTHTTHTHHTHTHTTHHTHTHTTHTHHTHTTHTHHTTHTHTHHTHTT")
    return Demo("your own coin flips", _draw_flips, [flips], **start)


def _draw_flips(figure: Figure, flips: str) -> None:
    flips = "".join(flips.upper().replace(",", " ").split())
    if not (set(flips) <= set("HT") or set(flips) <= set("01")):
        raise ValueError("Choose H or T for each flip (or 1 or 0), and type nothing else.")
    if not 10 <= len(flips) <= 500 or len(set(flips)) < 2:
        raise ValueError(f"Choose 10 to 500 flips, with both H and T. You have typed {len(flips)}.")

    test = randomness.runs_above_below(flips, exact=True)
    longest = max(len(list(run)) for _, run in groupby(flips))
    if test.pvalue >= 0.05:
        verdict = "Randomness is not rejected."
    elif test.statistic > 0:
        verdict = "Rejected: you switch too often."
    else:
        verdict = "Rejected: you switch too seldom."
    remark = f"The longest run in your {len(flips)} flips is {longest}. {verdict}"
    left = _draw_test(figure, test, None, remark)
    left.set_yticks([-0.5, 0.5], ["tails", "heads"])


def _draw_test(figure: Figure, test: randomness.Runs, u: Any, remark: str) -> Axes:
    """Draw the runs beside the distribution of their number, and return the axes of the runs."""
    headline = (
        f"There are {test.runs} runs. A random order gives {test.mean:.1f} ± "
        f"{np.sqrt(test.variance):.1f} (s.d.). The p-value is {show_p(test.pvalue)}.\n{remark}"
    )
    write_headline(figure, headline)
    left = panel(figure, left=0.08, right=0.61)
    plots.runs(left, test, u)
    left.locator_params(axis="x", nbins=4, integer=True)
    plots.run_counts(panel(figure, left=0.72), test)
    return left
