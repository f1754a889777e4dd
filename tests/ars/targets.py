"""Targets with known distribution functions. Each is (Target, law), and law has cdf and ppf."""

import math
from types import SimpleNamespace

import numpy as np
from scipy import stats
from scipy.integrate import cumulative_simpson
from scipy.special import expit, ndtr

from course.ars import Target, Term

INF = np.inf


def by_quadrature(logpdf, low, high, points=200_001):
    x = np.linspace(low, high, points)
    y = logpdf(x)
    p = np.maximum.accumulate(cumulative_simpson(np.exp(y - y.max()), x=x, initial=0))
    p /= p[-1]
    return SimpleNamespace(cdf=lambda t: np.interp(t, x, p), ppf=lambda u: np.interp(u, p, x))


def normal(mean=0.0, sd=1.0, shift=0.0):
    return Target(lambda x: shift - ((x - mean) / sd) ** 2 / 2), stats.norm(mean, sd)


def mixture(*parts):
    def logpdf(x):
        terms = [np.log(w / sd) - ((x - mean) / sd) ** 2 / 2 for w, mean, sd in parts]
        return np.logaddexp.reduce(terms)

    low, high = min(m - 9 * s for _, m, s in parts), max(m + 9 * s for _, m, s in parts)
    return Target(logpdf), by_quadrature(logpdf, low, high)


def spike_and_slab():
    x = np.sinh(np.linspace(-12, 12, 100_001)) / 1000
    p = (stats.norm.cdf(x, 0, 0.001) + stats.norm.cdf(x, 0, 10)) / 2
    return SimpleNamespace(cdf=lambda t: np.interp(t, x, p), ppf=lambda u: np.interp(u, p, x))


def own(law):
    return Target(law), law


def numeric(logpdf, domain, limits=None):
    return Target(logpdf, domain), by_quadrature(logpdf, *(limits or domain))


def quartic(x):
    return -(x**4 / 200 + x**3 / 750 - x**2 / 4 + x / 10)


LOG_CONCAVE = {
    "normal": normal(),
    "with a derivative": (Target(lambda x: -x * x / 2, derivative=lambda x: -x), stats.norm()),
    "(3.1)": numeric(lambda x: 4 * np.log(x) - x / 2, (1, 30)),
    # Overflow
    "shifted up": normal(shift=1e4),
    "shifted down": normal(shift=-1e9),
    "gamma 600": (Target(lambda x: 599 * np.log(x) - x, (0, INF)), stats.gamma(600)),
    "gamma 1e9": own(stats.gamma(1e9)),
    "gumbel": (Target(lambda x: -x - np.exp(-x)), stats.gumbel_r()),
    # Equal slopes
    "exponential": (Target(lambda x: -x, (0, INF)), stats.expon()),
    "exponential, constant slope": (Target(lambda x: -x, (0, INF), lambda x: -1), stats.expon()),
    "exponential, shifted": (Target(lambda x: 1e6 - 3 * x, (0, INF)), stats.expon(0, 1 / 3)),
    "uniform": (Target(lambda x: 0, (2, 5)), stats.uniform(2, 3)),
    "laplace": (Target(lambda x: -abs(x)), stats.laplace()),
    "laplace, off centre": own(stats.laplace(math.pi, 0.1)),
    "trapezium": numeric(lambda x: -np.maximum(abs(x) - 1, 0), (-INF, INF), (-30, 30)),
    "logistic": own(stats.logistic()),
    # Edges
    "beta": (Target(lambda x: np.log(x) + 2 * np.log(1 - x), (0, 1)), stats.beta(2, 3)),
    "beta 1.01": own(stats.beta(1.01, 1.01)),
    "rising to the edge": own(stats.powerlaw(50)),
    "left half-line": own(stats.weibull_max(2)),
    "far tail": (Target(lambda x: -x * x / 2, (30, INF)), stats.truncnorm(30, INF)),
    "wide domain": (Target(lambda x: -x * x / 2, (-1e9, 1e12)), stats.norm()),
    "no domain, gamma": (Target(lambda x: stats.gamma.logpdf(x, 3)), stats.gamma(3)),
    "no domain, uniform": (Target(lambda x: 0 if 0 <= x <= 3 else -INF), stats.uniform(0, 3)),
    "no domain, exponential": (Target(lambda x: np.where(x < 2, -INF, -x)), stats.expon(2)),
    "log of pdf": (Target(lambda x: np.log(np.exp(-x * x / 2))), stats.norm()),
    # Places and scales
    "far mode": normal(1e6),
    "far and sharp": normal(-1e8, 1e-3),
    "very far mode": normal(1e15, 1e6),
    "tiny": normal(0, 1e-9),
    "tinier": normal(3e-100, 1e-100),
    "huge": normal(0, 1e9),
    "huger": normal(-1e101, 1e100),
    "tiny exponential": (Target(lambda x: -1e30 * x, (0, INF)), stats.expon(0, 1e-30)),
    "tiny uniform": own(stats.uniform(0, 1e-30)),
    # Rounding far out in the tails
    "poisson": numeric(
        lambda x: stats.poisson.logpmf(5, np.exp(x)) - x * x / 200, (-INF, INF), (-9, 5)
    ),
    "logistic likelihood": numeric(
        lambda x: stats.binom.logpmf(3, 10, expit(x)), (-INF, INF), (-15, 9)
    ),
    "probit": numeric(
        lambda x: 3 * np.log(ndtr(x)) + 7 * np.log(1 - ndtr(x)), (-INF, INF), (-5, 4)
    ),
    # Written for single numbers
    "math.log": (Target(lambda x: 2 * math.log(x) - x, (0, INF)), stats.gamma(3)),
    "math.exp": (Target(lambda x: x - math.exp(x)), stats.gumbel_l()),
}

MANY_MODES = {
    "(3.2)": numeric(quartic, (-10, 10)),
    "(3.2), unbounded": numeric(quartic, (-INF, INF), (-12, 12)),
    "(3.2), shifted": numeric(lambda x: quartic(x - 1e5) + 1e7, (1e5 - 10, 1e5 + 10)),
    "(3.2), tiny": numeric(lambda x: quartic(x * 1e20), (-1e-19, 1e-19)),
    "two normals": mixture((0.3, -3, 1), (0.7, 4, 0.5)),
    "three normals": mixture((0.2, -10, 2), (0.5, 0, 0.3), (0.3, 7, 1)),
    "far apart": mixture((0.5, 0, 1), (0.5, 300, 1)),
    "spike and slab": (mixture((0.5, 0, 0.001), (0.5, 0, 10))[0], spike_and_slab()),
    "far and narrow": mixture((0.5, 0, 1), (0.5, 100, 0.1)),
    "far and narrower": mixture((0.5, 0, 1), (0.5, 30, 0.03)),
    "overflowing": numeric(lambda x: np.log(np.cosh(3 * x)) - x * x / 2, (-INF, INF), (-12, 12)),
    "rippled": numeric(lambda x: np.log1p(np.sin(3 * x) ** 2) - x * x / 2, (-INF, INF), (-9, 9)),
    "convex at both edges": numeric(lambda x: x * x, (-1, 2)),
    "waves": numeric(lambda x: 2 * np.sin(3 * x), (0, 20)),
    "kink": numeric(lambda x: -((abs(x - 0.3) - 2) ** 2), (-INF, INF), (-9, 9)),
    "two exponentials": numeric(lambda x: np.logaddexp(-x, 2 - 9 * x), (0, INF), (0, 30)),
}

HEAVY = {
    "t3": own(stats.t(3)),
    "t30": own(stats.t(30, 5, 0.01)),
    "cauchy": (Target(lambda x: -np.log1p(x * x)), stats.cauchy()),
    "t 0.5": own(stats.t(0.5)),
    "pareto": own(stats.pareto(2)),
    "lognormal": own(stats.lognorm(1)),
    "F": own(stats.f(5, 7)),
}

QUARTIC_TERMS = [lambda x: -(x**4) / 200, lambda x: -(x**3) / 750, lambda x: x * x / 4 - x / 10]
SUMS = {
    "(3.2)": (QUARTIC_TERMS, (-10, 10), None),
    "one term": ([lambda x: -x * x / 2], (-INF, INF), (-9, 9)),
    "softplus": ([lambda x: -x * x / 2, lambda x: 3 * np.logaddexp(x, -x)], (-INF, INF), (-12, 12)),
    "t likelihood": (
        [lambda x: -x * x / 20, lambda x: -2 * np.log1p((x - 6) ** 2)],
        (-INF, INF),
        (-25, 25),
    ),
    "cancelling": ([lambda x: -30 * x * x, lambda x: 29 * x * x, lambda x: 1e5], (-4, 4), None),
}


def square(t):
    return t * t


def same(x):
    return x


COMPOSITIONS = {
    "(3.2)": (
        [
            Term(lambda t: t * t / 200, lambda x: x * x + 2 * x / 15 - 28),
            Term(lambda t: 673 / 22500 * t * t, lambda x: x + 1545 / 673),
        ],
        (-10, 10),
        None,
    ),
    "linear": ([Term(square, same)], (-INF, INF), (-9, 9)),
    "convex, two solutions": ([Term(square, lambda x: x * x - 4)], (-INF, INF), (-5, 5)),
    "concave, two solutions": ([Term(square, lambda x: 5 - x * x)], (-INF, INF), (-5, 5)),
    "convex, touching": ([Term(square, lambda x: (x - 0.3) ** 2)], (-INF, INF), (-5, 5)),
    "convex, none": ([Term(square, lambda x: (x - 1) ** 2 + 1)], (-INF, INF), (-5, 5)),
    "concave, none": ([Term(square, lambda x: -np.cosh(x))], (-INF, INF), (-5, 5)),
    "convex, one": (
        [Term(square, lambda x: np.exp(x) - 3), Term(abs, same)],
        (-INF, INF),
        (-30, 4),
    ),
    "concave, one": ([Term(square, np.log), Term(abs, same)], (0, INF), (1e-9, 30)),
    "flattening over M": (
        [Term(square, lambda x: np.exp(-x) + 1), Term(square, same)],
        (-INF, INF),
        (-4, 7),
    ),
    "always under M": ([Term(square, lambda x: x * x - 3)], (-1, 1.5), None),
    "straight tail under M": ([Term(square, lambda x: np.exp(x) + x)], (-INF, INF), (-9, 3)),
    "minimiser 2": ([Term(lambda t: math.cosh(t - 2), square, 2)], (-3, 3), None),
    "rising outer": ([Term(np.exp, square, -INF)], (-INF, INF), (-3, 3)),
    "falling outer": (
        [Term(lambda t: -3 * np.log(t), lambda x: 1 - x * x, INF)],
        (-1, 1),
        (-0.99999, 0.99999),
    ),
}
