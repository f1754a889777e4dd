"""Where a trace crosses a threshold. A value that equals the threshold counts as low."""

from typing import Any

import numpy as np

from course._core.inputs import Floats, as_number, as_option
from course._core.series import safely, standardised
from course.bootstrap._scheme import Integers

_ROUNDING = 1e-12  # Arithmetic may leave errors of this size, relative to the spread of the data.
_CLEAR_GAP = 100  # Values that really differ from the threshold are this much further than ties.


def as_threshold(x: Floats, threshold: Any) -> float:
    """Turn "mean", "median" or a number into a level that no tied value is above."""
    if not isinstance(threshold, str):
        level = as_number(threshold, "threshold")
    elif as_option(threshold, "threshold", ("mean", "median")) == "median":
        level = safely(np.median, x)
    else:
        _, level, _ = standardised(x)

    distances = abs(x / 2 - level / 2)  # Halving prevents overflow.
    rounding_of_mean = _ROUNDING * distances.max()
    is_close = distances <= 1e-6 * abs(level) + rounding_of_mean
    if not distances[is_close].any():  # Usually no value is close to the level without being equal.
        return level
    if threshold == "mean" and distances.min() < rounding_of_mean:
        level = float(x[distances.argmin()])
    return _highest_tie(x, level)


def _highest_tie(x: Floats, level: float) -> float:
    """Return the highest value that differs from the level only by rounding, or else the level.

    For example, 3 * 0.1 is just above 0.3 in floating point. If such a value counted as high, the
    chunks would change with the unit of measurement. But data may also have real differences that
    are tiny. So values count as ties only if a clear gap separates them from all the other values.
    """
    distances = abs(x / 2 - level / 2)
    rounding = 2 * _precision(x) * abs(level) + _ROUNDING * np.median(distances / 2)
    tied = distances <= rounding
    if tied.all() or not tied.any():
        return level
    if distances[tied].max() > distances[~tied].min() / _CLEAR_GAP:
        return level
    return float(x[tied].max())


def _precision(x: Floats) -> float:
    """Return the relative precision of the data, which is coarser if they were 32-bit floats."""
    with np.errstate(over="ignore"):
        was_single = np.array_equal(x, x.astype(np.float32)) and not np.array_equal(x, x.round())
    return float(np.finfo(np.float32 if was_single else float).eps)


def run_edges(x: Floats, level: float) -> Integers:
    """Return the position at which each run starts, and then the length of the trace."""
    crossings = np.flatnonzero(np.diff(x > level)) + 1
    return np.concatenate([[0], crossings, [x.size]])


def count_chunks(x: Floats, threshold: Any = "mean") -> int:
    """Return the number of chunks, each of which takes two runs."""
    runs = run_edges(x, as_threshold(x, threshold)).size - 1
    return runs // 2
