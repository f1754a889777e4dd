"""Searches that halve the number of floats in an interval, and so work at any scale."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats


def rank(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """Turn floats' bit patterns into integers in the same order, or back again."""
    return np.where(bits < 0, bits ^ np.int64(2**63 - 1), bits)


def last_true(holds: Callable[[Floats], NDArray[np.bool_]], good: float, bad: float) -> float:
    """Go from ``good``, where a condition holds, towards ``bad``, for as long as it does."""
    first, last = rank(np.array([good, bad]).view(np.int64)).tolist()
    while abs(last - first) > 1:
        ranks = [first + (last - first) * k // 16 for k in range(17)]
        inner = holds(rank(np.array(ranks[1:-1], np.int64)).view(float))
        k = int(np.append(inner, False).argmin())
        first, last = ranks[k], ranks[k + 1]
    return float(rank(np.array([first], np.int64)).view(float)[0])
