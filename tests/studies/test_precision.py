"""Each cell keeps its own precision, whatever the size of the others, and ties stay ties."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import studies
from tests.studies.in_fractions import estimates_and_covariance, root

pytestmark = pytest.mark.filterwarnings("ignore::course.studies.StudyWarning")
M, A, B, K = np.indices((3, 2, 2, 4)).reshape(4, -1)
NOISE = np.random.default_rng(1).normal(1, 0.03, M.size)
CELL = (M == 0) & (A == 0) & (B == 0)
SANDWICHES = ["HC0", "HC1", "HC2", "HC3", "jackknife"]
COVARIANCES = [(kind, None) for kind in ["classical", *SANDWICHES]]
COVARIANCES += [(kind, "k") for kind in SANDWICHES]
RESPONSES = {
    "one value": lambda size: np.where(CELL & (K == 1), size, NOISE),
    "two opposite values": lambda size: np.where(CELL & (K < 2), size * (-1) ** K, NOISE),
    "one data set": lambda size: np.where((M < 2) & (A + B == 0) & (K == 1), size, NOISE),
    "a cell": lambda size: np.where(CELL, size * NOISE, NOISE),
    "a constant method": lambda size: np.where(M == 0, size, NOISE),
    "all but a method": lambda size: np.where(M == 0, NOISE, NOISE / size),
}
TERMS = {"saturated": "saturated", "main": "main", "a model for each method": ["m:a", "m:b"]}


def table_of(y):
    return pd.DataFrame({"m": M, "a": A, "b": B, "k": K, "y": y})


def design(terms):
    methods = np.eye(3, dtype=int)[M]
    if terms == "main":
        return np.column_stack([methods, A, B])
    factors = [1 + 0 * A, A, B, A * B] if terms == "saturated" else [1 + 0 * A, A, B]
    return np.hstack([methods * factor[:, None] for factor in factors])


def assert_exact(y, terms, covariance, cluster, keep=slice(None)):
    x = design(terms)
    model = studies.fit(table_of(y)[keep], "y", "m", ["a", "b"], terms, covariance, cluster)
    rows = x[[0, 16, 32, 8, 24, 40]]  # each method where a = 0, and then where a = 1
    contrasts = np.vstack([rows, rows[[0, 0, 1, 3, 3, 4]] - rows[[1, 2, 2, 4, 5, 5]]])
    values, matrix = estimates_and_covariance(
        x[keep], y[keep], contrasts.astype(object), covariance, K[keep] if cluster else None
    )
    conditions = [{"a": 0, "b": 0}, {"a": 1, "b": 0}]
    means = [model.means(condition) for condition in conditions]
    pairs = [model.compare(condition) for condition in conditions]
    found = np.concatenate([each["mean"] for each in means] + [each.difference for each in pairs])
    assert found == approx(values.astype(float), rel=1e-9, abs=0)
    se = np.array([root(Fraction(variance)) for variance in np.diag(matrix)])
    assert np.concatenate([each.se for each in means + pairs]) == approx(se, rel=1e-7, abs=0)

    varying = [i for i in (6, 7, 8) if se[i]]
    correlation = [
        [float(matrix[i, j] / Fraction(se[i]) / Fraction(se[j])) for i in varying] for j in varying
    ]
    assert pairs[0].attrs["critical"] == approx(studies.max_t(correlation), abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("covariance", "cluster"), COVARIANCES)
@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("response", RESPONSES)
def test_every_covariance_agrees_with_exact_arithmetic(response, terms, covariance, cluster):
    assert_exact(RESPONSES[response](1e300), TERMS[terms], covariance, cluster)


@pytest.mark.slow
@pytest.mark.parametrize("size", [1e-12, 1e4, 1e9, 1e12, 1e15, 1e150])
@pytest.mark.parametrize("response", RESPONSES)
def test_every_size_agrees_with_exact_arithmetic(response, size):
    assert_exact(RESPONSES[response](size), "saturated", "HC3", None)
    assert_exact(RESPONSES[response](size), "main", "HC0", "k")


@pytest.mark.slow
@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("response", RESPONSES)
def test_an_unbalanced_study_agrees_with_exact_arithmetic(response, terms):
    keep = ~np.isin(np.arange(M.size), [7, 22, 40])
    assert_exact(RESPONSES[response](1e150), TERMS[terms], "HC3", "k", keep)


@pytest.mark.parametrize("terms", ["saturated", "main"])
def test_huge_residuals_that_cancel_within_a_cluster_lose_nothing(terms):
    assert_exact(RESPONSES["one data set"](1e150), terms, "HC3", "k")


@pytest.mark.parametrize("cluster", [None, "k"])
def test_a_huge_common_offset_costs_nothing(cluster):
    y = 1e15 + np.random.default_rng(2).integers(20, size=M.size) + 9.0 * M
    assert_exact(y, "saturated", "HC3", cluster)
    assert_exact(y, "main", "jackknife", cluster)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(st.integers(-290, 290), min_size=12, max_size=12))
def test_cells_of_any_sizes_have_their_own_standard_errors(powers):
    units = 10.0 ** np.reshape(powers, (3, 2, 2))
    model = studies.fit(table_of(NOISE * units[M, A, B]), "y", "m", ["a", "b"], covariance="HC2")
    se = stats.sem(NOISE.reshape(3, 2, 2, 4), axis=3) * units
    assert model.means({"a": 1, "b": 0}).se.tolist() == approx(se[:, 1, 0], rel=1e-9, abs=0)
    pairs = model.compare({"a": 1, "b": 0}, quantiles="t")
    assert pairs.se[2] == approx(np.hypot(*se[1:, 1, 0]), rel=1e-9, abs=0)
    assert pairs.df.between(3 - 1e-9, 6).all()


@pytest.mark.parametrize("size", [1e9, 1e15, 1e300])
def test_the_best_and_the_residuals_ignore_a_wild_cell_elsewhere(size):
    y = NOISE - M
    model = studies.fit(table_of(np.where(CELL & (K == 0), size, y)), "y", "m", ["a", "b"])
    assert model.best({"a": 1, "b": 1}) == [2]
    assert model.best({"a": 0, "b": 0}) == [2, 0]  # Method 0 is too noisy to be ruled out.
    own = y - y.reshape(-1, 4).mean(axis=1).repeat(4)
    assert model.residuals[~CELL] == approx(own[~CELL], abs=1e-14)


@pytest.mark.parametrize("size", [1e9, 1e300])
def test_variance_tests_and_selection_ignore_the_level_of_a_constant_cell(size):
    tame, wild = (table_of(np.where(CELL, level, NOISE + M * B)) for level in (1e3, size))
    for terms in "saturated", "backward", "stepwise":
        first, second = (studies.fit(t, "y", "m", ["a", "b"], terms) for t in (tame, wild))
        assert set(second.terms) == set(first.terms)
    first, second = (studies.fit(t, "y", "m", ["a", "b"]) for t in (tame, wild))
    assert second.levene("cell").statistic == approx(first.levene("cell").statistic)
    assert second.breusch_pagan().statistic == approx(first.breusch_pagan().statistic)


def test_selection_sees_an_interaction_beside_a_huge_method():
    table = table_of(np.where(M == 0, 1e300, NOISE + (M == 1) * B))
    assert "m:b" in studies.fit(table, "y", "m", ["a", "b"], "stepwise").terms


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_variance_tests_and_r_squared_do_not_depend_on_the_unit(unit):
    y = NOISE * (1 + M)
    model = studies.fit(table_of(unit * y), "y", "m", ["a", "b"])
    e = y - y.reshape(-1, 4).mean(axis=1).repeat(4)
    assert model.levene().statistic == approx(stats.levene(*e.reshape(3, -1)).statistic)
    assert model.r_squared == approx(1 - e.var() / y.var())


@pytest.mark.parametrize("unit", [0.1, 0.3, 0.7, 1e9])
def test_equally_good_terms_enter_in_the_same_order_in_any_unit(unit):
    y = 5 * (M == 0) * (A + B) + K
    model = studies.fit(table_of(unit * y), "y", "m", ["a", "b"], "forward")
    assert model.terms == ["m", "a", "b", "m:a", "m:b"]


def test_a_perfect_fit_chooses_no_interaction_and_has_no_variance_test():
    model = studies.fit(table_of(0.1 * M + 0.7 * A + 0.3 * B), "y", "m", ["a", "b"], "stepwise")
    assert model.terms == ["m", "a", "b"]
    for test in model.levene, model.breusch_pagan:
        with pytest.raises(ValueError, match="do not vary"):
            test()


def test_values_whose_sum_overflows_are_refused():
    table = table_of(np.nan_to_num(np.where(CELL, np.inf, NOISE)))
    with pytest.raises(ValueError, match="too large to add up"):
        studies.fit(table, "y", "m", [])


def test_a_summary_takes_the_largest_float():
    largest = np.finfo(float).max
    table = table_of(np.where(CELL, largest, NOISE)).assign(lower=0, upper=lambda t: t.y)
    summary = studies.summarise(table, "m", 0, "y")
    assert summary.bias.tolist() == approx([largest / 4, NOISE[16:32].mean(), NOISE[32:].mean()])
    assert summary.rmse[0] == approx(largest / 2)


@pytest.mark.parametrize(("covariance", "cluster"), COVARIANCES)
def test_a_wild_value_leaves_the_other_cells_of_an_unbalanced_study_alone(covariance, cluster):
    keep = ~np.isin(np.arange(M.size), [7, 17, 22, 40])
    tame, wild = (
        studies.fit(table_of(y)[keep], "y", "m", ["a", "b"], "saturated", covariance, cluster)
        for y in (NOISE, RESPONSES["one value"](-1e300))
    )
    columns = ["difference"] if covariance == "classical" else ["difference", "se"]
    for condition in tame.conditions:
        assert wild.means(condition)["mean"][1:].equals(tame.means(condition)["mean"][1:])
        found, expected = (m.compare(condition, "none")[columns].to_numpy() for m in (wild, tame))
        assert found[2] == approx(expected[2], rel=1e-12)


@pytest.mark.parametrize("unit", [1, 0.1, 0.3, 0.7, 1e-9, 1e200])
@pytest.mark.parametrize("larger_is_better", [False, True])
def test_equal_means_are_tied_in_any_unit(unit, larger_is_better):
    y = unit * np.array([1, 2, 9, 3, 4, 5, 2, 3, 7, 1, 5, 6])
    model = studies.fit(pd.DataFrame({"m": np.repeat(list("abcd"), 3), "y": y}), "y", "m", [])
    assert not model.compare().difference.any()
    assert model.best(larger_is_better=larger_is_better) == list("abcd")


@pytest.mark.parametrize("cluster", [None, "k"])
def test_rounding_picks_no_winner(cluster):
    table = table_of(np.choose(M, [0.1 + 0.2, 0.3, 0.4]))
    assert studies.fit(table, "y", "m", [], cluster=cluster).best() == [0, 1]
    y = NOISE[:16]
    table = table_of(np.concatenate([y, y * (1 + 1e-15), y + 1e-11]))
    model = studies.fit(table, "y", "m", ["a", "b"], cluster="k")
    assert model.best({"a": 0, "b": 0}) == [0, 1]


@pytest.mark.parametrize(
    ("offset", "unit", "truth"), [(1e15, 1, 0), (0, 1e-20, 1), (0, 1e300, 0), (0, 1e-300, 0)]
)
def test_a_summary_agrees_with_exact_arithmetic(offset, unit, truth):
    x = offset + unit * np.array([3.0, 1, 4, 1, 5, 9, 2, 6])
    table = pd.DataFrame({"m": ["own"] * 8 + ["wild"] * 2, "estimate": [*x, 1e300, 0]})
    found = studies.summarise(table, "m", truth).iloc[0]
    e = np.array([Fraction(value) - truth for value in x])

    def squared_se(values):
        return np.sum((values - values.sum() / 8) ** 2) / (7 * 8)

    mse = np.sum(e**2) / 8
    exact = [float(e.sum() / 8), root(squared_se(e)), root(mse), root(squared_se(e**2) / 4 / mse)]
    assert found[["bias", "bias_se", "rmse", "rmse_se"]].tolist() == approx(exact, rel=1e-12, abs=0)


@pytest.mark.parametrize("unit", [1, 0.1, 0.3, 0.7])
def test_a_limit_that_equals_the_truth_covers_it_in_any_unit(unit):
    x = unit * np.array([1, 2, 4, 5, 9])
    table = pd.DataFrame({"estimate": x, "lower": x - unit, "upper": x + unit})
    assert studies.summarise(table, [], 3 * unit).coverage[0] == 0.4
