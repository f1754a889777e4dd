"""Inputs as users have them: with labels, from SciPy's newer classes, or with fragile formulas."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import variates as v

pytestmark = pytest.mark.filterwarnings("error")
newer = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")


def constant(value):
    return lambda u: value + 0 * u


def mixture(weights, values):
    if isinstance(values, dict):
        components = {label: constant(value) for label, value in values.items()}
    elif isinstance(values, pd.Series):
        components = values.map(constant)
    else:
        components = [constant(value) for value in values]
    return v.composition(weights, components, 200, rng=1)


TABLES = {
    "discrete_inversion": lambda p, values: v.discrete_inversion(p, 200, values, rng=1),
    "Alias": lambda p, values: v.Alias(p, values, rng=1).sample(200),
    "composition": mixture,
}
every_table = pytest.mark.parametrize("draw", TABLES.values(), ids=TABLES)


@every_table
@pytest.mark.parametrize("first", [dict, pd.Series])
@pytest.mark.parametrize("second", [dict, pd.Series])
@given(order=st.permutations("abc"))
def test_two_labelled_inputs_are_matched_by_label(draw, first, second, order):
    values = {label: "abc".index(label) + 10 for label in order}
    drawn = draw(first({"c": 0.7, "a": 0.1, "b": 0.2}), second(values))
    assert drawn.tolist() == draw([0.7, 0.1, 0.2], [12, 10, 11]).tolist()


@every_table
def test_different_labels_are_refused(draw):
    with pytest.raises(ValueError, match="only in"):
        draw({"a": 0.5, "b": 0.5}, pd.Series([1, 2]))
    with pytest.raises(ValueError, match="no labels to match"):
        draw([0.5, 0.5], {"a": 1, "b": 2})


@every_table
def test_labels_that_contradict_the_positions_get_a_warning(draw):
    with pytest.warns(UserWarning, match="paired by position"):
        draw(pd.Series([1, 1, 1, 0]).value_counts(normalize=True), [10, 20])
    with pytest.warns(UserWarning, match="paired by position"):
        draw({1: 0.8, 0: 0.2}, [10, 20])


@every_table
def test_the_columns_of_a_sorted_table_get_no_warning(draw):
    table = pd.DataFrame({"p": [0.8, 0.2], "demand": [10, 20]}).sort_values("p")
    expected = draw([0.2, 0.8], [20, 10]).tolist()
    assert draw(table["p"], list(table["demand"])).tolist() == expected
    assert draw(table["p"].to_numpy(), table["demand"]).tolist() == expected


def test_outcomes_in_another_order_than_their_labels_get_a_warning():
    demand = pd.Series([5, 5, 5, 3])
    with pytest.warns(UserWarning, match=r"labels \[5, 3\]"):
        v.Alias(demand.value_counts(normalize=True), np.unique(demand))


@every_table
def test_labels_that_agree_with_the_positions_get_no_warning(draw):
    expected = draw([0.2, 0.8], [1, 0]).tolist()
    assert draw(pd.Series([0.2, 0.8]), [1, 0]).tolist() == expected
    assert draw({"x": 0.2, "y": 0.8}, [1, 0]).tolist() == expected


def test_missing_entries_are_never_numbers():
    with pytest.raises(ValueError, match="masked"):
        v.Alias([0.5, 0.5], np.ma.array([1, -999], mask=[0, 1]))
    with pytest.raises(ValueError, match="masked"):
        v.Alias(np.ma.array([0.5, 0.5], mask=[0, 1]))
    with pytest.raises(ValueError, match="none missing"):
        v.Alias({"a": 1, "b": np.timedelta64("NaT", "s")})
    with pytest.raises(ValueError, match="not a finite number"):
        v.inversion(lambda u: np.ma.masked_less(u, 0.5), 50, rng=1)


@newer
@pytest.mark.parametrize(
    "draw",
    [
        lambda d: v.inversion(d, 50, 1),
        lambda d: v.numerical_inversion(d, 50, rng=1),
        lambda d: v.composition([0.5, 0.5], [d, stats.expon()], 50, 1),
        lambda d: v.Rejection(d, stats.cauchy(), 5, rng=1).sample(50),
        lambda d: v.Rejection(stats.norm(1), d, 2, rng=1).sample(50),
    ],
)
def test_both_kinds_of_scipy_distribution_give_the_same_values(draw):
    expected = draw(stats.norm(1, 2))
    normal = stats.Normal(mu=1, sigma=2)
    assert draw(normal) == approx(expected)
    assert draw(stats.Mixture([normal, normal])) == approx(expected)
    with pytest.raises(ValueError, match="family"):
        draw(stats.Normal)


@newer
def test_newer_discrete_distributions_give_integers_and_have_no_density():
    binomial = stats.Binomial(n=5, p=0.3)
    expected = v.inversion(stats.binom(5, 0.3), 200, 1).tolist()
    assert v.inversion(binomial, 200, 1).tolist() == expected
    assert v.numerical_inversion(binomial, 200, rng=1).tolist() == expected
    assert v.numerical_inversion(binomial.cdf, 200, rng=1).tolist() == expected
    with pytest.raises(ValueError, match="discrete"):
        v.Rejection(binomial, stats.norm(), 9)
    with pytest.raises(ValueError, match="continuous"):
        v.Rejection(stats.norm(), binomial, 9)
    with pytest.raises(v.EnvelopeError, match="Widen"):
        v.Rejection(stats.Normal(), stats.Uniform(a=-1, b=1), 9)


@pytest.mark.parametrize(
    ("cdf", "domain", "expected"),
    [
        (lambda x: 1 / (1 + math.exp(1000 - x)), (-np.inf, np.inf), stats.logistic(1000)),
        (lambda x: np.exp(1e3 * x) / (1 + np.exp(1e3 * x)), (-9, 9), stats.logistic(0, 1e-3)),
        (lambda x: stats.norm.cdf(np.log(x)), (-np.inf, np.inf), stats.lognorm(1)),
        (lambda x: 2 / math.pi * math.asin(math.sqrt(x)), (-np.inf, np.inf), stats.arcsine()),
        (
            lambda x: (1 + 1 / x + x**-2 / 2 + x**-3 / 6) * np.exp(-1 / x),
            (0, np.inf),
            stats.invgamma(4),
        ),
    ],
)
def test_a_cdf_may_fail_where_there_is_no_mass(cdf, domain, expected):
    assert v.numerical_inversion(cdf, 50, domain, 1) == approx(v.inversion(expected, 50, 1))


@pytest.mark.parametrize(("low", "high"), [(-np.inf, -2), (2, np.inf), (0.2, 0.6), (-9e9, 9e9)])
def test_a_formula_that_fails_where_there_is_mass_is_refused(low, high):
    def broken(function):
        return lambda x: np.where((x > low) & (x < high), np.nan, function(x))

    with pytest.raises(ValueError, match="not a finite number"):
        v.numerical_inversion(broken(stats.norm.cdf), 200, rng=1)
    for check in True, False:
        with pytest.raises(ValueError, match="not a finite number"):
            v.Rejection(broken(stats.norm.pdf), stats.cauchy(), 2, rng=1, check=check).sample(200)


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize(
    ("density", "proposal", "bound", "expected"),
    [
        (lambda x: math.exp(-x) / (1 + math.exp(-x)) ** 2, stats.cauchy(), 2, stats.logistic()),
        (lambda x: x**1.5 * np.exp(-x), stats.cauchy(), 14, stats.gamma(2.5)),
        (lambda x: math.sqrt(2 - x * x), stats.norm(), 5, stats.semicircular(0, 2**0.5)),
        (stats.jf_skew_t(8, 4), stats.cauchy(), 9, stats.jf_skew_t(8, 4)),
        (lambda x: (x / (1 - x)) ** 0.5, stats.arcsine(), 3.2, stats.beta(1.5, 0.5)),
    ],
)
def test_a_density_may_fail_where_there_is_no_mass(density, proposal, bound, expected, check):
    x = v.Rejection(density, proposal, bound, rng=1, check=check).sample(5000)
    assert stats.kstest(x, expected.cdf).pvalue > 1e-3


def test_where_a_squeeze_fails_the_density_decides():
    def draw(squeeze):
        return v.Rejection(stats.norm(), stats.cauchy(), 2, squeeze, rng=1).sample(500).tolist()

    assert draw(lambda x: 0.3 * math.sqrt(1 - x * x)) == draw(None)


def test_a_squeeze_must_not_be_positive_where_the_density_fails():
    with pytest.raises(v.EnvelopeError, match="squeeze fails"):
        v.Rejection(lambda x: np.sqrt(1 - x * x), stats.norm(), 3, lambda x: (1 - x * x) ** 2)


def test_the_rows_of_a_table_of_outcomes_follow_their_labels():
    outcomes = pd.DataFrame({"length": [1, 5], "weight": [2, 6]}, index=["a", "b"])
    assert v.discrete_inversion({"b": 1, "a": 0}, 1, outcomes).tolist() == [[5, 6]]
