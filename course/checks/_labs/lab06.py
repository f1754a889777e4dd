"""Lab 06: adaptive rejection sampling."""

from typing import Any

import numpy as np
from numpy import inf
from scipy import special, stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import (
    FALSE_ALARM,
    ONE_SAMPLER,
    by_quadrature,
    draw,
    require_distribution,
)

_PARALLEL = "Two tangents with equal slopes do not cross at one point. Return the midpoint."
_OVERFLOW = "Measure heights from the higher end of the line, so that exp never overflows."
_LEVEL = "A horizontal piece (slope 0) needs its own case. The formula divides by the slope."
_ERRORS = {"Zero": _LEVEL, "Overflow": _OVERFLOW}
_SLOW_ARS = "Check that your acceptance test uses log(u), and that no value in it is NaN. "
_SLOW_ARS += "Rebuild the envelope only when you add a support point."
_POSITIVE = "The shape must be positive, so give the target domain=(0, np.inf)."


@Exercise("06.1", "crossing(s1, h1, b1, s2, h2, b2)", if_error={"ZeroDivision": _PARALLEL})
def _crossing(attempt: Attempt) -> str:
    def right(s1: float, h1: float, b1: float, s2: float, h2: float, b2: float) -> float:
        return (s1 + s2) / 2 if b1 == b2 else (h2 - h1 + b1 * s1 - b2 * s2) / (b1 - b2)

    mistakes = {
        "The sign is wrong. Check the order in which you subtract.": lambda *case: -right(*case),
        "The tangent at s is h + b * (x - s). So its intercept is h - b * s, and you have used h "
        "instead.": lambda s1, h1, b1, s2, h2, b2: (h2 - h1) / (b1 - b2),
    }
    cases = [(1.0, -1.0, 1.0, 4.0, -1.23, -0.5), (-1.0, -0.5, 1.0, 2.0, -2.0, -2.0)]
    attempt.compare(cases, right, mistakes, "Set the two tangents equal, and solve for x.")
    attempt.compare([(1.0, -2.0, -2.0, 5.0, -10.0, -2.0)], right, {}, _PARALLEL)
    return "Your crossing points are right, even when the slopes are equal."


@Exercise("06.2", "shares(a, b, z)", if_error=_ERRORS)
def _shares(attempt: Attempt) -> str:
    def right(a: Floats, b: Floats, z: Floats) -> Floats:
        top = a + b * np.where(b > 0, z[1:], z[:-1])  # the higher end of each line
        width = np.diff(z)
        area_over_top = -np.expm1(-abs(b) * width) / np.where(b == 0, 1, abs(b))
        areas = np.exp(top - top.max()) * np.where(b == 0, width, area_over_top)
        return areas / areas.sum()

    def arrays(*lists: list[float]) -> tuple[Floats, ...]:
        return tuple(np.array(values, float) for values in lists)

    mistakes = {
        "Those are the areas under the pieces. Divide them by their total, so that they add up "
        "to 1.": lambda a, b, z: (np.exp(a + b * z[1:]) - np.exp(a + b * z[:-1])) / b,
    }
    cases = [arrays([0.5, 2], [1, -2], [-inf, 0.5, inf]), arrays([0, 1], [2, 1], [0, 1, 3])]
    attempt.compare(cases, right, mistakes, "Integrate exp(a + b x) from z[i] to z[i + 1].")
    attempt.compare([arrays([0.5, 0, 2], [1, 0, -2], [-inf, -0.5, 1, inf])], right, {}, _LEVEL)
    far = [arrays([0.5 + shift, 2 + shift], [1, -2], [-inf, 0.5, inf]) for shift in (3000, -3000)]
    far.append(arrays([0, 2000], [1, -1], [-inf, 1000, inf]))
    hint = "Subtract the highest value of the lines from every a. The proportions do not change."
    attempt.compare(far, right, {}, hint)
    return "Your proportions are right, even for a horizontal piece and where exp would overflow."


@Exercise("06.3", "in_piece(slope, left, right, v)", if_error=_ERRORS | {"math domain": _OVERFLOW})
def _piece(attempt: Attempt) -> str:
    def right(slope: float, low: float, high: float, v: float) -> float:
        if slope == 0:
            return low + v * (high - low)
        top, proportion = (high, 1 - v) if slope > 0 else (low, v)
        return top + np.log1p(proportion * np.expm1(-abs(slope) * (high - low))) / slope

    mistakes = {
        "Your point has the proportion v of the area to its right. A quantile has that proportion "
        "to its left.": lambda slope, low, high, v: right(slope, low, high, 1 - v),
        "That is the quantile of a uniform distribution. This density is proportional to exp(slope "
        "* x).": lambda slope, low, high, v: right(0, low, high, v),
    }
    hint = "Find the x for which the area from left to x is v times the area of the whole piece."
    attempt.compare([(-1.0, 0.0, 2.0, 0.25), (2.0, -1.0, 1.0, 0.9)], right, mistakes, hint)
    attempt.compare([(0.0, 2.0, 6.0, 0.25)], right, {}, _LEVEL)
    hard = [(-2.0, 1.0, inf, 0.5), (1.0, -inf, 0.0, 0.25), (5.0, 0.0, 600.0, 0.3)]
    attempt.compare([*hard, (-5.0, 600.0, 1200.0, 0.3)], right, {}, _OVERFLOW)
    return "Your quantiles are right for horizontal, unbounded and very steep pieces."


@Exercise("06.4", "robust_ars(h, slope, start, domain, n, rng)", _SLOW_ARS)
def _sampler(attempt: Attempt) -> str:
    evaluated: set[float] = set()

    # The log-densities and their slopes have names, because a verdict shows them.
    def normal(x: Any) -> Any:
        evaluated.update(np.ravel(x).tolist())
        return -(x**2) / 2

    def normal_slope(x: Any) -> Any:
        return -x

    def sharp(x: Any) -> Any:
        return 599 * np.log(x) - x

    def sharp_slope(x: Any) -> Any:
        return 599 / x - 1

    def straight(x: Any) -> Any:
        return -2 * x

    def straight_slope(x: Any) -> Any:
        return -2 + 0 * x

    good_start = normal, normal_slope, [-1.0, 0.0, 1.0], (-inf, inf)
    hint = "Accept x if log(u) + t(x) <= h(x), where t is the tangent of the piece that holds x. "
    hint += "There is no squeeze to the left or to the right of all the support points."
    require_distribution(attempt, good_start, stats.norm.cdf, {}, hint)

    # A tight envelope hides a wrong rejection test, so look at first values from a poor start.
    poor_start = normal, normal_slope, [-0.2, 0.2], (-inf, inf)
    firsts = np.concatenate([draw(attempt, poor_start, 1, seed) for seed in range(300)])
    if stats.kstest(firsts, "norm").pvalue < FALSE_ALARM or abs(firsts).max() > 6.5:
        fault = "Over 300 calls like this one, the values do not have the normal distribution."
        raise attempt.wrong(fault, "After evaluating h(x), accept a point only if it is under h.")

    evaluated.clear()
    attempt(*good_start, 4000, np.random.default_rng(5))
    if len(evaluated) > 400:
        fault = f"It evaluated h at {len(evaluated):,} different points, but about 50 are enough."
        raise attempt.wrong(fault, "Try the squeeze first. Make each evaluated x a support point.")

    gamma = sharp, sharp_slope, [570.0, 630.0], (0.0, inf)
    require_distribution(attempt, gamma, stats.gamma(600).cdf, {}, _OVERFLOW)
    exponential = straight, straight_slope, [0.25, 0.5], (0.0, 1.5)
    hint = "The outer pieces stop at the ends of the domain, and equal tangents do not cross."
    require_distribution(attempt, exponential, stats.truncexpon(3, scale=0.5).cdf, {}, hint)
    return "Your sampler is right for a normal, a gamma and an exponential, with few evaluations."


@Exercise("06.5", "shape_posterior(data, n, rng)", ONE_SAMPLER, {"domain": _POSITIVE})
def _shape(attempt: Attempt) -> str:
    def cdf(data: list[float], n: int, rate: float = 0.1) -> Any:
        total = np.log(data).sum()
        grid = np.linspace(0, 60, 30_001)
        return by_quadrature(lambda k: (k - 1) * total - n * special.gammaln(k) - rate * k, grid)

    for data in [2.1, 3.4, 0.9, 5.0, 2.6], [14.0], [0.02, 0.3, 0.11]:
        n = len(data)
        mistakes = {
            "That is the likelihood alone. Add the log-prior, -k / 10.": cdf(data, n, rate=0),
            "The prior has mean 10, so its logarithm is -k / 10.": cdf(data, n, rate=10),
            "There must be one log-gamma term for each observation.": cdf(data, n=1),
        }
        hint = "Add up the log-density over the data, and keep the terms that depend on k."
        require_distribution(attempt, (np.array(data),), cdf(data, n), mistakes, hint)
    return "Your values have the right posterior distribution for three sets of data."
