"""Two ways to choose the warm-up, which is the part at the start of a run that is dropped."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer
from course._core.report import Layout, Report
from course._core.series import as_varying
from course.output._many_runs import as_runs
from course.output._one_run import means_of_batches, rescaled


def welch(runs: Any, window: int = 0, *, runs_in: str | None = None) -> Floats:
    """The curve for Welch's plot, which shows how long a simulation takes to reach steady state.

    First, observation i is averaged over all the runs, which gives y[i]. Then those averages are
    smoothed with a moving average::

        curve[i] = (y[i - w] + ... + y[i + w]) / (2 w + 1)

    Here w is ``window``, except near the start, where it shrinks to i. Plot the curve, and end the
    warm-up where the curve has levelled off. See chapter 11.

    Parameters
    ----------
    runs : array_like or DataFrame
        Two or more independent runs of the same length, each in time order.
    window : int
        The number of values on each side that the moving average includes.
    runs_in : {"rows", "columns"}, optional
        Whether each row or each column is one run. It must be given for a DataFrame. Otherwise
        the default is rows, with a warning if the table looks transposed.

    Returns
    -------
    ndarray
        The curve. It is shorter than a run by ``window`` values, which are left off the end.

    Examples
    --------
    >>> from course import output
    >>> runs = [[1, 2, 6, 4, 5], [1, 4, 4, 4, 7]]
    >>> output.welch(runs).round(2).tolist()
    [1.0, 3.0, 5.0, 4.0, 6.0]
    >>> output.welch(runs, window=1).round(2).tolist()
    [1.0, 3.0, 4.0, 5.0]
    """
    table = as_runs(runs, runs_in)  # One run is in each row.
    k, length = table.shape
    window = as_integer(window, "window", low=0, high=(length - 1) // 2)

    y = (table / k).sum(axis=0)  # the mean over the runs
    y, scaling = rescaled(y)  # Rescaled, so that no sum overflows.

    # totals[j] is the sum of the first j values, so a window's sum is a difference of two totals.
    totals = np.append(0, y.cumsum())
    i = np.arange(length - window)
    w = np.minimum(i, window)
    curve = (totals[i + w + 1] - totals[i - w]) / (2 * w + 1)
    return scaling.centre + scaling.unit * curve


@dataclass(frozen=True, repr=False, eq=False)
class WarmUp(Report):
    """The warm-up that ``mser`` recommends, and two signs of whether to follow that advice.

    See chapter 11.

    Attributes
    ----------
    cut : int
        The number of observations to drop, so that ``x[cut:]`` is kept.
    settled : bool
        False if the cut is at nearly half of the run. The run is then too short.
    unusual : bool
        True if the first batch mean lies outside the range of those that are kept. If it is
        False, the cut probably removes an ordinary peak, and that adds to the bias of the mean.
    cuts : ndarray
        Every cut that was tried.
    errors : ndarray
        For each of those cuts, the naive standard error of the mean of what is kept.

    Examples
    --------
    >>> from course import output
    >>> found = output.mser([9, 5, 1, 2, 1, 2, 1, 2, 1, 2], size=1)
    >>> found.cut, found.settled, found.unusual
    (2, True, True)
    """

    cut: int
    settled: bool
    unusual: bool
    cuts: Any
    errors: Floats

    def _layout(self) -> Layout:
        notes = []
        if not self.settled:
            notes.append(
                "That is about half of the run, so the run may never have reached its steady "
                "state. Make a longer run."
            )
        if self.cut > 0 and not self.unusual:
            notes.append(
                "But the first values lie within the range of the later ones, so dropping them "
                "may add to the bias."
            )
        return Layout(f"MSER: drop the first {self.cut:,} values", notes=notes)


def mser(x: ArrayLike, size: int = 5) -> WarmUp:
    """Choose a warm-up from one run, by White's marginal standard error rule (MSER).

    The run is first reduced to n batch means y. For each cut d, the rule drops the first d of
    them. It then estimates the variance of the mean of the rest, as if they were independent::

        MSER(d) = sum of (y[i] - mean of the rest)^2 / (n - d)^2

    It chooses the d, from 0 to n / 2, for which this is smallest. Of equal values, it takes the
    first. The rule finds a start that is clearly unusual, such as a very long queue. It often cuts
    nothing from a queue that starts empty, and ``welch`` is better for that. See chapter 11.

    Parameters
    ----------
    x : array_like
        One run's observations in time order. They must fill at least ten batches.
    size : int
        The number of observations in each batch. The usual choice is 5.

    Returns
    -------
    WarmUp
        Its attribute ``cut`` is the number of observations to drop. Follow that advice only if its
        attributes ``settled`` and ``unusual`` are both True. If ``settled`` is False, make a longer
        run. If ``unusual`` is False, this run gives no reason to drop anything.

    Examples
    --------
    >>> from course import output
    >>> output.mser([9, 5, 1, 2, 1, 2, 1, 2, 1, 2], size=1)
    MSER: drop the first 2 values
    """
    size = as_integer(size, "size", low=1)
    x = as_varying(x, at_least=10 * size)
    # Rescale x, so that no square overflows. Values that are closer than `rounding` count as equal.
    x, unit, rounding = _rescaled_for_mser(x)

    # Step 1: the batch means, and every cut in their first half.
    y = means_of_batches(x, size)
    n = len(y)
    d = np.arange(n // 2 + 1)

    # Step 2: MSER(d), for all the cuts at once. The squared deviations of the rest, r = y[d:], add
    # up to sum(r^2) - sum(r)^2 / (n - d). Rounding can make that negative, so it is clipped at 0.
    sums = _sums_to_the_end(y)[: len(d)]
    sums_of_squares = _sums_to_the_end(y**2)[: len(d)]
    squared_deviations = (sums_of_squares - sums**2 / (n - d)).clip(min=0)

    # Step 3: choose the best cut. The square root of MSER(d) is the standard error that is
    # reported, and it is smallest at the same d.
    errors = np.sqrt(squared_deviations) / (n - d)
    tolerance = rounding / math.sqrt(n)  # the standard error that rounding alone would give
    best = _first_of_the_smallest(errors, tolerance)

    # Step 4: judge the advice. A cut near n / 2 means that the run is too short. And a first batch
    # mean within the range of the rest is no sign of a warm-up.
    settled = best < 0.9 * (n // 2)
    unusual = bool(y[0] < y[best:].min() - rounding or y[0] > y[best:].max() + rounding)

    # Count the cuts in observations. Every cut but 0 also drops those that did not fill a batch.
    cuts = len(x) % size + size * d
    cuts[0] = 0
    return WarmUp(int(cuts[best]), settled, unusual, cuts, errors=unit * errors)


def _rescaled_for_mser(x: Floats) -> tuple[Floats, float, float]:
    """Return the rescaled run, its unit, and the size of its rounding errors.

    The second half is always kept. Measuring from its mean preserves its digits, even when the
    run starts at a value that is many powers of ten larger.
    """
    _, exponent = math.frexp(max(-x.min(), x.max()))
    unit = math.ldexp(0.5, exponent)  # Dividing by a power of two causes no rounding.
    z = x / unit
    second_half = z[len(z) // 2 :]
    rounding = 4 * sys.float_info.epsilon * max(-second_half.min(), second_half.max())
    z -= second_half.mean()
    return z, unit, rounding


def _sums_to_the_end(y: Floats) -> Floats:
    """Return the sum of ``y[d:]`` for every d."""
    return y[::-1].cumsum()[::-1]


def _first_of_the_smallest(errors: Floats, rounding: float) -> int:
    """Return the place of the smallest error. Errors that differ only by rounding are tied."""
    smallest = errors.min()
    if smallest <= rounding:  # The run becomes constant, so several errors are really 0.
        return int(np.argmax(errors <= rounding))
    # Far from the origin, the bound on the rounding is much too cautious, so it is limited.
    tolerance = min(4 * rounding, 1e-7 * smallest)
    return int(np.argmax(errors <= smallest + tolerance))
