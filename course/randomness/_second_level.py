"""A test of tests: are the p-values of many blocks themselves uniform?"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_series
from course._core.report import Layout
from course._core.rng import RNG
from course.randomness._kolmogorov import kolmogorov_smirnov
from course.randomness._result import ApproximationWarning, Result, frozen, issued, repeatable


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SecondLevel(Result):
    """The K-S test of ``pvalues``, one from each block of ``block_size`` values."""

    pvalues: Floats
    block_size: int

    def _layout(self) -> Layout:
        counts = np.histogram(self.pvalues, bins=10, range=(0, 1))[0]
        rows = [
            ("blocks", f"{self.pvalues.size:,} of {self.block_size:,} values"),
            ("p-values in each tenth", " ".join(map(str, counts))),
        ]
        left = self.n % self.pvalues.size
        note = f"Values left over at the end: {left:,}." * (left > 0)
        return self._report(f"D = {self.statistic:.4f}", rows, note)


def second_level(
    u: ArrayLike, test: Callable[[Floats], Any], blocks: int = 100, rng: RNG = None
) -> SecondLevel:
    """Run a test on each of many equal blocks, and put its p-values to the K-S test.

    P-values of counts are randomised first, since they are not uniform even for perfect data.
    Holds its level when each block has the test's smallest n, times sqrt(blocks / 100) beyond 100
    blocks: enough blocks would detect the test's own approximation.

    Parameters
    ----------
    u : array_like
    test : callable
        Takes a block and returns a result, as ``runs_up_down`` or ``lambda b: chi_square(b, 20)``.
    blocks : int
    rng : optional
        For the randomising. With None, the same data always give the same result.
    """
    blocks = as_integer(blocks, "blocks", low=2)
    u = as_series(u, "u", at_least=blocks)
    if not callable(test):
        raise ValueError(
            "test must be a function, such as randomness.runs_up_down. Do not call it."
        )
    size, needs = u.size // blocks, 1
    pvalues = repeatable(rng, u)(blocks)
    with warnings.catch_warnings(action="ignore", category=ApproximationWarning):
        for i, block in enumerate(u[: blocks * size].reshape(blocks, size)):
            try:
                result = test(block)
            except ValueError as error:
                raise ValueError(f"In block {i + 1} of {blocks}: {error}") from error
            if isinstance(result, Result):
                pvalues[i], needs = result._spread(pvalues[i]), max(needs, result.smallest_n)
            else:
                pvalues[i] = getattr(result, "pvalue", result)
        overall = kolmogorov_smirnov(pvalues)
    needs = ceil(needs * max(1, blocks / 100) ** 0.5)
    caution = (
        f"Blocks of {size:,} values are too short: for {blocks:,} blocks this test needs {needs:,} "
        "in each, or its own approximation may be what fails. Use fewer blocks, or more values."
    )
    return issued(
        SecondLevel(
            name="Second-level test",
            statistic=overall.statistic,
            pvalue=overall.pvalue,
            n=u.size,
            smallest_n=needs * blocks,
            cautions=(caution,) if size < needs else (),
            pvalues=frozen(pvalues),
            block_size=size,
        )
    )
