"""The Kolmogorov-Smirnov test."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_series, as_uniforms
from course._core.report import Layout
from course.randomness._result import Result, read_only, rows_to_show
from course.randomness._samples import caution_if_tied, cdf_values

_MOST_TO_SORT = 2000  # For a larger sample, it is faster to sort only a part.


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class KolmogorovSmirnov(Result):
    """The result of the Kolmogorov-Smirnov test. Its statistic D is the larger of D+ and D-.

    See chapter 03.

    Attributes
    ----------
    d_plus : float
        D+, the most by which the empirical distribution function lies above F.
    d_minus : float
        D-, the most by which it lies below.
    location : float
        The value in the sample at which the largest gap occurs.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.kolmogorov_smirnov([0.6, 0.1, 0.5, 0.4])
    >>> result.ordered.tolist(), result.location
    ([0.1, 0.4, 0.5, 0.6], 0.6)
    """

    d_plus: float
    d_minus: float
    location: float
    _x: Floats
    _p: Floats

    _symbol = "D"

    @cached_property
    def ordered(self) -> Floats:
        """The sample, sorted into increasing order."""
        return read_only(np.sort(self._x))

    @cached_property
    def probabilities(self) -> Floats:
        """The null hypothesis's distribution function F at each value of ``ordered``."""
        return read_only(np.sort(self._p))

    def _layout(self) -> Layout:
        def row(place: int) -> list[str]:
            i = place + 1
            F = self.probabilities[place]
            numbers = [f"{each:z.4f}" for each in (F, i / self.n - F, F - (i - 1) / self.n)]
            return [str(i), f"{self.ordered[place]:.4g}", *numbers]

        note = (
            f"D+ = {self.d_plus:.4f} and D- = {self.d_minus:.4f}. "
            f"The largest gap is at {self.location:.4g}."
        )
        header = "i", "x(i)", "F", "i/n - F", "F - (i - 1)/n"
        return self._report(rows_to_show(row, self.n), note, header=header)


def kolmogorov_smirnov(x: ArrayLike, cdf: Any = None) -> KolmogorovSmirnov:
    """Test whether a sample follows a continuous distribution, by the Kolmogorov-Smirnov test.

    The empirical distribution function of the sample is a staircase that climbs by 1/n at each
    value. The statistic D is the largest gap between this staircase and the distribution function
    F of the null hypothesis. That gap must be at the top or at the bottom of a step. So, with the
    sample sorted as x(1) <= ... <= x(n)::

        D+ = max over i of  i/n - F(x(i))
        D- = max over i of  F(x(i)) - (i - 1)/n
        D  = max(D+, D-)

    The p-value comes from the distribution of D for this n, so it can be trusted for a sample of
    any size. See chapter 03.

    Parameters
    ----------
    x : array_like
        The sample.
    cdf : callable or SciPy distribution, optional
        The distribution function F. The default is the uniform distribution on [0, 1], for which
        F(x) = x. If F was fitted to these same data, the p-value will be far too large.

    Returns
    -------
    KolmogorovSmirnov
        The statistic and the p-value, with D+, D- and the place of the largest gap.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.kolmogorov_smirnov([0.6, 0.1, 0.5, 0.4])
    >>> round(result.d_plus, 2), round(result.d_minus, 2), round(result.statistic, 2)
    (0.4, 0.15, 0.4)

    >>> from scipy import stats
    >>> round(randomness.kolmogorov_smirnov([0.3, 2.1, 0.8], stats.expon()).statistic, 3)
    0.259
    """
    from scipy.stats import kstwo

    x = as_uniforms(x, "x") if cdf is None else as_series(x)
    x = read_only(x)  # The result keeps this copy.

    n = x.size
    F = x if cdf is None else cdf_values(cdf, x)  # F(x) for each value.
    if n <= _MOST_TO_SORT:
        order = np.argsort(F)  # F never decreases, so this order also sorts the sample.
        i = np.arange(1, n + 1)
    else:
        # This is only for speed. It leaves out each i that cannot give the largest gap.
        order, i = _sort_only_the_candidates(F)

    gaps_above = i / n - F[order]
    gaps_below = F[order] - (i - 1) / n
    d_plus = float(gaps_above.max())
    d_minus = float(gaps_below.max())
    d = max(d_plus, d_minus)
    # The probability that a sample of n from F gives D >= d. The "two" stands for two-sided.
    pvalue = float(kstwo.sf(d, n))

    # The rest only reports the result.
    widest = gaps_above.argmax() if d_plus >= d_minus else gaps_below.argmax()
    return KolmogorovSmirnov(
        name="Kolmogorov-Smirnov test",
        statistic=d,
        pvalue=pvalue,
        n=n,
        smallest_n=1,
        cautions=caution_if_tied(np.sort(x[order]), _most_ties(n)),
        d_plus=d_plus,
        d_minus=d_minus,
        location=float(x[order[widest]]),
        _x=x,
        _p=F,
    )


def _most_ties(n: int) -> int:
    """Return how many equal values are harmless. D is about 1 / sqrt(n), and each adds 1 / n."""
    return int(0.1 * n**0.5) + 1


def _sort_only_the_candidates(F: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the places of the values that could give D+ or D-, in order, and their ranks i.

    Counting the values into narrow bins gives the largest gap in each bin, to within the width of
    a bin. Only the few bins that come close to the largest gap of all then need to be sorted.
    """
    n = F.size
    bins = 2 ** min(17, n.bit_length())  # With a power of 2, F * bins has no rounding error.
    bin_of_value = np.multiply(F, bins, out=np.empty(n, np.intp), casting="unsafe")
    counts = np.bincount(bin_of_value, minlength=bins + 1)
    left_edges = np.arange(bins + 1) / bins
    counts_so_far = np.cumsum(counts)
    gaps_above = counts_so_far / n - left_edges
    gaps_below = left_edges - (counts_so_far - counts) / n

    is_wanted = counts > _most_ties(n)  # Crowded bins are kept, so that ties can be noticed.
    for gaps in gaps_above, gaps_below:
        is_wanted |= gaps >= gaps[counts > 0].max() - 2 / bins

    candidates = np.flatnonzero(is_wanted[bin_of_value])
    order = candidates[np.argsort(F[candidates])]
    # A value's rank counts the candidates up to it, and also the smaller values that were left out.
    left_out_so_far = np.cumsum(np.where(is_wanted, 0, counts))
    return order, np.arange(1, order.size + 1) + left_out_so_far[bin_of_value[order]]
