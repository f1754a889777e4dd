"""The test on the lengths of ascending runs, in Knuth's form."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_series
from course._core.report import Layout
from course._core.rng import RNG
from course._core.tails import chi_square_tail
from course.randomness._result import Result, frozen, issued, too_few
from course.randomness._runs import rises

_SMALLEST_N = 10_000
_PER_VALUE = np.array([1 / 6, 5 / 24, 11 / 120, 19 / 720, 29 / 5040, 1 / 840])
# The inverse of the counts' covariance per value. Its terms nearly cancel, so every digit counts.
_WEIGHTS = np.array(
    [
        [4529.35365, 9044.90208, 13567.9452, 18091.2672, 22614.7139, 27892.1588],
        [9044.90208, 18097.0254, 27139.4552, 36186.6493, 45233.8198, 55788.8311],
        [13567.9452, 27139.4552, 40721.3320, 54281.2656, 67852.0446, 83684.5705],
        [18091.2672, 36186.6493, 54281.2656, 72413.6082, 90470.0789, 111580.110],
        [22614.7139, 45233.8198, 67852.0446, 90470.0789, 113261.815, 139475.555],
        [27892.1588, 55788.8311, 83684.5705, 111580.110, 139475.555, 172860.170],
    ]
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RunLengths(Result):
    """The ``observed`` and ``expected`` numbers of runs up of length 1 to 5, and 6 or more.

    ``ties`` counts the values equal to the one before. The statistic has ``df`` degrees of freedom.
    """

    observed: NDArray[np.int64]
    expected: Floats
    df: int
    ties: int
    _note: str

    def _layout(self) -> Layout:
        lengths = "1", "2", "3", "4", "5", "6 or more"
        counts = zip(lengths, self.observed, self.expected, strict=True)
        rows = [(length, f"{seen:,}", f"{mean:,.1f}") for length, seen, mean in counts]
        statistic = f"V = {self.statistic:,.3f} on {self.df} df"
        return self._report(statistic, rows, self._note, header=("length", "observed", "expected"))


def run_lengths(x: ArrayLike, *, rng: RNG = None) -> RunLengths:
    """Test the lengths of the ascending runs into which a series falls.

    A long run tends to be followed by a short one, so Pearson's statistic does not apply. The
    differences are weighted by the inverse of their covariance instead. Holds its level from
    n = 10,000. Ties are broken as in ``runs_up_down``.
    """
    x = as_series(x, at_least=7)
    up, ties, note = rises(x, rng)
    lengths = np.diff(np.flatnonzero(~up), prepend=-1, append=x.size - 1)
    observed = np.bincount(np.minimum(lengths, 6), minlength=7)[1:]
    excess = observed - x.size * _PER_VALUE
    statistic = float(excess @ _WEIGHTS @ excess) / (x.size - 6)
    return issued(
        RunLengths(
            name="Run lengths test",
            statistic=statistic,
            pvalue=chi_square_tail(statistic, 6),
            n=x.size,
            smallest_n=_SMALLEST_N,
            cautions=too_few(x.size, _SMALLEST_N, "Use more values, or runs_up_down."),
            observed=frozen(observed),
            expected=frozen(x.size * _PER_VALUE),
            df=6,
            ties=ties,
            _note=note,
        )
    )
