import math
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import variates as v
from course.generators import LCG, MINSTD, RANDU

TABLE = [0.1, 0, 0.45, 0.25, 0.2]
SAMPLERS = {
    "inversion": (lambda n, rng: v.inversion(stats.norm, n, rng), stats.norm.cdf),
    "scalar inversion": (
        lambda n, rng: v.inversion(lambda u: -math.log(u), n, rng),
        stats.expon.cdf,
    ),
    "numerical": (lambda n, rng: v.numerical_inversion(stats.cauchy, n, rng=rng), stats.cauchy.cdf),
    "rejection": (
        lambda n, rng: v.Rejection(stats.norm, stats.laplace(), 1.32, rng=rng).sample(n),
        stats.norm.cdf,
    ),
    "composition": (
        lambda n, rng: v.composition([0.3, 0.7], [stats.norm(-2), stats.expon.ppf], n, rng),
        lambda x: 0.3 * stats.norm.cdf(x, -2) + 0.7 * stats.expon.cdf(x),
    ),
    "box_muller": (v.box_muller, stats.norm.cdf),
    "polar": (v.polar, stats.norm.cdf),
}
DISCRETE = {
    "discrete": lambda n, rng: v.discrete_inversion(TABLE, n, rng=rng),
    "alias": lambda n, rng: v.Alias(TABLE, rng=rng).sample(n),
}
EVERY = {name: draw for name, (draw, _) in SAMPLERS.items()} | DISCRETE


class Fixed:
    def __init__(self, *values):
        self.values = values

    def random(self, size):
        return np.resize(self.values, size)


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.slow
def test_the_law_is_right_in_the_middle_and_the_tails(name):
    draw, cdf = SAMPLERS[name]
    u = cdf(draw(100_001, 1))
    assert stats.kstest(u, "uniform").pvalue > 1e-3
    for count in np.sum(u < 0.001), np.sum(u > 0.999):
        assert stats.binomtest(count, u.size, 0.001).pvalue > 1e-3
    assert abs(np.corrcoef(u[:-1:2], u[1::2])[0, 1]) < 4 / 50_000**0.5


@pytest.mark.parametrize("name", DISCRETE)
def test_discrete_laws(name):
    counts = np.bincount(DISCRETE[name](100_000, 1))
    assert counts[1] == 0
    assert stats.chisquare(np.delete(counts, 1), np.delete(TABLE, 1) * 100_000).pvalue > 1e-3


@pytest.mark.parametrize("name", EVERY)
def test_every_kind_of_rng(name):
    draw = EVERY[name]
    assert draw(7, 5).tolist() == draw(7, np.random.default_rng(5)).tolist()
    assert draw(7, MINSTD(9)).tolist() == draw(100, MINSTD(9))[:7].tolist()
    assert [draw(n, None).shape for n in (0, 1)] == [(0,), (1,)]
    assert np.isfinite(draw(50, Fixed(0, 0.5, 1, 0.3, 0.6, 0, 0))).all()


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize(
    ("rng", "message"),
    [
        (RANDU, "call it"),
        (1.5, "integer"),
        (Fixed(7), "uniforms lie in"),
        (random.Random(1), "size"),
    ],
)
def test_a_bad_rng_is_explained(name, rng, message):
    with pytest.raises(ValueError, match=message):
        EVERY[name](5, rng)


@pytest.mark.parametrize(
    "law",
    [
        stats.norm(1e9, 1e-3),
        stats.norm(0, 1e-200),
        stats.expon(0, 1e200),
        stats.gamma(0.05),
        stats.t(0.5),
    ],
)
def test_numerical_inversion_agrees_with_the_quantile_at_any_scale(law):
    assert v.numerical_inversion(law, 200, rng=1) == approx(
        v.inversion(law, 200, 1), rel=1e-7, abs=0
    )


def test_numerical_inversion_handles_jumps_and_domains():
    poisson = stats.poisson(3)
    assert (
        v.numerical_inversion(poisson, 300, rng=1).tolist() == v.inversion(poisson, 300, 1).tolist()
    )
    delay = v.numerical_inversion(lambda x: 1 - 0.8 * math.exp(-x), 2, (0, np.inf), Fixed(0.1, 0.6))
    assert delay.tolist() == [0, approx(math.log(2))]
    for low, high in (-7, -5), (5, 7), (-1, 0), (0, 1e-3):
        x = v.numerical_inversion(stats.uniform(low, high - low), 2, (low, high), Fixed(0.25, 0.5))
        assert x == approx([0.75 * low + 0.25 * high, (low + high) / 2])


@given(st.lists(st.integers(0, 50), min_size=1, max_size=40).filter(any))
def test_an_alias_table_holds_exactly_the_given_probabilities(weights):
    p = np.array(weights) / sum(weights)
    table = v.Alias(p)
    held = table.cutoffs + np.bincount(table.aliases, 1 - table.cutoffs, p.size)
    assert held / p.size == approx(p, abs=1e-14)
    assert not held[p == 0].any()


def test_outcomes_keep_their_type_and_impossible_ones_never_come():
    assert v.discrete_inversion([0, 0.5, 0.5, 0], 2, [0, 1, "two", 3], Fixed(0, 1)).tolist() == [
        1,
        "two",
    ]


def test_labels_are_the_default_outcomes():
    for table in {10: 0.2, 20: 0.8}, pd.Series({10: 0.2, 20: 0.8}):
        assert v.discrete_inversion(table, 2, rng=Fixed(0.1, 0.9)).tolist() == [10, 20]
        assert set(v.Alias(table, rng=1).sample(50)) == {10, 20}


def beta(**options):
    return v.Rejection(
        lambda x: 6 * x * (1 - x), stats.uniform(), **{"bound": 1.5, "rng": 1} | options
    )


def test_steps_pieces_and_squeeze_all_give_the_same_values():
    whole, pieces, stepped = beta(), beta(), beta()
    squeezed = beta(squeeze=lambda x: 3 * min(x, 1 - x))
    values, trials = whole.sample(3000).tolist(), list(stepped.steps(3000))
    assert values == [t.x for t in trials if t.accepted] == squeezed.sample(3000).tolist()
    assert values == [x for n in (1, 0, 999, 2000) for x in pieces.sample(n)]
    assert all(t.accepted == (t.height < 6 * t.x * (1 - t.x)) for t in trials)
    assert whole.trials == pieces.trials == len(trials) == whole.evaluations
    assert whole.acceptance_rate == approx(2 / 3, abs=0.03)
    assert squeezed.evaluations / squeezed.trials == approx(0.5, abs=0.03)


def test_a_spike_that_the_probe_misses_is_caught_when_it_is_met():
    sampler = v.Rejection(lambda x: 1 + 5 * (abs(x - 0.3) < 1e-4), stats.uniform(), 1, rng=1)
    with pytest.raises(v.EnvelopeError, match="at least 6") as caught:
        sampler.sample(10**5)
    assert caught.value.x == approx(0.3, abs=1e-4)
    assert beta(bound=1, check=False).sample(5).size == 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: beta(bound=1.4), r"at least 1\.5"),
        (lambda: v.Rejection(stats.cauchy, stats.norm(), 1000), "heavier tails"),
        (lambda: beta(squeeze=lambda x: 1), "squeeze fails"),
        (lambda: beta(bound=1e15).sample(1), "in a row"),
        (lambda: beta(rng=LCG(1, 0, 100, 99)).sample(1), "check its period"),
        (lambda: v.Rejection(stats.norm().pdf, stats.expon(), 2), "Widen the proposal"),
        (lambda: beta(bound=np.nan), "finite number"),
        (lambda: beta().acceptance_rate, "Nothing has been tried"),
        (lambda: v.Rejection(np.sin, stats.norm(), 9), "negative"),
        (lambda: v.Rejection(np.exp, stats.poisson(1), 9), "pdf and ppf"),
        (lambda: v.polar(1, Fixed(0.99)), "missed the circle"),
        (lambda: v.inversion(lambda u: np.log(u - 1), 3), "not a finite number"),
        (lambda: v.numerical_inversion(lambda x: stats.norm.cdf(x) / 2, 3), "does not reach 1"),
        (lambda: v.numerical_inversion(lambda x: x * x, 3, (0, 0.9)), "does not reach 1"),
        (lambda: v.numerical_inversion(lambda x: 1 - np.exp(-x), 3), "not a probability"),
        (
            lambda: v.numerical_inversion(lambda x: x + np.sin(4 * np.pi * x) / 6, 3, (0, 1)),
            "falls",
        ),
        (lambda: v.Alias([0.2, 0.3, 0.4]), r"add up to 0\.9"),
        (lambda: v.Alias([1.5, -0.5]), "negative"),
        (lambda: v.discrete_inversion([0.5, 0.5], 3, [1, 2, 3]), "list of 2"),
        (lambda: v.composition([0.5, 0.5], [stats.norm()], 3), "list of 2"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_fill_order_replays_the_alias_set_up():
    assert v.Alias([0.1, 0.4, 0.3, 0.2]).fill_order.tolist() == [3, 0, 2]  # as in chapter 05
    assert v.Alias([0.5, 0.5]).fill_order.size == 0


def test_the_polar_method_is_the_textbook_loop():
    rng, expected = np.random.default_rng(3), []
    while len(expected) < 200:
        w1, w2 = 2 * rng.random(2) - 1
        s = w1**2 + w2**2
        if s < 1:
            expected += [w * math.sqrt(-2 * math.log(s) / s) for w in (w1, w2)]
    assert v.polar(200, rng=3) == approx(expected)


def test_the_fast_rejection_sampler_gives_the_plain_forms_values():
    rng, f, proposal = np.random.default_rng(1), stats.norm.pdf, stats.laplace()
    expected = [v.Rejection._one_value(f, proposal, 1.5, rng) for _ in range(100)]
    assert v.Rejection(f, proposal, 1.5, rng=1).sample(100) == approx(expected)
