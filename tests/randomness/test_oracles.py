"""Each statistic against SciPy, statsmodels, reference values or enumeration."""

import math
from collections import Counter
from itertools import combinations, groupby, pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from course import randomness as r
from course.randomness import _kolmogorov

samples = st.builds(
    lambda seed, n: np.random.default_rng(seed).random(n), st.integers(0, 999), st.integers(12, 400)
)


def runs_in(symbols):
    return len(list(groupby(symbols)))


def test_reference_values():
    counts = r.chi_square_counts([12, 8, 10, 10])
    assert (counts.statistic, counts.pvalue) == approx((0.8, 0.849467), abs=1e-6)
    bits = [1, 1, 0, 0, 0, 1, 1, 1, 0, 0]
    assert r.runs_above_below(bits).statistic == approx(-1.341641, abs=1e-6)
    assert r.runs_above_below(bits, correction=True).statistic == approx(-1.006231, abs=1e-6)
    box = r.ljung_box([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8], lags=4, estimated=1)
    assert (box.statistic, box.df, box.pvalue) == approx((3.736479, 3, 0.291362), abs=1e-6)


@given(samples, st.integers(4, 30), st.integers(0, 2))
def test_chi_square(u, bins, estimated):
    theirs = stats.chisquare(np.histogram(u, bins, (0, 1))[0], ddof=estimated)
    for ours in (
        r.chi_square(u, bins, estimated=estimated),
        r.chi_square(stats.norm.ppf(u), bins, stats.norm, estimated),
    ):
        assert (ours.statistic, ours.pvalue) == approx(tuple(theirs))
        assert ours.contributions.sum() == approx(ours.statistic)


@pytest.mark.parametrize("bins", [3, 10, 49, 100, 1000])
def test_a_value_on_an_edge_goes_to_the_bin_on_its_right(bins):
    edges = np.arange(bins + 1) / bins
    assert r.chi_square(edges, bins).observed.tolist() == [1] * (bins - 1) + [2]
    assert r.chi_square(np.nextafter(edges[1:], 0), bins).observed.tolist() == [1] * bins


@given(samples, st.integers(2, 3), st.integers(2, 5))
def test_serial(u, dim, bins):
    table = np.histogramdd(u[: u.size // dim * dim].reshape(-1, dim), bins, [(0, 1)] * dim)[0]
    ours = r.serial(u, dim, bins)
    assert ours.observed.tolist() == table.ravel().tolist()
    assert ours.pvalue == approx(stats.chisquare(table.ravel()).pvalue)


@given(samples)
def test_kolmogorov_smirnov(u):
    x = -np.log(u)
    theirs, ours = stats.kstest(x, "expon"), r.kolmogorov_smirnov(x, lambda x: 1 - math.exp(-x))
    assert (ours.statistic, ours.pvalue) == approx(tuple(theirs))
    assert ours.location == theirs.statistic_location
    assert ours.d_plus == approx(stats.kstest(x, "expon", alternative="greater").statistic)
    assert r.kolmogorov_smirnov(u).d_plus == approx(ours.d_minus)


@given(samples, st.sampled_from([1, 0.2, 9]), st.sampled_from([1, 2, 17]), st.integers(1, 400))
def test_the_largest_gaps_are_found_in_skewed_and_tied_samples(u, power, digits, n):
    u = (u[:n] ** power).round(digits)
    ours = r.kolmogorov_smirnov(u)
    theirs = [stats.kstest(u, "uniform", alternative=side)[0] for side in ("greater", "less")]
    assert [ours.d_plus, ours.d_minus] == approx(theirs, abs=1e-15)
    assert ours.ordered.tolist() == sorted(u)


@given(samples, st.sampled_from([1, 0.2, 9]), st.sampled_from([1, 2, 17]))
def test_sorting_only_the_candidates_gives_what_sorting_everything_gives(u, power, digits):
    u = (u**power).round(digits)
    plain = r.kolmogorov_smirnov(u)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_kolmogorov, "_MOST_TO_SORT", 0)
        tuned = r.kolmogorov_smirnov(u)
    for name in "d_plus", "d_minus", "location", "pvalue", "cautions":
        assert getattr(tuned, name) == getattr(plain, name)


def test_kolmogorov_smirnov_on_a_large_sample():
    u = np.random.default_rng(1).random(200_000)
    ours, theirs = r.kolmogorov_smirnov(u), stats.kstest(u, "uniform")
    assert (ours.statistic, ours.location) == (theirs.statistic, theirs.statistic_location)


def test_kolmogorov_smirnov_is_exact_for_one_value():
    assert r.kolmogorov_smirnov([0.9]).pvalue == approx(0.2)


@given(samples, st.integers(1, 200))
def test_correlations(u, lags):
    lags = min(lags, u.size - 1)
    assert r.correlogram(u, lags) == approx(acf(u, nlags=lags)[1:], abs=1e-12)
    theirs = acorr_ljungbox(u, lags=[lags]).iloc[0]
    ours = r.ljung_box(u, lags)
    assert (ours.statistic, ours.pvalue) == approx((theirs.lb_stat, theirs.lb_pvalue))
    assert r.autocorrelation(u, lags).statistic ** 2 == approx(ours.contributions[-1])


@given(samples, st.sampled_from(["median", "mean"]))
def test_runs_above_below(u, threshold):
    ours = r.runs_above_below(u, threshold, ties="above")
    assert (ours.statistic, ours.pvalue) == approx(runstest_1samp(u, threshold, correction=False))


@pytest.mark.parametrize(("n1", "n2"), [(1, 2), (1, 6), (3, 3), (4, 7), (8, 2)])
def test_the_exact_distribution_of_runs_of_two_kinds(n1, n2):
    orders = [[i in ones for i in range(n1 + n2)] for ones in combinations(range(n1 + n2), n1)]
    check_against_enumeration(orders, [runs_in(order) for order in orders], r.runs_above_below)


@pytest.mark.parametrize("n", [3, 4, 5, 7])
def test_the_exact_distribution_of_runs_up_and_down(n):
    orders = list(permutations(range(n)))
    counts = [runs_in(a < b for a, b in pairwise(order)) for order in orders]
    check_against_enumeration(orders, counts, r.runs_up_down)


def check_against_enumeration(orders, counts, test):
    counts = np.array(counts)
    for runs, order in dict(zip(counts, orders, strict=True)).items():
        result = test(order, exact=True)
        assert (result.runs, result.mean, result.variance) == approx(
            (runs, counts.mean(), counts.var())
        )
        assert result.distribution()[runs] == approx(np.mean(counts == runs))
        assert result.pvalue == approx(
            min(1, 2 * min(np.mean(counts <= runs), np.mean(counts >= runs)))
        )


def test_the_exact_distribution_has_the_right_moments_for_long_series():
    result = r.runs_above_below(np.random.default_rng(1).random(10**6), 0.3, exact=True)
    law = result.distribution()
    runs = np.arange(law.size)
    assert (law @ runs, law @ (runs - result.mean) ** 2) == approx((result.mean, result.variance))


@given(samples)
def test_run_lengths_are_counted(u):
    lengths = Counter(min(len(run), 6) for run in np.split(u, np.flatnonzero(np.diff(u) < 0) + 1))
    assert r.run_lengths(u).observed.tolist() == [lengths[k] for k in range(1, 7)]


@given(samples, st.sampled_from(list(product([0, 0.1], [0.7, 0.9]))))
def test_gaps_are_counted_and_geometric(u, interval):
    low, high = interval
    gaps = [
        len(gap) for gap in "".join("x" if low <= v < high else "." for v in u).split("x")[1:-1]
    ]
    ours = r.gap(u, low, high)
    last, law = ours.df, stats.geom(high - low, loc=-1)
    assert ours.observed.tolist() == [sum(min(g, last) == k for g in gaps) for k in range(last + 1)]
    assert ours.expected / len(gaps) == approx([*law.pmf(range(last)), law.sf(last - 1)])
    assert last == 1 or ours.expected.min() >= 5
