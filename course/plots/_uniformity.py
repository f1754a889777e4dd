"""Pictures for the tests of uniformity."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course._core.inputs import as_integer, as_uniforms
from course.plots._axes import require_axes, require_result
from course.plots._bars import bars
from course.plots._labels import verbatim
from course.plots._style import BLUE, PALE, RED
from course.randomness import KolmogorovSmirnov, SecondLevel


def histogram(ax: Axes, u: ArrayLike | SecondLevel, bins: int = 10, label: str = "u") -> None:
    """Draw the counts of values in equal bins of the interval [0, 1].

    The dashed line is the expected count. If the n values are independent and uniform, about 95%
    of the bars end inside the grey band::

        n p ± 1.96 sqrt(n p (1 - p)),  where p = 1 / bins

    See chapter 03.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    u : array_like or randomness.SecondLevel
        Values between 0 and 1. For the result of ``randomness.second_level``, its p-values are
        drawn.
    bins : int
        The number of bins, from 2 to 1,000.
    label : str
        The label of the horizontal axis. It is shown exactly as you write it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import generators, plots
    >>> fig, ax = plt.subplots()
    >>> plots.histogram(ax, generators.MINSTD(1).random(1000), bins=20)
    >>> plt.close(fig)
    """
    require_axes(ax)
    u = as_uniforms(u.pvalues if isinstance(u, SecondLevel) else u)
    bins = as_integer(bins, "bins", low=2, high=1000)

    # Each edge is exactly k / bins, as in the chi-square test. np.linspace rounds differently.
    counts, edges = np.histogram(u, np.arange(bins + 1) / bins)
    expected = u.size / bins
    margin = 1.96 * np.sqrt(expected * (1 - 1 / bins))
    ax.axhspan(expected - margin, expected + margin, color=PALE, linewidth=0)
    bars(ax, edges[:-1] + 0.5 / bins, counts, 1 / bins, BLUE)
    ax.hlines([expected - margin, expected + margin], 0, 1, color="black", linewidth=0.6)
    ax.axhline(expected, color="black", linestyle="--", linewidth=1)
    top = 1.08 * max(counts.max(), expected + margin)
    ax.set(xlim=(0, 1), ylim=(0, top), xticks=[0, 0.5, 1], ylabel="count")
    ax.set_xlabel(label, **verbatim())
    ax.locator_params(axis="y", nbins=4, integer=True)


def largest_gap(ax: Axes, result: KolmogorovSmirnov, upto: int | None = None) -> None:
    """Draw the empirical distribution function of a Kolmogorov-Smirnov test.

    The horizontal axis is F(x), where F is the distribution function under the null hypothesis.
    On that scale the steps should stay near the dashed diagonal. A thick line marks the largest
    vertical gap between the steps and the diagonal, which is the statistic D. See chapter 03.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    result : randomness.KolmogorovSmirnov
        The result of ``randomness.kolmogorov_smirnov``.
    upto : int, optional
        Look for the largest gap only among this many of the smallest values. By default, all the
        values are used.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots, randomness
    >>> fig, ax = plt.subplots()
    >>> plots.largest_gap(ax, randomness.kolmogorov_smirnov([0.44, 0.81, 0.14, 0.05, 0.93]))
    >>> plt.close(fig)
    """
    require_axes(ax)
    require_result(result, KolmogorovSmirnov, "randomness.kolmogorov_smirnov")
    n = result.n
    upto = n if upto is None else as_integer(upto, "upto", low=1, high=n)

    p = result.probabilities
    x = np.concatenate([[0], p, [1]])
    y = np.append(np.arange(n + 1) / n, 1)
    shown = n + 2 if upto == n else upto + 1  # The last step runs on to the right-hand edge.
    ax.plot([0, 1], [0, 1], color="black", linestyle="--", linewidth=1)
    ax.step(x, y, where="post", color=PALE)
    ax.step(x[:shown], y[:shown], where="post", color=BLUE)

    # The largest gap is at the bottom or at the top of one of the steps.
    step_ends = np.column_stack([y[:upto], y[1 : upto + 1]])
    gaps = abs(step_ends - p[:upto, None])
    i, end = np.unravel_index(gaps.argmax(), gaps.shape)
    ax.plot([p[i], p[i]], [p[i], step_ends[i, end]], color=RED, linewidth=4, solid_capstyle="butt")
    ax.set(xlim=(0, 1), ylim=(0, 1.02), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    is_uniform = np.array_equal(p, result.ordered)
    ax.set(xlabel="x" if is_uniform else "F(x)", ylabel="proportion of values ≤ x")
