"""Tests of the number of runs: above and below a threshold, and up and down."""

from dataclasses import dataclass
from math import ceil, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_option
from course._core.report import Layout
from course._core.rng import RNG
from course._core.tails import normal_tails
from course.randomness._result import Result, caution_if_short, read_only
from course.randomness._run_distributions import (
    MOST_FOR_EXACT,
    distribution_above_below,
    distribution_up_down,
    twice_smaller_tail,
)
from course.randomness._signs import (
    above_and_equal,
    as_measurements,
    break_ties,
    note_on_neighbours,
    symbols_as_numbers,
)

_MOST_SIGNS_SHOWN = 50


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Runs(Result):
    """The result of a runs test.

    The statistic z is negative if there are too few runs, and positive if there are too many.
    See chapter 04.

    Attributes
    ----------
    runs : int
        The number of runs.
    mean, variance : float
        The mean and the variance of the number of runs if the order is random.
    signs : ndarray of bool
        The signs whose runs were counted. True means above, or up.
    threshold : float or None
        The number that separates above from below. It is None for runs up and down.
    ties : int
        The number of values that equal the threshold. For runs up and down, it is the number
        that equal the value before them.
    exact : bool
        Whether the p-value comes from the exact distribution, and not the normal approximation.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.runs_above_below("HHTT", exact=True)
    >>> result.runs, result.distribution().round(3).tolist()
    (2, [0.0, 0.0, 0.333, 0.333, 0.333, 0.0])
    """

    runs: int
    mean: float
    variance: float
    signs: NDArray[np.bool_]
    threshold: float | None
    ties: int
    exact: bool
    _note: str

    def distribution(self) -> Floats:
        """Return the exact distribution of the number R of runs, if the order is random.

        Returns
        -------
        ndarray
            Entry r is the probability that R equals r.
        """
        if self.threshold is None:
            return distribution_up_down(self.n).copy()
        n1 = int(np.count_nonzero(self.signs))
        return distribution_above_below(n1, self.signs.size - n1)

    def _randomised(self, u: float) -> float:
        if self.threshold is None and self.n > MOST_FOR_EXACT:
            # Adding u - 0.5 makes the count continuous, and adds 1/12 to its variance.
            return normal_tails((self.runs + u - 0.5 - self.mean) / sqrt(self.variance + 1 / 12))
        return twice_smaller_tail(self.distribution(), self.runs, u)

    def _layout(self) -> Layout:
        signs = "".join("+" if is_plus else "-" for is_plus in self.signs[:_MOST_SIGNS_SHOWN])
        if self.signs.size > _MOST_SIGNS_SHOWN:
            signs += "…"
        pluses = np.count_nonzero(self.signs)
        kinds = "up, down" if self.threshold is None else f"above, below {self.threshold:.4g}"
        rows = [
            ("signs", signs),
            (kinds, f"{pluses:,} and {self.signs.size - pluses:,}"),
            ("runs", f"{self.runs:,}"),
            ("mean if random", f"{self.mean:,.3f}"),
            ("variance if random", f"{self.variance:,.3f}"),
        ]
        exact = "The p-value is exact. It is twice the smaller tail probability."
        return self._report(rows, exact if self.exact else "", self._note)


def runs_above_below(
    x: ArrayLike,
    threshold: float | Literal["median", "mean"] = "median",
    *,
    correction: bool = False,
    exact: bool = False,
    ties: Literal["drop", "above", "below"] = "drop",
) -> Runs:
    """Test whether a series has too few or too many runs above and below a threshold.

    This is Wald and Wolfowitz's test. Write + for each value above the threshold, and - for each
    value below it. A run is an unbroken stretch of one sign. If n1 pluses and n2 minuses are in a
    random order, with n = n1 + n2, then the number R of runs has::

        mean     = 1 + 2 * n1 * n2 / n
        variance = (mean - 1) * (mean - 2) / (n - 1)

    The statistic z = (R - mean) / sqrt(variance) is approximately standard normal. The
    approximation needs 20 values on each side. If one side has under 40% of the values, it needs
    100 on each side. See chapter 04.

    Parameters
    ----------
    x : array_like or str
        Numbers in time order, or a string of two symbols such as ``"HTTHH"``.
    threshold : "median", "mean" or float
        If x has only two different values, the median or mean is taken to lie between them.
    correction : bool
        Whether to apply the continuity correction, which moves R half a run towards its mean.
    exact : bool
        Whether to take the p-value from the exact distribution of R, which suits any n.
    ties : "drop", "above" or "below"
        What to do with values that equal the threshold, apart from rounding error. They are left
        out by default.

    Returns
    -------
    Runs
        The number of runs, its mean and variance, the statistic z, and the two-sided p-value.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.runs_above_below("++---+++--", exact=True)
    >>> result.runs, result.mean, round(result.statistic, 2), round(result.pvalue, 2)
    (4, 6.0, -1.34, 0.33)
    """
    as_option(ties, "ties", ("drop", "above", "below"))
    # Integers too large for floats are measured from an origin near them. Usually the origin is 0.
    x, origin = as_measurements(symbols_as_numbers(x), at_least=3)

    # Replace "median" or "mean" by that number. Then is_above is x > threshold, and is_equal is
    # x == threshold, except that a value within rounding error of the threshold counts as equal.
    threshold, is_above, is_equal = above_and_equal(x, origin, threshold)
    if ties == "drop":
        signs = is_above[~is_equal]
    elif ties == "above":
        signs = is_above | is_equal
    else:
        signs = is_above

    n = signs.size
    n1 = int(np.count_nonzero(signs))
    n2 = n - n1
    _require_both_sides(n1, n2, threshold)

    # A new run starts wherever a sign differs from the one before it.
    runs = 1 + int(np.count_nonzero(signs[1:] != signs[:-1]))
    mean = 1 + 2 * n1 * n2 / n
    variance = (mean - 1) * (mean - 2) / (n - 1)
    excess = runs - mean
    if correction:
        excess -= min(max(excess, -0.5), 0.5)  # Move it by 0.5 towards 0, but never past 0.
    z = excess / sqrt(variance)
    pvalue = normal_tails(z)  # The probability that a standard normal is further from 0 than z.
    if exact:  # Twice the smaller of P(R <= runs) and P(R >= runs), and at most 1.
        pvalue = twice_smaller_tail(distribution_above_below(n1, n2), runs)

    # The rest only reports the result.
    fewer = min(n1, n2)
    needed_on_each_side = 20 if fewer >= 0.4 * n else 100
    smallest_n = 3 if exact else ceil(needed_on_each_side * x.size / fewer)
    equal_values = int(np.count_nonzero(is_equal))
    treatment = "left out" if ties == "drop" else f"counted as {ties}"
    note = f"Values equal to the threshold, which were {treatment}: {equal_values:,}."
    return Runs(
        name="Runs above and below",
        statistic=z,
        pvalue=pvalue,
        n=x.size,
        smallest_n=smallest_n,
        cautions=caution_if_short(x.size, smallest_n, "Pass exact=True."),
        runs=runs,
        mean=mean,
        variance=variance,
        signs=read_only(signs),
        threshold=threshold,
        ties=equal_values,
        exact=bool(exact),
        _note=note if equal_values else "",
    )


def runs_up_down(
    x: ArrayLike, *, correction: bool = False, exact: bool = False, rng: RNG = None
) -> Runs:
    """Test whether a series turns between rising and falling too rarely or too often.

    Write + for each step up, and - for each step down. A run is an unbroken stretch of one sign.
    If n values are in a random order, then the number R of runs has::

        mean     = (2 * n - 1) / 3
        variance = (16 * n - 29) / 90,  for n >= 4

    The statistic z = (R - mean) / sqrt(variance) is approximately standard normal. The
    approximation needs 50 values. See chapter 04.

    Parameters
    ----------
    x : array_like
        The series, in time order.
    correction : bool
        Whether to apply the continuity correction, which moves R half a run towards its mean.
    exact : bool
        Whether to take the p-value from the exact distribution of R, for n up to 5,000.
    rng : optional
        A seed or a generator. Neighbours that are equal, apart from rounding error, are put in a
        random order, so that the test also suits rounded or discrete data. With None, the same
        data always get the same order.

    Returns
    -------
    Runs
        The number of runs, its mean and variance, the statistic z, and the two-sided p-value.

    Examples
    --------
    This series goes up, up, down, down, up, which makes three runs.

    >>> from course import randomness
    >>> result = randomness.runs_up_down([1, 3, 7, 4, 2, 5], exact=True)
    >>> result.runs, round(result.mean, 2), round(result.variance, 2)
    (3, 3.67, 0.74)
    """
    x, _ = as_measurements(x, at_least=3)

    n = x.size
    signs = x[1:] > x[:-1]  # True stands for a step up.
    signs, equal_pairs = break_ties(signs, x, rng)  # Equal neighbours get a random order.
    # A new run starts wherever a sign differs from the one before it.
    runs = 1 + int(np.count_nonzero(signs[1:] != signs[:-1]))
    mean = (2 * n - 1) / 3
    variance = (16 * n - 29) / 90
    if n == 3:
        variance = 2 / 9  # The formula holds only from n = 4.
    excess = runs - mean
    if correction:
        excess -= min(max(excess, -0.5), 0.5)  # Move it by 0.5 towards 0, but never past 0.
    z = excess / sqrt(variance)
    pvalue = normal_tails(z)  # The probability that a standard normal is further from 0 than z.
    if exact:  # Twice the smaller of P(R <= runs) and P(R >= runs), and at most 1.
        pvalue = twice_smaller_tail(distribution_up_down(n), runs)

    # The rest only reports the result.
    smallest_n = 3 if exact else 50
    return Runs(
        name="Runs up and down",
        statistic=z,
        pvalue=pvalue,
        n=n,
        smallest_n=smallest_n,
        cautions=caution_if_short(n, smallest_n, "Pass exact=True."),
        runs=runs,
        mean=mean,
        variance=variance,
        signs=read_only(signs),
        threshold=None,
        ties=equal_pairs,
        exact=bool(exact),
        _note=note_on_neighbours(equal_pairs),
    )


def _require_both_sides(n1: int, n2: int, threshold: float) -> None:
    """Refuse signs that have the same number of runs in every order."""
    if min(n1, n2) == 0 or n1 + n2 < 3:
        raise ValueError(
            f"{n1:,} values lie above {threshold:g} and {n2:,} lie below, so the number of runs "
            "cannot vary. Choose another threshold, or keep the values that equal it, with "
            "ties='above' or ties='below'."
        )
