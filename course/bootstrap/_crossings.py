"""Where a trace crosses a threshold. A value that equals the threshold counts as low."""

from typing import Any

import numpy as np

from course._core.inputs import Floats, as_number, as_option
from course._core.series import safely, standardised
from course._core.ties import compare_with_threshold
from course.bootstrap._scheme import Integers


def as_threshold(x: Floats, threshold: Any) -> float:
    """Turn "mean", "median" or a number into a level that no tied value is above."""
    if not isinstance(threshold, str):
        level = as_number(threshold, "threshold")
    elif as_option(threshold, "threshold", ("mean", "median")) == "median":
        level = safely(np.median, x)
    else:
        _, level, _ = standardised(x)

    # 3 * 0.1 is just above 0.3 in floats. If it counted as high, chunks would depend on the unit.
    _, is_tied = compare_with_threshold(x, level)
    return float(x[is_tied].max()) if is_tied.any() else level


def run_edges(x: Floats, level: float) -> Integers:
    """Return the position at which each run starts, and then the length of the trace."""
    crossings = np.flatnonzero(np.diff(x > level)) + 1
    return np.concatenate([[0], crossings, [x.size]])


def count_chunks(x: Floats, threshold: Any = "mean") -> int:
    """Return the number of chunks, each of which takes two runs."""
    runs = run_edges(x, as_threshold(x, threshold)).size - 1
    return runs // 2
