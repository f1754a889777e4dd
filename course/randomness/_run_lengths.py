"""The test of the lengths of ascending runs, in Knuth's form."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats
from course._core.report import Layout
from course._core.rng import RNG
from course._core.tails import chi_square_tail
from course.randomness._result import Result, caution_if_short, read_only
from course.randomness._signs import as_measurements, break_ties, note_on_neighbours

_SMALLEST_N = 10_000


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RunLengths(Result):
    """The result of the run lengths test, whose statistic is called V.

    See chapter 04.

    Attributes
    ----------
    observed : ndarray of int
        The numbers of ascending runs of length 1, 2, 3, 4, 5, and 6 or more.
    expected : ndarray
        The numbers that are expected if the order is random.
    df : int
        The degrees of freedom, which are always 6.
    ties : int
        The number of values that equal the value before them.
    name, statistic, pvalue, n, smallest_n, cautions
        As in every ``Result``.

    Examples
    --------
    >>> from course import randomness
    >>> randomness.run_lengths([1, 2, 3] * 4000).observed.tolist()
    [0, 0, 4000, 0, 0, 0]
    """

    observed: NDArray[np.int64]
    expected: Floats
    df: int
    ties: int
    _note: str

    _symbol = "V"

    def _layout(self) -> Layout:
        lengths = "1", "2", "3", "4", "5", "6 or more"
        rows = []
        for length, observed, expected in zip(lengths, self.observed, self.expected, strict=True):
            rows.append((length, f"{observed:,}", f"{expected:,.1f}"))
        return self._report(rows, self._note, header=("length", "observed", "expected"))


def run_lengths(x: ArrayLike, *, rng: RNG = None) -> RunLengths:
    """Test the lengths of the ascending runs in a series.

    Cut the series wherever it steps down. Count the pieces that have 1, 2, 3, 4, 5, and 6 or more
    values, and compare these counts O with the counts E that a random order would give.

    A long run tends to be followed by a short one, so the counts are correlated, and Pearson's
    statistic does not apply. Knuth's statistic corrects for this with a fixed 6 by 6 matrix A,
    which comes from the variances and covariances of the counts. It is quoted here, not derived::

        V = sum over i and j of A[i, j] * (O[i] - E[i]) * (O[j] - E[j]) / (n - 6)

    V has approximately the chi-square distribution with 6 degrees of freedom. There are 6 and not
    5, because the total number of runs is not fixed. The approximation needs 10,000 values.
    See chapter 04.

    Parameters
    ----------
    x : array_like
        The series, in time order.
    rng : optional
        A seed or a generator, for putting equal neighbours in a random order. With None, the same
        data always get the same order.

    Returns
    -------
    RunLengths
        The statistic V and the p-value, with the observed and expected counts.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.run_lengths(generators.MINSTD(seed=1).random(12_000))
    >>> result.observed.tolist()
    [2001, 2444, 1100, 337, 72, 17]
    >>> result.expected.round().tolist()
    [2000.0, 2500.0, 1100.0, 317.0, 69.0, 14.0]
    """
    x, _ = as_measurements(x, at_least=7)

    n = x.size
    is_up = x[1:] > x[:-1]
    is_up, equal_pairs = break_ties(is_up, x, rng)  # Equal neighbours get a random order.
    # A run ends just before each step down. Its length is the distance from the previous end.
    # The first run starts after position -1, and the last run ends at position n - 1.
    ends = np.flatnonzero(~is_up)
    lengths = np.diff(ends, prepend=-1, append=n - 1)

    # Count each length from 1 to 6. Any longer run is counted as 6, and no run has length 0.
    observed = np.bincount(np.minimum(lengths, 6), minlength=7)[1:]
    # A run of k or more values starts where one step down is followed by k - 1 steps up, which has
    # the probability k / (k + 1)!. Subtracting gives exactly k. The last entry is for 6 or more.
    expected = n * np.array([1 / 6, 5 / 24, 11 / 120, 19 / 720, 29 / 5040, 1 / 840])
    excess = observed - expected
    # The terms of V nearly cancel, so every digit of the matrix is needed.
    A = np.array(
        [
            [4529.35365, 9044.90208, 13567.9452, 18091.2672, 22614.7139, 27892.1588],
            [9044.90208, 18097.0254, 27139.4552, 36186.6493, 45233.8198, 55788.8311],
            [13567.9452, 27139.4552, 40721.3320, 54281.2656, 67852.0446, 83684.5705],
            [18091.2672, 36186.6493, 54281.2656, 72413.6082, 90470.0789, 111580.110],
            [22614.7139, 45233.8198, 67852.0446, 90470.0789, 113261.815, 139475.555],
            [27892.1588, 55788.8311, 83684.5705, 111580.110, 139475.555, 172860.170],
        ]
    )
    v = float(excess @ A @ excess) / (n - 6)
    pvalue = chi_square_tail(v, df=6)  # The probability of a value above v.

    return RunLengths(
        name="Run lengths test",
        statistic=v,
        pvalue=pvalue,
        n=n,
        smallest_n=_SMALLEST_N,
        cautions=caution_if_short(n, _SMALLEST_N, "Use more values, or use runs_up_down."),
        observed=read_only(observed),
        expected=read_only(expected),
        df=6,
        ties=equal_pairs,
        _note=note_on_neighbours(equal_pairs),
    )
