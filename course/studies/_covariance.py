"""The sandwich covariance: first as the lecture derives it, and then tuned for large studies."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_series
from course._core.labels import matched_by_label
from course.studies._cells import Indices
from course.studies._least_squares import LeastSquares  # Saved models look for it here too.
from course.studies._precision import norm, with_exact_zeros

# Each kind of sandwich divides a residual by (1 - leverage) to this power.
POWERS = {"HC0": 0, "HC1": 0, "HC2": 0.5, "HC3": 1, "jackknife": 1}
KINDS = "classical", *POWERS
_NEARLY_ONE = 1 - 1e-9


def hc3(X: ArrayLike, y: ArrayLike) -> Floats:
    """The HC3 sandwich estimate of the covariance matrix of least squares coefficients.

    The classical formula assumes that all the errors have the same variance. The sandwich does
    not: it estimates the variance of each row's error from that row's own residual e_i. But least
    squares pulls the fitted value towards each row's response, which makes the residual too small.
    The row's leverage h_i measures this pull, and HC3 corrects for it::

        covariance = (X'X)^-1  X' Omega X  (X'X)^-1
        Omega      = the diagonal matrix of e_i^2 / (1 - h_i)^2
        h_i        = x_i' (X'X)^-1 x_i,  where x_i is row i of X

    Here X' is the transpose of X. And e_i / (1 - h_i) is the error in predicting row i from all
    the other rows, so Omega holds the squares of those errors.

    The formula looks like a sandwich: two equal slices of bread, (X'X)^-1, with a filling between
    them. HC stands for heteroscedasticity-consistent, which means correct in large samples even
    when the variances differ. See chapter 13.

    This is the plain version, for any regression. ``studies.fit`` gets the same standard errors
    in a way that is faster and more precise for a large study.

    Parameters
    ----------
    X : array_like
        The design matrix, with one row for each observation. Include a column of ones if the
        model has an intercept.
    y : array_like
        The responses. If ``X`` is a DataFrame and ``y`` has labels too, they are matched by label.

    Returns
    -------
    ndarray
        The covariance matrix, with a row and a column for each column of ``X``. The standard errors
        of the coefficients are the square roots of its diagonal.

    Examples
    --------
    This is Example 13.1. The columns of ``X`` are 1, "is method B" and "is method C", so the last
    two coefficients are the differences B - A and C - A.

    >>> import numpy as np
    >>> from course import studies
    >>> X = np.repeat([[1, 0, 0], [1, 1, 0], [1, 0, 1]], 3, axis=0)
    >>> y = [9, 10, 11, 11, 12, 13, 5, 14, 23]
    >>> np.sqrt(np.diag(studies.hc3(X, y))).round(2).tolist()
    [0.71, 1.0, 6.4]
    """
    X, y = _as_regression(X, y)

    bread = np.linalg.inv(X.T @ X)
    beta = bread @ X.T @ y  # the least squares coefficients
    e = y - X @ beta  # the residuals
    h = np.sum((X @ bread) * X, axis=1)  # x_i' bread x_i, for every row i at once
    _require_leverages_below_one(h)

    omega = e**2 / (1 - h) ** 2  # the diagonal of Omega
    # Omega X is X with each row i multiplied by omega[i], so the large matrix is never needed.
    filling = X.T @ (omega[:, None] * X)
    return bread @ filling @ bread


def _as_regression(X: Any, y: Any) -> tuple[Floats, Floats]:
    """Check a design matrix and its responses, and return them as arrays."""
    if np.ndim(X) != 2:
        raise ValueError("X must be a matrix, with one row for each observation.")
    first_column = X.iloc[:, 0] if hasattr(X, "iloc") else None
    _, y = matched_by_label(first_column, y, ("X", "y"))
    y = as_series(y, "y")
    X = as_series(np.ravel(X), "X").reshape(np.shape(X))
    if len(X) != len(y):
        raise ValueError(f"X has {len(X):,} rows, but y has {len(y):,} values. They must agree.")
    lengths = norm(X)
    # X'X squares the condition number of X, so 1e-6 here leaves about four correct digits.
    if not lengths.all() or np.linalg.matrix_rank(X / lengths, tol=1e-6) < X.shape[1]:
        raise ValueError(
            "One column of X is, or nearly is, a combination of the others, so X'X has no reliable "
            "inverse. Leave that column out, or subtract its mean from it."
        )
    sizes = np.append(lengths, abs(y).max() or 1)
    if sizes.min() < 1e-60 or sizes.max() > 1e60:
        raise ValueError("X or y is too large or too small to be squared. Change its unit.")
    return X, y


def _require_leverages_below_one(h: Floats) -> None:
    if h.max() > _NEARLY_ONE:
        raise ValueError(
            f"The model fits row {h.argmax()} exactly (its leverage is 1), so the variance of that "
            "row cannot be estimated. Add observations, or use fewer columns."
        )


class Sandwich:
    """What the standard errors of a study need to know about its residuals.

    Every estimate is a weighted sum of the responses, sum(a_i y_i). Call a part of the data that
    is independent of the rest a unit: it is a cluster if there are clusters, and otherwise a row.
    A unit shifts the estimate by the sum of a_i e_i over its rows, where e_i is the residual after
    the correction for leverage. The sandwich variance is ``factor`` times the sum of the squared
    shifts. All the rows of a cell have the same weight, so totals by unit and cell are enough.

    ``scores`` is a sparse matrix of those totals of e_i, with a row for each unit and a column for
    each cell. Without clusters, only the sum of squares of a column matters, so the rows of each
    cell are merged into one entry that has the same sum of squares. ``overlaps[c, d]`` counts the
    ways to choose a row of cell c and a row of cell d that lie in the same unit.
    """

    def __init__(self, fit: LeastSquares, kind: str, clusters: Indices | None) -> None:
        self.fit = fit
        self.kind = kind
        self.power = POWERS.get(kind, 0)
        self.clusters = clusters
        if clusters is None:
            self._add_up_rows()
        else:
            self._add_up_clusters(clusters)

        n = fit.residuals.size
        n_units = n if clusters is None else self.scores.shape[0]
        self.factor = 1.0
        if kind == "HC1":
            self.factor = n_units / (n_units - 1) * (n - 1) / (n - fit.n_columns)
        if kind == "jackknife":  # Kim and Kim's formula (2.4)
            self.factor = (n_units - 1) / n_units

    def _add_up_rows(self) -> None:
        from scipy.sparse import diags_array

        cells = self.fit.cells
        e = self.fit.residuals
        self.leverages = np.where(cells.counts > 0, np.sum(self.fit.basis**2, axis=1), 0)
        if self.kind == "classical":
            pooled_sd = norm(e) / np.sqrt(e.size - self.fit.n_columns)
            self.cell_norms = pooled_sd * np.sqrt(cells.counts)
        elif self.leverages.max() > _NEARLY_ONE:
            raise ValueError(
                f"The cell {cells.label(int(self.leverages.argmax()))} has one replication, which "
                "the model fits exactly (its leverage is 1), so its variance cannot be estimated. "
                "Add replications, or use fewer terms."
            )
        else:
            e = e / (1 - self.leverages[cells.of_row]) ** self.power
            self.cell_norms = cells.norms(e, cells.of_row)
        self.cell_totals = cells.totals(e)
        self.scores = diags_array(self.cell_norms, format="csr")
        self.overlaps = diags_array(cells.counts.astype(float), format="csr")

    def _add_up_clusters(self, clusters: Indices) -> None:
        from scipy.sparse import csr_array

        cells = self.fit.cells
        places = clusters, cells.of_row
        shape = clusters.max() + 1, cells.counts.size
        # A sparse array adds up the values that are given for the same place.
        self._counts = csr_array((np.ones(clusters.size), places), shape)
        self.scores = csr_array((self.fit.residuals, places), shape)
        for members, own_cells, _, correction in self._groups_of_like_clusters():
            entries = self._counts.indptr[members][:, None] + np.arange(own_cells.size)
            self.scores.data[entries] = self.scores.data[entries] @ correction.T

        self.cell_norms = cells.norms(self.scores.data, self.scores.indices)
        self.overlaps = self._counts.T @ self._counts
        # If a whole cluster rises by 1, its fitted values rise too. A cell's leverage is the
        # average of that rise over its rows.
        rises = np.sum((self.overlaps @ self.fit.basis) * self.fit.basis, axis=1)
        self.leverages = np.clip(rises / np.maximum(cells.counts, 1), 0, _NEARLY_ONE)

    def _groups_of_like_clusters(self) -> Iterator[tuple[Indices, Indices, Floats, Floats]]:
        """Group the clusters that have the same number of rows in each cell.

        For each group, give its clusters, their cells, the number of rows in each of those cells,
        and the matrix that corrects a cluster's totals of residuals for leverage. That matrix
        stands for (I - H)^-power, where H is the cluster's own block of the hat matrix.
        """
        starts = self._counts.indptr
        groups: dict[tuple[bytes, bytes], list[int]] = {}
        for cluster in range(self._counts.shape[0]):
            own = slice(starts[cluster], starts[cluster + 1])
            pattern = self._counts.indices[own].tobytes(), self._counts.data[own].tobytes()
            groups.setdefault(pattern, []).append(cluster)

        for members in groups.values():
            own = slice(starts[members[0]], starts[members[0] + 1])
            own_cells = self._counts.indices[own]
            counts = self._counts.data[own]
            roots = np.sqrt(counts)[:, None]
            vectors, singular_values, _ = np.linalg.svd(
                roots * self.fit.basis[own_cells], full_matrices=False
            )
            leverages = singular_values**2  # the eigenvalues of H, with the largest first
            if leverages[0] > _NEARLY_ONE:
                cell = self.fit.cells.label(own_cells[abs(vectors[:, 0]).argmax()])
                raise ValueError(
                    f"The cell {cell} lies in one cluster (its leverage is 1), so its variance "
                    "cannot be estimated. Cluster by the replication, not by a factor, and give "
                    "each cell two or more replications."
                )
            growth = (1 - leverages) ** -self.power - 1
            correction = np.eye(own_cells.size) + with_exact_zeros((vectors * growth) @ vectors.T)
            yield np.array(members), own_cells, counts, roots * correction / roots.T

    def exact_shifts(self, weights: Floats) -> Floats:
        """Return each cluster's shift of one estimate, in slow arithmetic that loses nothing.

        This is needed only when huge residuals cancel. For example, two methods may give the same
        huge value on one data set, which leaves the difference between them small.
        """
        assert self.clusters is not None
        cells = self.fit.cells
        basis = self.fit.basis
        lack_of_fit = (cells.means - self.fit.means).astype(float)
        typical = abs(weights).max()

        shifts = np.zeros(self.scores.shape[0], dtype=object)
        for members, own_cells, counts, correction in self._groups_of_like_clusters():
            corrected = np.zeros(weights.size)
            corrected[own_cells] = with_exact_zeros(weights[own_cells] @ correction, typical)
            # Keep 36 binary digits, so that weights which should be equal are exactly equal.
            digits, exponents = np.frexp(corrected)
            tidy = np.ldexp(np.round(digits * 2**36) / 2**36, exponents)

            # A residual is a deviation from the cell's own mean, plus the cell's lack of fit.
            # The lack of fit is orthogonal to the model, so the model's part of its weights is
            # taken away. In a balanced study that leaves nothing.
            on_cells = np.zeros(weights.size)
            on_cells[own_cells] = corrected[own_cells] * counts
            on_cells -= cells.counts * (basis @ (on_cells @ basis))
            shifts[members] = Fraction(with_exact_zeros(on_cells, typical) @ lack_of_fit)

            for row in np.flatnonzero(np.isin(self.clusters, members) & (tidy != 0)[cells.of_row]):
                cell = cells.of_row[row]
                deviation = Fraction(cells.y[row]) - cells.means[cell]
                shifts[self.clusters[row]] += Fraction(tidy[cell]) * deviation
        return shifts.astype(float)
