"""The Kolmogorov-Smirnov test."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._inputs import Floats, as_series, as_uniforms
from course._report import Layout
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
    ordered, probabilities : ndarray
        The sorted sample, and the supposed distribution function at each of its values.
    """

    d_plus: float
    d_minus: float
    location: float
    ordered: Floats
    probabilities: Floats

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

    ordered = np.sort(as_uniforms(x, "x") if cdf is None else as_series(x))
    p, n = ordered if cdf is None else through(cdf, ordered), ordered.size
    below = p - np.arange(n) / n  # F - (i - 1)/n; and i/n - F is 1/n minus this
    d_plus, d_minus = float(1 / n - below.min()), float(below.max())
    statistic = max(d_plus, d_minus)
    ordered.flags.writeable = False
    return issued(
        KolmogorovSmirnov(
            name="Kolmogorov-Smirnov test",
            statistic=statistic,
            pvalue=float(kstwo.sf(statistic, n)),
            n=n,
            smallest_n=1,
            cautions=_ties(ordered),
            d_plus=d_plus,
            d_minus=d_minus,
            location=float(ordered[below.argmin() if d_plus >= d_minus else below.argmax()]),
            ordered=ordered,
            probabilities=ordered if cdf is None else frozen(p),
        )
    )


def _ties(ordered: Floats) -> tuple[str, ...]:
    """A caution when equal values make a step large enough to matter beside 1 / sqrt(n)."""
    span = int(0.1 * ordered.size**0.5) + 1
    tied = ordered[span:] == ordered[:-span]
    if not tied.any():
        return ()
    value = ordered[tied.argmax()]
    return (
        f"The value {value:g} occurs {np.sum(ordered == value):,} times, but the K-S test assumes "
        "no ties. If the data are rounded or discrete, use a chi-square test on their counts.",
    )
