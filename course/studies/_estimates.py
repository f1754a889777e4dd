"""Fitted means and their differences, with standard errors and degrees of freedom."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from course._core.inputs import Floats
from course.studies._covariance import Sandwich
from course.studies._precision import EPSILON, UNIMPORTANT, norm, rescaled

_HEAVY_CANCELLATION = 1e-6  # A sum this much smaller than its terms has lost six digits.
_PILED_UP_ROUNDING = 1e-13  # Two ways to compute the same number differ by less than this.


class Estimates:
    """Several weighted sums of a study's responses, with their standard errors.

    ``weights`` has a column for each estimate. Its row c holds the weight of each response in
    cell c. ``Sandwich`` explains the units and their shifts.
    """

    def __init__(self, sandwich: Sandwich, values: Sequence[Fraction], weights: Floats) -> None:
        self.sandwich = sandwich
        self.weights = weights
        self.values = np.array([float(value) for value in values])
        cells = sandwich.fit.cells

        # The part of each standard error that would come from each cell, if the cells were
        # independent. Then the same for errors as large as the responses themselves.
        self._parts = weights * sandwich.cell_norms[:, None]
        self._se_if_independent = norm(self._parts)
        self._se_of_magnitudes = norm(weights * (cells.magnitudes * cells.counts**0.5)[:, None])

        self._shifts, unit = rescaled(self._shifts_by_unit())
        # The jackknife measures the shifts from their mean, which subtracts the square of this.
        self._centring = np.zeros(len(values))
        if sandwich.kind == "jackknife" and sandwich.clusters is None:
            self._centring = sandwich.cell_totals @ weights / unit / np.sqrt(sandwich.n_units)
        squares = np.sum(self._shifts**2, axis=0) - self._centring**2
        self.se = unit * np.sqrt(sandwich.factor * np.maximum(squares, 0))

    def _shifts_by_unit(self) -> Floats:
        shifts = self.sandwich.scores @ self.weights
        if self.sandwich.clusters is None:
            return shifts
        what_is_left = np.maximum(norm(shifts), self._se_of_magnitudes)
        for i in np.flatnonzero(what_is_left < _HEAVY_CANCELLATION * self._se_if_independent):
            shifts[:, i] = self.sandwich.exact_shifts(self.weights[:, i])
        if self.sandwich.kind == "jackknife":
            shifts -= shifts.mean(axis=0)
        return shifts

    def remove_rounding_errors(self, magnitudes: Floats) -> None:
        """Set to 0 each difference, and each standard error, that is only rounding error.

        Two methods may give the same result on every data set, or always differ by the same
        amount. In floats, 0.1 + 0.2 is not 0.3, but that must not make one of them the winner.
        ``magnitudes`` holds the typical size of the responses in the two cells of each difference.
        """
        cells = self.sandwich.fit.cells
        move_together = self.se < _HEAVY_CANCELLATION * self._se_if_independent
        tolerance = np.where(move_together, _PILED_UP_ROUNDING, EPSILON)
        rounding_of_se = tolerance * self._se_of_magnitudes
        rounding_of_value = tolerance * ((cells.magnitudes * cells.counts) @ abs(self.weights))
        # However large other cells are, nothing is removed that matters to these two cells.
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

    def degrees_of_freedom(self) -> Floats:
        """Return the degrees of freedom of each standard error.

        Welch and Satterthwaite's estimate is too large when a cell with few rows happens to show a
        small variance. So it is not allowed to exceed the value for equal variances, which is
        Bell and McCaffrey's choice. For two cells of the same size, this limit changes nothing.
        """
        fit = self.sandwich.fit
        if self.sandwich.kind == "classical":
            return np.full(self.se.size, float(fit.residuals.size - fit.n_columns))
        estimated = self._satterthwaite(self._proportions_of_variance(self._parts))
        if_equal = self._satterthwaite(self._proportions_of_variance(self._parts_if_equal()))
        return np.maximum(np.minimum(estimated, if_equal), 1)

    def variance_ratio(self) -> Floats:
        """Return about how many times too large each estimated variance is, on average.

        A squared residual is too small by the factor 1 - h. HC0 leaves it so, HC2 corrects it, and
        HC3 corrects it twice.
        """
        if self.sandwich.kind == "classical":
            return np.ones(self.se.size)
        h = self.sandwich.leverages @ self._proportions_of_variance(self._parts)
        return self.sandwich.factor * (1 - h) ** (1 - 2 * self.sandwich.power)

    def _parts_if_equal(self) -> Floats:
        return self.weights * np.sqrt(self.sandwich.fit.cells.counts)[:, None]

    def _proportions_of_variance(self, parts: Floats) -> Floats:
        """Return the proportion of each estimate's variance that comes from each cell."""
        parts = np.where(parts.any(axis=0), parts, self._parts_if_equal())
        return (parts / norm(parts)) ** 2

    def _satterthwaite(self, v: Floats) -> Floats:
        """Return the degrees of freedom, when cell c gives the proportion v[c] of the variance.

        The formula is 1 / sum(u^2), where u is the proportion of the variance that comes from each
        unit, enlarged for its leverage. For independent cells with n rows each, this is Welch's
        1 / sum(v^2 / (n - 1)). For methods that share r data sets, it is the paired test's r - 1.
        """
        u = self.sandwich.proportions @ (v / np.sqrt(1 - self.sandwich.leverages)[:, None])
        return 1 / np.sum(u**2, axis=0)
