"""Fitted means and their differences, with their standard errors and correlations."""

import numpy as np

from course._core.inputs import Floats
from course.studies._cells import Indices
from course.studies._covariance import Sandwich
from course.studies._precision import EPSILON, UNIMPORTANT, norm, rescaled, with_exact_zeros

_HEAVY_CANCELLATION = 1e-6  # A sum this much smaller than its terms has lost six digits.
_PILED_UP_ROUNDING = 1e-13  # Two ways to compute the same number differ by less than this.


class Estimates:
    """The estimates D times the fitted means of the chosen cells, with their standard errors.

    Each estimate is a weighted sum of the responses, sum(a_i y_i). The matrices here have a column
    for each estimate, and a row for each cell. ``weights`` holds the a_i of the cell's rows, and
    ``parts`` holds the standard error that the cell would give alone. ``Sandwich`` explains the
    shifts.
    """

    def __init__(self, sandwich: Sandwich, D: Floats, chosen: Indices) -> None:
        self.sandwich = sandwich
        fit = sandwich.fit
        cells = fit.cells
        # D holds only 1, -1 and 0, so the exact means are simply added and subtracted.
        means = fit.means[chosen]
        self.values = np.array([sum(means[d > 0]) - sum(means[d < 0]) for d in D], dtype=float)
        weights = fit.basis @ (D @ fit.basis[chosen]).T
        self.weights = with_exact_zeros(weights, typical=abs(weights).max(axis=0))
        self.parts = self.weights * sandwich.cell_norms[:, None]

        # A standard error below this shows that the cells move together, so their shifts cancel.
        self._cancelled = _HEAVY_CANCELLATION * norm(self.parts)
        # This is the standard error for errors that are as large as the responses themselves.
        root_sums_of_squares = cells.magnitudes * np.sqrt(cells.counts)
        self._se_of_magnitudes = norm(self.weights * root_sums_of_squares[:, None])

        self._shifts, scale = rescaled(sandwich.scores @ self.weights)
        self._centring = np.zeros(len(D))
        if sandwich.clusters is not None:
            # Where huge residuals have cancelled, floats have lost the digits that were left.
            for i in np.flatnonzero(np.maximum(scale, self._se_of_magnitudes) < self._cancelled):
                self._shifts[:, i], scale[i] = rescaled(sandwich.exact_shifts(self.weights[:, i]))
            if sandwich.kind == "jackknife":  # It measures the shifts from their mean.
                self._shifts -= self._shifts.mean(axis=0)
        elif sandwich.kind == "jackknife":  # For merged rows, that subtracts the square of this.
            self._centring = sandwich.cell_totals @ self.weights / scale / np.sqrt(cells.y.size)

        squares = np.sum(self._shifts**2, axis=0) - self._centring**2
        self.se = scale * np.sqrt(sandwich.factor * np.maximum(squares, 0))
        self._remove_rounding_errors(abs(D) @ cells.magnitudes[chosen])

    def _remove_rounding_errors(self, magnitudes: Floats) -> None:
        """Set to 0 each estimate, and each standard error, that is only rounding error.

        Two methods may give the same result on every data set, or always differ by the same
        amount. In floats, 0.1 + 0.2 is not 0.3, but that must not make one of them the winner.
        ``magnitudes`` holds the typical size of the responses in each estimate's own cells.
        """
        cells = self.sandwich.fit.cells
        move_together = self.se < self._cancelled
        tolerance = np.where(move_together, _PILED_UP_ROUNDING, EPSILON)
        rounding_of_se = tolerance * self._se_of_magnitudes
        rounding_of_value = tolerance * ((cells.magnitudes * cells.counts) @ abs(self.weights))
        # However large other cells are, nothing is removed that matters to an estimate's own.
        limit = UNIMPORTANT * np.maximum(magnitudes, cells.smallest_magnitude)

        is_constant = self.se <= np.minimum(rounding_of_se, limit)
        could_be_rounding = abs(self.values) <= np.minimum(rounding_of_value, limit)
        is_far_below_se = abs(self.values) <= _HEAVY_CANCELLATION * self.se
        self.values[could_be_rounding & (is_constant | is_far_below_se)] = 0
        self.se[is_constant & move_together] = 0

    def z(self) -> Floats:
        """Return each estimate divided by its standard error, where 0 / 0 counts as 0."""
        z = np.zeros(self.values.size)
        with np.errstate(divide="ignore", over="ignore"):
            return np.divide(self.values, self.se, out=z, where=self.values != 0)

    def correlation(self) -> Floats:
        """Return the correlation matrix of the estimates whose standard errors are not 0."""
        shifts = self._shifts[:, self.se > 0]
        centring = self._centring[self.se > 0]
        covariance = shifts.T @ shifts - np.outer(centring, centring)
        sd = np.sqrt(np.diag(covariance))
        return covariance / np.outer(sd, sd)
