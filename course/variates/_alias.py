"""Walker's alias method."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, uniforms
from course.variates._tables import as_table


class Alias:
    """Draw from a table of k probabilities in a time that does not depend on k.

    The probability is packed into k equal columns, each shared by at most two outcomes. One
    uniform picks a column j. A second keeps j if it is below ``cutoffs[j]``, and otherwise takes
    ``aliases[j]``.

    Examples
    --------
    >>> table = Alias([0.25, 0.75])
    >>> table.cutoffs.tolist(), table.aliases.tolist()
    ([0.5, 1.0], [1, 1])
    """

    def __init__(
        self, probabilities: ArrayLike, values: ArrayLike | None = None, rng: RNG = None
    ) -> None:
        p, self._values = as_table(probabilities, values)
        self._draw = uniforms(rng)
        self.cutoffs, self.aliases = np.ones(p.size), np.arange(p.size)
        for j, cutoff, donor in top_ups(p):
            self.cutoffs[j], self.aliases[j] = cutoff, donor

    def __repr__(self) -> str:
        return f"Alias table of {self.cutoffs.size:,} outcomes"

    def sample(self, n: int) -> NDArray[Any]:
        """Draw n of the values (by default 0, 1, 2, ...), with two uniforms each."""
        n = as_integer(n, "n", low=0)
        first, second = self._draw(2 * n).reshape(n, 2).T
        column = (first * self.cutoffs.size).astype(np.intp)
        return self._values[np.where(second < self.cutoffs[column], column, self.aliases[column])]


def top_ups(p: Floats) -> Iterator[tuple[int, float, int]]:
    """Vose's steps. Each gives a short column, its height, and the tall one that tops it up."""
    heights = (p * p.size).tolist()
    short = [j for j, height in enumerate(heights) if height < 1]
    tall = [j for j, height in enumerate(heights) if height >= 1]
    while short and tall:
        j, donor = short.pop(), tall.pop()
        yield j, heights[j], donor
        heights[donor] -= 1 - heights[j]
        (short if heights[donor] < 1 else tall).append(donor)
