"""The least squares fit of a model to a study's cells."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course.studies._cells import Cells, Term
from course.studies._precision import EPSILON, UNIMPORTANT

_SCALE = 2**1100  # Any float times this number is a whole number.
_MOST_CORRECTIONS = 100  # Each gains about 12 digits, and floats span about 630 digits.
_CLOSE_ENOUGH = 1e-24  # for a fitted mean, relative to the smallest cell


class LeastSquares:
    """The fitted means and the residuals of the model that has the given terms.

    ``means`` and ``basis`` have one row for each cell. The means are exact fractions. The basis is
    the design matrix X in coordinates in which X'X is the identity matrix. So the hat matrix
    X (X'X)^-1 X' has the entry ``basis[c] @ basis[d]`` for a row in cell c and a row in cell d.
    """

    def __init__(self, cells: Cells, terms: Sequence[Term]) -> None:
        self.cells = cells
        self.n_columns = 1
        for term in terms:
            self.n_columns += prod(cells.shape[variable] - 1 for variable in term)
        self.is_saturated = self.n_columns == cells.counts.size
        _require_enough_data(cells, terms, self.n_columns)

        if self.is_saturated:
            # The saturated model simply gives each cell its own mean.
            self.basis = np.diag(1 / np.sqrt(cells.counts))
            self.means = cells.means
        else:
            x = cells.design(terms)
            # X = QR, so X'X = R'R. A cell with n rows counts as one row times the root of n.
            r = np.linalg.qr(np.sqrt(cells.counts)[:, None] * x, mode="r")
            r_inverse = np.linalg.inv(r)
            self.basis = x @ r_inverse
            self.means = _fitted_means(cells, x, bread=r_inverse @ r_inverse.T)

        # A mean such as 1e15 + 0.3 needs more digits than one float has, so subtract it in parts.
        rounded = self.means.astype(float)
        rest = (self.means - [Fraction(mean) for mean in rounded]).astype(float)
        self.residuals = cells.y - rounded[cells.of_row] - rest[cells.of_row]

    @property
    def is_perfect(self) -> bool:
        """Whether the residuals are nothing but the rounding errors of the responses."""
        largest = abs(self.residuals).max()
        could_be_rounding = largest <= 2 * EPSILON * abs(self.cells.y).max()
        # The real residuals of a small cell can be less than the rounding errors of a huge cell.
        matters_to_no_cell = largest <= UNIMPORTANT * self.cells.smallest_magnitude
        return bool(could_be_rounding and matters_to_no_cell)

    def own_and_fitted_means(self) -> tuple[Floats, Floats]:
        """Return the mean of each cell that has rows, and the model's mean for it, for a figure."""
        filled = self.cells.counts > 0
        return self.cells.means[filled].astype(float), self.means[filled].astype(float)


def _require_enough_data(cells: Cells, terms: Sequence[Term], n_columns: int) -> None:
    filled = cells.counts > 0
    if not filled.all() and np.linalg.matrix_rank(cells.design(terms)[filled]) < n_columns:
        raise ValueError(
            f"The cell {cells.label(int(filled.argmin()))} is empty, and this model needs it. The "
            f"number of empty cells is {np.sum(~filled):,}. Run the missing replications, leave "
            "that level out of the table, or use fewer terms, such as terms='main'."
        )
    if cells.y.size <= n_columns:
        raise ValueError(
            f"Each cell, such as {cells.label(int(filled.argmax()))}, has one replication, which "
            "the model fits exactly (its leverage is 1). So no variance can be estimated. Add "
            "replications, or use fewer terms."
        )


def _fitted_means(cells: Cells, x: Floats, bread: Floats) -> NDArray[Any]:
    """Return each cell's fitted mean X beta, where beta = (X'X)^-1 X'y and bread = (X'X)^-1.

    In floats, that formula gives every mean a rounding error in proportion to the largest
    response. So it is applied again to its own residuals, and the correction is added, until the
    corrections are negligible. This is called iterative refinement. The sums are kept in Python's
    whole numbers, which are exact.
    """
    is_one = x.astype(bool)
    counts = cells.counts.astype(object)
    sums = np.array([int(total * _SCALE) for total in counts * cells.means], dtype=object)
    fitted = np.zeros(len(x), dtype=object)
    tolerance = _CLOSE_ENOUGH * cells.smallest_magnitude

    for _ in range(_MOST_CORRECTIONS):
        residual_sums = sums - counts * fitted
        x_times_residuals = [residual_sums[column].sum() / _SCALE for column in is_one.T]
        correction = bread @ x_times_residuals
        for column, change in zip(is_one.T, correction.tolist(), strict=True):
            numerator, denominator = change.as_integer_ratio()
            fitted[column] += numerator * _SCALE // denominator
        if abs(correction).max() <= tolerance:
            break

    means = fitted * Fraction(1, _SCALE)
    # A cell that is fitted exactly must have no residual left.
    return np.where(abs((means - cells.means).astype(float)) <= tolerance, cells.means, means)
