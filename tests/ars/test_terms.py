"""GARS and additive CCARS on whole families of terms, against a fine grid and quadrature."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from course import ars
from tests.ars import targets as t
from tests.ars.oracles import require_cover_on, require_distribution, require_exact_on

INF = np.inf
OUTER = {
    "a bowl": (lambda t: (t - 2) ** 2 / 2, 2),
    "a corner": (lambda t: abs(t + 1), -1),
    "rises, bounded below": (lambda t: np.logaddexp(0, t), -INF),
    "falls, bounded below": (lambda t: np.logaddexp(0, -t), INF),
    "rises without bound": (lambda t: t / 3, -INF),
    "falls without bound": (lambda t: -t / 3, INF),
}
INNER = {
    "linear": lambda x: 2 * x + 1,
    "parabola with roots": lambda x: x * x - 3,
    "parabola without roots": lambda x: (x - 0.5) ** 2 + 3,
    "hyperbola": lambda x: np.hypot(1, x),
    "softplus": lambda x: np.logaddexp(0, 2 * x),
    "corner": lambda x: abs(x - 0.3),
    "cubic tail": lambda x: np.maximum(x, 0) ** 3 - x,
}
QUARTIC_TERM = ars.Term(lambda t: t**4 / 8, t.same)  # It makes every combination proper.


def logpdf_of(terms):
    return lambda x: -sum(term.outer(term.inner(x)) for term in terms)


def require_exact_gars(terms, domain, limits):
    logpdf = logpdf_of(terms)
    x = np.linspace(max(domain[0], -60), min(domain[1], 60), 20_001)[1:-1]
    sampler = ars.GARS(terms, domain, rng=1)
    require_exact_on(x, logpdf, sampler, t.by_quadrature(logpdf, *limits, points=20_001))


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1], ids=["convex", "concave"])
@pytest.mark.parametrize("inner", INNER)
@pytest.mark.parametrize("outer", OUTER)
def test_gars_on_every_kind_of_term(outer, inner, sign):
    U, M = OUTER[outer]
    terms = [ars.Term(U, lambda x: sign * INNER[inner](x), M), QUARTIC_TERM]
    require_exact_gars(terms, (-INF, INF), (-7, 7))


def minus_log(t):
    return -np.log(t)


HALF_SQUARE = ars.Term(lambda t: t * t / 2, t.same)
AWKWARD = {
    "(x^2 + 1) times a normal": (
        [ars.Term(minus_log, lambda x: x * x + 1, INF), HALF_SQUARE],
        -INF,
        INF,
    ),
    "cosh times a normal": ([ars.Term(minus_log, np.cosh, INF), HALF_SQUARE], -INF, INF),
    "one steep tail": (
        [ars.Term(minus_log, lambda x: 1 + np.exp(2 * x), INF), HALF_SQUARE],
        -INF,
        INF,
    ),
    "exponential tails": (
        [ars.Term(minus_log, lambda x: x * x + 1, INF), ars.Term(abs, lambda x: 2 * x)],
        -INF,
        INF,
    ),
    "a root of a parabola": (
        [ars.Term(lambda t: -np.sqrt(t), lambda x: x * x + 1, INF), HALF_SQUARE],
        -INF,
        INF,
    ),
    "nearly cancelling": (
        [ars.Term(np.negative, lambda x: 0.4 * x * x, INF), HALF_SQUARE],
        -INF,
        INF,
    ),
    "a concave inner that rises": ([ars.Term(np.negative, np.sqrt, INF), HALF_SQUARE], 0, INF),
    "a logarithm of a logarithm": ([ars.Term(minus_log, np.log1p, INF), HALF_SQUARE], 0, INF),
    "an inner that flattens": (
        [ars.Term(lambda t: t**1.5, lambda x: np.exp(-x), 0), HALF_SQUARE],
        -INF,
        INF,
    ),
    "a rising outer on part of the line": (
        [ars.Term(lambda t: t**1.5, lambda x: np.exp(-x), -INF), HALF_SQUARE],
        -INF,
        INF,
    ),
    "an inner that is infinite at an end": (
        [ars.Term(minus_log, lambda x: 1 / x, INF), ars.Term(lambda t: t + 1 / t, t.same, 1)],
        0,
        INF,
    ),
    "an inner that is steep at an end": ([ars.Term(t.square, lambda x: x**0.2)], 0, 5),
    "an inner that stays far from M": (
        [ars.Term(t.square, lambda x: 30 + np.exp(-x)), ars.Term(t.square, lambda x: x - 3)],
        -INF,
        INF,
    ),
    "a constant inner": ([ars.Term(t.square, lambda x: 0 * x + 2), HALF_SQUARE], -INF, INF),
    "a bounded domain": ([ars.Term(minus_log, lambda x: x * x + 0.1, INF)], -1, 2),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_gars_on_awkward_terms(name):
    terms, low, high = AWKWARD[name]
    require_exact_gars(terms, (low, high), (max(low + 1e-9, -20), min(high, 20)))


@pytest.mark.parametrize("name", AWKWARD)
def test_the_plain_envelope_of_gars_on_awkward_terms(name):
    terms, low, high = AWKWARD[name]
    sampler = ars.GARS(terms, (low, high), rng=1)
    sampler.sample(3)
    for x in sampler.envelope.quantile(np.linspace(0.0013, 0.9971, 20)):
        assert sampler._upper(x) == pytest.approx(sampler.envelope.upper(x), rel=1e-3, abs=1e-3)


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(list(OUTER)),
            st.sampled_from(list(INNER)),
            st.integers(-20, 20).map(lambda tenths: tenths / 10),
            st.floats(-2, 2),
        ),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([(-INF, INF), (-1, INF), (-2, 3)]),
)
def test_gars_covers_any_sum_of_these_terms(choices, domain):
    terms = [QUARTIC_TERM]
    for outer, inner, scale, shift in choices:
        U, M = OUTER[outer]
        terms.append(ars.Term(U, lambda x, g=INNER[inner], a=scale, b=shift: a * g(x - b), M))
    sampler = ars.GARS(terms, domain, rng=2)
    x = np.linspace(max(domain[0], -20), min(domain[1], 20), 4001)[1:-1]
    for n in 0, 100:
        sampler.sample(n)
        require_cover_on(x, logpdf_of(terms), sampler)


def gig_samplers(p, b):
    def logpdf(x):
        return (p - 1) * np.log(x) - b * (x + 1 / x) / 2

    two = [lambda x: (p - 1) * np.log(x), lambda x: -b * (x + 1 / x) / 2]
    three = [two[0], lambda x: -b * x / 2, lambda x: -b / x / 2]
    positive = (0, INF)
    return logpdf, {
        "two terms": lambda: ars.CCARS.additive(two, positive, rng=1),
        "three terms, with a start": lambda: ars.CCARS.additive(three, positive, [0.5, 2], rng=1),
        "one term": lambda: ars.CCARS.additive([logpdf], positive, rng=1),
        "no domain": lambda: ars.CCARS.additive(two, rng=1),
        "minimal": lambda: ars.CCARS.minimal(logpdf, domain=positive, rng=1),
        "from SciPy": lambda: ars.CCARS(stats.geninvgauss(p, b), [1], rng=1),
    }


@pytest.mark.slow
@pytest.mark.parametrize("way", gig_samplers(0, 1)[1])
@pytest.mark.parametrize(
    ("p", "b"), [(-1, 1), (0.5, 0.01), (-0.5, 20), (0, 0.2), (-8, 0.5), (3, 2), (0.99, 1)]
)
def test_ccars_on_the_generalised_inverse_gaussian(p, b, way):
    logpdf, makers = gig_samplers(p, b)
    of_log = t.by_quadrature(lambda y: logpdf(np.exp(y)) + y, -12, 12, points=20_001)
    distribution = SimpleNamespace(cdf=lambda x: of_log.cdf(np.log(x)))
    sampler = makers[way]()
    require_exact_on(np.geomspace(1e-7, 1e6, 5000), sampler.target.logpdf, sampler, distribution)


def log_times(a):
    return lambda x: a * np.log(x)


BOTH_INFINITE = {
    "inverse gamma": ([log_times(-4), lambda x: -2 / x], (0, 1e4), stats.invgamma(3, scale=2)),
    "inverse Gaussian": (
        [log_times(-1.5), lambda x: -((x - 1) ** 2) / (2 * x)],
        (0, INF),
        stats.invgauss(1),
    ),
    "gamma": ([log_times(3), log_times(-1), np.negative], (0, INF), stats.gamma(3)),
    "exponential": ([log_times(1), log_times(-1), np.negative], (0, INF), stats.expon()),
    "both ends of a beta": (
        [lambda x: 2 * np.log(x) + 3 * np.log(1 - x), lambda x: -np.log(x * (1 - x))],
        (0, 1),
        stats.beta(2, 3),
    ),
    "a left half-line": (
        [lambda x: -2 * np.log(5 - x), lambda x: (x - 5 + 1 / (x - 5)) / 2],
        (-INF, 5),
        t.by_quadrature(lambda x: stats.geninvgauss.logpdf(5 - x, -1, 1), -45, 5 - 1e-9),
    ),
    "parabolas": ([lambda x: -2 * x * x, lambda x: 1.5 * x * x], (-INF, INF), stats.norm()),
    "exponentials": ([lambda x: x - 2 * np.exp(x), np.exp], (-INF, INF), stats.gumbel_l()),
    "the quartic": (t.QUARTIC_TERMS, (-INF, INF), t.by_quadrature(t.quartic, -12, 12)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", BOTH_INFINITE)
def test_ccars_where_both_parts_are_infinite_at_an_end(name):
    terms, (low, high), distribution = BOTH_INFINITE[name]
    x = np.linspace(max(low, -50), min(high, 50), 20_001)[1:-1]
    sampler = ars.CCARS.additive(terms, (low, high), rng=1)
    require_exact_on(x, lambda x: sum(term(x) for term in terms), sampler, distribution)


@pytest.mark.parametrize("shape", [0.5, 0.9, 0.99])
def test_ccars_refuses_parts_whose_sum_is_unbounded(shape):
    with pytest.raises(ValueError, match="no upper bound"):
        ars.CCARS.additive([log_times(shape), log_times(-1), np.negative], (0, INF))


def test_the_parts_of_one_ccars_make_another():
    first = ars.CCARS.minimal(t.quartic, domain=(-10, 10))
    second = ars.CCARS.additive([first.concave, first.convex], first.target.domain, rng=1)
    require_distribution(second.sample(10_000), t.by_quadrature(t.quartic, -10, 10))
