"""The Kolmogorov-Smirnov test."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_series, as_uniforms
from course._core.report import Layout
from course.randomness._chi_square import through
from course.randomness._result import Result, frozen, issued, shown_rows


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class KolmogorovSmirnov(Result):
    """The largest gap between a sample's distribution function and the one it should have.

    Attributes
    ----------
    d_plus, d_minus : float
        The most by which the sample's function lies above, and below. The statistic is the larger.
    location : float
        The value at which that gap occurs.
    """

    d_plus: float
    d_minus: float
    location: float
    _x: Floats
    _p: Floats

    @cached_property
    def ordered(self) -> Floats:
        """The sorted sample."""
        return frozen(np.sort(self._x))

    @cached_property
    def probabilities(self) -> Floats:
        """The supposed distribution function at each value of ``ordered``."""
        return frozen(np.sort(self._p))

    def _layout(self) -> Layout:
        def row(i: int) -> list[str]:
            p = self.probabilities[i]
            numbers = p, (i + 1) / self.n - p, p - i / self.n
            return [str(i + 1), f"{self.ordered[i]:.4g}", *(f"{v:z.4f}" for v in numbers)]

        rows = [["…"] * 5 if i is None else row(i) for i in shown_rows(self.n)]
        note = (
            f"D+ = {self.d_plus:.4f} and D− = {self.d_minus:.4f}. "
            f"The largest gap is at {self.location:.4g}."
        )
        header = "i", "x(i)", "F", "i/n − F", "F − (i − 1)/n"
        return self._report(f"D = {self.statistic:.4f}", rows, note, header=header)


def kolmogorov_smirnov(x: ArrayLike, cdf: Any = None) -> KolmogorovSmirnov:
    """Test a sample against a continuous distribution: by default, the uniform on [0, 1].

    The p-value comes from the distribution of D for this n (SciPy's ``kstwo``), not from its
    limit, so the test holds its level from n = 1. ``cdf`` is a function or a SciPy distribution. It
    must not have been fitted to the same data, or the p-value will be far too large.

    Examples
    --------
    >>> result = kolmogorov_smirnov([0.1, 0.4, 0.5, 0.6])
    >>> round(result.d_plus, 2), round(result.d_minus, 2)
    (0.4, 0.15)
    """
    from scipy.stats import kstwo

    x = frozen(as_uniforms(x, "x") if cdf is None else as_series(x))
    p, n = x if cdf is None else through(cdf, x), x.size
    most_ties = int(0.1 * n**0.5) + 1  # more would make a step that matters beside 1 / sqrt(n)
    which, ranks = _contenders(p, most_ties)
    above, below = ranks / n - p[which], p[which] - (ranks - 1) / n
    d_plus, d_minus = float(above.max()), float(below.max())
    statistic = max(d_plus, d_minus)
    return issued(
        KolmogorovSmirnov(
            name="Kolmogorov-Smirnov test",
            statistic=statistic,
            pvalue=float(kstwo.sf(statistic, n)),
            n=n,
            smallest_n=1,
            cautions=_ties(np.sort(x[which]), most_ties),
            d_plus=d_plus,
            d_minus=d_minus,
            location=float(x[which[np.argmax(above if d_plus >= d_minus else below)]]),
            _x=x,
            _p=p,
        )
    )


def _contenders(p: Floats, crowded: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices of the values that could give D+ or D-, in order, and their ranks from 1.

    Counting values into narrow bins gives each bin's largest gap to within its width. So only a
    few bins need sorting. Crowded ones are included too, since ties would lie in them.
    """
    bins = 2 ** min(17, p.size.bit_length())  # a power of 2, so that p * bins is exact
    index = np.multiply(p, bins, out=np.empty(p.size, np.intp), casting="unsafe")
    counts = np.bincount(index, minlength=bins + 1)
    edges, upto = np.arange(bins + 1) / bins, np.cumsum(counts)
    wanted = counts > crowded
    for gaps in upto / p.size - edges, edges - (upto - counts) / p.size:
        wanted |= gaps >= gaps[counts > 0].max() - 2 / bins
    which = np.flatnonzero(wanted[index])
    which = which[np.argsort(p[which])]
    passed_over = np.cumsum(counts * ~wanted)
    return which, passed_over[index[which]] + np.arange(1, which.size + 1)


def _ties(ordered: Floats, most: int) -> tuple[str, ...]:
    tied = ordered[most:] == ordered[:-most]
    if not tied.any():
        return ()
    value = ordered[tied.argmax()]
    return (
        f"The value {value:g} occurs {np.sum(ordered == value):,} times, but the K-S test assumes "
        "no ties. If the data are rounded or discrete, use a chi-square test on their counts.",
    )
