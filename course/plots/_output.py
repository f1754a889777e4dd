"""Pictures for output analysis."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from course import output
from course._core.inputs import as_number, as_series
from course.plots._axes import require_axes
from course.plots._style import BLUE, RED


def coverage(ax: Axes, intervals: Iterable[Any], truth: float) -> None:
    """Draw intervals side by side, with those that miss the truth thick.

    Each is an ``output.Interval``, or a pair (lower, upper).
    """
    require_axes(ax)
    pairs = [(i.lower, i.upper) if isinstance(i, output.Interval) else i for i in intervals]
    if not pairs or any(np.shape(pair) != (2,) for pair in pairs):
        raise ValueError("Give a list of intervals, or of pairs (lower, upper).")
    lower, upper = as_series(np.ravel(pairs), "The limits").reshape(-1, 2).T
    missed = (lower > as_number(truth, "truth")) | (upper < truth)
    for which, colour, width in (~missed, BLUE, 1.2), (missed, RED, 3.5):
        ax.vlines(np.flatnonzero(which) + 1, lower[which], upper[which], colour, linewidth=width)
    ax.axhline(truth, color="black", linewidth=1)
    ax.set(xlim=(0, len(pairs) + 1), xlabel="run", ylabel="interval")
