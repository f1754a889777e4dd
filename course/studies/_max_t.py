"""The max-t critical value: first by plain simulation, and then by a more precise integration."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_level, as_number, as_series
from course._core.rng import RNG, uniforms

_DIRECTIONS_IN_A_SET = 2**11
_FEWEST_SETS = 8
_MOST_SETS = 1024
_STANDARD_ERROR = 0.001
_BINS = 400
_REACHES = np.arange(1, _BINS + 1) / _BINS


def max_t_by_simulation(
    correlation: ArrayLike, level: float = 0.95, draws: int = 100_000, rng: RNG = None
) -> float:
    """The critical value of simultaneous confidence intervals, found by plain simulation.

    Each of k intervals has the form "estimate ± c * standard error". Write Z_i for the error of
    estimate i, divided by its standard error. All k intervals cover their true values exactly when
    the largest ``|Z_i|`` is at most c. So the max-t method chooses c such that::

        P(max(|Z_1|, ..., |Z_k|) <= c) = level

    The Z_i are standard normal, and they are correlated. This function simulates them many times,
    and takes the quantile of the largest. ``studies.max_t`` computes the same value with a smaller
    error, and is the version that ``Model.compare`` uses. See chapter 13.

    Parameters
    ----------
    correlation : array_like
        The k by k correlation matrix of the estimates. It may be singular (have no inverse), as it
        is for the differences between methods, because A - C = (A - B) + (B - C).
    level : float
        The probability that all the intervals cover together.
    draws : int
        How many times to simulate the k errors. With the default, and a level of 0.95, the Monte
        Carlo error of the result is about 0.005.
    rng : None, int or generator
        The source of uniforms, or a seed for NumPy's generator.

    Returns
    -------
    float
        The critical value c.

    Examples
    --------
    Three methods have independent means with equal variances, so their covariance matrix V is the
    identity. The rows of D make the differences A - B, A - C and B - C.

    >>> import numpy as np
    >>> from course import studies
    >>> V = np.eye(3)
    >>> D = np.array([[1, -1, 0], [1, 0, -1], [0, 1, -1]])
    >>> covariance = D @ V @ D.T
    >>> se = np.sqrt(np.diag(covariance))
    >>> correlation = covariance / np.outer(se, se)
    >>> round(studies.max_t_by_simulation(correlation, rng=1), 1)
    2.3
    """
    from scipy.special import ndtri as normal_quantile

    level = as_level(level)
    # Fewer draws than this would leave under ten of them above the quantile.
    draws = as_integer(draws, "draws", low=round(10 / (1 - level)))
    draw_uniforms = uniforms(rng)

    # L @ L.T is the correlation matrix. L has k rows, but fewer columns if that matrix is singular.
    L = _cholesky_factor(correlation)
    rank = L.shape[1]
    # W holds independent standard normals, made by the inverse transform.
    W = normal_quantile(draw_uniforms(rank * draws)).reshape(rank, draws)
    # Each Z_i is a weighted sum of the W's, with the weights in row i of L. So the covariance of
    # Z_i and Z_j is the sum of L[i] * L[j], which is the correlation that was asked for.
    Z = L @ W  # Each column is one draw of (Z_1, ..., Z_k).
    largest = abs(Z).max(axis=0)  # the largest |Z_i| in each draw
    return float(np.quantile(largest, level))


def max_t(correlation: ArrayLike, level: float = 0.95, *, df: float | None = None) -> float:
    """The critical value of simultaneous confidence intervals, by the max-t method.

    Write Z_i for the error of estimate i, divided by its standard error. The Z_i are standard
    normal, with the given correlations. The intervals "estimate ± c * standard error" all cover
    together with probability ``level`` if::

        P(max(|Z_1|, ..., |Z_k|) <= c) = level

    Read ``studies.max_t_by_simulation`` first. It finds c by simulating Z, as the lecture does.
    This function aims at an error below 0.005. It uses fixed seeds, so it gives the same answer at
    every call. See chapter 13.

    It writes Z = L W, where L L' is the correlation matrix and W holds independent standard
    normals. It then writes W = R U, where the number R is the length of W, and the vector U is its
    direction. R and U are independent. Call the largest entry of ``|L U|`` the reach of the
    direction U. The largest ``|Z_i|`` is R times the reach, so::

        P(max |Z_i| <= c) = the average, over all directions, of P(R <= c / reach)

    R^2 is chi-square, so only the average has to be approximated. It is taken over several sets of
    directions. Each set is spread evenly, but is shifted at random, so the sets are independent.
    The number of sets is doubled until their results agree well enough.

    Parameters
    ----------
    correlation : array_like
        The k by k correlation matrix of the estimates. It may be singular.
    level : float
        The probability that all the intervals cover together.
    df : float, optional
        Give this if all the standard errors come from one estimated variance, which has ``df``
        degrees of freedom. Z then has a multivariate t distribution. Then c is larger, and its
        error may exceed 0.005 by the same factor.

    Returns
    -------
    float
        The critical value c.

    Examples
    --------
    Two independent estimates need a larger value than the 1.96 that is right for one.

    >>> from course import studies
    >>> round(studies.max_t([[1, 0], [0, 1]]), 2)
    2.24
    >>> round(studies.max_t([[1, 0], [0, 1]], df=10), 1)
    2.6
    """
    from scipy.optimize import brentq

    level = as_level(level)
    df = math.inf if df in (None, math.inf) else as_number(df, "df", above=0)
    L = _cholesky_factor(correlation)
    k, rank = L.shape
    if rank == 1:  # All the |Z_i| are equal, so there is really only one interval.
        return bonferroni(1, level, df)
    # Bonferroni's rule lets each interval miss with the probability (1 - level) / k. That is enough
    # for any correlations, so c is no larger. The search below goes further, to allow for error.
    upper_bound = bonferroni(k, level, df)
    # The t distribution makes c larger by about this factor, so its error may grow as much.
    growth = upper_bound / bonferroni(k, level)

    # A set has thousands of reaches. To save time, they are summarised by a histogram, so that
    # P(R <= c / reach) is needed only once for each of the 400 bins, whose values are _REACHES.
    histograms: list[Floats] = []

    def coverage_by_set(c: float) -> Floats:
        return np.array(histograms) @ _probability_that_length_is_below(c / _REACHES, rank, df)

    n_sets = _FEWEST_SETS
    while n_sets <= _MOST_SETS:
        for number in range(len(histograms), n_sets):
            U = _evenly_spread_directions(rank, number)  # one direction in each column
            reach = abs(L @ U).max(axis=0)
            histograms.append(_histogram_of(reach))

        # Solve "coverage = level" for c. brentq finds where a function is 0, between two limits.
        c = brentq(lambda c: coverage_by_set(c).mean() - level, 0, 2 * upper_bound)

        # The sets are independent, so they give a standard error for the coverage. Dividing it by
        # the slope of the coverage gives the standard error of c.
        error_of_coverage = coverage_by_set(c).std(ddof=1) / math.sqrt(n_sets)
        slope = (coverage_by_set(c + 0.001).mean() - level) / 0.001
        if slope > 0 and error_of_coverage / slope < growth * _STANDARD_ERROR:
            return float(c)
        n_sets *= 2

    raise ValueError(
        f"The max-t critical value cannot be found to within 0.005 for {k} statistics at level "
        f"{level}. Use adjust='bonferroni', whose intervals are only a little wider in such a case."
    )


def bonferroni(k: int, level: float, df: float = math.inf) -> float:
    """Return the critical value that gives each of k intervals 1/k of the error probability."""
    from scipy.special import ndtri, stdtrit

    one_tail = (1 - level) / k / 2
    return float(-ndtri(one_tail) if df == math.inf else -stdtrit(df, one_tail))


def _probability_that_length_is_below(r: Floats, rank: int, df: float) -> Floats:
    """Return P(R <= r), where R is the length of a vector of normal or t variables."""
    from scipy.special import chdtr, fdtr

    if df == math.inf:
        return chdtr(rank, r**2)
    return fdtr(rank, df, r**2 / rank)  # Dividing by an estimated variance turns chi-square into F.


def _histogram_of(reach: Floats) -> Floats:
    """Return the proportion of values at each of the _REACHES.

    Each value is divided between the two nearest of them, in a way that keeps its mean.
    """
    place = np.clip(reach * _BINS - 1, 0, _BINS - 1)
    below = np.minimum(place.astype(np.intp), _BINS - 2)
    part_above = place - below
    counts = np.bincount(below, 1 - part_above, _BINS) + np.bincount(below + 1, part_above, _BINS)
    return counts / reach.size


def _cholesky_factor(correlation: Any) -> Floats:
    """Return L for which L L' is the correlation matrix, with as many columns as its rank.

    NumPy's Cholesky factorisation refuses a singular matrix. This one skips the columns that are 0.
    """
    message = (
        "correlation must be a square, symmetric matrix with ones on its diagonal, and no "
        "negative eigenvalue. Divide a covariance matrix by the standard errors first."
    )
    shape = np.shape(correlation)
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise ValueError(message)
    if hasattr(correlation, "iloc") and set(correlation.index) == set(correlation.columns):
        correlation = correlation.reindex(columns=correlation.index)
    rest = as_series(np.ravel(correlation), "correlation").reshape(shape).copy()
    if not np.allclose(np.diag(rest), 1):
        raise ValueError(message)

    columns = []
    for i in range(len(rest)):
        if rest[i, i] > 1e-7:
            column = rest[i] / math.sqrt(rest[i, i])
            rest -= np.outer(column, column)
            columns.append(column)
    if not abs(rest).max() < 1e-3:  # The columns explain all of a true correlation matrix.
        raise ValueError(message)
    return np.transpose(columns)


@lru_cache(maxsize=256)
def _evenly_spread_directions(rank: int, number: int) -> Floats:
    """Return the set of unit vectors that has this number, as the columns of a matrix.

    They are made from Sobol' points, which fill a cube more evenly than random points do.
    """
    from scipy.special import ndtri
    from scipy.stats.qmc import Sobol

    points = Sobol(rank, scramble=False, bits=30).random(_DIRECTIONS_IN_A_SET)
    # Each set flips some binary digits at random. We do this ourselves, so that the result stays
    # the same if SciPy changes its own way of scrambling the points.
    flips = np.random.default_rng(number).integers(2**30, size=rank)
    digits = (points * 2**30).astype(np.int64) ^ flips
    normals = ndtri((digits.T + 0.5) / 2**30)
    return normals / np.linalg.norm(normals, axis=0)
