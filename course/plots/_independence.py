"""Pictures for the tests of independence."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course import randomness
from course._core.inputs import as_series
from course.plots._axes import require_axes, require_result
from course.plots._bars import bars, series_bars
from course.plots._style import BLUE, ORANGE, PALE, RED, SKY
from course.randomness import Runs

_RUNS_TESTS = "randomness.runs_above_below or runs_up_down"


def correlogram(ax: Axes, x: ArrayLike, lags: int = 20) -> None:
    """Draw the sample autocorrelations of a series, with a bar for each lag.

    If the n values are independent, about 95% of the bars end inside the grey band::

        ± 1.96 / sqrt(n)

    See chapter 04.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    x : array_like
        The series itself, in time order. The autocorrelations are computed from it.
    lags : int
        The largest lag to show.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import generators, plots
    >>> fig, ax = plt.subplots()
    >>> plots.correlogram(ax, generators.MINSTD(1).random(500), lags=10)
    >>> plt.close(fig)
    """
    require_axes(ax)
    x = as_series(x)
    r = randomness.correlogram(x, lags)

    edge = 1.96 / np.sqrt(x.size)
    ax.axhspan(-edge, edge, color=PALE, linewidth=0)
    series_bars(ax, r, BLUE, width=0.6)
    ax.set(xlabel="lag k", ylabel="autocorrelation")
    ax.locator_params(axis="x", nbins=5, integer=True)


def runs(ax: Axes, result: Runs, x: ArrayLike | None = None) -> None:
    """Colour the runs that a runs test counted.

    Blue means above the threshold, or a step up. Orange means below it, or a step down. So the
    colour changes wherever a new run begins. See chapter 04.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    result : randomness.Runs
        The result of ``randomness.runs_above_below`` or ``randomness.runs_up_down``.
    x : array_like, optional
        The series that was tested. If you give it, the bars show its values. Otherwise they show
        only the signs, + and -.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots, randomness
    >>> x = [8, 9, 2, 1, 3, 7, 10, 6, 4, 5]
    >>> fig, ax = plt.subplots()
    >>> plots.runs(ax, randomness.runs_above_below(x, exact=True), x)
    >>> plt.close(fig)
    """
    require_axes(ax)
    require_result(result, Runs, _RUNS_TESTS)
    if x is None:
        _draw_signs(ax, result)
        return
    x = as_series(x)
    is_plus = x[1:] > x[:-1] if result.threshold is None else x > result.threshold
    # A test may drop ties or break them at random, and then its signs cannot be compared.
    if x.size != result.n or (result.ties == 0 and not np.array_equal(is_plus, result.signs)):
        raise ValueError(
            f"These {x.size} values of x are not the {result.n} values that were tested. Pass the "
            "same series, in the same order and the same unit."
        )

    colours = np.where(is_plus, BLUE, ORANGE)
    if result.threshold is None:  # Each bar is one step, from a value to the next value.
        bars(ax, np.arange(1.5, x.size), x[1:], 1, colours, bottoms=x[:-1])
    else:
        series_bars(ax, x, colours, result.threshold)
    ax.set(xlim=(0.5, x.size + 0.5), xlabel="position", ylabel="value")


def _draw_signs(ax: Axes, result: Runs) -> None:
    """Draw a bar upwards for each plus sign, and a bar downwards for each minus sign."""
    signs = result.signs
    series_bars(ax, np.where(signs, 1, -1), np.where(signs, BLUE, ORANGE))
    ties_were_dropped = result.threshold is not None and signs.size < result.n
    ax.set_xlabel("position, without the ties" if ties_were_dropped else "position")
    ax.set_xlim(0.5, signs.size + 0.5)
    ax.set_yticks([-0.5, 0.5], ["−", "+"])


def run_counts(ax: Axes, result: Runs) -> None:
    """Draw the exact distribution of the number of runs when the order is random.

    A vertical line marks the number of runs that was observed. If the line lies far out in either
    tail, the test rejects the null hypothesis of a random order. See chapter 04.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    result : randomness.Runs
        The result of ``randomness.runs_above_below`` or ``randomness.runs_up_down``.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots, randomness
    >>> fig, ax = plt.subplots()
    >>> plots.run_counts(ax, randomness.runs_above_below("HHTTTHHHTT", exact=True))
    >>> plt.close(fig)
    """
    require_axes(ax)
    require_result(result, Runs, _RUNS_TESTS)

    p = result.distribution()
    counts = np.flatnonzero(p > 1e-4 * p.max())  # The other bars would be too short to see.
    bars(ax, counts, p[counts], 1, SKY)
    ax.axvline(result.runs, color=RED, linewidth=3)
    ax.set(xlabel="number of runs", ylabel="probability if random", ylim=(0, 1.1 * p.max()))
    ax.set_xlim(min(counts[0], result.runs) - 2, max(counts[-1], result.runs) + 2)
    ax.locator_params(nbins=4, integer=True)  # An axis that is shorter than 1 keeps its decimals.
