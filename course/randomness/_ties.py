"""Decide which values are equal, in a way that does not depend on their unit or their origin.

In floats, 0.1 + 0.2 is not 0.3, and the mean of 0.1, 0.2 and 0.3 is not 0.2. A test that used ==
would find ties in data measured in millimetres, and miss them in the same data in centimetres.
But no fixed tolerance will do, because 10**15 and 10**15 + 1 really do differ. So a difference
counts as rounding error only if it is tiny beside the real differences in the same data.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_series
from course._core.series import require_variation, safely
from course.randomness._result import VALUES_FOR_SEED

# Data may carry errors from earlier arithmetic, as when durations are differences of clock times.
# We allow for errors up to this fraction of the spread of the data.
_INHERITED_ERROR = 1e-10
_FINEST_STEP = 1e-6  # Data with smaller steps than this fraction of their spread are continuous.
_SEPARATION = 100  # A real difference is at least this many times as large as a rounding error.
_MOST_VERSIONS = 50  # Rounding turns one number into only a few different floats.
_LARGEST_EXACT_INTEGER = 2**53


@dataclass(frozen=True)
class Measurements:
    """A series that is ready to be compared. The user's numbers are ``origin + values``."""

    values: Floats
    origin: int
    precision: float  # The relative precision of the type in which the user stored the numbers.
    bound: float  # A quick upper bound on the rounding allowance, which takes a sort to find.


def as_measurements(x: Any, at_least: int) -> Measurements:
    """Check a series for a test that does not depend on its origin. It must not be constant."""
    values = as_series(x, at_least=at_least)

    # Floats cannot tell very large integers apart, so measure those from the smallest of them.
    origin = 0
    if abs(values[0]) > _LARGEST_EXACT_INTEGER / 2 and np.asarray(x).dtype.kind != "f":
        exact = np.array([int(value) for value in x], dtype=object)
        if 0 < exact.max() - exact.min() < _LARGEST_EXACT_INTEGER / 2:
            origin = exact.min()
            values = (exact - origin).astype(float)

    require_variation(values)
    precision = precision_of(x)
    largest = float(max(-values.min(), values.max()))
    return Measurements(values, origin, precision, (2 * precision + _INHERITED_ERROR) * largest)


def precision_of(x: Any) -> float:
    """Return the relative precision of the floats in which the user stored a series."""
    is_single = getattr(getattr(x, "dtype", None), "type", None) is np.float32
    return 2.0**-23 if is_single else 2.0**-52


def rounding_allowance(x: Floats, precision: float) -> float:
    """Return the distance within which two of these values differ only by rounding error.

    It is 0 unless every real difference in the data is far larger than any rounding error.
    """
    distinct = np.unique(x / 2)  # Halving keeps the differences from overflowing.
    count = distinct.size
    # Quantiles are used, so that a few wild values do not change the allowance for the others.
    size = np.sort(abs(distinct))[count // 2]
    spread = min(size, distinct[(3 * count - 1) // 4] - distinct[count // 4])
    gaps = np.diff(distinct)

    largest_error = 2 * precision * size  # This is an error in the last digit or so.
    with_inherited = largest_error + _INHERITED_ERROR * spread
    is_continuous = np.any((gaps > with_inherited) & (gaps < _FINEST_STEP * spread))
    if not is_continuous:
        largest_error = with_inherited
    if size < _LARGEST_EXACT_INTEGER and np.all(distinct % 0.5 == 0):
        largest_error = min(largest_error, _INHERITED_ERROR)  # Whole numbers are stored exactly.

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


def compare_with_threshold(
    x: Measurements, threshold: float, average: Callable[[Floats], Any] | None
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Say which values lie above the threshold, and which equal it apart from rounding error.

    ``average`` is the function that computed the threshold from the values, if there was one.
    """
    above = x.values > threshold + x.bound
    near = (x.values >= threshold - x.bound) & ~above
    if np.all(x.values[near] == threshold):
        return above, near

    with np.errstate(over="ignore"):  # A deviation that overflows still has the right sign.
        deviations = x.values - threshold
        if average is not None and np.ptp(x.values) < abs(threshold):
            # Far from 0, an average loses its last digits. The deviations still have them.
            deviations -= safely(average, deviations)
    allowance = rounding_allowance(x.values, x.precision)
    return deviations > allowance, abs(deviations) <= allowance


def with_ties_made_exact(x: Measurements) -> Floats:
    """Return values in the same order as x, in which ties are exactly equal."""
    with np.errstate(over="ignore"):  # A difference that overflows is not a tie.
        # Usually nothing needs to change. The tests compare neighbours, and if any are tied, the
        # order of the first values also fixes the seed for breaking those ties.
        steps = np.diff(x.values)
        np.abs(steps, out=steps)
        if steps.min() > x.bound:
            return x.values
        first_gaps = np.diff(np.sort(x.values[:VALUES_FOR_SEED]))
        if not any(np.any((gaps > 0) & (gaps <= x.bound)) for gaps in (steps, first_gaps)):
            return x.values

        distinct = np.unique(x.values)
        starts_group = np.diff(distinct) > rounding_allowance(distinct, x.precision)
    # Replace each value by the number of its group.
    return np.searchsorted(distinct[1:][starts_group], x.values, side="right").astype(float)


def allowance_at_edges(u: Floats) -> float:
    """Return how far a uniform may lie below an edge, and still be counted as lying on the edge.

    Values that repeat have been rounded, or are discrete, so some may be meant to equal an edge.
    Values that do not repeat are taken to be continuous, and are compared exactly.
    """
    sample = np.sort(u[:1000])
    return _INHERITED_ERROR if np.any(sample[1:] == sample[:-1]) else 0.0
