"""Tests that a model's errors have equal variances."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course._core.report import Layout, Report, show_p
from course._core.tails import chi_square_tail
from course.studies._covariance import LeastSquares


@dataclass(frozen=True, repr=False)
class VarianceTest(Report):
    """A small ``pvalue`` says that the variances differ.

    The ``statistic`` of the test with this ``name`` has the degrees of freedom ``df``.
    """

    name: str
    statistic: float
    df: tuple[int, ...]
    pvalue: float

    def _layout(self) -> Layout:
        df = " and ".join(f"{d:,}" for d in self.df)
        return Layout(
            f"{self.name}: {self.statistic:,.2f} on {df} df, p {show_p(self.pvalue, '= ')}"
        )


def levene(residuals: Floats, groups: NDArray[np.intp], by: str) -> VarianceTest:
    from scipy import stats

    order = np.argsort(groups, kind="stable")
    samples = np.split(residuals[order], np.flatnonzero(np.diff(groups[order])) + 1)
    _require_spread(max(np.ptp(abs(sample - np.median(sample))) for sample in samples))
    statistic, p = stats.levene(*samples, center="median")
    df = len(samples) - 1, residuals.size - len(samples)
    return VarianceTest(f"Levene's test by {by}", float(statistic), df, float(p))


def breusch_pagan(fit: LeastSquares) -> VarianceTest:
    """n times the R squared of the squared residuals, regressed on the model's own columns."""
    _require_spread(np.ptp(abs(fit.residuals)))
    excess = fit.residuals**2 - np.mean(fit.residuals**2)
    score, df = fit.cells.totals(excess) @ fit.x, fit.beta.size - 1
    statistic = float(score @ fit.bread @ score / np.mean(excess**2))
    return VarianceTest("Breusch-Pagan test", statistic, (df,), chi_square_tail(statistic, df))


def _require_spread(spread: float) -> None:
    if spread < 1e-12:
        raise ValueError("The residuals do not vary in size, so this test needs more replications.")
