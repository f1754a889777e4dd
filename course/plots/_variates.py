"""Pictures for the methods that turn uniforms into other distributions."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course._core.distributions import distribution_behind, is_discrete
from course._core.functions import Curve, as_curve
from course._core.inputs import Floats, as_integer, as_series
from course.plots._axes import as_items, as_limits, require_axes, require_result
from course.plots._bars import bars
from course.plots._style import BLUE, GREEN, RED, SKY
from course.variates import Alias, Trial

_MARKS = {"accepted": ("o", BLUE), "squeezed": ("^", GREEN), "rejected": ("x", RED)}


def sample(
    ax: Axes, x: ArrayLike, density: Any, limits: tuple[float, float], bins: int = 40
) -> None:
    """Draw the histogram of a sample, with the density that the sample should have.

    The height of a bar is::

        count / (n * width of the bin)

    Here n counts all the values, including those outside the limits, so the bars can be compared
    with the density. For a discrete SciPy distribution, a bar shows the proportion of each value,
    and a dot shows its probability. See chapter 05.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    x : array_like
        The sample.
    density : callable or SciPy distribution
        A density function whose integral is 1, or a distribution such as ``stats.norm()``,
        ``stats.Normal()`` or ``stats.poisson(2)``.
    limits : (float, float)
        The range of x to show.
    bins : int
        The number of bins between the limits. A discrete distribution does not use it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from course import plots
    >>> x = -np.log(np.random.default_rng(1).random(1000))
    >>> fig, ax = plt.subplots()
    >>> plots.sample(ax, x, lambda x: np.exp(-x), limits=(0, 5))
    >>> plt.close(fig)
    """
    require_axes(ax)
    x = as_series(x)
    low, high = as_limits(limits)
    bins = as_integer(bins, "bins", low=1)

    if is_discrete(density):
        _draw_proportions(ax, x, as_curve(distribution_behind(density), "pmf", "pmf"), low, high)
    else:
        pdf = as_curve(density, "density", "pdf")
        counts, edges = np.histogram(x, bins, (low, high))
        width = (high - low) / bins
        bars(ax, edges[:-1] + width / 2, counts / (x.size * width), width, SKY)
        grid = np.linspace(low, high, 402)[1:-1]  # A density may be infinite at a limit.
        ax.plot(grid, pdf(grid), color="black", linewidth=1.4)
        ax.set_ylabel("density")
    ax.set(xlim=(low, high), ylim=(0, None), xlabel="x")


def _draw_proportions(ax: Axes, x: Floats, pmf: Curve, low: float, high: float) -> None:
    """Draw the proportion of each value as a bar, and its probability as a dot."""
    seen, counts = np.unique(x[(low <= x) & (x <= high)], return_counts=True)
    bars(ax, seen, counts / x.size, np.diff(seen).min(initial=1), SKY)
    integers = np.linspace(np.ceil(low), np.floor(high), 1000).round()  # all, or 1,000 of them
    values = np.union1d(seen, integers[pmf(integers) > 0])
    ax.plot(values, pmf(values), "o", color="black")
    ax.set_ylabel("probability")


def trials(ax: Axes, steps: Iterable[Trial]) -> None:
    """Plot the points that an acceptance-rejection sampler tried.

    A dot is a candidate that was accepted, and a cross is one that was rejected. A triangle is one
    that the squeeze accepted, with no evaluation of the density. See chapter 05.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    steps : iterable of variates.Trial
        The trials, from the method ``steps`` of a ``variates.Rejection``.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from scipy import stats
    >>> from course import plots, variates
    >>> sampler = variates.Rejection(stats.beta(3, 2), stats.uniform(), bound=2, rng=1)
    >>> fig, ax = plt.subplots()
    >>> plots.trials(ax, sampler.steps(100))
    >>> plt.close(fig)
    """
    require_axes(ax)
    steps = as_items(steps, "steps", "sampler.steps(100)")
    for step in steps:
        require_result(step, Trial, "Rejection.steps")

    for verdict, (marker, colour) in _MARKS.items():
        points = [(step.x, step.height) for step in steps if step.verdict == verdict]
        if points:
            ax.plot(*np.transpose(points), marker, color=colour, markersize=4, label=verdict)
    ax.set(xlabel="candidate x", ylabel="height")


def alias_table(ax: Axes, table: Alias) -> None:
    """Draw the columns of an alias table.

    Column j gives the outcome j below its cutoff, and its alias above the cutoff. The outcomes are
    numbered from 0, and the total area of each is proportional to its probability. See chapter 05.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    table : variates.Alias
        The table to draw.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots, variates
    >>> fig, ax = plt.subplots()
    >>> plots.alias_table(ax, variates.Alias([0.1, 0.4, 0.3, 0.2]))
    >>> plt.close(fig)
    """
    require_axes(ax)
    require_result(table, Alias, "variates.Alias")

    for j, cutoff in enumerate(table.cutoffs):
        for outcome, bottom, top in (j, 0, cutoff), (table.aliases[j], cutoff, 1):
            if top - bottom > 1e-9:  # A full column has no alias.
                middle = (bottom + top) / 2
                ax.bar(j, top - bottom, bottom=bottom, color=f"C{outcome}", edgecolor="white")
                ax.text(j, middle, str(outcome), color="white", ha="center", va="center")
    ax.set(xlabel="column", ylabel="second uniform", xticks=range(table.cutoffs.size), ylim=(0, 1))
