"""Autocorrelations, and tests of them one at a time and together."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import deviations_from_mean, sums_of_products
from course._core.inputs import Floats, as_integer
from course._core.report import Layout
from course._core.tails import chi_square_tail, normal_tails
from course.randomness._result import Result, caution_if_short, read_only, rows_to_show
from course.randomness._signs import as_measurements


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Autocorrelation(Result):
    """The result of testing one autocorrelation.

    The statistic z is the correlation divided by its standard error. See chapter 04.

    Attributes
    ----------
    lag : int
        How many steps apart the values are.
    correlation : float
        The sample autocorrelation at that lag.
    standard_error : float
        Its standard deviation if the values are independent.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.autocorrelation([0, 1] * 50)
    >>> round(result.correlation, 2), round(result.standard_error, 2)
    (-0.99, 0.1)
    """

    lag: int
    correlation: float
    standard_error: float

    def _layout(self) -> Layout:
        rows = [
            (f"correlation at lag {self.lag}", f"{self.correlation:z.4f}"),
            ("its standard error", f"{self.standard_error:.4f}"),
        ]
        return self._report(rows)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LjungBox(Result):
    """The result of the Ljung-Box test, whose statistic is called Q.

    See chapter 04.

    Attributes
    ----------
    correlations : ndarray
        The sample autocorrelations at lags 1, 2, and so on.
    contributions : ndarray
        The term that each lag adds to Q.
    df : int
        The degrees of freedom.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.ljung_box([1, 1, 0, 0] * 25, lags=2)
    >>> result.correlations.round(2).tolist(), result.df
    ([0.01, -0.98], 2)
    """

    correlations: Floats
    contributions: Floats
    df: int

    _symbol = "Q"

    def _layout(self) -> Layout:
        def row(i: int) -> list[str]:
            return [str(i + 1), f"{self.correlations[i]:z.4f}", f"{self.contributions[i]:.3f}"]

        rows = rows_to_show(row, self.correlations.size)
        return self._report(rows, header=("lag", "correlation", "z²"))


def correlogram(x: ArrayLike, lags: int = 20) -> Floats:
    """Return the sample autocorrelations of a series, at lags 1 to ``lags``.

    The autocorrelation at lag k measures the linear dependence between values that are k steps
    apart. With the deviations d[i] = x[i] - mean(x), it is::

        r[k] = (sum over i of d[i] * d[i+k]) / (sum over i of d[i]**2)

    See chapter 04.

    Parameters
    ----------
    x : array_like
        The series, in time order.
    lags : int
        The largest lag.

    Returns
    -------
    ndarray
        The autocorrelations. The first entry is for lag 1.

    Examples
    --------
    >>> from course import randomness
    >>> randomness.correlogram([2, 4, 7, 8, 6, 3], lags=2).round(3).tolist()
    [0.286, -0.464]
    """
    lags = as_integer(lags, "lags", low=1)
    x, _ = as_measurements(x, at_least=lags + 1)

    d = deviations_from_mean(x)
    sums = sums_of_products(d, lags)  # sums[k] is the sum of d[i] * d[i+k], for k = 0 to lags.
    return sums[1:] / sums[0]


def autocorrelation(x: ArrayLike, lag: int = 1) -> Autocorrelation:
    """Test whether values are correlated with the values that come ``lag`` steps later.

    With the deviations d[i] = x[i] - mean(x), the autocorrelation at lag k is::

        r = (sum over i of d[i] * d[i+k]) / (sum over i of d[i]**2)

    For n independent values, r is approximately normal, with mean 0 and a standard error of
    about 1 / sqrt(n). The p-value needs at least k + 60 values. See chapter 04.

    Parameters
    ----------
    x : array_like
        The series, in time order.
    lag : int
        The lag k.

    Returns
    -------
    Autocorrelation
        The correlation r, the statistic z, and the two-sided p-value.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.autocorrelation(generators.LEHMER(seed=1).random(10_000))
    >>> round(result.correlation, 3), round(result.statistic, 1)
    (0.028, 2.8)
    """
    k = as_integer(lag, "lag", low=1)
    x, _ = as_measurements(x, at_least=k + 1)

    n = x.size
    d = deviations_from_mean(x)
    r = float(d[:-k] @ d[k:] / (d @ d))
    standard_error = sqrt((n - k) / (n * (n + 2)))  # This is more exact than 1 / sqrt(n).
    z = r / standard_error
    pvalue = normal_tails(z)  # The probability that a standard normal is further from 0 than z.

    return Autocorrelation(
        name="Autocorrelation test",
        statistic=z,
        pvalue=pvalue,
        n=n,
        smallest_n=k + 60,
        cautions=caution_if_short(n, k + 60),
        lag=k,
        correlation=r,
        standard_error=standard_error,
    )


def ljung_box(x: ArrayLike, lags: int = 10, estimated: int = 0) -> LjungBox:
    """Test the autocorrelations at lags 1 to h together, by the Ljung-Box test.

    Each autocorrelation r[k] is divided by its standard error, and the squares are added::

        Q = n * (n + 2) * sum over k of r[k]**2 / (n - k)

    For n independent values, Q has approximately the chi-square distribution with h degrees of
    freedom. The approximation needs 30 values for each lag. See chapter 04.

    Parameters
    ----------
    x : array_like
        The series, in time order.
    lags : int
        The number h of lags.
    estimated : int
        If x holds the residuals of a fitted ARMA(p, q) model, give p + q. Each fitted coefficient
        removes a degree of freedom.

    Returns
    -------
    LjungBox
        The statistic Q and the p-value, with each lag's correlation and contribution.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.ljung_box(generators.MINSTD(seed=1).random(1000), lags=10)
    >>> round(result.statistic, 1), round(result.pvalue, 2)
    (6.3, 0.79)
    """
    h = as_integer(lags, "lags", low=1)
    estimated = as_integer(estimated, "estimated", low=0)
    if estimated >= h:
        raise ValueError(
            f"{h} lags and {estimated} estimated parameters leave no degree of freedom. "
            f"Use at least {estimated + 1} lags."
        )

    r = correlogram(x, h)
    n = np.size(x)
    k = np.arange(1, h + 1)
    standard_errors = np.sqrt((n - k) / (n * (n + 2)))
    contributions = (r / standard_errors) ** 2
    q = float(contributions.sum())
    df = h - estimated
    pvalue = chi_square_tail(q, df)  # The probability of a value above q.

    return LjungBox(
        name="Ljung-Box test",
        statistic=q,
        pvalue=pvalue,
        n=n,
        smallest_n=30 * h,
        cautions=caution_if_short(n, 30 * h, "Use more values, or fewer lags."),
        correlations=read_only(r),
        contributions=read_only(contributions),
        df=df,
    )
