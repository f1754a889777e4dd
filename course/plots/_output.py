"""Pictures for output analysis."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from course import output
from course._core.inputs import Floats, as_number, as_series
from course._core.labels import labels_of
from course.plots._axes import as_items, require_axes
from course.plots._style import BLUE, RED


def coverage(ax: Axes, intervals: Any, truth: float) -> None:
    """Draw confidence intervals side by side, to show how many of them contain the true value.

    A horizontal line marks the true value, and the intervals that miss it are thick. If a method
    for 95% intervals works, about 5 in 100 are thick. See chapter 11.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    intervals : iterable or DataFrame
        One interval for each run. Each is an ``output.Interval`` or a pair (lower, upper). A
        DataFrame needs a row for each interval, and columns named ``lower`` and ``upper``.
    truth : float
        The true value that the intervals estimate.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> from course import output, plots
    >>> samples = np.random.default_rng(1).normal(size=(50, 10))
    >>> fig, ax = plt.subplots()
    >>> plots.coverage(ax, [output.naive(x) for x in samples], truth=0)
    >>> plt.close(fig)
    """
    require_axes(ax)
    truth = as_number(truth, "truth")
    if {"lower", "upper"} <= set(getattr(intervals, "columns", ())):
        intervals = intervals[["lower", "upper"]].to_numpy()
    intervals = as_items(intervals, "intervals", "zip(lower, upper), or a list of intervals")
    if not intervals:
        raise ValueError("There are no intervals to draw. Give a list of intervals.")
    lower, upper = np.transpose([_ends_of(interval) for interval in intervals])

    run = np.arange(1, len(intervals) + 1)
    covers = (lower <= truth) & (truth <= upper)
    ax.vlines(run[covers], lower[covers], upper[covers], BLUE, linewidth=1.2)
    ax.vlines(run[~covers], lower[~covers], upper[~covers], RED, linewidth=3.5)
    ax.axhline(truth, color="black", linewidth=1)
    ax.set(xlim=(0, len(intervals) + 1), xlabel="run", ylabel="interval")


def _ends_of(interval: Any) -> Floats:
    """Return the lower end and the upper end of one interval."""
    if isinstance(interval, output.Interval):
        interval = interval.lower, interval.upper
    elif {"lower", "upper"} <= set(labels_of(interval) or ()):
        interval = interval["lower"], interval["upper"]
    if np.shape(interval) != (2,):
        raise ValueError(
            "Give a list of intervals, or of pairs (lower, upper). If you have all the lower ends "
            "in one list and all the upper ends in another, pass zip(lower, upper). For a "
            "bootstrap estimate, pass its .interval()."
        )
    ends = as_series(interval, "interval")
    if ends[0] > ends[1]:
        raise ValueError(
            f"The pair ({ends[0]:g}, {ends[1]:g}) is not an interval, because its lower end is "
            "above its upper end. Give (lower, upper), and not a mean and a half-width."
        )
    return ends
