"""Walker's alias method, with Vose's way of building the table."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import as_integer
from course._core.report import counted
from course._core.rng import RNG, uniforms
from course.variates._tables import as_table


class Alias:
    """Draw from a table of k probabilities by the alias method, which needs no search.

    The set-up packs the probabilities into k columns of height 1. Column j holds outcome j up to
    the height ``cutoffs[j]``. Above that height it holds one other outcome, ``aliases[j]``.
    A draw then uses two uniforms U and V, however large k is::

        j = floor(k U)
        X = outcome j if V < cutoffs[j], and otherwise outcome aliases[j]

    See chapter 05.

    Parameters
    ----------
    probabilities : array_like, dict or pandas.Series
        The probability of each outcome. They must add up to 1.
    values : array_like, dict or pandas.Series, optional
        The outcomes. By default they are the labels of ``probabilities`` (the keys of a dict, or
        the index of a Series), or 0, 1, 2, ... if it has no labels. If both inputs have labels,
        they are matched by label. Otherwise they are paired by position.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Attributes
    ----------
    cutoffs : numpy.ndarray
        For each column, the height up to which it holds its own outcome.
    aliases : numpy.ndarray
        For each column, the number of the outcome that fills the rest of it.
    fill_order : numpy.ndarray
        The columns that were filled from an alias, in the order in which the set-up filled them.
        Use it to check a table that you have made by hand.

    Examples
    --------
    >>> from course import variates
    >>> table = variates.Alias([0.1, 0.4, 0.3, 0.2], rng=1)
    >>> table.cutoffs.round(2).tolist()
    [0.4, 1.0, 0.4, 0.8]
    >>> table.aliases.tolist()
    [2, 1, 1, 2]
    >>> table.sample(5).tolist()
    [1, 2, 1, 3, 2]
    """

    def __init__(
        self,
        probabilities: ArrayLike | Mapping[Any, float],
        values: ArrayLike | Mapping[Any, Any] | None = None,
        rng: RNG = None,
    ) -> None:
        p, self._outcomes = as_table(probabilities, values)
        self._draw_uniforms = uniforms(rng)

        # Multiply the probabilities by k, so that the mean height of the columns is 1.
        k = p.size
        heights = (k * p).tolist()
        short = [j for j in range(k) if heights[j] < 1]
        tall = [j for j in range(k) if heights[j] >= 1]

        # A column that is never filled from another holds only its own outcome.
        self.cutoffs = np.ones(k)
        self.aliases = np.arange(k)
        filled = []

        # Each step finishes one short column, by filling it up to 1 from a tall one, the donor.
        # pop takes the last column of a list. The heights average 1, so any column that is left at
        # the end has the height 1, and needs no alias.
        while short and tall:
            j = short.pop()
            donor = tall.pop()
            self.cutoffs[j] = heights[j]
            self.aliases[j] = donor
            filled.append(j)

            # The donor loses what it gave, and so it may become a short column itself.
            heights[donor] -= 1 - heights[j]
            if heights[donor] < 1:
                short.append(donor)
            else:
                tall.append(donor)
        self.fill_order = np.array(filled, dtype=np.intp)

    def sample(self, n: int) -> NDArray[Any]:
        """Draw values from the table, with two uniforms for each.

        Parameters
        ----------
        n : int
            The number of values to draw.

        Returns
        -------
        numpy.ndarray
            The n outcomes that were drawn.
        """
        n = as_integer(n, "n", low=0)

        k = self.cutoffs.size
        u, v = self._draw_uniforms(2 * n).reshape(n, 2).T  # Each value gets one pair (u, v).
        j = (k * u).astype(np.intp)  # This is floor(k u), the column. v is a height in it.
        chosen = np.where(v < self.cutoffs[j], j, self.aliases[j])
        return self._outcomes[chosen]

    def __repr__(self) -> str:
        return f"Alias table of {counted(self.cutoffs.size, 'outcome')}"
