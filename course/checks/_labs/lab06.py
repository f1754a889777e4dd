"""Lab 06: adaptive rejection sampling."""

from typing import Any

import numpy as np
from scipy import special, stats

from course._core.inputs import Floats
from course.checks._attempt import Attempt, Exercise
from course.checks._samples import by_quadrature, require_floats, require_law

_INF = float("inf")
_OVERFLOW = "Measure from the higher end, so that every exponential is of a number at most 0."
_LEVEL = "A level line needs a case of its own, since the formula divides by the slope."


def _crossing(attempt: Attempt) -> str:
    def right(s1: float, h1: float, b1: float, s2: float, h2: float, b2: float) -> float:
        return (s1 + s2) / 2 if b1 == b2 else (h2 - h1 + b1 * s1 - b2 * s2) / (b1 - b2)

    mistakes = {
        "The sign is wrong. Check which way round you subtract the slopes.": lambda *p: -right(*p),
        "A tangent is h + b * (x - s), so its intercept is h - b * s, and not h.": (
            lambda s1, h1, b1, s2, h2, b2: (h2 - h1) / (b1 - b2)
        ),
    }
    cases = [(1.0, -1.0, 1.0, 4.0, -1.23, -0.5), (-1.0, -0.5, 1.0, 2.0, -2.0, -2.0)]
    attempt.compare(cases, right, mistakes, "Set the two tangents equal, and solve for x.")
    attempt.compare([(1.0, -2.0, -2.0, 5.0, -10.0, -2.0)], right, {}, "Equal slopes: the midpoint.")
    return "Right, for equal slopes too."


def _shares(attempt: Attempt) -> str:
    def right(a: Floats, b: Floats, z: Floats) -> Floats:
        top = a + b * np.where(b > 0, z[1:], z[:-1])
        width = np.diff(z)
        length = -np.expm1(-abs(b) * width) / np.where(b == 0, 1, abs(b))
        areas = np.exp(top - top.max()) * np.where(b == 0, width, length)
        return areas / areas.sum()

    def arrays(*lists: list[float]) -> tuple[Floats, ...]:
        return tuple(np.array(values, float) for values in lists)

    def areas(a: Floats, b: Floats, z: Floats) -> Floats:
        return (np.exp(a + b * z[1:]) - np.exp(a + b * z[:-1])) / b

    plain = [arrays([0.5, 2], [1, -2], [-_INF, 0.5, _INF]), arrays([0, 1], [2, 1], [0, 1, 3])]
    mistakes = {"Those are the areas. Divide them by their total.": areas}
    attempt.compare(plain, right, mistakes, "Integrate exp(a + b x) from z[i] to z[i + 1].")
    level = arrays([0.5, 0, 2], [1, 0, -2], [-_INF, -0.5, 1, _INF])
    attempt.compare([level], right, {}, _LEVEL)
    far = [arrays([0.5 + shift, 2 + shift], [1, -2], [-_INF, 0.5, _INF]) for shift in (3000, -3000)]
    far.append(arrays([0, 2000], [1, -1], [-_INF, 1000, _INF]))
    hint = "Subtract the envelope's highest log-value from every a first. The shares do not change."
    attempt.compare(far, right, {}, hint)
    return "Right, for a level piece too, and where exp would overflow."


def _piece(attempt: Attempt) -> str:
    def right(slope: float, left: float, end: float, v: float) -> float:
        if slope == 0:
            return left + v * (end - left)
        top, share = (end, 1 - v) if slope > 0 else (left, v)
        return top + np.log1p(share * np.expm1(-abs(slope) * (end - left))) / slope

    mistakes = {
        "That has a share v to its right. A quantile has it to its left.": (
            lambda b, left, end, v: right(b, left, end, 1 - v)
        ),
        "That is the uniform's quantile. The density is exp(slope * x).": (
            lambda b, left, end, v: right(0, left, end, v)
        ),
    }
    cases = [(-1.0, 0.0, 2.0, 0.25), (2.0, -1.0, 1.0, 0.9)]
    attempt.compare(cases, right, mistakes, "Solve: the area from left to x is v times the whole.")
    attempt.compare([(0.0, 2.0, 6.0, 0.25)], right, {}, _LEVEL)
    hard = [(-2.0, 1.0, _INF, 0.5), (1.0, -_INF, 0.0, 0.25), (5.0, 0.0, 600.0, 0.3)]
    attempt.compare([*hard, (-5.0, 600.0, 1200.0, 0.3)], right, {}, _OVERFLOW)
    return "Right for level, endless and very steep pieces."


def _sampler(attempt: Attempt) -> str:
    seen: set[float] = set()

    def normal(x: Any) -> Any:
        seen.update(np.ravel(x).tolist())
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

    first = normal, normal_slope, [-1.0, 0.0, 1.0], (-_INF, _INF)
    hint = (
        "Compare log(u) + the envelope at x with h(x), using the tangent of x's own piece. There "
        "is no squeeze outside the support."
    )
    require_law(attempt, first, stats.norm.cdf, {}, hint)
    # The hull soon hides a wrong rejection test, so look at first values from a poor start.
    poor = normal, normal_slope, [-0.2, 0.2], (-_INF, _INF)
    firsts = [attempt(*poor, 1, np.random.default_rng(seed)) for seed in range(300)]
    values = [require_floats(attempt, got, 1, "Return just n values.")[0] for got in firsts]
    if stats.kstest(values, "norm").pvalue < 1e-6 or abs(np.array(values)).max() > 6.5:
        fault = "and over 300 such calls, that first value is not normal"
        raise attempt.wrong(firsts[-1], fault, "Keep an evaluated x just when it is under h(x).")
    seen.clear()
    got = attempt(*first, 4000, np.random.default_rng(5))
    if len(seen) > 400:
        fault = f"and evaluated h at {len(seen):,} different points, where 50 would do"
        raise attempt.wrong(got, fault, "Try the squeeze first, and add each evaluated point.")
    second = sharp, sharp_slope, [570.0, 630.0], (0.0, _INF)
    require_law(attempt, second, stats.gamma(600).cdf, {}, _OVERFLOW)
    third = straight, straight_slope, [0.25, 0.5], (0.0, 1.5)
    hint = "The outer pieces stop at the ends of the domain, and equal tangents never cross."
    require_law(attempt, third, stats.truncexpon(3, scale=0.5).cdf, {}, hint)
    return "Right for the normal, a sharp gamma and an exponential, with few evaluations."


def _shape(attempt: Attempt) -> str:
    def law(data: list[float], prior: float = 0.1, size: float | None = None) -> Any:
        total, n = np.log(data).sum(), size or len(data)
        grid = np.linspace(0, 60, 30_001)
        return by_quadrature(lambda k: (k - 1) * total - n * special.gammaln(k) - prior * k, grid)

    for data in [2.1, 3.4, 0.9, 5.0, 2.6], [14.0], [0.02, 0.3, 0.11]:
        mistakes = {
            "That is the likelihood alone. Add the prior's -k / 10.": law(data, prior=0),
            "The prior has mean 10, so its logarithm is -k / 10.": law(data, prior=10),
            "Each observation brings its own log-gamma term.": law(data, size=1),
        }
        hint = "Add up the log-density over the data, and keep the terms with k in them."
        require_law(attempt, (np.array(data),), law(data), mistakes, hint)
    return "The right posterior, for three sets of data."


EXERCISES = {
    "06.1": Exercise(
        _crossing,
        "crossing(s1, h1, b1, s2, h2, b2)",
        if_error={"ZeroDivision": "Equal slopes never cross. Return the midpoint."},
    ),
    "06.2": Exercise(_shares, "shares(a, b, z)", if_error={"Zero": _LEVEL, "Overflow": _OVERFLOW}),
    "06.3": Exercise(
        _piece,
        "in_piece(slope, left, right, v)",
        if_error={"Zero": _LEVEL, "Overflow": _OVERFLOW, "math domain": _OVERFLOW},
    ),
    "06.4": Exercise(
        _sampler,
        "robust_ars(h, slope, start, domain, n, rng)",
        "Are candidates ever kept? Use log(u), look for NaN, and rebuild only for a new point.",
    ),
    "06.5": Exercise(
        _shape,
        "shape_posterior(data, n, rng)",
        "Make one sampler, and draw all n values from it.",
        {"domain": "The shape is positive. Give the target domain=(0, np.inf)."},
    ),
}
