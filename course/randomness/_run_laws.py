"""The distribution of the number of runs in a random order. Entry r of a law is P(R = r)."""

from functools import lru_cache

import numpy as np

from course._core.inputs import Floats


def two_kinds(n1: int, n2: int) -> Floats:
    """The law for n1 symbols of one kind and n2 of another."""
    # With k runs of each kind there are 2 C(n1 - 1, k - 1) C(n2 - 1, k - 1) orders. Each such
    # count is the one before times a simple ratio, and so is each count for 2 k + 1 runs.
    k = np.arange(1.0, min(n1, n2) + 1)
    logs = np.append(0, np.cumsum(np.log((n1 - k[:-1]) * (n2 - k[:-1]) / k[:-1] ** 2)))
    even = np.exp(logs - logs.max())
    law = np.zeros(2 * k.size + 2)
    law[2::2] = even
    law[3::2] = even * (n1 + n2 - 2 * k) / (2 * k)
    return law / law.sum()


@lru_cache(maxsize=8)
def up_and_down(n: int) -> Floats:
    """The law for runs up and down among n different values, by André's recurrence."""
    law = np.array([0.0, 1.0])
    for size in range(3, n + 1):
        # Putting a new largest value into an order adds no run, one or two.
        r, old = np.arange(size), np.concatenate([[0, 0], law, [0]])
        law = (r * old[2:] + 2 * old[1:-1] + (size - r) * old[:-2]) / size
    return law


def two_sided(law: Floats, runs: int, share: float | None = None) -> float:
    """Twice the smaller tail. With a share, P(R = runs) is split between the tails."""
    below, at, above = law[:runs].sum(), law[runs], law[runs + 1 :].sum()
    lower, upper = (1, 1) if share is None else (share, 1 - share)
    return float(min(1, 2 * min(below + lower * at, above + upper * at)))
