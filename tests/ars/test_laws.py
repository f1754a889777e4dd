"""Every sampler draws from its target, under an envelope that holds."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from course import ars, randomness
from tests.ars import targets as t
from tests.ars.oracles import require_distribution

N = 100_000
EXACT = {
    "ARS": ars.ARS,
    "derivative-free": partial(ars.ARS, tangents=False),
    "ESARS": ars.ESARS,
    "ESARS, power": partial(ars.ESARS, power=-0.5),
    "CCARS-M": ars.CCARS.minimal,
}
ALL = t.LOG_CONCAVE | t.MANY_MODES | t.HEAVY
CASES = [(method, name) for method in EXACT for name in t.LOG_CONCAVE]
CASES += [(method, name) for method in list(EXACT)[2:] for name in t.MANY_MODES]
CASES += [("ESARS", name) for name in t.HEAVY]


def require_cover(sampler, law):
    envelope = sampler.envelope
    x = np.concatenate([law.ppf(np.linspace(1e-9, 1 - 1e-9, 1001)), envelope.support])
    x = np.concatenate([x, np.linspace(x.min(), x.max(), 1001)])
    x = x[(envelope.edges[0] < x) & (x < envelope.edges[-1])]
    y = sampler._h(x)
    slack = 1e-7 + 30 * sampler._survey.noise(y) + 1e-6 * abs(y - y.max())
    assert (envelope.upper(x) >= y - slack).all()
    assert (envelope.lower(x) <= y + slack).all()


def require_exact(sampler, law):
    require_cover(sampler, law)
    list(sampler.steps(10))
    require_cover(sampler, law)
    x = sampler.sample(N)
    require_cover(sampler, law)
    require_distribution(x, law)
    assert randomness.autocorrelation(law.cdf(x)).pvalue > 1e-6
    assert sampler.acceptance_rate > 0.99


@pytest.mark.slow
@pytest.mark.parametrize(("method", "name"), CASES)
def test_exact_samplers(method, name):
    target, law = ALL[name]
    require_exact(EXACT[method](target, rng=CASES.index((method, name))), law)


@pytest.mark.parametrize("name", t.SUMS)
def test_additive_ccars(name):
    terms, domain, limits = t.SUMS[name]
    law = t.by_quadrature(lambda x: sum(term(x) for term in terms), *(limits or domain))
    require_exact(ars.CCARS.additive(terms, domain, rng=1), law)


@pytest.mark.slow
@pytest.mark.parametrize("name", t.COMPOSITIONS)
def test_gars(name):
    terms, domain, limits = t.COMPOSITIONS[name]

    def logpdf(x):
        return -sum(np.vectorize(term.outer)(term.inner(x)) for term in terms)

    require_exact(ars.GARS(terms, domain, rng=2), t.by_quadrature(logpdf, *(limits or domain)))


@pytest.mark.parametrize("power", [-0.9, -0.3, 0.5, 1, 2])
def test_any_power_on_a_bounded_domain(power):
    target, law = ALL["beta"]
    require_exact(ars.ESARS(target, rng=3, power=power), law)


@pytest.mark.slow
@pytest.mark.parametrize("method", [*EXACT, "ARMS"])
@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("normal", [5, 6, 7]),
        ("normal", [-1e6, -1e5, -1e4]),
        ("normal", [-1e-9, 0, 1e-9]),
        ("tiny", [-1, 0.5, 1]),
        ("far mode", [-1, 0, 1]),
        ("gumbel", [-300, 1, 300]),
        ("gamma 600", [1, 2, 3]),
        ("exponential", [1e3, 1e6, 1e9]),
    ],
)
def test_a_poor_start_is_mended(method, name, start):
    target, law = ALL[name]
    require_distribution(
        (EXACT | {"ARMS": ars.ARMS})[method](target, start, rng=4).sample(20_000), law
    )


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("name", ["normal", "beta", "exponential"])
def test_the_very_first_draw_is_exact(method, name):
    """The tails beyond the outer support points matter most before the envelope adapts."""
    target, law = ALL[name]
    envelope = EXACT[method](target, law.ppf([0.4, 0.5, 0.7])).envelope
    first, second = np.random.default_rng(5).random((2, N))
    x = envelope.quantile(first)
    require_distribution(x[np.log(second) + envelope.upper(x) < target.logpdf(x)], law)


@pytest.mark.slow
def test_steps_and_new_samplers_have_the_law_of_sample():
    target, law = ALL["(3.1)"]
    rng = np.random.default_rng(6)
    require_distribution(
        np.concatenate([ars.ARS(target, rng=rng).sample(1) for _ in range(2000)]), law
    )
    values = [step.value for step in ars.ARS(target, rng=rng).steps(5000)]
    require_distribution(np.array([value for value in values if value is not None]), law)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [ars.ARMS, ars.IA2RMS])
@pytest.mark.parametrize("name", t.LOG_CONCAVE | t.MANY_MODES)
def test_a_thinned_chain(kind, name):
    target, law = ALL[name]
    require_distribution(kind(target, rng=7).sample(N)[::20], law)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [ars.ARMS, ars.IA2RMS])
def test_a_chain_keeps_a_stationary_start(kind):
    """This support leaves the envelope far under the smaller mode, so the move's ratio matters."""
    target, law = ALL["(3.2)"]
    rng = np.random.default_rng(8)
    states = law.ppf(rng.random(1500))
    chains = [kind(target, [-7, -5, -3, 1, 9], rng, state=x).sample(4) for x in states]
    assert 0.1 < np.mean([chain[0] == x for chain, x in zip(chains, states, strict=True)]) < 0.5
    for column in np.transpose(chains):
        require_distribution(column, law)


def test_ia2rms_adapts_where_arms_does_not():
    target, start = ALL["(3.2)"][0], [-7, -5, -3, 1, 9]
    x = np.linspace(-9, 9, 1001)
    worst = {}
    for kind in ars.ARMS, ars.IA2RMS:
        sampler = kind(target, start, rng=9)
        sampler.sample(20_000)
        worst[kind] = np.max(target.logpdf(x) - sampler.envelope.upper(x))
    assert worst[ars.IA2RMS] < 0.1 < 1 < worst[ars.ARMS]


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.floats(0.05, 1), st.floats(-10, 10), st.floats(0.2, 3)), min_size=1, max_size=4
    ),
    st.sampled_from([ars.ESARS, ars.CCARS.minimal]),
)
def test_any_mixture_of_normals_is_covered(parts, make):
    target, law = t.mixture(*parts)
    sampler = make(target, rng=10)
    require_cover(sampler, law)
    sampler.sample(300)
    require_cover(sampler, law)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.floats(1, 1e4), st.floats(-40, 40), st.booleans())
def test_any_gamma_at_any_scale_is_covered(shape, magnitude, tangents):
    law = stats.gamma(shape, scale=10.0**magnitude)
    sampler = ars.ARS(law, rng=11, tangents=tangents)
    sampler.sample(300)
    require_cover(sampler, law)
    assert sampler.acceptance_rate > 0.85
