"""Pearson's chi-square test, on bins, on counts, on cells of the cube, and on gaps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import ceil, log, log1p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.functions import as_cdf, require_rising
from course._core.inputs import Floats, as_integer, as_number, as_series, as_uniforms
from course._core.report import Layout
from course._core.tails import chi_square_tail
from course.randomness._result import Result, frozen, issued, shown_rows, too_few

_PIECE = 2**15  # values worked on at once; they stay in the processor's cache
_MOST_CELLS = 2**24
_SPARSE_FROM = 1000  # among this many equally likely cells, an expected count of 1 is enough


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ChiSquare(Result):
    """A comparison of ``observed`` with ``expected`` counts, on ``df`` degrees of freedom."""

    observed: NDArray[np.int64]
    expected: Floats
    df: int
    _label: Callable[[int], str] = field(default=str)

    @property
    def contributions(self) -> Floats:
        """Each class's (observed - expected)**2 / expected. They add up to the statistic."""
        return (self.observed - self.expected) ** 2 / self.expected

    def _spread(self, u: float) -> float:
        if self.observed.size < 10:
            # Few classes give a very lumpy statistic. Smooth it by passing up to half a count
            # between neighbours, and allow for the variance that this adds.
            passed = np.random.default_rng(int(u * 2**53)).random(self.observed.size - 1) - 0.5
            excess = self.observed + np.diff(passed, prepend=0, append=0) - self.expected
            return chi_square_tail(np.sum(excess**2 / (self.expected + 1 / 6)), self.df)
        # With equal expected counts e, the statistic moves in steps of 2 / e.
        step = 2 / self.expected[0] if np.ptp(self.expected) == 0 else 0
        return chi_square_tail(self.statistic + (u - 0.5) * step, self.df)

    def _layout(self) -> Layout:
        parts = self.contributions
        rows = [
            ("…",) * 4
            if i is None
            else (
                self._label(i),
                str(self.observed[i]),
                f"{self.expected[i]:.2f}",
                f"{parts[i]:.3f}",
            )
            for i in shown_rows(parts.size)
        ]
        statistic = f"X² = {self.statistic:,.3f} on {self.df:,} df"
        return self._report(
            statistic, rows, header=("class", "observed", "expected", "(O − E)² / E")
        )


def chi_square(u: ArrayLike, bins: int = 10, cdf: Any = None, estimated: int = 0) -> ChiSquare:
    """Test whether values fall equally often into equally likely bins.

    Holds its level from n = 5 * bins, or 40 for two bins. A bin includes its left edge, and the
    last includes 1.

    Parameters
    ----------
    u : array_like
        Values in [0, 1], or any sample if ``cdf`` is given.
    bins : int
        At least 2.
    cdf : callable or SciPy distribution, optional
        A continuous distribution to test against. The values are put through it first.
    estimated : int
        How many of its parameters were fitted to these data. Each costs a degree of freedom.

    Examples
    --------
    >>> result = chi_square([0.1] * 8 + [0.5] * 5 + [0.9] * 2, bins=3)
    >>> result.observed.tolist(), result.statistic
    ([8, 5, 2], 3.6)
    """
    bins = as_integer(bins, "bins", 2, _MOST_CELLS)
    u = as_uniforms(u) if cdf is None else through(cdf, as_series(u))
    counts, piece = np.zeros(bins, dtype=np.int64), max(_PIECE, bins)
    for start in range(0, u.size, piece):
        counts += np.bincount(bin_of(u[start : start + piece], bins), minlength=bins)
    expected = np.full(bins, u.size / bins)
    label = _Labels("bins", bins)
    return _test("Chi-square test", counts, expected, u.size, estimated=estimated, label=label)


def chi_square_counts(
    observed: ArrayLike, expected: ArrayLike | None = None, estimated: int = 0
) -> ChiSquare:
    """Test counts against expected counts with the same total, or against equal shares.

    Holds its level when every expected count is at least 5, or 20 with only two classes.
    ``estimated`` is the number of parameters that were fitted to get the expected counts.

    Examples
    --------
    >>> round(chi_square_counts([12, 8, 10, 10], [10, 10, 10, 10]).pvalue, 6)
    0.849467
    """
    counts = as_series(_in_order_of(expected, observed), "observed", at_least=2)
    if (bad := (counts < 0) | (counts % 1 != 0) | (counts > 2**53)).any():
        raise ValueError(
            f"observed[{bad.argmax()}] is {counts[bad.argmax()]:g}, which is not a count. Give how "
            "many values fell in each class, not their share. For raw values, use chi_square."
        )
    if not (total := counts.sum()):
        raise ValueError("Every observed count is 0, so there is nothing to test.")
    if expected is None:
        expected = np.full(counts.size, total / counts.size)
    means = as_series(expected, "expected")
    if means.size != counts.size:
        raise ValueError(
            f"There are {counts.size} observed counts and {means.size} expected ones. "
            "Give one of each for every class, empty classes included."
        )
    if means.min() <= 0:
        raise ValueError(
            f"expected[{means.argmin()}] is {means.min():g}, but must be positive. "
            "Merge that class with a neighbour."
        )
    if abs(means.sum() / total - 1) > 1e-6:
        raise ValueError(
            f"The totals differ: {total:.10g} observed, {means.sum():.10g} expected. Multiply "
            f"probabilities by {total:.10g}, do not round them, and leave out no class."
        )
    return _test("Chi-square test", counts, means, int(total), estimated=estimated)


def serial(u: ArrayLike, dim: int = 2, bins: int | None = None) -> ChiSquare:
    """Test whether points made of ``dim`` successive values fill the cells of the cube evenly.

    Points do not overlap, and values left over at the end are not used. Each side is cut into
    ``bins`` parts: by default as many as n allows, up to 64, and up to 32,768 cells.

    Holds its level with 5 points for each cell, or with 1 when there are 1,000 cells or more.
    ``observed.reshape([bins] * dim)`` is the table of counts.
    """
    dim = as_integer(dim, "dim", 1, 12)
    u = as_uniforms(u, at_least=dim)
    points = u.size // dim

    def least(cells: int) -> int:
        return 5 if cells < _SPARSE_FROM else 1

    if bins is None:
        fitting = (b for b in range(2, 65) if b**dim <= min(points / least(b**dim), 2**15))
        bins = max(fitting, default=2)
    bins = as_integer(bins, "bins", low=2)
    if (cells := bins**dim) > _MOST_CELLS:
        raise ValueError(f"{bins}**{dim} cells are more than {_MOST_CELLS:,}. Use fewer bins.")
    index = bin_of(u[: points * dim], bins).reshape(points, dim) @ bins ** np.arange(dim)[::-1]
    counts, expected = np.bincount(index, minlength=cells), np.full(cells, points / cells)
    name, label = f"Serial test in {dim} dimensions", _Labels("cells", bins, dim)
    return _test(name, counts, expected, u.size, least=least(cells), label=label)


def gap(u: ArrayLike, low: float = 0.0, high: float = 0.5) -> ChiSquare:
    """Test whether the gaps between visits to [low, high) have a geometric distribution.

    A gap is the number of values between two visits. Long gaps share a last class, so that every
    class expects at least 5. Holds its level from 100 expected visits: n = 100 / (high - low).
    """
    u = as_uniforms(u)
    low, high = as_number(low, "low"), as_number(high, "high")
    if not (0 <= low < high <= 1 and high - low < 1):
        raise ValueError(f"[{low}, {high}) must be a part of [0, 1), such as low=0, high=0.5.")
    p = high - low
    gaps = np.diff(np.flatnonzero((u >= low) & ((u < high) | (high == 1)))) - 1
    if not gaps.size:
        raise ValueError(
            f"Fewer than two of the {u.size:,} values lie in [{low}, {high}), so there is no gap. "
            "Use more values, or a wider interval."
        )
    # Class k expects N p (1 - p)**k gaps, and the last one N (1 - p)**last.
    last = max(1, int(log(5 / gaps.size * max(1, (1 - p) / p)) / log1p(-p)))
    shares = (1 - p) ** np.arange(last + 1) * np.append(np.full(last, p), 1)
    counts = np.bincount(np.minimum(gaps, last), minlength=last + 1)
    name, label = f"Gap test for [{low:g}, {high:g})", _Labels("gaps", last)
    return _test(name, counts, gaps.size * shares, u.size, label=label, needs=ceil(100 / p))


def _in_order_of(expected: Any, observed: Any) -> Any:
    """Line a Series of counts up with its expected counts. value_counts sorts by size."""
    if expected is None or not hasattr(observed, "reindex"):
        return observed
    if hasattr(expected, "reindex") and observed.index.isin(expected.index).all():
        return observed.reindex(expected.index, fill_value=0)
    if observed.name == "count" and not observed.index.is_monotonic_increasing:
        raise ValueError(
            "value_counts puts the largest count first, so the classes may not match the expected "
            "counts. Use .sort_index(), or give expected as a Series with the same labels."
        )
    return observed


def through(cdf: Any, x: Floats) -> Floats:
    """Put a sample through a continuous distribution function."""
    if hasattr(getattr(cdf, "__self__", cdf), "pmf"):
        raise ValueError(
            "This distribution is discrete, and the test needs a continuous one. "
            "Count each value, and use chi_square_counts."
        )
    u = as_cdf(cdf)(x)
    order = np.argsort(x[:10_000])
    require_rising(x[order], u[order])
    return u


def bin_of(u: Floats, bins: int) -> NDArray[np.intp]:
    """Which of the equal bins holds each value."""
    scaled = u * bins
    index = scaled.astype(np.intp)
    scaled -= index
    # Rounding can carry the product over an edge: 0.29 * 100 is 28.999999999999996.
    near = np.flatnonzero((scaled < 1e-8) | (scaled > 1 - 1e-8))
    edge = np.rint(u[near] * bins)
    index[near] = np.minimum(edge - (u[near] < edge / bins), bins - 1)
    return index


@dataclass(frozen=True)
class _Labels:
    """Names for classes, made only for those that are shown."""

    kind: str
    count: int
    dim: int = 1

    def __call__(self, i: int) -> str:
        if self.kind == "bins":
            return f"{i / self.count:.4g} to {(i + 1) / self.count:.4g}"
        if self.kind == "cells":
            return str(tuple(map(int, np.unravel_index(i, [self.count] * self.dim))))
        return f"gap {i}" + " or more" * (i == self.count)


def _test(
    name: str,
    observed: NDArray[Any],
    expected: Floats,
    n: int,
    *,
    estimated: int = 0,
    label: Callable[[int], str] = str,
    least: int = 5,
    needs: int | None = None,
) -> ChiSquare:
    df = observed.size - 1 - as_integer(estimated, "estimated", low=0)
    if df < 1:
        raise ValueError(
            f"{observed.size} classes and {estimated} estimated parameters leave no degree of "
            f"freedom. Use at least {estimated + 2} classes."
        )
    statistic = float(np.sum((observed - expected) ** 2 / expected))
    least = 20 if observed.size == 2 else least
    needs = needs or ceil(min(n * least / expected.min(), 1e18) - 1e-6)
    cautions = too_few(n, needs)
    if expected.min() < least - 1e-9:
        cautions = (
            f"The smallest expected count is {expected.min():.3g}, below {least}, so the p-value "
            f"is only rough. Use more values{', or fewer classes' * (observed.size > 3)}.",
        )
    return issued(
        ChiSquare(
            name=name,
            statistic=statistic,
            pvalue=chi_square_tail(statistic, df),
            n=n,
            smallest_n=needs,
            cautions=cautions,
            observed=frozen(observed.astype(np.int64)),
            expected=frozen(expected),
            df=df,
            _label=label,
        )
    )
