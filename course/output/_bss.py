"""Chun's batch-size selection: batch only until a small ARMA model fits."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course import randomness
from course._core.inputs import Floats, as_level, as_number, as_option, as_sizes
from course._core.report import Layout, show_p, to_precision
from course._core.series import standardised
from course._core.tails import chi_square_tail
from course.output._arguments import as_output, require_spread
from course.output._fit import Fit, as_order, fit_arma
from course.output._interval import Interval
from course.output._means import batched
from course.processes._arma import long_run_variance
from course.randomness._correlation import squared_scores

FEWEST_BATCHES, LAGS = 32, 10


@dataclass(frozen=True, eq=False)
class Candidate:
    """One batch ``size``: the model of its batch means, and Ljung and Box's test of the residuals.

    ``fit`` is the model of the ``batches`` means, and the test gave ``statistic`` and ``pvalue``.
    ``interval`` is None if the model is not stationary, or fits with no noise at all.
    """

    size: int
    batches: int
    fit: Fit
    statistic: float
    pvalue: float
    interval: Interval | None = field(repr=False)

    def passes(self, alpha: float) -> bool:
        """Whether the model gives an interval, and the test does not reject it at this level."""
        return self.interval is not None and self.pvalue >= alpha


class NoBatchSize(ValueError):
    """No size passed. ``search`` holds the candidates that were tried."""

    def __init__(self, message: str, search: Sequence[Candidate] = ()) -> None:
        super().__init__(message)
        self.search = tuple(search)


@dataclass(frozen=True, repr=False, eq=False)
class BSS(Interval):
    """The interval at the chosen ``batch_size``. ``search`` holds every Candidate, as tried.

    ``alpha`` is the level of the test that it passed.
    """

    batch_size: int
    search: tuple[Candidate, ...]
    alpha: float

    def _layout(self) -> Layout:
        show = to_precision(self.half_width)
        rows = [
            (
                f"{c.size:,}",
                f"{c.batches:,}",
                ", ".join(f"{v:z.2f}" for v in c.fit.ar),
                ", ".join(f"{v:z.2f}" for v in c.fit.ma),
                f"{c.statistic:.1f}",
                show_p(c.pvalue),
                show(c.interval.half_width) if c.interval else "none",
                "chosen" if c.size == self.batch_size else "passes" * c.passes(self.alpha),
            )
            for c in self.search
        ]
        header = "size", "batches", "ar", "ma", "Q", "p", "half-width", ""
        return Layout(super()._layout().title, rows, header)


def bss(
    x: ArrayLike,
    order: tuple[int, int] = (1, 1),
    rule: str = "first",
    alpha: float = 0.01,
    level: float = 0.95,
    *,
    sizes: str | Sequence[int] = "doubling",
    direction: str = "up",
    guard: bool = True,
) -> BSS:
    """The interval from an ARMA model of the batch means, at a size where that model fits.

    Parameters
    ----------
    x : series
    order : (1, 0), (2, 0) or (1, 1)
    rule : "first" or "min"
        Take the first size that passes the test, or the one with the least Q of all that pass.
    alpha : float
        The level of Ljung and Box's test, on 10 lags. At 0 every stationary model passes.
    level : float
    sizes : "doubling", "fine" or a list
        "fine" has four sizes to each doubling. Every size must leave 32 batches.
    direction : "up" or "down"
        Begin from the smallest size, as the paper does, or from the largest.
    guard : bool
        Use AR(1) in place of an ARMA(1,1) whose coefficients cancel to within their error. This
        is not in the paper. Without it, such a fit can give an interval that is far too short.
        With it, BSS is a little more likely to miss a faint, slow correlation.

    Raises
    ------
    NoBatchSize
        If no size passes.
    """
    x, order, level = as_output(x, at_least=FEWEST_BATCHES), as_order(order), as_level(level)
    if alpha != 0:
        as_number(alpha, "alpha", above=0, below=1)
    way = 1 if as_option(direction, "direction", ("up", "down")) == "up" else -1
    scaled = standardised(x)
    tries = (examine(scaled, m, order, level, guard) for m in sizes_for(sizes, x.size)[::way])
    return choose(tries, as_option(rule, "rule", ("first", "min")), alpha)


def choose(candidates: Iterable[Candidate], rule: str, alpha: float) -> BSS:
    search = []
    for candidate in candidates:
        search.append(candidate)
        if rule == "first" and candidate.passes(alpha):
            break
    passing = [(c.statistic, c.size, c.interval) for c in search if c.interval and c.passes(alpha)]
    if not passing:
        tried, best = ", ".join(str(c.size) for c in search), max(c.pvalue for c in search)
        raise NoBatchSize(
            f"No batch size passes the test. Those tried were {tried}, and the best p-value was "
            f"{best:.2g}. Make the run at least "
            "four times as long, and check that it has no trend or season.",
            search,
        )
    _, size, found = min(passing)
    numbers = found.mean, found.standard_error, found.df, found.level
    return BSS(f"BSS, batches of {size:,}", *numbers, size, tuple(search), alpha)


def examine(
    scaled: tuple[Floats, float, float],
    size: int,
    order: tuple[int, int],
    level: float,
    guard: bool,
) -> Candidate:
    """Fit the model to the batch means, test it, and apply the paper's (6)."""
    z, centre, unit = scaled
    require_spread(means := batched(z, size))
    k, fit = means.size, fit_arma(means, order)
    if guard and fit.ma and abs(fit.ar[0] + fit.ma[0]) < 3 / k**0.5:
        fit = fit_arma(means, (1, 0))
    terms, e = len(fit.ar + fit.ma), fit.residuals
    shown = Fit(fit.ar, fit.ma, unit * fit.noise, unit * e)
    if fit.noise < 1e-9 * means.std() or not np.ptp(e):
        return Candidate(size, k, shown, 0.0, 0.0, None)
    statistic = float(squared_scores(randomness.correlogram(e, LAGS), e.size).sum())
    interval = None
    if fit.stationary:
        variance = long_run_variance(fit.ar, fit.ma, fit.noise) / k
        inflation = variance / (means.var(ddof=1) / k)
        df = float(max(1, min(k / inflation, k) - terms - 1))
        mean = centre + unit * float(means.mean())
        interval = Interval("BSS", mean, unit * variance**0.5, df, level)
    return Candidate(size, k, shown, statistic, chi_square_tail(statistic, LAGS - terms), interval)


def sizes_for(sizes: Any, n: int) -> list[int]:
    largest = n // FEWEST_BATCHES
    if isinstance(sizes, str):
        steps = 1 if as_option(sizes, "sizes", ("doubling", "fine")) == "doubling" else 4
        grid = {round(2 ** (k / steps)) for k in range(steps * largest.bit_length())}
        return sorted(size for size in grid if size <= largest)
    return as_sizes(sizes, f"Each size, to leave {FEWEST_BATCHES} batches,", largest)
