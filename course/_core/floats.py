"""Searches that work at any scale, because they count floats and do not measure distances.

There are fewer than 2^64 floats. A search that halves the number of floats in an interval
therefore ends after at most 64 steps, whether the answer is near 1e-300 or near 1e300.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats

_PARTS = 16  # One call on 15 points costs about as much as a call on one point.


def rank(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turn the bit patterns of floats into integers that have the same order as the floats.

    The bit patterns of positive floats are already in order. Those of negative floats are in
    reverse order, so all their bits except the sign are flipped. Applying this function a second
    time gives the bit patterns back.
    """
    return np.where(bits < 0, bits ^ np.int64(2**63 - 1), bits)


def last_true(holds: Callable[[Floats], NDArray[np.bool_]], good: float, bad: float) -> float:
    """Return the last float at which a condition holds, on the way from ``good`` to ``bad``."""
    first, last = rank(np.array([good, bad]).view(np.int64)).tolist()
    while abs(last - first) > 1:
        ranks = [first + (last - first) * k // _PARTS for k in range(_PARTS + 1)]
        holds_inside = holds(_floats_of(ranks[1:-1]))
        first_failure = int(np.append(holds_inside, False).argmin())
        first = ranks[first_failure]
        last = ranks[first_failure + 1]
    return float(_floats_of([first])[0])


def _floats_of(ranks: list[int]) -> Floats:
    return rank(np.array(ranks, np.int64)).view(float)
