"""What every test returns, and the few steps that all the tests share."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from course._core.report import Layout, Report, show_p
from course._core.rng import RNG, Draw, uniforms
from course._core.warnings import warn

_MOST_ROWS = 12
VALUES_FOR_SEED = 1000


class ApproximationWarning(UserWarning):
    """The warning that a p-value rests on an approximation that does not suit these data.

    The usual cause is a sample that is too small. The result repeats the warning in its
    ``cautions``. See chapter 03.

    Examples
    --------
    >>> import warnings
    >>> from course import randomness
    >>> with warnings.catch_warnings(action="ignore", category=randomness.ApproximationWarning):
    ...     result = randomness.chi_square_counts([8, 2])
    >>> len(result.cautions)
    1
    """


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Report):
    """The outcome of a test. Each test adds its own working to these attributes.

    See chapters 03 and 04.

    Attributes
    ----------
    name : str
        The name of the test.
    statistic : float
        The number that measures how far the data are from the null hypothesis.
    pvalue : float
        The probability, under the null hypothesis, of a statistic at least as extreme as this one.
    n : int
        The number of values that were tested.
    smallest_n : int
        The smallest n at which the p-value of this test, with these settings, can be trusted.
    cautions : tuple of str
        Any reasons to doubt the p-value. Each was also given as a warning.

    Examples
    --------
    >>> from course import randomness
    >>> result = randomness.chi_square_counts([12, 8, 10, 10])
    >>> result.n, round(result.statistic, 3), round(result.pvalue, 3)
    (40, 0.8, 0.849)
    """

    name: str
    statistic: float
    pvalue: float
    n: int
    smallest_n: int
    cautions: tuple[str, ...] = ()

    _symbol: ClassVar[str] = "z"  # What reports call the statistic.

    def __post_init__(self) -> None:
        """Give each caution as a warning, at the moment when the result is made."""
        for caution in self.cautions:
            warn(caution, ApproximationWarning)

    def randomised_pvalue(self, rng: RNG = None) -> float:
        """Return a p-value that is uniform under the null hypothesis, even for a count.

        A count takes only a few values, so its ordinary p-value cannot be uniform. The remedy is
        to choose a point at random within the probability of the observed count.

        Parameters
        ----------
        rng : optional
            A seed or a generator, for making that choice.

        Returns
        -------
        float
            The randomised p-value. For a continuous statistic, it equals ``pvalue``.
        """
        return self._randomised(float(uniforms(rng)(1)[0]))

    def _randomised(self, u: float) -> float:
        """Return the randomised p-value that the uniform number u gives."""
        return self.pvalue

    def _report(
        self, rows: Sequence[Sequence[str]], *notes: str, header: Sequence[str] = ()
    ) -> Layout:
        """Put a title above a table of working, and the notes and cautions below it."""
        decimals = 4 if self._symbol == "D" else 3
        statistic = f"{self._symbol} = {self.statistic:z,.{decimals}f}"
        if hasattr(self, "df"):
            statistic += f" on {self.df:,} df"
        title = f"{self.name}: {statistic}, p {show_p(self.pvalue, '= ')}"
        return Layout(title, rows, header, [note for note in notes + self.cautions if note])


def caution_if_short(n: int, smallest_n: int, remedy: str = "Use more values.") -> tuple[str, ...]:
    """Return a caution if there are fewer values than the test needs, and otherwise none."""
    if n >= smallest_n:
        return ()
    return (
        f"The p-value is only a rough approximation, because this test needs {smallest_n:,} "
        f"values and was given {n:,}. {remedy}",
    )


def repeatable_uniforms(rng: RNG, x: NDArray[Any]) -> Draw:
    """Return a source of uniforms. If rng is None, the order of the values in x fixes its seed."""
    if rng is None:
        order = np.argsort(x[:VALUES_FOR_SEED], kind="stable")
        rng = zlib.crc32(order.astype("<i4").tobytes())
    return uniforms(rng)


def rows_to_show(row: Callable[[int], list[str]], count: int) -> list[list[str]]:
    """Return the rows of a table of working, leaving out the middle of a long one."""
    if count <= _MOST_ROWS:
        return [row(i) for i in range(count)]
    dots = ["…" for _ in row(0)]
    return [row(0), row(1), row(2), row(3), dots, row(count - 2), row(count - 1)]


def read_only(values: Any) -> Any:
    """Return a copy of an array that cannot be changed, to keep in a result."""
    array = np.array(values)
    array.flags.writeable = False
    return array
