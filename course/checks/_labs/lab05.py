"""Lab 05: from uniforms to any distribution."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import require_law


def _weibull(attempt: Attempt) -> str:
    def right(u: float, shape: float, scale: float) -> float:
        return scale * (-np.log1p(-u)) ** (1 / shape)

    mistakes = {
        "That has the right distribution, but it solves F(x) = 1 - u. A quantile rises with u.": (
            lambda u, *p: right(1 - u, *p)
        ),
        "To undo a power of shape, raise to 1 / shape.": lambda u, k, s: right(u, 1 / k, s),
        "The scale multiplies at the end, outside the power.": lambda u, k, s: right(
            u, k, s ** (1 / k)
        ),
        "The scale multiplies; it is not a rate.": lambda u, k, s: right(u, k, 1 / s),
    }
    cases = [(0.5, 1.0, 1.0), (0.9, 1.0, 1.0), (0.2, 2.0, 1.0), (0.75, 2.0, 10.0), (0.01, 0.5, 3.0)]
    attempt.compare(cases, right, mistakes, "Solve 1 - exp(-(x / scale)**shape) = u for x.")
    return "Right for several shapes and scales."


def _pick(attempt: Attempt) -> str:
    def right(p: list[float], u: float) -> int:
        return int(np.searchsorted(np.cumsum(p), u))

    table = [0.1, 0.4, 0.3, 0.2]
    cases = [(table, u) for u in (0.62, 0.05, 0.35, 0.99, 0.11)]
    cases += [([0.0, 0.5, 0.0, 0.5], u) for u in (0.01, 0.51)] + [([1.0], 0.7)]
    mistakes: dict[str, Callable[..., Any]] = {
        "Outcomes are counted from 0.": lambda p, u: right(p, u) + 1,
        "Compare u with the running total, not with each probability alone.": (
            lambda p, u: next((k for k, share in enumerate(p) if share >= u), None)
        ),
        "You stop one too early. Take the first outcome whose running total reaches u.": (
            lambda p, u: right(p, u) - 1
        ),
    }
    attempt.compare(cases, right, mistakes, "Add up the probabilities until the total reaches u.")
    return "Right, and it never picks an outcome of probability 0."


def _bound(attempt: Attempt) -> str:
    def right(rate: float) -> float:
        return np.sqrt(2 / np.pi) * np.exp(rate**2 / 2) / rate

    mistakes = {
        "That is the acceptance rate, 1 / M.": lambda rate: 1 / right(rate),
        "The proposal's density is rate * exp(-rate * x). Keep the factor in front.": (
            lambda rate: right(rate) * rate
        ),
        "The half-normal density is twice the normal's.": lambda rate: right(rate) / 2,
        "That is the ratio at x = 0, but its maximum is further out.": (
            lambda rate: np.sqrt(2 / np.pi) / rate
        ),
    }
    hint = "Set the derivative of log f - log g to zero, or search a fine grid."
    attempt.compare([(1.0,), (0.5,), (2.0,), (3.0,)], right, mistakes, hint, tolerance=1e-3)
    return "The least bound, for each of four rates."


def _semicircle(attempt: Attempt) -> str:
    mistakes = {
        "Nearly every candidate is kept. Is each height drawn from 0 up to the top of the curve?": (
            stats.uniform(-1, 2).cdf
        ),
        "Your candidates lie in [0, 1]. Stretch them with 2 * u - 1.": (
            lambda x: 2 * stats.semicircular.cdf(x) - 1
        ),
        "That is the parabola 1 - x**2. The square root is missing.": stats.beta(2, 2, -1, 2).cdf,
    }
    hint = "The height needs a uniform of its own, and the envelope must lie above the whole curve."
    require_law(attempt, (), stats.semicircular.cdf, mistakes, hint)
    return "Your values pass the K-S and autocorrelation tests."


def _tail(attempt: Attempt) -> str:
    def cdf(x: Floats, t: float) -> Floats:
        return 1 - stats.norm.sf(np.maximum(x, t)) / stats.norm.sf(t)

    for t in 1.0, 2.5, 10.0:
        mistakes = {
            "These are the exponential candidates themselves. Some must be rejected.": (
                stats.expon(t, 1 / t).cdf
            ),
            "These are the excesses over t. Add t to them.": partial(
                lambda x, t: cdf(x + t, t), t=t
            ),
        }
        hint = "For the candidate t + E / t, the ratio f / g is largest at x = t."
        require_law(attempt, (t,), partial(cdf, t=t), mistakes, hint)
    return "Right beyond 1, 2.5 and 10 standard deviations."


EXERCISES = {
    "05.1": Exercise(_weibull, "weibull_quantile(u, shape, scale)"),
    "05.2": Exercise(_pick, "pick(probabilities, u)"),
    "05.3": Exercise(_bound, "best_bound(rate)"),
    "05.4": Exercise(_semicircle, "semicircle(n, rng)"),
    "05.5": Exercise(
        _tail,
        "normal_tail(t, n, rng)",
        "One normal value in 10**23 lies beyond 10. Propose values that are in the tail already.",
    ),
}
