"""All the tests at once, with a verdict that allows for how many there are."""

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
from course.randomness._correlation import Autocorrelation, autocorrelation, ljung_box
from course.randomness._kolmogorov import kolmogorov_smirnov
from course.randomness._result import ApproximationWarning, Result, repeatable_uniforms
from course.randomness._run_lengths import run_lengths
from course.randomness._runs import runs_above_below, runs_up_down
from course.randomness._second_level import second_level

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_BLOCKS = 20
_MOST_BLOCKS = 100
_SHORTEST_BLOCK = 200


def _chi_square(u: Floats) -> Result:
    """Apply the chi-square test with about ten values to each bin, and at most 100 bins."""
    return chi_square(u, bins=min(100, u.size // 10))


# Each test, with the smallest n at which it is run. The battery looks at very small p-values, so
# some tests need more values here than they do at the 5% significance level. The runs tests need
# fewer, because their randomised p-values are exact.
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
    """One test in a battery. ``obstacle`` says why it was not run, or why it is in doubt."""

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
    """The outcome of every test on one series. This is the result of ``battery``.

    In an ``if`` statement, the result counts as true exactly when ``passed`` is true.
    See chapter 04.

    Attributes
    ----------
    n : int
        The number of values that were tested.
    alpha : float
        The significance level of the whole battery. It is the probability that a perfect
        generator does not pass.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.battery(generators.MRG32k3a().random(1000))
    >>> result.passed, result.verdicts["chi-square"], result.verdicts["run lengths"]
    (True, 'passes', 'not run')
    """

    n: int
    alpha: float
    _rows: tuple[_Row, ...]

    @property
    def cutoff(self) -> float:
        """How near to 0 or 1 a p-value must be to fail. It is alpha over the number of checks."""
        tests = sum(row.pvalue is not None for row in self._rows)
        second_levels = sum(row.second_level is not None for row in self._rows)
        return self.alpha / (2 * tests + second_levels)  # Each test is checked at both ends.

    @property
    def verdicts(self) -> Mapping[str, str]:
        """For each test, "passes", "fails", "too good", "fails in blocks" or "not run"."""
        return MappingProxyType({row.test: row.verdict(self.cutoff) for row in self._rows})

    @property
    def results(self) -> Mapping[str, Result]:
        """The full result of each test that was run, with its working."""
        return MappingProxyType({row.test: row.result for row in self._rows if row.result})

    @property
    def passed(self) -> bool:
        """Whether every test that was run has passed."""
        return not self._failed_tests

    @property
    def table(self) -> "pd.DataFrame":
        """A table with one row for each test. A test that was not run has missing numbers."""
        import pandas as pd

        numbers = []
        for row in self._rows:
            statistic = row.result.statistic if row.result else None
            numbers.append((statistic, row.pvalue, row.second_level))
        tests = pd.Index(self.verdicts, name="test")
        table = pd.DataFrame(numbers, tests, ["statistic", "pvalue", "second_level"], dtype=float)
        return table.assign(verdict=list(self.verdicts.values()))

    def __bool__(self) -> bool:
        return self.passed

    @property
    def _failed_tests(self) -> list[str]:
        return [test for test, said in self.verdicts.items() if said not in ("passes", "not run")]

    def _layout(self) -> Layout:
        failed = self._failed_tests
        rows = []
        for row in self._rows:
            statistic = "-"
            if row.result:
                statistic = f"{row.result._symbol} = {row.result.statistic:z,.4f}"
            pvalues = ["-" if p is None else show_p(p) for p in (row.pvalue, row.second_level)]
            verdict = row.verdict(self.cutoff)
            if row.test in failed:
                verdict += " (!)"
            rows.append([row.test, statistic, *pvalues, verdict])

        finding = "no fault found"
        if failed:
            finding = f"{len(failed)} of {len(self.results)} tests found a fault"
        notes = [
            "Among this many p-values, one below 0.05 is no surprise. So a test fails only if its "
            f"p-value is below {self.cutoff:.2g}, and its fit is too good if the p-value is above "
            f"{1 - self.cutoff:.5g}. A perfect generator is then rejected about once in "
            f"{1 / self.alpha:,.0f} times.",
            "The second level tests whether the p-values of separate blocks are uniform. "
            "The p-values of counts are randomised.",
            "Passing shows only that these tests found no fault in this many values.",
        ]
        lag_one = self.results.get("autocorrelation, lag 1")
        if isinstance(lag_one, Autocorrelation):
            notes.append(
                "Each z is measured in standard errors. The autocorrelation at lag 1 itself is "
                f"{lag_one.correlation:z.4f}."
            )
        notes += [f"{row.test}: {row.obstacle}" for row in self._rows if row.obstacle]
        header = "test", "statistic", "p-value", "second level", "verdict"
        return Layout(f"Battery on {self.n:,} values: {finding}", rows, header, notes)


def battery(u: ArrayLike, alpha: float = 0.01, rng: RNG = None) -> Battery:
    """Apply ten tests of uniformity and independence to a series of supposed uniforms.

    The tests are chi-square, Kolmogorov-Smirnov, the serial test of pairs and of triples, the
    autocorrelation at lag 1, Ljung-Box, runs above and below, runs up and down, run lengths, and
    gaps. Each test makes up to three checks:

    1. It fails if its p-value is below the cutoff.
    2. Its fit is too good if its p-value is above 1 - cutoff.
    3. It fails in blocks if the p-value of its second-level test is below the cutoff.

    With so many checks, some small p-values occur by chance. Bonferroni's rule allows for this::

        cutoff = alpha / (the number of checks)

    See chapter 04.

    Parameters
    ----------
    u : array_like
        At least 20 values in [0, 1], in the order in which they were drawn. A test that needs
        more values is left out. All the tests are run if there are at least 10,000.
    alpha : float
        The significance level of the whole battery. It is the probability that a perfect
        generator fails any of the checks.
    rng : optional
        A seed or a generator, for randomising the p-values of counts. With None, the same data
        always give the same table.

    Returns
    -------
    Battery
        Whether the series ``passed``, with the verdict and the full result of each test.

    Examples
    --------
    >>> from course import generators, randomness
    >>> result = randomness.battery(generators.RANDU(seed=1).random(10_000))
    >>> result.passed, result.verdicts["serial, triples"]
    (False, 'fails')
    """
    u = as_uniforms(u, at_least=20)
    alpha = as_number(alpha, "alpha", above=0, below=1)
    require_variation(u)

    randomisers = repeatable_uniforms(rng, u)(len(_TESTS))
    rows = []
    # The table of tests has its own smallest sizes, so their warnings are not needed.
    with warnings.catch_warnings(action="ignore", category=ApproximationWarning):
        for name, randomiser in zip(_TESTS, randomisers, strict=True):
            rows.append(_test_whole_and_in_blocks(name, u, randomiser))
    return Battery(u.size, alpha, tuple(rows))


def _test_whole_and_in_blocks(name: str, u: Floats, randomiser: float) -> _Row:
    """Apply one test to the whole series, and also at the second level if the series is long."""
    test, smallest_n = _TESTS[name]
    if u.size < smallest_n:
        return _Row(name, obstacle=f"needs {smallest_n:,} values.")
    try:
        result = test(u)
    except ValueError as error:
        return _Row(name, obstacle=str(error))

    # The K-S test's caution is about ties. The others are about sizes, which were checked above.
    obstacle = " ".join(result.cautions) if test is kolmogorov_smirnov else ""

    second_level_pvalue = None
    blocks = min(_MOST_BLOCKS, u.size // max(smallest_n, _SHORTEST_BLOCK))
    if blocks >= _FEWEST_BLOCKS:
        try:
            second_level_pvalue = second_level(u, test, blocks, rng=int(randomiser * 2**53)).pvalue
        except ValueError as error:
            obstacle = str(error)
    return _Row(name, result, result._randomised(randomiser), second_level_pvalue, obstacle)
