"""Labelled counts, both kinds of SciPy distribution, tables, and results passed on as inputs."""

import pickle
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import generators
from course import randomness as r

U = np.random.default_rng(1).random(12_000)
LETTERS = list("b" * 60 + "a" * 30 + "c" * 10)
TALLIES = [Counter(LETTERS), pd.Series(LETTERS).value_counts()]
containers = st.sampled_from([dict, Counter, pd.Series])
needs_newer_scipy = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")


@given(st.permutations("abcd"), st.permutations("abcd"), containers, containers)
def test_counts_are_matched_by_label(first_order, second_order, first_kind, second_kind):
    observed, expected = {"a": 12, "b": 18, "c": 33, "d": 37}, {"a": 10, "b": 20, "c": 30, "d": 40}
    result = r.chi_square_counts(
        first_kind({label: observed[label] for label in first_order}),
        second_kind({label: expected[label] for label in second_order}),
    )
    assert result.pvalue == approx(stats.chisquare([12, 18, 33, 37], [10, 20, 30, 40]).pvalue)
    assert result.observed.tolist() == [observed[label] for label in second_order]
    rows = repr(pickle.loads(pickle.dumps(result))).splitlines()[2:]
    assert [row.split()[0] for row in rows] == second_order


@pytest.mark.parametrize("tally", TALLIES)
@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_a_class_that_never_occurred_has_the_count_zero(tally, kind):
    result = r.chi_square_counts(tally, kind({"a": 30, "z": 5, "b": 55, "c": 10}))
    assert result.observed.tolist() == [30, 0, 60, 10]


@pytest.mark.parametrize(
    ("observed", "expected", "message"),
    [
        (pd.Series({"a": 30, "b": 70}), pd.Series({"a": 30, "B": 70}), "only in expected"),
        ({"a": 30, "b": 60, "c": 10}, {"a": 30, "b": 70}, "only in observed"),
        (pd.Series([30, 70]), pd.Series({1: 30, 2: 70}), "only in expected"),
        (TALLIES[1], pd.Series([30, 60, 10]), "no labels"),
        (pd.Series([10, 20, 70], list("aab")), {"a": 30, "b": 70}, "more than once"),
        (TALLIES[0], [30, 60, 10], "sort_index"),
        (TALLIES[1], [30, 60, 10], "sort_index"),
        ([30, 60, 10], 100 * pd.Series(LETTERS).value_counts(normalize=True), "no labels"),
        (TALLIES[1].to_dict(), [30, 60, 10], "no labels"),
        (dict(TALLIES[0]), [30, 60, 10], "no labels"),
    ],
)
def test_counts_that_cannot_be_matched_are_refused(observed, expected, message):
    with pytest.raises(ValueError, match=message):
        r.chi_square_counts(observed, expected)


def test_a_series_with_unsorted_numbers_as_labels_warns_beside_a_plain_list():
    observed = pd.Series(Counter([2] * 60 + [1] * 30 + [3] * 10))
    with pytest.warns(UserWarning, match="paired by position"):
        r.chi_square_counts(observed, [30, 60, 10])


def test_an_order_that_is_deliberate_or_does_not_matter_is_accepted():
    with warnings.catch_warnings(action="error"):
        assert r.chi_square_counts(TALLIES[1].sort_index(), [30, 60, 10]).statistic == 0
        assert r.chi_square_counts({"a": 30, "b": 60, "c": 10}, [30, 60, 10]).statistic == 0
        named, unnamed = pd.Series({"z": 30, "b": 70}), pd.Series([30, 70])
        assert r.chi_square_counts(named, unnamed).statistic == 0
        assert r.chi_square_counts(unnamed, named).statistic == 0
        mendel = pd.Series([315, 108, 101, 32], ["RY", "RG", "WY", "WG"])
        result = r.chi_square_counts(mendel, 556 * np.array([9, 3, 3, 1]) / 16)
        assert result.statistic == approx(0.470, abs=5e-4)
        for tally in TALLIES:
            assert r.chi_square_counts(tally).statistic == approx(38)
            assert r.chi_square_counts(tally, [100 / 3] * 3).statistic == approx(38)


@pytest.mark.parametrize("tally", [Counter, lambda x: pd.Series(x).value_counts()])
def test_a_die_that_never_shows_one_face_does_not_pass_in_silence(tally):
    with pytest.warns(UserWarning, match="skip some numbers"):
        r.chi_square_counts(tally([1, 2, 3, 5, 6] * 20))


@needs_newer_scipy
@pytest.mark.parametrize("test", [r.chi_square, r.kolmogorov_smirnov])
def test_the_newer_distributions_give_what_the_older_give(test):
    x = stats.norm(1, 2).ppf(U[:300])
    newer = stats.Normal(mu=1, sigma=2)
    mixture = stats.Mixture([newer, newer], weights=[0.5, 0.5])
    for cdf in newer, newer.cdf, 2 * stats.Normal() + 1, mixture:
        assert test(x, cdf=cdf).pvalue == approx(test(x, cdf=stats.norm(1, 2)).pvalue)
    with pytest.raises(ValueError, match="family of distributions"):
        test(x, cdf=stats.Normal)


@needs_newer_scipy
@pytest.mark.parametrize("test", [r.chi_square, r.kolmogorov_smirnov])
def test_a_discrete_distribution_of_either_kind_is_refused(test):
    for distribution in stats.binom(10, 0.5), stats.Binomial(n=10, p=0.5):
        for cdf in distribution, distribution.cdf:
            with pytest.raises(ValueError, match="discrete"):
                test([4, 5, 6], cdf=cdf)


@pytest.mark.parametrize("test", [r.chi_square, r.kolmogorov_smirnov])
def test_a_discrete_distribution_inside_a_function_is_noticed_by_its_ties(test):
    with pytest.warns(r.ApproximationWarning, match="assumes no ties"):
        test(stats.poisson.ppf(U[:500], 4), cdf=lambda x: stats.poisson.cdf(x, 4))
    assert not test(stats.norm.ppf(U[:500]).round(4), cdf=stats.norm).cautions


@pytest.mark.parametrize("container", [list, np.array, pd.Series])
def test_coin_tosses_may_come_in_any_container(container):
    result = r.runs_above_below(container(list("HTTHHH")))
    assert result.signs.tolist() == [True, False, False, True, True, True]


@pytest.mark.parametrize("test", [r.chi_square_counts, r.serial, r.correlogram, r.runs_up_down])
@pytest.mark.parametrize("shape", [(2, 300), (300, 2), (1, 600)])
def test_a_table_is_refused_either_way_round(test, shape):
    with pytest.raises(ValueError, match="one sequence"):
        test(pd.DataFrame(np.ones(shape)))


def test_the_working_of_one_test_is_taken_by_another():
    for result in r.chi_square(U), r.serial(U), r.gap(U):
        assert r.chi_square_counts(result.observed, result.expected).pvalue == result.pvalue
    runs = r.runs_above_below(U.round(1), "median")
    assert r.runs_above_below(runs.signs).runs == runs.runs
    assert r.runs_above_below(U.round(1), runs.threshold).runs == runs.runs
    second = r.second_level(U, r.gap, 20)
    assert r.kolmogorov_smirnov(second.pvalues).pvalue == second.pvalue


def test_the_second_level_takes_results_from_scipy():
    theirs = r.second_level(U, lambda block: stats.kstest(block, "uniform"), 20)
    assert theirs.pvalues == approx(r.second_level(U, r.kolmogorov_smirnov, 20).pvalues)


@pytest.mark.parametrize("outcome", [True, None, (1.2, 0.3), 7.5, np.nan, r.battery(U[:20])])
def test_the_second_level_refuses_what_is_not_a_p_value(outcome):
    with pytest.raises(ValueError, match="In block 1 of 20: test must return one p-value"):
        r.second_level(U, lambda block: outcome, 20)


@pytest.mark.parametrize("encoding", ["cp949", "cp1252"])
def test_every_report_fits_the_windows_code_pages(encoding):
    battery = r.battery(U)
    results = [battery, *battery.results.values(), r.battery(np.sort(U[:99]))]
    results += [r.second_level(U, r.gap, 7), r.runs_up_down(U[:99].round(1), exact=True)]
    results += [generators.full_period(3, c, 8) for c in (0, 1)]
    results += [generators.cycle(3, 1, 8, 0), generators.spectral_test(3, 8, 2)]
    for result in results:
        assert repr(result).encode(encoding).decode(encoding) == repr(result)


def test_the_battery_names_each_statistic():
    u = np.random.default_rng(1).random(10_000)  # With this many values, every test is run.
    battery = r.battery(u)
    symbols = "X²", "D", "X²", "X²", "z", "Q", "z", "z", "V", "X²"
    rows = repr(battery).splitlines()[2:12]
    for row, symbol, result in zip(rows, symbols, battery.results.values(), strict=True):
        named = f"{symbol} = {result.statistic:,.4f}"
        assert named in row
        assert named in battery._repr_html_()


def test_the_battery_gives_the_autocorrelation_as_well_as_its_z():
    assert f"at lag 1 itself is {r.autocorrelation(U).correlation:.4f}." in repr(r.battery(U))
    assert "itself" not in repr(r.battery(U[:99]))  # The autocorrelation test needs 100 values.
