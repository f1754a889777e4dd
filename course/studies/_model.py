"""A regression of a performance measure on the method and the conditions, after Kim and Kim."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_level, as_option
from course._core.report import Layout, Report
from course.studies import _variance_tests
from course.studies._cells import Term
from course.studies._covariance import KINDS, LeastSquares
from course.studies._frames import describe
from course.studies._max_t import max_t
from course.studies._variance_tests import VarianceTest

if TYPE_CHECKING:
    import pandas as pd

ADJUSTMENTS = "none", "bonferroni", "max-t"


@dataclass(frozen=True, repr=False, eq=False)
class Model(Report):
    """A fitted study, as ``fit`` returns it. A condition is a dictionary of factor levels.

    ``response``, ``covariance`` and ``cluster`` are as they were given to ``fit``.
    """

    response: str
    covariance: str
    cluster: str | Sequence[str] | None
    _fit: LeastSquares
    _terms: tuple[Term, ...]
    _clusters: NDArray[np.intp] | None

    def __post_init__(self) -> None:
        as_option(self.covariance, "covariance", KINDS)
        if self.covariance == "classical" and self.cluster is not None:
            raise ValueError("The classical covariance cannot be clustered. Use covariance='HC3'.")
        _ = self._matrix  # so that a leverage of 1 is reported now

    @property
    def method(self) -> str:
        """The name of the column of methods."""
        return self._fit.cells.names[0]

    @property
    def methods(self) -> tuple[Any, ...]:
        """The methods, in the order in which they are compared."""
        return self._fit.cells.levels[0]

    @property
    def conditions(self) -> list[dict[str, Any]]:
        """Every combination of the factors' levels."""
        names, levels = self._fit.cells.names[1:], self._fit.cells.levels[1:]
        return [dict(zip(names, each, strict=True)) for each in product(*levels)]

    @property
    def terms(self) -> list[str]:
        """The terms in the model. An interaction is its parts' names, joined by colons."""
        return [":".join(str(self._fit.cells.names[i]) for i in term) for term in self._terms]

    @property
    def n_columns(self) -> int:
        """The number of columns of the design matrix, the intercept included."""
        return self._fit.beta.size

    @property
    def fitted(self) -> Floats:
        """The fitted mean for each row."""
        cells = self._fit.cells
        return cells.centre + cells.unit * (self._fit.x @ self._fit.beta)[cells.of_row]

    @property
    def residuals(self) -> Floats:
        """Each row's response less its fitted mean."""
        return self._fit.cells.unit * self._fit.residuals

    @property
    def r_squared(self) -> float:
        """The share of the response's variance that the model explains."""
        return float(1 - self._fit.residuals.var() / self._fit.cells.y.var())

    def means(self, condition: Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """Each method's fitted ``mean`` and its ``se`` in one condition."""
        import pandas as pd

        cells, x = self._fit.cells, self._fit.x[self._cells_in(condition)]
        variances = np.maximum(np.sum(x @ self._matrix * x, axis=1), 0)
        columns = {
            "mean": cells.centre + cells.unit * x @ self._fit.beta,
            "se": cells.unit * np.sqrt(variances),
        }
        return pd.DataFrame(columns, self._index())

    def compare(
        self, condition: Mapping[str, Any] | None = None, adjust: str = "max-t", level: float = 0.95
    ) -> "pd.DataFrame":
        """Every pair of methods in one condition: first minus second, with an interval.

        ``adjust`` is "none" (also "unadjusted" or None) for intervals that each hold alone, or
        "bonferroni" or "max-t" for intervals that all hold together. Quantiles are normal, as in
        the paper. The columns are first, second, difference, se, z, lower and upper, and
        ``attrs["critical"]`` is the multiple of se that was used.
        """
        import pandas as pd
        from scipy.special import ndtri

        adjust = "none" if adjust in (None, "unadjusted") else str(adjust).lower()
        as_option(adjust, "adjust", ADJUSTMENTS)
        alpha, x = 1 - as_level(level), self._fit.x[self._cells_in(condition)]
        first, second = np.triu_indices(len(x), 1)
        contrasts = x[first] - x[second]
        difference, matrix = contrasts @ self._fit.beta, contrasts @ self._matrix @ contrasts.T
        # A pair can differ by the same amount in every run. Rounding must not give it a variance.
        noise = 1e-14 * np.sum(abs(contrasts) @ abs(self._matrix) * abs(contrasts), axis=1) + 1e-26
        varies = np.diag(matrix) > noise
        se = np.sqrt(np.where(varies, np.diag(matrix), 0))
        difference[~varies & (abs(difference) < 1e-12)] = 0
        z = np.where(difference == 0, 0, np.copysign(np.inf, difference))
        np.divide(difference, se, out=z, where=varies)

        critical = float(-ndtri(alpha / 2 / (se.size if adjust == "bonferroni" else 1)))
        if adjust == "max-t" and varies.any():
            critical = max_t(matrix[varies][:, varies] / np.outer(se[varies], se[varies]), level)
        difference, se = self._fit.cells.unit * difference, self._fit.cells.unit * se
        names = {
            "first": [self.methods[i] for i in first],
            "second": [self.methods[j] for j in second],
        }
        limits = {"lower": difference - critical * se, "upper": difference + critical * se}
        table = pd.DataFrame(names | {"difference": difference, "se": se, "z": z} | limits)
        table.attrs["critical"] = critical
        return table

    def z_matrix(self, condition: Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """The z values of ``compare`` as a square table: the row's method minus the column's."""
        import pandas as pd

        z = np.zeros((len(self.methods),) * 2)
        z[np.triu_indices(len(z), 1)] = self.compare(condition, "none").z
        return pd.DataFrame(z - z.T, self._index(), self._index().rename(None))

    def best(
        self,
        condition: Mapping[str, Any] | None = None,
        adjust: str = "max-t",
        level: float = 0.95,
        *,
        larger_is_better: bool = False,
    ) -> list[Any]:
        """The methods that cannot be told from the best: those that no other is shown to beat.

        They come in order of their fitted means. With an adjustment, the list holds the truly best
        method with probability at least ``level``.
        """
        pairs = self.compare(condition, adjust, level)
        above, below = pairs[pairs.lower > 0], pairs[pairs.upper < 0]
        worse = (
            {*below["first"], *above.second}
            if larger_is_better
            else {*above["first"], *below.second}
        )
        order = self.means(condition)["mean"].sort_values(
            ascending=not larger_is_better, kind="stable"
        )
        return [method for method in order.index if method not in worse]

    def levene(self, by: Literal["method", "cell"] = "method") -> VarianceTest:
        """Levene's test that the residuals spread equally about their group's median."""
        cells = self._fit.cells
        by_method = as_option(by, "by", ("method", "cell")) == "method"
        groups = cells.of_row // (cells.counts.size // len(self.methods) if by_method else 1)
        return _variance_tests.levene(self._fit.residuals, groups, by)

    def breusch_pagan(self) -> VarianceTest:
        """Breusch and Pagan's test, in Koenker's form, that no term predicts squared residuals."""
        return _variance_tests.breusch_pagan(self._fit)

    def with_covariance(self, covariance: str, clustered: bool = True) -> "Model":
        """The same fit with another covariance. ``clustered=False`` forgets any clusters."""
        if clustered:
            return replace(self, covariance=covariance)
        return replace(self, covariance=covariance, cluster=None, _clusters=None)

    @cached_property
    def _matrix(self) -> Floats:
        return self._fit.covariance(self.covariance, self._clusters)

    def _index(self) -> "pd.Index":
        import pandas as pd

        return pd.Index(self.methods, name=self.method, tupleize_cols=False)

    def _cells_in(self, condition: Mapping[str, Any] | None) -> NDArray[np.intp]:
        cells, condition = self._fit.cells, {} if condition is None else condition
        if not isinstance(condition, Mapping) or set(condition) != set(cells.names[1:]):
            raise ValueError(
                f"A condition gives one level of each factor, as in {self.conditions[0]}, "
                f"but this is {condition!r}."
            )
        place = 0
        for name, levels in zip(cells.names[1:], cells.levels[1:], strict=True):
            if condition[name] not in levels:
                raise ValueError(
                    f"There is no cell with {describe(condition)}: the levels of {name!r} are "
                    f"{', '.join(map(repr, levels))}."
                )
            place = place * len(levels) + levels.index(condition[name])
        return np.arange(cells.counts.size).reshape(len(self.methods), -1)[:, place]

    def _layout(self) -> Layout:
        cells = self._fit.cells
        saturated = self.n_columns == cells.counts.size
        clustered = "" if self.cluster is None else f", clustered by {self.cluster}"
        count = len(self.conditions)
        shape = f"{len(self.methods)} methods in {count} condition{'s' * (count > 1)}"
        rows = [
            (
                "rows",
                f"{cells.y.size:,}: {shape}",
            ),
            ("columns", f"{self.n_columns}" + " (saturated)" * saturated),
            ("R squared", f"{self.r_squared:.3f}"),
            ("covariance", self.covariance + clustered),
        ]
        notes = [] if saturated else [f"Terms: {', '.join(self.terms)}"]
        return Layout(f"Model of {self.response}", rows, notes=notes)
