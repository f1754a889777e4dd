"""A study's table, arranged in cells. A cell is one method in one condition."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import prod
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course.studies._frames import describe, plain
from course.studies._precision import TINY, exact_sum

if TYPE_CHECKING:
    import pandas as pd

# A term lists the positions of its variables. The method is variable 0, and the factors follow.
# So (1,) is the main effect of the first factor, and (0, 1) is its interaction with the method.
Term: TypeAlias = tuple[int, ...]
Indices: TypeAlias = NDArray[np.intp]
_MOST_CELLS = 4096


@dataclass(frozen=True, eq=False)
class Cells:
    """The responses of a study, and the cell that each of them belongs to.

    All the rows of a cell have the same row in the design matrix, so most of a fit needs only the
    cells' totals. The cells are numbered from 0, with the method changing slowest.
    """

    names: tuple[Any, ...]  # the method's column, and then the factors' columns
    levels: tuple[tuple[Any, ...], ...]  # the levels of each of those columns
    of_row: Indices  # the number of each row's cell
    y: Floats  # each row's response

    @classmethod
    def of(cls, table: "pd.DataFrame", names: Sequence[Any], y: Floats) -> "Cells":
        """Arrange a table that has no missing values."""
        codes, levels = zip(*(_categories(table[name]) for name in names), strict=True)
        shape = [len(each) for each in levels]
        if prod(shape) > _MOST_CELLS:
            numbers_of_levels = describe(dict(zip(names, shape, strict=True)))
            raise ValueError(
                f"The columns have {numbers_of_levels} levels, which makes over {_MOST_CELLS:,} "
                "cells. A factor must be a setting with a few levels, and not a measurement."
            )
        return cls(tuple(names), levels, np.asarray(np.ravel_multi_index(codes, shape)), y)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The number of methods, and then the number of levels of each factor."""
        return tuple(map(len, self.levels))

    @cached_property
    def counts(self) -> Indices:
        """The number of rows in each cell."""
        return np.bincount(self.of_row, minlength=prod(self.shape))

    @cached_property
    def samples(self) -> list[Floats]:
        """The responses of each cell, in the order of the table."""
        in_order = self.y[np.argsort(self.of_row, kind="stable")]
        return np.split(in_order, np.cumsum(self.counts)[:-1])

    @cached_property
    def means(self) -> NDArray[Any]:
        """The mean of each cell's responses, as an exact fraction. It is 0 for an empty cell."""
        return np.array([exact_sum(sample) / max(sample.size, 1) for sample in self.samples])

    @cached_property
    def magnitudes(self) -> Floats:
        """The typical size of each cell's responses, which says how much they were rounded.

        It is the median size of those that are not 0, so one wild value does not change it.
        """
        magnitudes = np.zeros(self.counts.size)
        for cell, sample in enumerate(self.samples):
            sizes = np.sort(abs(sample[sample != 0]))
            if sizes.size > 0:
                magnitudes[cell] = sizes[(sizes.size - 1) // 2]
        return magnitudes

    @cached_property
    def smallest_magnitude(self) -> float:
        """The smallest of the cells' magnitudes, apart from 0."""
        return float(self.magnitudes[self.magnitudes > 0].min())

    @cached_property
    def all_terms(self) -> list[Term]:
        """Every main effect and interaction, from the simplest to the most complex."""
        variables = [i for i, size in enumerate(self.shape) if size > 1]
        terms: list[Term] = []
        for order in range(1, len(variables) + 1):
            terms += combinations(variables, order)
        return terms

    def totals(self, values: Floats) -> Floats:
        """Add up one value for each row, to give one total for each cell."""
        return np.bincount(self.of_row, values, self.counts.size).astype(float)

    def norms(self, values: Floats, cell_of_value: Indices) -> Floats:
        """Return, for each cell, the square root of the sum of squares of its values."""
        # Each cell is measured in a unit of its own, so that no square overflows or vanishes.
        units = np.full(self.counts.size, TINY)
        np.maximum.at(units, cell_of_value, abs(values))
        squares = (values / units[cell_of_value]) ** 2
        return units * np.sqrt(np.bincount(cell_of_value, squares, self.counts.size))

    def label(self, cell: int) -> str:
        """Name a cell by its method and its condition."""
        places = np.unravel_index(cell, self.shape)
        levels = [each[place] for each, place in zip(self.levels, places, strict=True)]
        return describe(dict(zip(self.names, levels, strict=True)))

    def columns(self, term: Term) -> Floats:
        """Return a term's columns of the design matrix, with one row for each cell."""
        block = np.ones((1, 1))
        for variable, size in enumerate(self.shape):
            # A variable in the term has a column of zeros and ones for each level but its first.
            own = np.eye(size)[:, 1:] if variable in term else np.ones((size, 1))
            # The Kronecker product multiplies every column so far by each of these columns.
            block = np.kron(block, own).astype(float)
        return block

    def design(self, terms: Sequence[Term]) -> Floats:
        """Return the design matrix, with one row for each cell. Its first column is all ones."""
        return np.hstack([self.columns(term) for term in [(), *terms]])


def _categories(column: "pd.Series") -> tuple[Indices, tuple[Any, ...]]:
    """Return each row's code, and the levels: sorted, or in a categorical column's own order."""
    try:
        codes, levels = column.factorize(sort=True)
    except TypeError:  # Levels that cannot be compared keep the order in which they appear.
        codes, levels = column.factorize()
    return codes, tuple(map(plain, levels))
