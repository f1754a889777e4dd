"""Steps, envelopes, the parts that each method finds, and refusals."""

import math
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad

from course import ars, generators, variates
from course.papers import adaptive_rejection as paper
from tests.ars import targets as t

INF = np.inf
NORMAL, QUARTIC = paper.TARGETS["normal"], paper.TARGETS["two modes"]
FROM_A_TARGET = [ars.ARS, ars.ARMS, ars.IA2RMS, ars.ESARS, ars.CCARS.minimal]


def test_the_quartic_has_its_reference_values():
    assert quad(lambda x: np.exp(QUARTIC.logpdf(x)), -10, 10)[0] == approx(151.934111)
    assert quad(lambda x: x * paper.pdf("two modes", x), -10, 10)[0] == approx(-2.740974)
    assert paper.cdf("two modes", 0) == approx(0.771295, abs=1e-6)
    for make in ars.ESARS, ars.CCARS.minimal:
        assert make(QUARTIC).inflections == approx([-2.954188, 2.820854], abs=5e-4)


@pytest.mark.parametrize("target", paper.TARGETS)
@pytest.mark.parametrize("method", ["CCARS-A", "GARS"])
def test_the_terms_add_up_to_the_target(method, target):
    x = np.linspace(*paper.LIMITS[target], 50)
    assert paper.sampler(method, target).target.logpdf(x) == approx(paper.TARGETS[target].logpdf(x))


@pytest.mark.parametrize("method", ["CCARS-M", "CCARS-A"])
def test_the_parts_bend_the_right_way_and_sum_to_the_target(method):
    sampler, x = paper.sampler(method, "two modes"), np.linspace(-9, 9, 500)
    assert sampler.concave(x) + sampler.convex(x) == approx(QUARTIC.logpdf(x))
    assert np.diff(sampler.concave(x), 2).max() < 1e-9
    assert np.diff(sampler.convex(x), 2).min() > -1e-9


@pytest.mark.parametrize("method", paper.METHODS)
def test_each_step_follows_the_algorithm(method):
    sampler = paper.sampler(method, "skewed" if method == "ARS" else "two modes", rng=1)
    steps, logpdf = list(sampler.steps(200)), sampler.target.logpdf
    uniforms = np.random.default_rng(1).random((len(steps), sampler._UNIFORMS))
    for step, following, u in zip(steps, steps[1:], uniforms, strict=False):
        assert (step.x, step.u) == approx((step.envelope.quantile(u[0]), u[1]))
        assert (step.verdict == "squeezed") == (step.log_height <= step.envelope.lower(step.x))
        assert (step.verdict == "rejected") == (step.log_height > logpdf(step.x))
        assert (step.log_density is None) == (step.verdict == "squeezed")
        assert following.envelope is step.refined
        if method != "IA2RMS":
            learns = {"rejected"} if method in ("ARMS", "GARS") else {"rejected", "accepted"}
            assert bool(step.added.size) == (step.verdict in learns)
    assert sum(step.value is not None for step in steps) == sampler.accepted == 200
    assert sampler.acceptance_rate == 200 / len(steps)
    assert sampler.evaluations == sum(step.verdict != "squeezed" for step in steps)


def test_a_chain_that_stays_repeats_its_current_state():
    sampler = ars.ARMS(QUARTIC, [-7, -5, -3, 1, 9], rng=2, state=5)
    kept = [step for step in sampler.steps(300) if step.value is not None]
    for before, step in zip([5, *(step.value for step in kept)], kept, strict=False):
        assert step.value == (before if step.verdict == "stayed" else step.x)
    assert 0 < sampler.moves == sum(step.verdict == "accepted" for step in kept) < 300
    assert sampler.state == kept[-1].value


@pytest.mark.parametrize("method", paper.METHODS)
def test_an_envelope_knows_its_area_and_quantiles(method):
    envelope = paper.sampler(method, "two modes").envelope

    def area(end):
        inner = [x for x in envelope.edges if -10 < x < end]
        return quad(lambda x: np.exp(envelope.upper(x)), -10, end, points=inner or None)[0]

    assert np.log(area(10)) == approx(envelope.log_area)
    assert [area(envelope.quantile(u)) / area(10) for u in (0.1, 0.9)] == approx([0.1, 0.9])
    assert envelope.upper(11) == envelope.lower(-11) == -INF


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ARS", "GARS"])
def test_support_and_memory_stay_bounded(method):
    sampler = paper.sampler(method, "skewed", rng=4)
    tracemalloc.start()
    for _ in range(100):
        sampler.sample(100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sampler.support.size <= 505
    assert peak < 10e6


def test_any_source_of_uniforms_will_do():
    first, second = (ars.ARS(NORMAL, rng=generators.MINSTD(7)).sample(3000) for _ in range(2))
    assert (first == second).all()
    assert stats.kstest(first, "norm").pvalue > 1e-6
    assert np.isfinite(ars.ARS(NORMAL, rng=generators.LCG(5, 3, 8, 3)).sample(50)).all()
    assert ars.ARS(NORMAL).sample(0).shape == (0,)


@pytest.mark.parametrize("size", [2, 3, 10, 15, 63])
def test_a_sum_over_data_is_not_mistaken_for_an_array_function(size):
    data = np.random.default_rng(5).normal(3, size=size)

    def logpdf(mean):
        return -np.sum((data - mean) ** 2) / 2 - mean**2 / 2

    x = ars.ARS(logpdf, rng=5).sample(2000)
    assert (
        stats.kstest(x, stats.norm(data.sum() / (size + 1), (size + 1) ** -0.5).cdf).pvalue > 1e-6
    )
    quantiles = variates.inversion(lambda u: u + np.sum(u), size, rng=1)
    assert quantiles == approx(2 * np.random.default_rng(1).random(size))


def test_a_function_that_takes_only_arrays():
    data = np.array([1.0, 2.0, 3.0])
    sampler = ars.ARS(lambda mean: -((data - mean[:, None]) ** 2).sum(axis=1) / 2, rng=6)
    assert np.mean([step.x for step in sampler.steps(300)]) == approx(2, abs=0.2)


@pytest.mark.parametrize(
    "name", sorted({*t.MANY_MODES, *t.HEAVY} - {"far and narrow", "far and narrower"})
)
def test_ars_refuses_what_is_not_log_concave(name):
    with pytest.raises(ars.EnvelopeError, match=r"bends upwards.*ESARS, CCARS or GARS.*ARMS"):
        ars.ARS((t.MANY_MODES | t.HEAVY)[name][0])


@pytest.mark.parametrize("distance", [3, 10, 1e3, 1e9])
@pytest.mark.parametrize("weight", [0.5, 1e-3])
def test_the_probes_find_a_distant_mode_of_the_same_width(distance, weight):
    def logpdf(x):
        return np.logaddexp(-x * x / 2, np.log(weight) - (x + distance) ** 2 / 2)

    with pytest.raises(ars.EnvelopeError):
        ars.ARS(logpdf, [-1, 1])


def test_a_bump_between_the_probes_is_caught_when_a_candidate_meets_it():
    sampler = ars.ARS(lambda x: -x * x / 2 + 5 * np.exp(-(((x - 2.4) / 0.03) ** 2)), rng=7)
    with pytest.raises(ars.EnvelopeError, match="Discard") as caught:
        sampler.sample(100_000)
    assert caught.value.x == approx(2.4, abs=0.3)
    with pytest.raises(ars.EnvelopeError):
        sampler.sample(1)


@pytest.mark.parametrize("distance", [100, 150, 200, 300, 500, 1000])
def test_a_mode_beyond_an_underflow_is_not_lost(distance):
    with pytest.raises(ValueError, match="logaddexp"):
        ars.ESARS(lambda x: np.log(stats.norm.pdf(x) + stats.norm.pdf(x, distance)))


def test_a_density_may_touch_zero():
    x = ars.IA2RMS(lambda x: np.log(x * x) - x * x / 2, rng=1).sample(20_000)[::5]
    assert stats.kstest(abs(x), stats.maxwell.cdf).pvalue > 1e-6


@pytest.mark.parametrize("make", FROM_A_TARGET)
@pytest.mark.parametrize("target", [NORMAL, NORMAL.logpdf, stats.norm])
def test_every_sampler_takes_a_domain(make, target):
    assert stats.kstest(make(target, domain=(0, INF), rng=1).sample(999), "halfnorm").pvalue > 1e-6


def test_unchecked_ars_gives_the_wrong_law():
    x = ars.ARS(QUARTIC, [-6, -4], rng=8, check=False).sample(5000)
    assert stats.kstest(x, lambda t: paper.cdf("two modes", t)).pvalue < 1e-9


@pytest.mark.parametrize("derivative", [lambda x: x, lambda x: -2 * x, lambda x: -x + 0.1])
@pytest.mark.parametrize("make", [ars.ARS, ars.ESARS])
def test_a_wrong_derivative_is_named(make, derivative):
    with pytest.raises(ValueError, match="derivative"):
        make(ars.Target(NORMAL.logpdf, derivative=derivative), rng=9).sample(1000)


@pytest.mark.parametrize("make", FROM_A_TARGET)
@pytest.mark.parametrize(
    ("logpdf", "domain", "message"),
    [
        (lambda x: 0, (-INF, INF), "improper"),
        (lambda x: x, (0, INF), "improper"),
        (lambda x: -x, (-INF, INF), "improper"),
        (lambda x: x * x, (-INF, INF), "improper"),
        (lambda x: np.exp(-x * x / 2), (-INF, INF), "logarithm of the density"),
        (lambda x: -np.log(x), (1, INF), "improper"),
        (lambda x: max(-x * x, -100), (-INF, INF), "improper"),
        (lambda x: x - np.log(1 + np.exp(x)), (-INF, INF), "improper"),
        (lambda x: x - math.log(1 + math.exp(x)), (-INF, INF), "math range error"),
        (lambda x: -np.log(x), (0, 1), "no upper bound"),
        (lambda x: -np.log(x) / 2 - x, (0, INF), "no upper bound"),
        (lambda x: np.nan, (0, 1), "is nan"),
        (lambda x: -INF, (0, 1), "not finite at any point"),
        (lambda x: -(np.sqrt(x) ** 2), (-INF, INF), "is nan.*domain="),
        (lambda x: None, (0, 1), "one number for each input"),
        (lambda x: 1e17 - x * x, (-INF, INF), "Drop large constants"),
        (lambda x: np.where(abs(abs(x) - 2) < 1.5, 0, -INF), (-INF, INF), "one piece"),
    ],
)
def test_a_hopeless_target_ends_in_an_error(make, logpdf, domain, message):
    with pytest.raises(ValueError, match=message):
        make(ars.Target(logpdf, domain), rng=1).sample(100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ars.Target(3), "must be a function"),
        (lambda: ars.Target(abs, (1, 0)), "low < high"),
        (lambda: ars.ARS(stats.beta(2, 2).pdf), "this is its pdf"),
        (lambda: ars.ARS(stats.poisson(3).logpmf), "discrete"),
        (lambda: ars.Target(stats.gamma), "its parameters"),
        (lambda: ars.Target(stats.expon(), (-2, -1)), "nothing between"),
        (lambda: ars.ARS(QUARTIC, [0, 10]), "strictly between -10 and 10"),
        (lambda: ars.ARS(NORMAL, [0, np.nan]), "finite number"),
        (lambda: ars.ARS(NORMAL).sample(1e3), "must be an integer"),
        (lambda: ars.ARS(NORMAL).steps(-1), "at least 0"),
        (lambda: ars.ARS(NORMAL).acceptance_rate, "Nothing has been tried"),
        (lambda: ars.ARMS(QUARTIC, state=12), "strictly between"),
        (lambda: ars.ESARS(stats.t(3), power=0), "power nearer -1"),
        (lambda: ars.ESARS(NORMAL, power=-1), "above -1"),
        (lambda: ars.ESARS(stats.gamma(0.9)), "no upper bound"),
        (lambda: ars.CCARS.minimal(stats.t(3)), "ESARS"),
        (lambda: ars.CCARS.additive([lambda x: -2 * np.log1p(x * x)]), "Bound the domain"),
        (lambda: ars.CCARS.additive(abs), "must be a list"),
        (lambda: ars.CCARS.additive([abs, 2]), r"terms\[1\] must be a function"),
        (lambda: ars.GARS([abs]), "must be ars.Term"),
        (lambda: ars.GARS([(t.square, lambda x: x**3 - x)]), "inflection point"),
        (lambda: ars.GARS([(t.square, t.same, 1)]), "least at its minimiser"),
        (lambda: ars.GARS([(lambda x: abs(x) ** 0.5, t.same)]), "must be convex"),
        (lambda: ars.GARS([(t.square, np.log)], (0, INF)).sample(1000), "too heavy"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
