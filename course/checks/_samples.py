"""Judge a student's simulation by its results, however it uses its random numbers."""

import warnings
from collections.abc import Callable, Mapping
from time import thread_time
from typing import Any

import numpy as np

from course import randomness
from course._core.functions import cumulative
from course._core.inputs import Floats
from course.checks._attempt import Attempt

_N = 4000
_FALSE_ALARM = 1e-6  # for each test below


def require_share(
    attempt: Attempt, arguments: tuple[Any, ...], p: float, mistakes: Mapping[str, float], hint: str
) -> None:
    """Require ``function(*arguments, runs, rng)`` to estimate the probability p.

    ``mistakes`` maps a hint to the probability that the mistake estimates instead.
    """
    got = attempt(*arguments, _N, np.random.default_rng(1))
    require_near(attempt, got, p, 5 * (0.25 / _N) ** 0.5, mistakes, hint)


def require_near(
    attempt: Attempt,
    got: Any,
    right: float,
    within: float,
    mistakes: Mapping[str, float],
    hint: str,
) -> None:
    """Require a simulated number to be near the right one, or give the nearest mistake's hint."""

    def near(value: float) -> bool:
        return isinstance(got, float) and abs(got - value) < within

    if not near(right):
        likely = [text for text, value in mistakes.items() if near(value)]
        nearest = min(likely, key=lambda text: abs(mistakes[text] - got), default=hint)
        raise attempt.wrong(got, f"expected  about {right:.3f}", nearest)


def by_quadrature(logpdf: Callable[[Floats], Floats], grid: Floats) -> Callable[[Floats], Floats]:
    """The distribution function of a log-density whose mass lies within the grid."""
    shares = cumulative(logpdf, grid)[0]
    return lambda x: np.interp(x, grid, shares)


def require_floats(attempt: Attempt, got: Any, n: int, hint: str) -> Floats:
    """Require n finite numbers. The hint is for a wrong count."""
    if not (isinstance(got, list) and all(isinstance(x, float) for x in got)):
        raise attempt.wrong(got, "but a sequence of floats is needed", "Return a list or an array.")
    if not np.isfinite(got).all():
        reason = "Look for a log of 0, or a probability so near 1 that it has been rounded to 1."
        raise attempt.wrong(got, "which has infinite or undefined values", reason)
    if len(got) != n:
        raise attempt.wrong(got, f"which is {len(got):,} values, not {n:,}", hint)
    return np.array(got)


def require_law(
    attempt: Attempt,
    arguments: tuple[Any, ...],
    cdf: Callable[[Floats], Floats],
    mistakes: Mapping[str, Callable[[Floats], Floats]],
    hint: str,
) -> None:
    """Require ``function(*arguments, n, rng)`` to give n independent values with this cdf.

    ``mistakes`` maps a hint to the distribution function that the mistake leads to.
    """

    def draw(n: int, seed: int) -> Floats:
        got = attempt(*arguments, n, np.random.default_rng(seed))
        return require_floats(attempt, got, n, "Go on until n values are kept, and return just n.")

    def fits(law: Callable[[Floats], Floats]) -> randomness.KolmogorovSmirnov:
        return randomness.kolmogorov_smirnov(np.clip(law(np.unique(x)), 0, 1))

    if np.array_equal(few := draw(20, 1), draw(20, 2)) or not np.array_equal(few, draw(20, 1)):
        fault = "but that must depend on rng, and on nothing else"
        raise attempt.wrong(few, fault, "Take all your random numbers from the rng you are given.")
    started, x = thread_time(), draw(_N, 3)
    if thread_time() - started < 0.05:  # a quick sampler can be tested more sharply
        x = draw(25 * _N, 4)
    if np.unique(x).size < 0.99 * x.size:
        raise attempt.wrong(x, "which has many repeats", "Every value needs fresh uniforms.")
    with warnings.catch_warnings(action="ignore", category=randomness.ApproximationWarning):
        if (test := fits(cdf)).pvalue < _FALSE_ALARM:
            likely = (text for text, law in mistakes.items() if fits(law).pvalue > _FALSE_ALARM)
            fault = f"whose distribution is off: the K-S distance is {test.statistic:.3f}"
            raise attempt.wrong(x, fault, next(likely, hint))
    if randomness.autocorrelation(cdf(x)).pvalue < _FALSE_ALARM:
        fault = "in which each value depends on the one before"
        raise attempt.wrong(x, fault, "Use fresh uniforms for each value, and keep their order.")
