"""A study's table reduced to its cells: one for each method in each condition."""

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

if TYPE_CHECKING:
    import pandas as pd

Term: TypeAlias = tuple[int, ...]  # positions among the variables, of which the method is 0
_MOST_CELLS = 4096


@dataclass(frozen=True, eq=False)
class Cells:
    """Every row of a cell has the same design row, so a fit needs only the cells' totals.

    Cells are numbered with the method changing slowest. ``y`` is the response less ``centre``, in
    units of ``unit``, so that no offset or scale costs precision.
    """

    names: tuple[Any, ...]
    levels: tuple[tuple[Any, ...], ...]
    of_row: NDArray[np.intp]
    y: Floats
    centre: float
    unit: float

    @classmethod
    def of(cls, table: "pd.DataFrame", names: Sequence[Any], response: Floats) -> "Cells":
        codes, levels = zip(*(_categories(table[name]) for name in names), strict=True)
        shape = [len(each) for each in levels]
        if prod(shape) > _MOST_CELLS:
            raise ValueError(
                f"The columns have {describe(dict(zip(names, shape, strict=True)))} levels, which "
                f"makes over {_MOST_CELLS:,} cells. A factor must be a setting with a few levels."
            )
        centre = float(np.median(response))
        unit = float(abs(response - centre).max()) or 1.0
        of_row = np.asarray(np.ravel_multi_index(codes, shape))
        return cls(tuple(names), levels, of_row, (response - centre) / unit, centre, unit)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.levels))

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.of_row, minlength=prod(self.shape))

    @cached_property
    def means(self) -> Floats:
        """Each cell's mean, with 0 for an empty cell."""
        return self.totals(self.y) / np.maximum(self.counts, 1)

    @cached_property
    def all_terms(self) -> list[Term]:
        varying = [i for i, size in enumerate(self.shape) if size > 1]
        return [term for k in range(len(varying)) for term in combinations(varying, k + 1)]

    def totals(self, values: Floats) -> Floats:
        return np.bincount(self.of_row, values, self.counts.size).astype(float)

    def label(self, cell: int) -> str:
        places = zip(self.names, self.levels, np.unravel_index(cell, self.shape), strict=True)
        return describe({name: levels[i] for name, levels, i in places})

    def columns(self, term: Term) -> Floats:
        """A term's columns, with a row for each cell. First levels are the baseline."""
        block = np.ones((1, 1))
        for i, size in enumerate(self.shape):
            block = np.kron(block, np.eye(size)[:, 1:] if i in term else np.ones((size, 1))).astype(
                float
            )
        return block

    def design(self, terms: Sequence[Term]) -> Floats:
        return np.hstack([self.columns(term) for term in [(), *terms]])


def _categories(column: "pd.Series") -> tuple[NDArray[np.intp], tuple[Any, ...]]:
    """Codes and levels: in a categorical column's own order, and otherwise sorted."""
    try:
        codes, levels = column.factorize(sort=True)
    except TypeError:  # levels that cannot be compared keep their order of appearance
        codes, levels = column.factorize()
    return codes, tuple(map(plain, levels))
