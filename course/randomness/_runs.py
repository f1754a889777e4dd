"""Tests on the number of runs: above and below a threshold, and up and down."""

from dataclasses import dataclass, replace
from math import ceil, copysign
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_number, as_option, as_series
from course._core.report import Layout
from course._core.rng import RNG
from course._core.series import require_variation, safely
from course._core.tails import normal_tails
from course.randomness import _run_laws
from course.randomness._result import Result, issued, repeatable, too_few

_EXACT_UP_TO = 5000  # for runs up and down, whose exact law costs n**2


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Runs(Result):
    """The number of ``runs``, beside its ``mean`` and ``variance`` in a random order.

    The statistic is z. It is negative for too few runs, and positive for too many.

    Attributes
    ----------
    signs : ndarray of bool
        The sequence whose runs were counted: True for above, or for up.
    threshold : float or None
        None for runs up and down.
    ties : int
        Values equal to the threshold or, for runs up and down, to the value before.
    exact : bool
        Whether the p-value is exact, and not the normal approximation.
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
        """The exact distribution of the number of runs in a random order: entry r is P(R = r)."""
        if self.threshold is not None:
            above = int(np.count_nonzero(self.signs))
            return _run_laws.two_kinds(above, self.signs.size - above)
        if self.n > _EXACT_UP_TO:
            raise ValueError(
                f"The exact law of runs up and down is offered up to {_EXACT_UP_TO:,} values. "
                f"At {self.n:,} the normal approximation is excellent: leave exact=False."
            )
        return _run_laws.up_and_down(self.n).copy()

    def _spread(self, u: float) -> float:
        if self.threshold is None and self.n > _EXACT_UP_TO:
            return normal_tails((self.runs + u - 0.5 - self.mean) / (self.variance + 1 / 12) ** 0.5)
        return _run_laws.two_sided(self.distribution(), self.runs, u)

    def _layout(self) -> Layout:
        plus = np.count_nonzero(self.signs)
        kinds = "up, down" if self.threshold is None else f"above, below {self.threshold:.4g}"
        rows = [
            (
                "signs",
                "".join("+" if s else "−" for s in self.signs[:50]) + "…" * (self.signs.size > 50),
            ),
            (kinds, f"{plus:,} and {self.signs.size - plus:,}"),
            ("runs", f"{self.runs:,}"),
            ("mean if random", f"{self.mean:,.3f}"),
            ("variance if random", f"{self.variance:,.3f}"),
        ]
        exact = "The p-value is exact: twice the smaller tail." * self.exact
        return self._report(f"z = {self.statistic:z.3f}", rows, exact, self._note)


def runs_above_below(
    x: ArrayLike,
    threshold: float | Literal["median", "mean"] = "median",
    *,
    correction: bool = False,
    exact: bool = False,
    ties: Literal["drop", "above", "below"] = "drop",
) -> Runs:
    """Wald and Wolfowitz's test: are there too few or too many runs on each side of a threshold?

    Holds its level from 20 values on each side, or 100 if one side has under 40% of them. With
    ``exact=True`` it holds for any n.

    Parameters
    ----------
    x : array_like or str
        Numbers, or a string of two symbols such as ``"HTTHH"``.
    threshold : "median", "mean" or float
        If x has only two different values, the median or mean is taken to lie between them.
    correction : bool
        Move the count half a run towards its mean, but never past it.
    exact : bool
        Take the p-value from the exact distribution, not the normal.
    ties : "drop", "above" or "below"
        What to do with values equal to the threshold. The result says how many there were.

    Examples
    --------
    >>> result = runs_above_below("1100011100", exact=True)
    >>> result.runs, round(result.statistic, 6)
    (4, -1.341641)
    """
    as_option(ties, "ties", ("drop", "above", "below"))
    if isinstance(x, list | tuple) and x and all(isinstance(s, str) and len(s) == 1 for s in x):
        x = "".join(map(str, x))
    x = as_series(_symbols(x) if isinstance(x, str) else x, at_least=3)
    require_variation(x)
    cut = _threshold(x, threshold)
    tied = x == cut
    signs, count = x >= cut if ties == "above" else x > cut, int(np.count_nonzero(tied))
    if count and ties == "drop":
        signs = signs[~tied]
    n, n1 = signs.size, int(np.count_nonzero(signs))
    if min(n1, n - n1) == 0 or n < 3:
        raise ValueError(
            f"{n1:,} values lie above {cut:g} and {n - n1:,} below, so the number of runs cannot "
            "vary. Choose another threshold, or keep equal values with ties='above' or 'below'."
        )
    mean = 1 + 2 * n1 * (n - n1) / n
    variance = (mean - 1) * (mean - 2) / (n - 1)
    fate = "left out" if ties == "drop" else f"counted as {ties}"
    note = f"Values equal to the threshold, {fate}: {count:,}." * (count > 0)
    fewer = min(n1, n - n1)
    needs = ceil((20 if fewer >= 0.4 * n else 100) * x.size / fewer)
    facts = {"n": x.size, "threshold": cut, "ties": count, "_note": note}
    return _test("Runs above and below", signs, mean, variance, needs, correction, exact, facts)


def runs_up_down(
    x: ArrayLike, *, correction: bool = False, exact: bool = False, rng: RNG = None
) -> Runs:
    """Test whether a series turns from rising to falling too seldom or too often.

    Holds its level from n = 50, or with ``exact=True`` for any n up to 5,000. Equal neighbours are
    put in a random order, which keeps the level for rounded or discrete data. With ``rng=None``
    that order is the same whenever the data are. ``correction`` is as in ``runs_above_below``.

    Examples
    --------
    >>> runs_up_down([1, 3, 7, 4, 2, 5], exact=True).runs
    3
    """
    x = as_series(x, at_least=3)
    signs, count, note = rises(x, rng)
    mean, variance = (2 * x.size - 1) / 3, (16 * x.size - 29) / 90 if x.size > 3 else 2 / 9
    facts = {"n": x.size, "threshold": None, "ties": count, "_note": note}
    return _test("Runs up and down", signs, mean, variance, 50, correction, exact, facts)


def rises(x: Floats, rng: RNG) -> tuple[NDArray[np.bool_], int, str]:
    """Whether each step goes up, the number of ties that had to be broken, and a note on them."""
    require_variation(x)
    up, tied = x[1:] > x[:-1], x[1:] == x[:-1]
    if not (count := int(np.count_nonzero(tied))):
        return up, 0, ""
    # A key for each value, not a coin for each tie: three equal values must turn 2 times in 3.
    keys = repeatable(rng, x)(x.size)
    note = f"Pairs of equal neighbours, put in a random order: {count:,}."
    return np.where(tied, keys[1:] > keys[:-1], up), count, note


def _symbols(text: str) -> list[bool]:
    symbols = [s for s in text.upper() if not s.isspace() and s != ","]
    if len(kinds := sorted(set(symbols))) > 2:
        raise ValueError(
            f"A string must use two symbols, such as H and T, but this has {' '.join(kinds[:8])}."
        )
    plus = next((s for s in "H+" if s in kinds), max(kinds, default=""))
    return [s == plus for s in symbols]


def _threshold(x: Floats, threshold: Any) -> float:
    if not isinstance(threshold, str):
        return as_number(threshold, "threshold")
    centre = (
        np.median if as_option(threshold, "threshold", ("median", "mean")) == "median" else np.mean
    )
    low, high, cut = x.min(), x.max(), safely(centre, x)
    if cut in (low, high) and np.all((x == low) | (x == high)):
        return float(low / 2 + high / 2)
    return cut


def _test(
    name: str,
    signs: NDArray[np.bool_],
    mean: float,
    variance: float,
    needs: int,
    correction: bool,
    exact: bool,
    facts: dict[str, Any],
) -> Runs:
    runs = 1 + int(np.count_nonzero(signs[1:] != signs[:-1]))
    z = copysign(max(abs(runs - mean) - 0.5 * correction, 0), runs - mean) / variance**0.5
    signs.flags.writeable = False
    result = Runs(
        name=name,
        statistic=z + 0.0,
        pvalue=normal_tails(z),
        smallest_n=3 if exact else needs,
        cautions=() if exact else too_few(facts["n"], needs, "Pass exact=True."),
        runs=runs,
        mean=mean,
        variance=variance,
        signs=signs,
        exact=bool(exact),
        **facts,
    )
    if exact:
        result = replace(result, pvalue=_run_laws.two_sided(result.distribution(), runs))
    return issued(result)
