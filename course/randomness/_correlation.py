"""Autocorrelations, one at a time and together."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_integer, as_series
from course._core.report import Layout
from course._core.series import require_variation
from course._core.tails import chi_square_tail, normal_tails
from course.randomness._result import Result, frozen, issued, shown_rows, too_few


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Autocorrelation(Result):
    """One ``correlation``, at one ``lag``. The statistic is z, its ratio to ``standard_error``."""

    lag: int
    correlation: float
    standard_error: float

    def _layout(self) -> Layout:
        rows = [
            (f"correlation at lag {self.lag}", f"{self.correlation:.4f}"),
            ("its standard error", f"{self.standard_error:.4f}"),
        ]
        return self._report(f"z = {self.statistic:z.3f}", rows)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LjungBox(Result):
    """The ``correlations`` at lags 1, 2, ..., and their ``contributions`` to the statistic Q.

    Q has ``df`` degrees of freedom.
    """

    correlations: Floats
    contributions: Floats
    df: int

    def _layout(self) -> Layout:
        rows = [
            ("…",) * 3
            if i is None
            else (str(i + 1), f"{self.correlations[i]:z.4f}", f"{self.contributions[i]:.3f}")
            for i in shown_rows(self.correlations.size)
        ]
        statistic = f"Q = {self.statistic:,.3f} on {self.df} df"
        return self._report(statistic, rows, header=("lag", "correlation", "z²"))


def correlogram(x: ArrayLike, lags: int = 20) -> Floats:
    """Return the sample autocorrelations at lags 1 to ``lags``.

    Examples
    --------
    >>> correlogram([1, 2, 3, 4], lags=2).round(2).tolist()
    [0.25, -0.3]
    """
    lags = as_integer(lags, "lags", low=1)
    x = as_series(x, at_least=lags + 1)
    require_variation(x)
    return correlograms(x, lags)


def autocorrelation(x: ArrayLike, lag: int = 1) -> Autocorrelation:
    """Test whether values are correlated with those ``lag`` steps later.

    Holds its level from n = lag + 60.
    """
    x, lag = as_series(x), as_integer(lag, "lag", low=1)
    r, error = float(correlogram(x, lag)[-1]), float(_standard_errors(x.size, lag)[-1])
    return issued(
        Autocorrelation(
            name="Autocorrelation test",
            statistic=r / error,
            pvalue=normal_tails(r / error),
            n=x.size,
            smallest_n=lag + 60,
            cautions=too_few(x.size, lag + 60),
            lag=lag,
            correlation=r,
            standard_error=error,
        )
    )


def ljung_box(x: ArrayLike, lags: int = 10, estimated: int = 0) -> LjungBox:
    """Test the autocorrelations at lags 1 to ``lags`` together.

    For the residuals of a fitted ARMA(p, q) model, pass ``estimated=p + q``: each fitted
    coefficient costs a degree of freedom. Holds its level from n = 30 * lags.
    """
    x = as_series(x)
    r = correlogram(x, lags)
    df = r.size - as_integer(estimated, "estimated", low=0)
    if df < 1:
        raise ValueError(
            f"{lags} lags and {estimated} estimated parameters leave no degree of freedom. "
            f"Use at least {estimated + 1} lags."
        )
    squares = squared_scores(r, x.size)
    return issued(
        LjungBox(
            name="Ljung-Box test",
            statistic=float(squares.sum()),
            pvalue=chi_square_tail(squares.sum(), df),
            n=x.size,
            smallest_n=30 * r.size,
            cautions=too_few(x.size, 30 * r.size, "Use more values, or fewer lags."),
            correlations=frozen(r),
            contributions=frozen(squares),
            df=df,
        )
    )


def squared_scores(r: Floats, n: int) -> Floats:
    """The terms of Ljung and Box's Q, for the correlogram r of n values."""
    return (r / _standard_errors(n, r.size)) ** 2


def _standard_errors(n: int, lags: int) -> Floats:
    return np.sqrt((n - np.arange(1, lags + 1)) / (n * (n + 2.0)))
