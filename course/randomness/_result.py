"""What every test returns, and the few steps that all tests share."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from course._core.inputs import Floats
from course._core.report import Layout, Report, show_p
from course._core.rng import RNG, Draw, uniforms
from course._core.warnings import warn

_MOST_ROWS = 12


class ApproximationWarning(UserWarning):
    """The p-value rests on an approximation that these data do not support."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Report):
    """The outcome of a test.

    Attributes
    ----------
    name : str
        Of the test.
    statistic, pvalue : float
        The p-value is the chance that truly random numbers give a statistic at least as extreme.
    n : int
        How many values were tested.
    smallest_n : int
        The least n at which this test, with these settings, holds its level.
    cautions : tuple of str
        Reasons to doubt the p-value. Each was also issued as a warning.
    """

    name: str
    statistic: float
    pvalue: float
    n: int
    smallest_n: int
    cautions: tuple[str, ...] = ()

    def randomised_pvalue(self, rng: RNG = None) -> float:
        """A p-value that is uniform for random data even when the statistic is a count."""
        return self._spread(float(uniforms(rng)(1)[0]))

    def _spread(self, u: float) -> float:
        """The p-value a share u of the way through the probability of the observed statistic."""
        return self.pvalue

    def _report(
        self, statistic: str, rows: Sequence[Sequence[str]], *notes: str, header: Sequence[str] = ()
    ) -> Layout:
        title = f"{self.name}: {statistic}, p {show_p(self.pvalue, '= ')}"
        return Layout(title, rows, header, [*filter(None, notes), *self.cautions])


R = TypeVar("R", bound=Result)


def issued(result: R) -> R:
    """Warn of the result's cautions, and return it."""
    for caution in result.cautions:
        warn(caution, ApproximationWarning)
    return result


def too_few(n: int, smallest: int, remedy: str = "Use more values.") -> tuple[str, ...]:
    """The caution for a series shorter than the test needs, if it is."""
    caution = f"With {n:,} values the p-value is only rough: it needs {smallest:,}. {remedy}"
    return (caution,) if n < smallest else ()


def repeatable(rng: RNG, x: Floats) -> Draw:
    """Uniforms from rng or, for None, from a seed that the order of the data fixes."""
    if rng is None:
        rng = zlib.crc32(np.argsort(x[:1000], kind="stable").astype("<i4").tobytes())
    return uniforms(rng)


def shown_rows(count: int) -> list[int | None]:
    """Which rows of a working to print. None stands for those left out."""
    if count <= _MOST_ROWS:
        return list(range(count))
    return [*range(4), None, count - 2, count - 1]


def frozen(values: Any) -> Any:
    """A read-only copy of an array, fit to keep in a result."""
    array = np.array(values)
    array.flags.writeable = False
    return array
