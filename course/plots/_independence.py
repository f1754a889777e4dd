"""Pictures for the tests of independence."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course import randomness
from course._core.inputs import as_series
from course.plots._axes import require_axes, require_result
from course.plots._bars import bars
from course.plots._style import BLUE, ORANGE, PALE, RED, SKY
from course.randomness import Runs

_RUNS_TESTS = "randomness.runs_above_below or runs_up_down"


def correlogram(ax: Axes, x: ArrayLike, lags: int = 20) -> None:
    """Draw the autocorrelations, over the band that holds 95% of them for independent values."""
    require_axes(ax)
    r = randomness.correlogram(x, lags)
    chance_band(ax, as_series(x).size)
    ax.axhline(0, color="black", linewidth=0.8)
    bars(ax, np.arange(r.size) + 0.7, r, 0.6, BLUE)
    ax.set(xlabel="lag k", ylabel="autocorrelation")
    ax.locator_params(axis="x", nbins=5, integer=True)


def chance_band(ax: Axes, n: int) -> float:
    """Shade where 95% of the autocorrelations of n independent values lie, and return its edge."""
    edge = 1.96 / n**0.5
    ax.axhspan(-edge, edge, color=PALE, linewidth=0)
    return edge


def runs(ax: Axes, result: Runs, x: ArrayLike | None = None) -> None:
    """Colour the runs that a test counted: as bars on the series x, or without x as a strip."""
    require_axes(ax)
    require_result(result, Runs, _RUNS_TESTS)
    colours, places = np.where(result.signs, BLUE, ORANGE), np.arange(result.signs.size) + 0.5
    ax.set(xlim=(0.5, result.n + 0.5), xlabel="position")
    if x is None:
        bars(ax, places, np.where(result.signs, 1, -1), 1, colours)
        if result.signs.size < result.n - (result.threshold is None):
            ax.set(xlim=(0.5, result.signs.size + 0.5), xlabel="position, without the ties")
        ax.set_yticks([-0.5, 0.5], ["−", "+"])
        return
    x = as_series(x)
    if x.size != result.n:
        raise ValueError(
            f"x has {x.size} values, but {result.n} were tested. Pass the same series."
        )
    if result.threshold is None:
        bars(ax, places + 0.5, x[1:], 1, colours, bottoms=x[:-1])
    else:
        bars(
            ax,
            np.arange(x.size) + 0.5,
            x,
            1,
            np.where(x > result.threshold, BLUE, ORANGE),
            result.threshold,
        )
        ax.axhline(result.threshold, color="black", linewidth=0.8)
    ax.set_ylabel("value")


def run_counts(ax: Axes, result: Runs) -> None:
    """Draw the exact distribution of the number of runs, and mark the number that was seen."""
    require_axes(ax)
    require_result(result, Runs, _RUNS_TESTS)
    law = result.distribution()
    counts = np.flatnonzero(law > 1e-4 * law.max())
    bars(ax, counts - 0.5, law[counts], 1, SKY)
    ax.axvline(result.runs, color=RED, linewidth=3)
    ax.set(xlabel="number of runs", ylabel="chance if random", ylim=(0, 1.1 * law.max()))
    ax.set_xlim(min(counts[0], result.runs) - 2, max(counts[-1], result.runs) + 2)
    ax.locator_params(nbins=4)
    ax.locator_params(axis="x", integer=True)
