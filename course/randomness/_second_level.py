"""The second-level test, which asks whether the p-values of many blocks are uniform."""

import reprlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_series
from course._core.report import Layout
from course._core.rng import RNG
from course.randomness._kolmogorov import kolmogorov_smirnov
from course.randomness._result import ApproximationWarning, Result, read_only, repeatable_uniforms


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SecondLevel(Result):
    """The result of a second-level test. Its statistic is the K-S statistic D of the p-values.

    See chapter 03.

    Attributes
    ----------
    pvalues : ndarray
        The p-value of each block, randomised if it comes from a count.
    block_size : int
        The number of values in each block.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import generators, randomness
    >>> u = generators.MINSTD(seed=1).random(2000)
    >>> result = randomness.second_level(u, randomness.chi_square, blocks=20)
    >>> result.pvalues.size, result.block_size
    (20, 100)
    """

    pvalues: Floats
    block_size: int

    _symbol = "D"

    def _layout(self) -> Layout:
        counts, _ = np.histogram(self.pvalues, bins=10, range=(0, 1))
        rows = [
            ("blocks", f"{self.pvalues.size:,} of {self.block_size:,} values"),
            ("p-values in each tenth", " ".join(map(str, counts))),
        ]
        left_over = self.n % self.pvalues.size
        note = f"Values left over at the end, which were not used: {left_over:,}."
        return self._report(rows, note if left_over else "")


def second_level(
    u: ArrayLike, test: Callable[[Floats], Any], blocks: int = 100, rng: RNG = None
) -> SecondLevel:
    """Apply a test to many blocks of a series, and then test whether its p-values are uniform.

    Under the null hypothesis, a p-value is itself uniform. So the Kolmogorov-Smirnov test of many
    p-values can find a fault that is too weak to show in any one block. The p-values of counts
    are randomised first, because they are not uniform even for perfect data.

    Each block needs as many values as the test itself needs. With more than 100 blocks it needs
    sqrt(blocks / 100) times as many, because enough blocks would detect the small error in the
    test's own approximation. See chapters 03 and 04.

    Parameters
    ----------
    u : array_like
        The series. Any values left over after the last block are not used.
    test : callable
        A function that takes one block and returns a p-value, or a result that has a ``pvalue``.
        Examples are ``randomness.runs_up_down`` and ``lambda b: randomness.chi_square(b, 20)``.
    blocks : int
        The number of blocks, which all have the same length.
    rng : optional
        A seed or a generator, for randomising. With None, the same data always give the same
        result.

    Returns
    -------
    SecondLevel
        The overall p-value, with the p-value of each block.

    Examples
    --------
    Each block holds nearly the whole period of this generator, so its counts are too even.

    >>> from course import generators, randomness
    >>> u = generators.LCG(a=141, c=1, m=1024, seed=1).random(20_000)
    >>> result = randomness.second_level(u, randomness.chi_square, blocks=20)
    >>> bool(result.pvalues.min() > 0.99), result.pvalue < 0.001
    (True, True)
    """
    blocks = as_integer(blocks, "blocks", low=2)
    u = as_series(u, "u", at_least=blocks)
    if not callable(test):
        raise ValueError(
            "test must be a function, such as randomness.runs_up_down. Give its name, and do not "
            "call it."
        )

    block_size = u.size // blocks
    rows = u[: blocks * block_size].reshape(blocks, block_size)
    randomisers = repeatable_uniforms(rng, u)(blocks)
    pvalues = np.empty(blocks)
    needed = 1
    # One warning about short blocks is given below, in place of one for each block.
    with warnings.catch_warnings(action="ignore", category=ApproximationWarning):
        for i, block in enumerate(rows):
            try:
                outcome = test(block)
                pvalues[i] = _pvalue_of(outcome, randomisers[i])
            except ValueError as error:
                raise ValueError(f"In block {i + 1} of {blocks}: {error}") from error
            needed = max(needed, getattr(outcome, "smallest_n", 1))
        overall = kolmogorov_smirnov(pvalues)

    needed = ceil(needed * sqrt(max(1, blocks / 100)))
    caution = (
        f"Blocks of {block_size:,} values are too short. With {blocks:,} blocks, this test needs "
        f"{needed:,} in each, or a small p-value may come from the test's own approximation. Use "
        "fewer blocks, or more values."
    )
    return SecondLevel(
        name="Second-level test",
        statistic=overall.statistic,
        pvalue=overall.pvalue,
        n=u.size,
        smallest_n=needed * blocks,
        cautions=(caution,) if block_size < needed else (),
        pvalues=read_only(pvalues),
        block_size=block_size,
    )


def _pvalue_of(outcome: Any, u: float) -> float:
    """Return the p-value in what a test gave. The uniform u randomises one of our own results."""
    if isinstance(outcome, Result):
        return outcome._randomised(u)
    pvalue = np.asarray(getattr(outcome, "pvalue", outcome))
    if pvalue.size != 1 or pvalue.dtype.kind not in "fiu" or not 0 <= pvalue.item() <= 1:
        raise ValueError(
            "test must return one p-value from 0 to 1, or a result that has a pvalue, but it "
            f"returned {reprlib.repr(outcome)}."
        )
    return float(pvalue.item())
