"""Decide which values are equal, in a way that does not depend on their unit or their origin.

In floats, 0.1 + 0.2 is not 0.3, and the mean of 0.1, 0.2 and 0.3 is not 0.2. A method that used ==
would find ties in data measured in millimetres, and miss them in the same data in centimetres.
But no fixed tolerance will do, because 10**15 and 10**15 + 1 really do differ. So a difference
counts as rounding error only if it is tiny beside the real differences in the same data.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course._core.series import safely

# Data may carry errors from earlier arithmetic, as when durations are differences of clock times.
# We allow for errors up to this fraction of the spread of the data.
INHERITED_ERROR = 1e-10
_FINEST_STEP = 1e-6  # Data with smaller steps than this fraction of their spread are continuous.
_SEPARATION = 100  # A real difference is at least this many times as large as a rounding error.
_MOST_VERSIONS = 50  # Rounding turns one number into only a few different floats.
LARGEST_EXACT_INTEGER = 2**53


def compare_with_threshold(
    x: Floats, threshold: float, average: Callable[[Floats], Any] | None = None
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Say which values lie above the threshold, and which equal it apart from rounding error.

    ``average`` is the function that computed the threshold from the values, if there was one.
    """
    bound = rounding_bound(x)
    above = x > threshold + bound
    near = (x >= threshold - bound) & ~above
    if np.all(x[near] == threshold):
        return above, near

    with np.errstate(over="ignore"):  # A deviation that overflows still has the right sign.
        deviations = x - threshold
        if average is not None and np.ptp(x) < abs(threshold):
            # Far from 0, an average loses its last digits. The deviations still have them.
            deviations -= safely(average, deviations)
    allowance = rounding_allowance(x)
    return deviations > allowance, abs(deviations) <= allowance


def rounding_bound(x: Floats) -> float:
    """Return a quick upper bound on the rounding allowance, which takes a sort to find."""
    largest = float(max(-x.min(), x.max()))
    return (2 * _precision(x) + INHERITED_ERROR) * largest


def rounding_allowance(x: Floats) -> float:
    """Return the distance within which two of these values differ only by rounding error.

    It is 0 unless every real difference in the data is far larger than any rounding error.
    """
    distinct = np.unique(x / 2)  # Halving keeps the differences from overflowing.
    count = distinct.size
    # Quantiles are used, so that a few wild values do not change the allowance for the others.
    size = np.sort(abs(distinct))[count // 2]
    spread = min(size, distinct[(3 * count - 1) // 4] - distinct[count // 4])
    gaps = np.diff(distinct)

    largest_error = 2 * _precision(x) * size  # This is an error in the last digit or so.
    with_inherited = largest_error + INHERITED_ERROR * spread
    is_continuous = np.any((gaps > with_inherited) & (gaps < _FINEST_STEP * spread))
    if not is_continuous:
        largest_error = with_inherited
    if size < LARGEST_EXACT_INTEGER and np.all(distinct % 0.5 == 0):
        largest_error = min(largest_error, INHERITED_ERROR)  # Whole numbers are stored exactly.

    # Each gap must be clearly real or clearly an error. Otherwise no values are merged.
    is_real = gaps > largest_error
    if not is_real.any():
        return 0.0
    allowance = min(largest_error, gaps[is_real].min() / _SEPARATION)
    is_unclear = np.any(gaps[~is_real] > allowance)
    is_crowded = np.any(distinct[_MOST_VERSIONS:] - distinct[:-_MOST_VERSIONS] <= largest_error)
    if is_unclear or is_crowded:
        return 0.0
    return 2 * float(allowance)  # The values were halved.


def _precision(x: Floats) -> float:
    """Return the relative precision of the values, which is coarser if they were 32-bit floats."""
    with np.errstate(over="ignore"):  # The first value nearly always settles it.
        were_single = x[0] == np.float32(x[0]) and np.all(x == x.astype(np.float32))
    return 2.0**-23 if were_single else 2.0**-52
