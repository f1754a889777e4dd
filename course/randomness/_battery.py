"""All the tests at once, with a verdict that allows for their number."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number, as_uniforms
from course._core.report import Layout, Report, show_p
from course._core.rng import RNG
from course._core.series import require_variation
from course.randomness._chi_square import chi_square, gap, serial
from course.randomness._correlation import autocorrelation, ljung_box
from course.randomness._kolmogorov import kolmogorov_smirnov
from course.randomness._result import ApproximationWarning, Result, repeatable
from course.randomness._run_lengths import run_lengths
from course.randomness._runs import runs_above_below, runs_up_down
from course.randomness._second_level import second_level

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_BLOCKS, _MOST_BLOCKS = 20, 100


def _chi_square(u: Floats) -> Result:
    return chi_square(u, bins=min(100, u.size // 10))


# Each test, and the least n at which it is run. The battery reads far into the tails, so some
# need more here than they do at the 5% level. Randomised runs p-values are exact, and need less.
_TESTS: dict[str, tuple[Callable[[Floats], Result], int]] = {
    "chi-square": (_chi_square, 50),
    "Kolmogorov-Smirnov": (kolmogorov_smirnov, 20),
    "serial, pairs": (partial(serial, dim=2), 200),
    "serial, triples": (partial(serial, dim=3), 500),
    "autocorrelation, lag 1": (autocorrelation, 100),
    "Ljung-Box, 10 lags": (ljung_box, 500),
    "runs above and below": (runs_above_below, 20),
    "runs up and down": (runs_up_down, 20),
    "run lengths": (run_lengths, 10_000),
    "gaps": (gap, 200),
}


@dataclass(frozen=True)
class _Row:
    test: str
    result: Result | None = None
    pvalue: float | None = None
    second_level: float | None = None
    obstacle: str = ""

    def verdict(self, cutoff: float) -> str:
        if self.pvalue is None:
            return "not run"
        if self.pvalue < cutoff:
            return "fails"
        if self.pvalue > 1 - cutoff:
            return "too good"
        if self.second_level is not None and self.second_level < cutoff:
            return "fails in blocks"
        return "passes"


@dataclass(frozen=True, repr=False, eq=False)
class Battery(Report):
    """The outcome of every test on one stream. True in an ``if`` exactly when it ``passed``.

    ``n`` values were tested, and ``alpha`` is the chance of convicting a perfect generator.
    """

    n: int
    alpha: float
    _rows: tuple[_Row, ...]

    @property
    def cutoff(self) -> float:
        """How near to 0 or 1 a p-value must be to count. It is alpha, shared among the checks."""
        return self.alpha / self._checks

    @property
    def verdicts(self) -> Mapping[str, str]:
        """Each test's verdict, which is "passes", "fails", "too good", "fails in blocks"
        or "not run".
        """
        return MappingProxyType({row.test: row.verdict(self.cutoff) for row in self._rows})

    @property
    def results(self) -> Mapping[str, Result]:
        """The full result of each test that was run, with its working."""
        return MappingProxyType({row.test: row.result for row in self._rows if row.result})

    @property
    def passed(self) -> bool:
        """Whether no test found anything."""
        return not self._faults

    @property
    def table(self) -> "pd.DataFrame":
        """The table, by test. Where a test was not run, its numbers are missing."""
        import pandas as pd

        numbers = [(r.result and r.result.statistic, r.pvalue, r.second_level) for r in self._rows]
        columns, names = (
            ["statistic", "pvalue", "second_level"],
            pd.Index(self.verdicts, name="test"),
        )
        table = pd.DataFrame(numbers, names, columns, dtype=float)
        return table.assign(verdict=list(self.verdicts.values()))

    def __bool__(self) -> bool:
        return self.passed

    @property
    def _checks(self) -> int:
        return sum(2 * (r.pvalue is not None) + (r.second_level is not None) for r in self._rows)

    @property
    def _faults(self) -> int:
        return sum(verdict not in ("passes", "not run") for verdict in self.verdicts.values())

    def _layout(self) -> Layout:
        def cells(row: _Row) -> list[str]:
            statistic = f"{row.result.statistic:z,.4f}" if row.result else "–"
            pvalues = ["–" if p is None else show_p(p) for p in (row.pvalue, row.second_level)]
            verdict = row.verdict(self.cutoff)
            mark = {"passes": "✓", "not run": "○"}.get(verdict, "✗")
            return [row.test, statistic, *pvalues, f"{mark} {verdict}"]

        found = f"{self._faults} of {len(self.results)} tests found a fault"
        notes = [
            f"Among this many p-values, one below 0.05 is no surprise. A test fails below "
            f"{self.cutoff:.2g}, and is too good above {1 - self.cutoff:.5g}, so that a perfect "
            f"generator is convicted about once in {1 / self.alpha:,.0f} times.",
            "The second level asks whether the p-values of separate blocks are uniform. "
            "P-values of counts are randomised.",
            "Passing shows only that these tests saw nothing at this length.",
            *(f"{row.test}: {row.obstacle}" for row in self._rows if row.obstacle),
        ]
        title = f"Battery on {self.n:,} values: {'no fault found' if self.passed else found}"
        header = "test", "statistic", "p-value", "second level", "verdict"
        return Layout(title, [cells(row) for row in self._rows], header, notes)


def battery(u: ArrayLike, alpha: float = 0.01, rng: RNG = None) -> Battery:
    """Put a stream of supposed uniforms to every test, whole and in blocks.

    Parameters
    ----------
    u : array_like
        At least 20 values in [0, 1]. Tests that need more are left out, and all run from 10,000.
    alpha : float
        The chance that a perfect generator gets any verdict against it.
    rng : optional
        For randomising discrete p-values. With None, the same data always give the same table.

    Examples
    --------
    >>> from course.generators import RANDU
    >>> battery(RANDU().random(10_000)).verdicts["serial, triples"]
    'fails'
    """
    u, alpha = as_uniforms(u, at_least=20), as_number(alpha, "alpha", 0, 1)
    require_variation(u)
    shares = repeatable(rng, u)(len(_TESTS))
    with warnings.catch_warnings(action="ignore", category=ApproximationWarning):
        rows = tuple(_run(name, u, share) for name, share in zip(_TESTS, shares, strict=True))
    return Battery(u.size, alpha, rows)


def _run(name: str, u: Floats, share: float) -> _Row:
    test, needs = _TESTS[name]
    if u.size < needs:
        return _Row(name, obstacle=f"needs {needs:,} values.")
    try:
        result = test(u)
    except ValueError as error:
        return _Row(name, obstacle=str(error))
    # The only caution that the sizes above do not answer is the K-S test's, about ties.
    obstacle, second = " ".join(result.cautions) if test is kolmogorov_smirnov else "", None
    if (blocks := min(_MOST_BLOCKS, u.size // max(needs, 200))) >= _FEWEST_BLOCKS:
        try:
            second = second_level(u, test, blocks, rng=int(share * 2**53)).pvalue
        except ValueError as error:
            obstacle = str(error)
    return _Row(name, result, result._spread(share), second, obstacle)
