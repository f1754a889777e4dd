"""The exact distribution of the number R of runs in a random order. Entry r is P(R = r)."""

from functools import lru_cache

import numpy as np

from course._core.inputs import Floats

MOST_FOR_EXACT = 5000  # The work of finding the distribution of runs up and down grows as n**2.


def distribution_above_below(n1: int, n2: int) -> Floats:
    """Return the distribution of the number of runs among n1 pluses and n2 minuses."""
    # The number of orders with k runs of each sign is 2 C(n1 - 1, k - 1) C(n2 - 1, k - 1). These
    # numbers are huge, so we add up the logarithms of the ratio of each one to the one before.
    k = np.arange(1.0, min(n1, n2) + 1)
    ratios = (n1 - k[:-1]) * (n2 - k[:-1]) / k[:-1] ** 2
    logarithms = np.append(0, np.cumsum(np.log(ratios)))
    even = np.exp(logarithms - logarithms.max())

    weights = np.zeros(2 * k.size + 2)
    weights[2::2] = even  # for 2 k runs
    weights[3::2] = even * (n1 + n2 - 2 * k) / (2 * k)  # for 2 k + 1 runs
    return weights / weights.sum()


@lru_cache(maxsize=8)
def distribution_up_down(n: int) -> Floats:
    """Return the distribution of the number of runs up and down among n different values."""
    if n > MOST_FOR_EXACT:
        raise ValueError(
            f"The exact distribution of runs up and down is available for up to "
            f"{MOST_FOR_EXACT:,} values. For {n:,} values the normal approximation is excellent, "
            "so leave exact=False."
        )
    # This is Andre's recurrence. Two values make one run. Then a new largest value is put into
    # one of `size` places. To end with r runs, there are r places that add no run, 2 places that
    # add one run, and size - r places that add two.
    p = np.array([0.0, 1.0])
    for size in range(3, n + 1):
        r = np.arange(size)
        before = np.concatenate([[0, 0], p, [0]])
        p = (r * before[2:] + 2 * before[1:-1] + (size - r) * before[:-2]) / size
    return p


def twice_smaller_tail(distribution: Floats, runs: int, u: float | None = None) -> float:
    """Return the two-sided p-value of a number of runs.

    P(R = runs) counts in both tails. To randomise the p-value, give a uniform number u. That
    fraction of P(R = runs) then counts in the lower tail, and the rest in the upper tail.
    """
    in_lower, in_upper = (1, 1) if u is None else (u, 1 - u)
    lower_tail = distribution[:runs].sum() + in_lower * distribution[runs]
    upper_tail = distribution[runs + 1 :].sum() + in_upper * distribution[runs]
    return float(min(1, 2 * min(lower_tail, upper_tail)))
