"""Pearson's chi-square test: on bins, on given counts, on the cells of a cube, and on gaps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import ceil, log, log1p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_integer, as_number, as_uniforms
from course._core.report import Layout
from course._core.tails import chi_square_tail
from course.randomness._result import Result, caution_if_short, read_only, rows_to_show
from course.randomness._samples import allowance_at_edges, as_counts, cdf_values_for_bins

_PIECE_SIZE = 2**15  # This many values fit in the processor's cache.
_MOST_CELLS = 2**24
_LEAST_EXPECTED = 5  # The chi-square approximation needs this expected count in every class.


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ChiSquare(Result):
    """The result of a chi-square test, which compares observed counts with expected counts.

    See chapter 03.

    Attributes
    ----------
    observed : ndarray of int
        The number of values in each class.
    expected : ndarray
        The number that the null hypothesis expects in each class.
    df : int
        The degrees of freedom.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.chi_square_counts([12, 8, 10, 10])
    >>> result.contributions.tolist(), result.df
    ([0.4, 0.4, 0.0, 0.0], 3)
    """

    observed: NDArray[np.int64]
    expected: Floats
    df: int
    _label: Callable[[int], str] = field(default=str)

    _symbol = "X²"

    @property
    def contributions(self) -> Floats:
        """Each class's ``(observed - expected)**2 / expected``. They add up to the statistic."""
        return (self.observed - self.expected) ** 2 / self.expected

    def _randomised(self, u: float) -> float:
        if self.observed.size < 10:
            # With few classes, the statistic takes only a few values. We smooth it by moving up
            # to half a count between neighbouring classes, which adds 1/6 to a count's variance.
            moved = np.random.default_rng(int(u * 2**53)).random(self.observed.size - 1) - 0.5
            excess = self.observed + np.diff(moved, prepend=0, append=0) - self.expected
            return chi_square_tail(np.sum(excess**2 / (self.expected + 1 / 6)), self.df)
        # If every expected count is E, the possible values of the statistic are 2 / E apart.
        step = 2 / self.expected[0] if np.ptp(self.expected) == 0 else 0
        return chi_square_tail(self.statistic + (u - 0.5) * step, self.df)

    def _layout(self) -> Layout:
        terms = self.contributions

        def row(j: int) -> list[str]:
            counts = [str(self.observed[j]), f"{self.expected[j]:.2f}"]
            return [self._label(j), *counts, f"{terms[j]:.3f}"]

        header = "class", "observed", "expected", "(O - E)² / E"
        return self._report(rows_to_show(row, terms.size), header=header)


def chi_square(u: ArrayLike, bins: int = 10, cdf: Any = None, estimated: int = 0) -> ChiSquare:
    """Test whether values fall equally often into bins that should be equally likely.

    Cut [0, 1] into k equal bins. Bin j holds O[j] of the n values, where we expect E[j] = n / k.
    Pearson's statistic is::

        X² = sum over j of (O[j] - E[j])**2 / E[j]

    For independent uniforms, it has approximately the chi-square distribution with k - 1 degrees
    of freedom. The approximation needs an expected count of at least 5 in each bin. With only two
    bins, it needs at least 40 values in all. See chapter 03.

    Parameters
    ----------
    u : array_like
        Values in [0, 1], or any sample if ``cdf`` is given.
    bins : int
        The number k of bins, at least 2. A bin includes its left edge, and the last includes 1.
    cdf : callable or SciPy distribution, optional
        The continuous distribution function F that the sample should follow. If the sample does
        follow it, the values F(x) are uniform, so those values are tested.
    estimated : int
        The number of parameters of F that were fitted to these same data. Each one removes a
        degree of freedom.

    Returns
    -------
    ChiSquare
        The statistic and the p-value, with the observed and expected counts.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.chi_square([0.1] * 8 + [0.5] * 5 + [0.9] * 2, bins=3)
    >>> result.observed.tolist(), round(result.statistic, 3), round(result.pvalue, 3)
    ([8, 5, 2], 3.6, 0.165)
    """
    k = as_integer(bins, "bins", 2, _MOST_CELLS)
    estimated = _as_estimated(estimated, k)
    if cdf is None:
        u = as_uniforms(u)
        cautions: tuple[str, ...] = ()  # There is no reason yet to doubt the p-value.
    else:
        u, cautions = cdf_values_for_bins(cdf, u, k)  # Replace each value x by u = F(x).

    n = u.size
    observed = _count_in_bins(u, k)  # The value u goes into bin number floor(k * u).
    expected = np.full(k, n / k)
    statistic = np.sum((observed - expected) ** 2 / expected)
    df = k - 1 - estimated
    pvalue = chi_square_tail(statistic, df)  # The probability of a value above the statistic.

    # The rest only reports the result.
    label = _Labels("bins", k)
    return _result("Chi-square test", n, observed, expected, statistic, df, pvalue, label, cautions)


def chi_square_counts(
    observed: ArrayLike, expected: ArrayLike | None = None, estimated: int = 0
) -> ChiSquare:
    """Test whether the counts in k classes agree with the counts that were expected.

    With observed counts O[j] and expected counts E[j], Pearson's statistic is::

        X² = sum over j of (O[j] - E[j])**2 / E[j]

    Under the null hypothesis, it has approximately the chi-square distribution with k - 1 degrees
    of freedom. The approximation needs every expected count to be at least 5, or at least 20 if
    there are only two classes. See chapter 03.

    Parameters
    ----------
    observed : array_like or dict
        The number of values in each class.
    expected : array_like or dict, optional
        The expected counts, which must have the same total. By default they are all equal. If
        both arguments have labels, as dictionaries and pandas Series do, they are matched by
        label, and a class that is missing from ``observed`` has the count 0. A dictionary can be
        paired with a plain list only if its labels are in increasing order.
    estimated : int
        The number of parameters that were fitted to these same data to get the expected counts.
        Each one removes a degree of freedom.

    Returns
    -------
    ChiSquare
        The statistic and the p-value. Labelled classes are in the order of ``expected``.

    Examples
    --------
    >>> from course import randomness
    >>> round(randomness.chi_square_counts([12, 8, 10, 10]).pvalue, 3)
    0.849
    >>> observed = {"red": 28, "white": 22, "pink": 50}
    >>> randomness.chi_square_counts(observed, {"red": 25, "pink": 50, "white": 25})
    Chi-square test: X² = 0.720 on 2 df, p = 0.6977
      class  observed  expected  (O - E)² / E
      red    28        25.00     0.360
      pink   50        50.00     0.000
      white  22        25.00     0.360
    """
    observed, expected, labels = as_counts(observed, expected)
    k = observed.size
    estimated = _as_estimated(estimated, k)

    n = int(observed.sum())
    statistic = np.sum((observed - expected) ** 2 / expected)
    df = k - 1 - estimated
    pvalue = chi_square_tail(statistic, df)  # The probability of a value above the statistic.

    label = str if labels is None else labels.__getitem__
    return _result("Chi-square test", n, observed, expected, statistic, df, pvalue, label)


def serial(u: ArrayLike, dim: int = 2, bins: int | None = None) -> ChiSquare:
    """Test whether points made of successive values fill the unit cube evenly.

    Cut the series into points of t values each, and cut the cube into equal cells. Independent
    uniforms are equally likely to give a point in any cell, so the chi-square test is applied to
    the counts in the cells. The points do not overlap, because their cells would then be
    dependent.

    The p-value needs 5 points for each cell, or 1 point for each if there are at least 1,000
    cells. See chapter 04.

    Parameters
    ----------
    u : array_like
        Values in [0, 1], in the order in which they were drawn. Any values left over after the
        last whole point are not used.
    dim : int
        The number t of values in each point, from 1 to 12.
    bins : int, optional
        The number of equal parts into which each side of the cube is cut. By default it is as
        many as the number of values allows, up to 64 parts and up to 32,768 cells.

    Returns
    -------
    ChiSquare
        Its ``observed.reshape([bins] * dim)`` is the table of counts.

    Examples
    --------
    RANDU's pairs look uniform, but its triples do not.

    >>> from course import generators, randomness
    >>> u = generators.RANDU(seed=1).random(30_000)
    >>> randomness.serial(u, dim=2).pvalue < 0.01
    False
    >>> randomness.serial(u, dim=3).pvalue < 0.01
    True
    """
    t = as_integer(dim, "dim", 1, 12)
    u = as_uniforms(u, at_least=t)
    points = u.size // t
    bins = _bins_for_each_side(bins, t, points)

    # Each row is one point. Each entry is the bin, floor(bins * u), of one of its t values.
    coordinates = _bin_of(u[: points * t], _left_edges(u, bins)).reshape(points, t)
    # Reading a row as the digits of a number in base `bins` gives each cell its own number.
    place_values = bins ** np.arange(t)[::-1]
    cell_of_point = coordinates @ place_values

    cells = bins**t
    observed = np.bincount(cell_of_point, minlength=cells)
    expected = np.full(cells, points / cells)
    statistic = np.sum((observed - expected) ** 2 / expected)
    df = cells - 1
    pvalue = chi_square_tail(statistic, df)  # The probability of a value above the statistic.

    name = f"Serial test in {t} dimensions"
    numbers = observed, expected, statistic, df, pvalue
    label = _Labels("cells", bins, t)
    return _result(name, u.size, *numbers, label, least_expected=_points_per_cell(cells))


def gap(u: ArrayLike, low: float = 0.0, high: float = 0.5) -> ChiSquare:
    """Test whether the gaps between visits to an interval have the right distribution.

    A gap is the number of values that come between two visits to [low, high). An independent
    uniform visits the interval with probability w = high - low. A gap of length j is j misses
    followed by a hit, so the lengths have the geometric distribution::

        P(gap = j) = w * (1 - w)**j

    The chi-square test compares the counts of each length with this distribution. The p-value
    needs 100 expected visits, which is 100 / w values. See chapter 04.

    Parameters
    ----------
    u : array_like
        Values in [0, 1], in the order in which they were drawn.
    low, high : float
        The ends of the interval, which must be a part of [0, 1].

    Returns
    -------
    ChiSquare
        Class j holds the gaps of length j, and the last class also holds all the longer gaps.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.gap(generators.MINSTD(seed=1).random(200), low=0, high=0.5)
    >>> result.observed.tolist()
    [53, 23, 10, 8, 6]
    >>> result.expected.tolist()
    [50.0, 25.0, 12.5, 6.25, 6.25]
    """
    u = as_uniforms(u)
    low = as_number(low, "low")
    high = as_number(high, "high")
    if not (0 <= low < high <= 1 and high - low < 1):
        raise ValueError(f"[{low}, {high}) must be a part of [0, 1), such as low=0, high=0.5.")
    visits = _places_in_interval(u, low, high)
    if visits.size < 2:
        raise ValueError(
            f"Fewer than two of the {u.size:,} values lie in [{low}, {high}), so there is no gap. "
            "Use more values, or a wider interval."
        )

    w = high - low
    gaps = np.diff(visits) - 1

    # Long gaps are rare. Those of length `last` or more share one class, chosen so that every
    # class expects at least 5 gaps. Such a gap starts with `last` misses.
    last = _last_gap_class(gaps.size, w)
    probabilities = w * (1 - w) ** np.arange(last + 1)
    probabilities[last] = (1 - w) ** last

    observed = np.bincount(np.minimum(gaps, last), minlength=last + 1)
    expected = gaps.size * probabilities
    statistic = np.sum((observed - expected) ** 2 / expected)
    df = observed.size - 1
    pvalue = chi_square_tail(statistic, df)  # The probability of a value above the statistic.

    name = f"Gap test for [{low:g}, {high:g})"
    numbers = observed, expected, statistic, df, pvalue
    return _result(name, u.size, *numbers, _Labels("gaps", last), smallest_n=ceil(100 / w))


def _as_estimated(estimated: Any, classes: int) -> int:
    """Return the number of fitted parameters, which must leave a degree of freedom."""
    number = as_integer(estimated, "estimated", low=0)
    if classes - 1 - number < 1:
        raise ValueError(
            f"{classes} classes and {number} estimated parameters leave no degree of freedom. "
            f"Use at least {number + 2} classes."
        )
    return number


def _count_in_bins(u: Floats, bins: int) -> NDArray[np.int64]:
    """Count the values in each bin. Working on one piece of u at a time is faster."""
    counts = np.zeros(bins, dtype=np.int64)
    edges = _left_edges(u, bins)
    size = max(_PIECE_SIZE, bins)
    for start in range(0, u.size, size):
        counts += np.bincount(_bin_of(u[start : start + size], edges), minlength=bins)
    return counts


def _left_edges(u: Floats, bins: int) -> Floats:
    """Return the left edge of each bin, and then infinity, so that the last bin includes 1."""
    edges = np.arange(bins + 1) / bins - allowance_at_edges(u)
    edges[bins] = np.inf
    return edges


def _bin_of(u: Floats, edges: Floats) -> NDArray[np.intp]:
    """Return the number, from 0, of the equal bin that holds each value."""
    # Rounding would spoil floor(bins * u), because 0.29 * 100 is 28.999999999999996. So we make a
    # guess that is right or is one too high, and compare the value with that bin's left edge.
    bins = edges.size - 1
    index = (u * (bins + 0.5)).astype(np.intp)
    index -= u < edges.take(index)
    return index


def _points_per_cell(cells: int) -> int:
    """Return the expected count that each cell needs. Among many cells, errors average out."""
    return _LEAST_EXPECTED if cells < 1000 else 1


def _bins_for_each_side(bins: Any, dim: int, points: int) -> int:
    """Return the user's number of bins, or else the largest that this many points allow."""
    if bins is None:
        for bins in range(64, 2, -1):
            cells = bins**dim
            if cells <= 2**15 and cells * _points_per_cell(cells) <= points:
                return bins
        return 2
    bins = as_integer(bins, "bins", low=2)
    if bins**dim > _MOST_CELLS:
        raise ValueError(
            f"There would be {bins}**{dim} cells, but the limit is {_MOST_CELLS:,}. Use fewer bins."
        )
    return bins


def _places_in_interval(u: Floats, low: float, high: float) -> NDArray[np.intp]:
    """Return the places of the values in [low, high). As in the last bin, 1 itself is included."""
    allowance = min(allowance_at_edges(u), (high - low) / 100)
    is_inside = u >= low - allowance
    if high < 1:
        is_inside &= u < high - allowance
    return np.flatnonzero(is_inside)


def _last_gap_class(gaps: int, w: float) -> int:
    """Return the largest length of gap at which every class still expects at least 5 gaps."""
    # The last class expects gaps * (1 - w)**last, and the one before it w / (1 - w) times that.
    needed_in_last = _LEAST_EXPECTED / gaps * max(1, (1 - w) / w)
    return max(1, int(log(needed_in_last) / log1p(-w)))


@dataclass(frozen=True)
class _Labels:
    """The names of classes. There may be millions, so each is made only when it is shown."""

    kind: str
    count: int
    dim: int = 1

    def __call__(self, j: int) -> str:
        if self.kind == "bins":
            return f"{j / self.count:.4g} to {(j + 1) / self.count:.4g}"
        if self.kind == "cells":
            coordinates = np.unravel_index(j, [self.count] * self.dim)
            return str(tuple(int(each) for each in coordinates))
        return f"gap {j} or more" if j == self.count else f"gap {j}"


def _result(
    name: str,
    n: int,
    observed: NDArray[Any],
    expected: Floats,
    statistic: float,
    df: int,
    pvalue: float,
    label: Callable[[int], str],
    cautions: tuple[str, ...] = (),
    least_expected: int = _LEAST_EXPECTED,
    smallest_n: int | None = None,
) -> ChiSquare:
    """Gather a test's numbers into a result, and warn if the expected counts are too small."""
    if observed.size == 2:
        least_expected = 20
    if smallest_n is None:
        # The small subtraction keeps a rounding error from adding 1 to a whole number.
        smallest_n = ceil(min(n * least_expected / expected.min(), 1e18) - 1e-6)

    if expected.min() < least_expected - 1e-9:
        remedy = "Use more values, or fewer classes." if observed.size > 3 else "Use more values."
        cautions += (
            "The p-value is only a rough approximation, because the smallest expected count is "
            f"{expected.min():.3g}, and it should be at least {least_expected}. {remedy}",
        )
    else:
        cautions += caution_if_short(n, smallest_n)

    return ChiSquare(
        name=name,
        statistic=float(statistic),
        pvalue=pvalue,
        n=n,
        smallest_n=smallest_n,
        cautions=cautions,
        observed=read_only(observed.astype(np.int64)),
        expected=read_only(expected),
        df=df,
        _label=label,
    )
