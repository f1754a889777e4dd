"""Covariance matrices of least squares coefficients. None of them needs an n-by-n matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course.studies._cells import Cells

# The power of 1 - leverage by which each estimator divides a residual.
POWERS = {"HC0": 0, "HC1": 0, "HC2": 0.5, "HC3": 1, "jackknife": 1}
KINDS = "classical", *POWERS


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """A fit: ``x`` has a row for each cell, and ``bread`` is the inverse of X'X for all rows."""

    cells: Cells
    x: Floats
    beta: Floats
    bread: Floats
    residuals: Floats

    def covariance(self, kind: str, clusters: NDArray[np.intp] | None) -> Floats:
        n, p = self.residuals.size, self.beta.size
        if kind == "classical":
            return self.bread * (self.residuals @ self.residuals) / (n - p)
        # Each unit, a row or a cluster, shifts the coefficients. Add up the squares of the shifts.
        if clusters is None:
            units, (squares, total) = n, self._by_rows(POWERS[kind])
        else:
            shifts = self._by_clusters(POWERS[kind], clusters)
            units, squares, total = len(shifts), shifts.T @ shifts, shifts.sum(axis=0)
        if kind == "jackknife":  # Kim and Kim's (2.4)
            return (units - 1) / units * (squares - np.outer(total, total) / units)
        return squares * (units / (units - 1) * (n - 1) / (n - p) if kind == "HC1" else 1)

    def _by_rows(self, power: float) -> tuple[Floats, Floats]:
        pull = self.x @ self.bread
        leverage = np.sum(pull * self.x, axis=1)[self.cells.of_row]
        if leverage.max() > 1 - 1e-9:
            raise ValueError(
                f"The cell {self.cells.label(self.cells.of_row[leverage.argmax()])} has one "
                "replication, which the model fits exactly (its leverage is 1), so its variance "
                "cannot be estimated. Add replications, or use fewer terms."
            )
        e = self.residuals / (1 - leverage) ** power
        return pull.T @ (self.cells.totals(e**2)[:, None] * pull), self.cells.totals(e) @ pull

    def _by_clusters(self, power: float, clusters: NDArray[np.intp]) -> Floats:
        from scipy.sparse import csr_array

        root = np.linalg.cholesky(self.bread)
        z = self.x @ root  # the design, in coordinates where X'X is the identity
        places, shape = (clusters, self.cells.of_row), (clusters.max() + 1, len(z))
        scores = csr_array((self.residuals, places), shape) @ z
        counts = csr_array((np.ones(clusters.size), places), shape)
        alike: dict[tuple[bytes, bytes], list[int]] = {}  # clusters with the same cells
        for g in range(shape[0]):
            own = slice(counts.indptr[g], counts.indptr[g + 1])
            alike.setdefault(
                (counts.indices[own].tobytes(), counts.data[own].tobytes()), []
            ).append(g)
        for members in alike.values():
            own = slice(counts.indptr[members[0]], counts.indptr[members[0] + 1])
            cells = counts.indices[own]
            left, singular, right = np.linalg.svd(
                np.sqrt(counts.data[own])[:, None] * z[cells], full_matrices=False
            )
            if singular[0] ** 2 > 1 - 1e-9:
                raise ValueError(
                    f"The cell {self.cells.label(cells[abs(left[:, 0]).argmax()])} lies in one "
                    "cluster (its leverage is 1), so its variance cannot be estimated. Cluster by "
                    "the replication, not by a factor, and give each cell two or more."
                )
            scores[members] += (
                scores[members] @ right.T * ((1 - singular**2) ** -power - 1)
            ) @ right
        return scores @ root.T


def least_squares(cells: Cells, x: Floats) -> LeastSquares:
    """Fit by statsmodels, on the cell means weighted by their counts."""
    from statsmodels.regression.linear_model import WLS

    filled = cells.counts > 0
    if not filled.all() and np.linalg.matrix_rank(x[filled]) < x.shape[1]:
        raise ValueError(
            f"The cell {cells.label(int(filled.argmin()))} is empty (empty cells in all: "
            f"{np.sum(~filled)}), and this model needs it. Run it, leave its level out, or use "
            "fewer terms, such as terms='main'."
        )
    if cells.y.size <= x.shape[1]:
        raise ValueError(
            f"Each cell, such as {cells.label(int(filled.argmax()))}, has one replication, which "
            "the model fits exactly (its leverage is 1). Add replications, or use fewer terms."
        )
    fitted = WLS(cells.means[filled], x[filled], cells.counts[filled], hasconst=True).fit(
        method="qr"
    )
    residuals = cells.y - (x @ fitted.params)[cells.of_row]
    return LeastSquares(cells, x, fitted.params, fitted.normalized_cov_params, residuals)
