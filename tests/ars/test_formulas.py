"""Formulas that fail, SciPy's distributions, and results that are passed on as arguments."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

from course import ars
from tests.ars import targets as t
from tests.ars.oracles import require_distribution

INF = np.inf
BEYOND_LOG_CONCAVE = {
    "ESARS": ars.ESARS,
    "CCARS-M": ars.CCARS.minimal,
    "CCARS-A": lambda h, **options: ars.CCARS.additive([h], **options),
    "IA2RMS": ars.IA2RMS,
    "ARMS": ars.ARMS,
}
FROM_A_TARGET = {
    "ARS": ars.ARS,
    "derivative-free": partial(ars.ARS, tangents=False),
    **BEYOND_LOG_CONCAVE,
}
FOR_A_NORMAL = {
    **FROM_A_TARGET,
    "no survey": partial(ars.ARS, start=[-0.05, 0.07], survey=False),
    "GARS, outer": lambda h, **options: ars.GARS([(lambda x: -h(x), t.same)], **options),
}


def draws(sampler):
    """Independent values, or the values of a chain that are far enough apart."""
    if isinstance(sampler, ars.ARMS):
        return sampler.sample(20_000)[::10]
    return sampler.sample(2000)


def failing(logpdf, where, failure):
    """The log-density, except that it gives or raises ``failure`` where the condition holds."""

    def formula(x):
        if isinstance(failure, float):
            return np.where(where(x), failure, logpdf(x))
        if np.any(where(x)):
            raise failure("out of range")
        return logpdf(x)

    return formula


def normal(x):
    return -x * x / 2


NO_MASS = {
    "both tails": lambda x: abs(x) > 12,
    "one far band": lambda x: (x > 1e3) & (x < 1e6),
    "near bands": lambda x: (abs(x) > 10) & (abs(x) < 20),
    "many bands": lambda x: (abs(x) > 9) & (np.sin(x) > 0),
}


@pytest.mark.slow
@pytest.mark.parametrize("failure", [math.nan, math.inf, OverflowError, IndexError])
@pytest.mark.parametrize("where", NO_MASS)
@pytest.mark.parametrize("method", FOR_A_NORMAL)
def test_a_failure_where_there_is_no_mass_is_forgiven(method, where, failure):
    sampler = FOR_A_NORMAL[method](failing(normal, NO_MASS[where], failure), rng=1)
    require_distribution(draws(sampler), stats.norm)


@pytest.mark.parametrize("failure", [math.nan, math.inf, ZeroDivisionError, RuntimeError])
@pytest.mark.parametrize(
    "where", [lambda x: x > 2, lambda x: abs(x - 1) < 0.4], ids=["tail", "band"]
)
@pytest.mark.parametrize("method", FOR_A_NORMAL)
def test_a_failure_where_there_is_mass_is_refused(method, where, failure):
    with pytest.raises(ValueError, match=r"logpdf\(.*\) (is|failed)|no upper bound"):
        FOR_A_NORMAL[method](failing(normal, where, failure), rng=1).sample(5000)


@pytest.mark.parametrize("method", FOR_A_NORMAL)
def test_a_failure_at_one_point_is_forgiven(method):
    sampler = FOR_A_NORMAL[method](lambda x: -(x**3) / (2 * x), rng=1)
    require_distribution(draws(sampler), stats.norm)


def two_modes(x):
    return np.logaddexp(normal(x), normal(x - 100))


@pytest.mark.parametrize("method", BEYOND_LOG_CONCAVE)
def test_a_failure_in_the_valley_between_two_modes_is_forgiven(method):
    formula = failing(two_modes, lambda x: (x > 12) & (x < 70), math.nan)
    x = draws(BEYOND_LOG_CONCAVE[method](formula, rng=1))
    require_distribution(x, t.by_quadrature(two_modes, -9, 109))


@pytest.mark.parametrize("where", [(80, 120), (40, 120), (80, INF), (12, 99)])
@pytest.mark.parametrize("method", FROM_A_TARGET)
def test_a_failure_that_hides_a_second_mode_is_refused(method, where):
    formula = failing(two_modes, lambda x: (where[0] < x) & (x < where[1]), math.nan)
    with pytest.raises(ValueError, match=r"logpdf\(.*\) is"):
        FROM_A_TARGET[method](formula, rng=1)


@pytest.mark.parametrize("method", ["ESARS", "IA2RMS"])
@pytest.mark.parametrize("shapes", [(8, 4), (4, 8), (3, 3), (20, 2)])
def test_scipys_skew_t_fails_only_far_out(method, shapes):
    distribution = stats.jf_skew_t(*shapes)
    require_distribution(draws(FROM_A_TARGET[method](distribution, rng=1)), distribution)


@pytest.mark.parametrize("make", [ars.ESARS, ars.CCARS.minimal])
@pytest.mark.parametrize("shapes", [(5, 1.5), (1.5, 5)])
def test_rounding_errors_in_a_heavy_tail_are_not_taken_for_inflection_points(shapes, make):
    distribution = stats.jf_skew_t(*shapes)
    require_distribution(draws(make(distribution, rng=1)), distribution)


@pytest.mark.parametrize("make", [ars.ARS, ars.ESARS, partial(ars.ARS, survey=False)])
def test_a_derivative_may_fail_only_where_there_is_no_mass(make):
    def target(where):
        return ars.Target(normal, derivative=failing(np.negative, where, math.nan))

    require_distribution(make(target(lambda x: x > 12), [-1, 1, 15], 1).sample(2000), stats.norm)
    with pytest.raises(ValueError, match=r"derivative\(.*\) is nan"):
        make(target(lambda x: x > 1.5), [-1, 1], 1).sample(2000)


def test_a_sampler_that_has_met_a_failure_goes_on_refusing():
    sampler = ars.ARMS(failing(normal, lambda x: abs(x - 0.6) < 0.01, math.nan), [-1, 0, 1], 1)
    for n in 5000, 1:
        with pytest.raises(ValueError, match="is nan"):
            sampler.sample(n)


@pytest.mark.parametrize("make", [ars.ARS, ars.ESARS, ars.CCARS.minimal])
def test_a_point_seen_in_the_set_up_is_tested_against_every_later_envelope(make):
    """The spike at a probe is lower than the first envelope, and too narrow for any candidate."""
    sampler = make(normal, [-3, 0, 3], rng=1)
    x, h = sampler._seen
    sampler._seen = x, h + 0.2 * (x == x[abs(x - 1.5).argmin()])
    with pytest.raises(ars.EnvelopeError, match="envelope fails"):
        sampler.sample(5000)


def test_gars_refuses_a_point_of_its_grid_that_is_above_the_envelope():
    """This outer function is least at 0, which lies outside the values that g takes."""
    terms = [ars.Term(t.square, lambda x: x * x + 0.1, -INF)]
    with pytest.raises(ars.EnvelopeError, match="least at its minimiser"):
        ars.GARS(terms, start=[-2, 2])


NEWER = {
    "normal": lambda: stats.Normal(mu=3, sigma=2),
    "uniform": lambda: stats.Uniform(a=1, b=4),
    "truncated": lambda: stats.truncate(stats.Normal(), lb=0.5, ub=3),
    "shifted": lambda: 5 - 2 * stats.make_distribution(stats.gamma)(a=3),
    "mixture": lambda: stats.Mixture([stats.Normal(), stats.Normal(mu=1.5)], weights=[0.3, 0.7]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", NEWER)
@pytest.mark.parametrize("method", FROM_A_TARGET)
def test_scipys_newer_distributions(method, name):
    distribution = NEWER[name]()
    require_distribution(draws(FROM_A_TARGET[method](distribution, rng=1)), distribution)
    assert ars.Target(distribution.logpdf).domain == tuple(distribution.support())


@pytest.mark.parametrize("method", FROM_A_TARGET)
@pytest.mark.parametrize(
    ("given", "message"),
    [
        (stats.poisson(3), "discrete.*Alias"),
        (stats.Binomial(n=9, p=0.3), "discrete.*Alias"),
        (stats.Binomial(n=9, p=0.3).logpdf, "discrete.*Alias"),
        (stats.Normal, "family of distributions"),
        (stats.Normal().pdf, "this is its pdf"),
        (stats.Normal(mu=[1, 2]), "one number for each"),
    ],
)
def test_a_distribution_that_cannot_be_a_target_is_explained(method, given, message):
    with pytest.raises(ValueError, match=message):
        FROM_A_TARGET[method](given)


@pytest.mark.parametrize("second", FROM_A_TARGET)
@pytest.mark.parametrize("first", [ars.ARS, ars.ESARS, ars.IA2RMS])
def test_one_samplers_support_starts_another(first, second):
    learnt = first(stats.gamma(3), rng=1)
    learnt.sample(1000)
    sampler = FROM_A_TARGET[second](stats.gamma(3), start=learnt.support, rng=2)
    require_distribution(draws(sampler), stats.gamma(3))


@pytest.mark.parametrize("make", [ars.ESARS, ars.CCARS.minimal])
@pytest.mark.parametrize("name", ["normal", "(3.2)", "three normals"])
def test_inflections_and_support_can_be_given_back_as_the_start(make, name):
    target, distribution = (t.LOG_CONCAVE | t.MANY_MODES)[name]
    first = make(target, rng=1)
    first.sample(100)
    for start in first.inflections, first.support:
        require_distribution(make(first.target, start, rng=2).sample(2000), distribution)


def test_gars_takes_its_own_support_and_gives_its_target():
    terms = [ars.Term(t.square, lambda x: x * x - 3)]
    distribution = t.by_quadrature(lambda x: -((x * x - 3) ** 2), -5, 5)
    first = ars.GARS(terms, rng=1)
    first.sample(100)
    for sampler in ars.GARS(terms, start=first.support, rng=2), ars.ESARS(first.target, rng=2):
        require_distribution(sampler.sample(2000), distribution)


def test_a_chain_goes_on_from_a_drawn_value():
    first = ars.ARMS(t.quartic, rng=1)
    for state in first.sample(1), first.state, np.array(first.state):
        assert ars.IA2RMS(t.quartic, first.support, state=state).state == first.state


@pytest.mark.parametrize("method", BEYOND_LOG_CONCAVE)
def test_a_starting_point_may_lie_where_the_formula_fails(method):
    formula = failing(two_modes, lambda x: (x > 12) & (x < 70), math.nan)
    x = draws(BEYOND_LOG_CONCAVE[method](formula, start=[40], rng=1))
    require_distribution(x, t.by_quadrature(two_modes, -9, 109))


@pytest.mark.parametrize(("mean", "sd"), [(50, 1), (1010, 1), (-3e5, 4e3), (1e-20, 1e-21)])
@pytest.mark.parametrize("method", ["ARS", "ESARS", "IA2RMS"])
def test_a_failure_is_judged_by_the_peak_and_not_by_the_first_probes(method, mean, sd):
    def make(distance):
        def fails(x):
            return (x - mean) * np.sign(mean) > distance * sd

        formula = failing(lambda x: normal((x - mean) / sd), fails, math.nan)
        return FROM_A_TARGET[method](formula, rng=1)

    require_distribution(draws(make(distance=20)), stats.norm(mean, sd))
    with pytest.raises(ValueError, match="is nan"):
        make(distance=3)
