"""Chun's batch-size selection (BSS): batch a run only until a small ARMA model fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from course._core.inputs import as_integer, as_level, as_number, as_option, as_sizes
from course._core.report import Layout, show_p, to_precision
from course.output._fit import Fit, as_order, fit_arma, has_no_noise, ljung_box_test
from course.output._interval import Interval
from course.output._one_run import as_output, means_of_batches, refuse_if_all_equal

FEWEST_BATCHES = 32  # The test on ten lags needs about this many.


@dataclass(frozen=True, eq=False)
class Candidate:
    """One batch size that ``bss`` tried, with its fitted model and the test of that model.

    See chapter 12.

    Attributes
    ----------
    size : int
        The batch size, m.
    batches : int
        The number of batches, k.
    fit : Fit
        The ARMA model that was fitted to the batch means.
    statistic : float
        The Ljung-Box statistic Q of the model's residuals.
    pvalue : float
        The p-value of that test. A small value means that the model does not fit.
    interval : Interval or None
        The confidence interval that the model gives. It is None if the model is not stationary,
        or if it fits with no noise at all.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.ARMA(ar=[0.5]).simulate(1000, rng=1)
    >>> first = output.bss(x).search[0]
    >>> first.size, first.batches, first.passes(0.01)
    (1, 1000, True)
    """

    size: int
    batches: int
    fit: Fit
    statistic: float
    pvalue: float
    interval: Interval | None = field(repr=False)

    def passes(self, alpha: float) -> bool:
        """Say whether this batch size may be chosen.

        Parameters
        ----------
        alpha : float
            The significance level of the Ljung-Box test.

        Returns
        -------
        bool
            True if the model gives an interval and the test does not reject the model.
        """
        return self.interval is not None and self.pvalue >= alpha


class NoBatchSize(ValueError):
    """The error that ``bss`` raises when the model fits at none of the batch sizes.

    See chapter 12.

    Attributes
    ----------
    search : tuple of Candidate
        The batch sizes that were tried.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.get("AR(2) oscillating").simulate(100, rng=6)
    >>> try:
    ...     output.bss(x, order=(1, 0))
    ... except output.NoBatchSize as error:
    ...     print([candidate.size for candidate in error.search])
    [1, 2]
    """

    def __init__(self, message: str, search: Sequence[Candidate] = ()) -> None:
        super().__init__(message)
        self.search = tuple(search)


@dataclass(frozen=True, repr=False, eq=False)
class BSS(Interval):
    """The confidence interval that ``bss`` gives, with a record of its search.

    See chapter 12.

    Attributes
    ----------
    method, mean, standard_error, df, level
        As in ``Interval``.
    batch_size : int
        The batch size that was chosen.
    search : tuple of Candidate
        Every batch size that was tried, in the order of the search.
    alpha : float
        The significance level of the test that the chosen size passed.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.get("M/M/1 LIFO").simulate(8192, rng=5)
    >>> found = output.bss(x)
    >>> found.batch_size == found.search[-1].size
    True
    """

    batch_size: int
    search: tuple[Candidate, ...]
    alpha: float

    def _layout(self) -> Layout:
        show = to_precision(self.half_width)
        rows = []
        for candidate in self.search:
            verdict = "passes" if candidate.passes(self.alpha) else ""
            if candidate.size == self.batch_size:
                verdict = "chosen"
            row = (
                f"{candidate.size:,}",
                f"{candidate.batches:,}",
                ", ".join(f"{phi:z.2f}" for phi in candidate.fit.ar),
                ", ".join(f"{theta:z.2f}" for theta in candidate.fit.ma),
                f"{candidate.statistic:.1f}",
                show_p(candidate.pvalue),
                show(candidate.interval.half_width) if candidate.interval else "none",
                verdict,
            )
            rows.append(row)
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
    """Confidence interval for a steady-state mean, by Chun's batch-size selection (BSS).

    Batch means follow a small ARMA model long before they are independent. So BSS batches only
    until such a model fits, and uses the model to correct for the autocorrelation that remains.
    For the batch sizes m = 1, 2, 4, ... it takes these steps.

    1. Compute the k batch means, whose sample variance is s_B^2.
    2. Fit an ARMA(p, q) model to them. It explains each batch mean y by p earlier ones, and by q
       earlier values of an independent noise e, whose variance is v. ARMA(1, 1) is::

           y[i] - mean = phi * (y[i-1] - mean) + e[i] + theta * e[i-1]

       If theta is nearly -phi, the two terms cancel, and the data cannot determine either. The
       simpler model AR(1), which has no theta, is then fitted instead (see ``guard``).
    3. Test whether the model's residuals are independent, by the Ljung-Box test on ten lags. Its
       statistic Q is large when they are autocorrelated.
    4. From the model, compute the variance V of the mean. It is tau times what it would be for
       independent batch means, and tau gives the degrees of freedom::

           V   = (v / k) * ((1 + sum of theta) / (1 - sum of phi))^2
           tau = V / (s_B^2 / k)
           df  = min(k / tau, k) - p - q - 1, and at least 1

    A size passes if the test's p-value is at least ``alpha``, and its model has some noise and is
    stationary, which means that it keeps returning to its mean. The answer is
    ``mean ± t * sqrt(V)``, from the first size that passes. See chapter 12.

    Parameters
    ----------
    x : array_like
        One run's observations in time order, with the warm-up removed.
    order : {(1, 0), (2, 0), (1, 1)}
        The order (p, q) of the model.
    rule : {"first", "min"}
        "first" takes the first size that passes the test. "min" tries every size, and of those
        that pass, it takes the one with the smallest statistic Q.
    alpha : float
        The significance level of the test. If it is 0, the test never rejects a model.
    level : float
        The confidence level.
    sizes : {"doubling", "fine"} or list of int
        The batch sizes to try. "fine" has four sizes for each doubling. Every size must leave at
        least 32 batches.
    direction : {"up", "down"}
        "up" begins with the smallest size, as Chun does, and "down" with the largest.
    guard : bool
        Whether to use AR(1) when the two coefficients of ARMA(1,1) nearly cancel. This is not in
        Chun's paper. Without it, such a fit can give an interval that is far too short. With it,
        BSS is a little more likely to miss a weak autocorrelation that lasts a long time.

    Returns
    -------
    BSS
        The interval, the chosen batch size, and a record of every size that was tried.

    Raises
    ------
    NoBatchSize
        If no size passes the test.

    Examples
    --------
    >>> from course import output, processes
    >>> x = processes.ARMA(ar=[0.9], mean=10).simulate(8192, rng=1)
    >>> found = output.bss(x)
    >>> found.batch_size, round(found.half_width, 1), found.covers(10)
    (1, 0.2, True)
    """
    order = as_order(order)
    rule = as_option(rule, "rule", ("first", "min"))
    alpha = as_number(alpha, "alpha")
    if alpha != 0:
        as_number(alpha, "alpha", above=0, below=1)
    level = as_level(level)
    # Check x, and rescale it so that no sum overflows. scaling.undo converts the answer back.
    x, scaling = as_output(x, at_least=FEWEST_BATCHES)

    search = []  # a record of each size that is tried
    for m in _sizes_to_try(sizes, direction, len(x)):  # By default, m is 1, 2, 4, ...
        # Step 1: batch the run.
        means = means_of_batches(x, m)
        refuse_if_all_equal(means, scaling)
        k = len(means)

        # Step 2: fit the model, by least squares. If phi + theta is less than about three standard
        # errors from 0, the two terms of ARMA(1,1) cancel, and the guard fits AR(1) instead.
        fit = fit_arma(means, order)
        if guard and order == (1, 1) and abs(fit.ar[0] + fit.ma[0]) < 3 / math.sqrt(k):
            fit = fit_arma(means, (1, 0))
        if has_no_noise(fit, means, scaling):  # Then there is nothing to test, so this size fails.
            search.append(Candidate(m, k, fit._unscaled(scaling), 0.0, pvalue=0.0, interval=None))
            continue

        # Step 3: test the residuals.
        statistic, pvalue = ljung_box_test(fit)

        # Step 4: the interval. The k batch means are worth k / tau independent ones.
        interval = None
        if fit.stationary:
            v = fit.noise**2  # fit.noise is the standard deviation of the noise.
            variance_of_mean = (v / k) * ((1 + sum(fit.ma)) / (1 - sum(fit.ar))) ** 2
            tau = variance_of_mean / (means.var(ddof=1) / k)
            df = float(max(1, min(k / tau, k) - len(fit.ar) - len(fit.ma) - 1))
            standard_error = math.sqrt(variance_of_mean)
            interval = scaling.undo(Interval("BSS", fit.mean, standard_error, df, level))

        search.append(Candidate(m, k, fit._unscaled(scaling), statistic, pvalue, interval))
        if rule == "first" and search[-1].passes(alpha):
            break

    # Under the rule "first", at most one size has passed.
    passed = [candidate for candidate in search if candidate.passes(alpha)]
    if not passed:
        raise _no_size_passed(search)
    chosen = min(passed, key=lambda candidate: candidate.statistic)
    return _result(chosen, search, alpha)


def _sizes_to_try(sizes: Any, direction: str, n: int) -> list[int]:
    """Return the batch sizes for a run of length n, in the order of the search."""
    is_downwards = as_option(direction, "direction", ("up", "down")) == "down"
    largest = n // FEWEST_BATCHES
    if isinstance(sizes, str):
        per_doubling = 1 if as_option(sizes, "sizes", ("doubling", "fine")) == "doubling" else 4
        steps = range(per_doubling * largest.bit_length())
        grid = {round(2 ** (step / per_doubling)) for step in steps}
        sizes = [size for size in grid if size <= largest]
    else:
        sizes = as_sizes(sizes, f"Each size, to leave {FEWEST_BATCHES} batches,", largest)
    return sorted(sizes, reverse=is_downwards)


def _no_size_passed(search: list[Candidate]) -> NoBatchSize:
    """Return the error that says which sizes were tried."""
    tried = ", ".join(str(candidate.size) for candidate in search)
    largest_pvalue = max(candidate.pvalue for candidate in search)
    return NoBatchSize(
        f"No batch size passes the test. The sizes tried were {tried}, and the largest p-value "
        f"was {largest_pvalue:.2g}. Make the run at least four times as long, and check that it "
        "has no trend or season.",
        search,
    )


def _result(chosen: Candidate, search: list[Candidate], alpha: float) -> BSS:
    """Return the chosen candidate's interval, together with the record of the search."""
    interval = chosen.interval
    assert interval is not None  # A candidate without an interval never passes.
    numbers = interval.mean, interval.standard_error, interval.df, interval.level
    return BSS(f"BSS, batches of {chosen.size:,}", *numbers, chosen.size, tuple(search), alpha)


def as_batch_size(size: Any, largest: int) -> int:
    """Return a batch size, which may be the one that ``bss`` chose."""
    if isinstance(size, BSS):
        size = size.batch_size
    return as_integer(size, "size", low=1, high=largest)
