"""Ties are the same in every unit and from every origin, and different values stay different."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import randomness as r

seeds = st.integers(0, 999)
units = st.sampled_from([0.1, 0.3, 0.7, 1 / 3, 2.54, 1e-200, 1e200, 3e-300, 1e295])
origins = st.sampled_from([0, -2, -3, 273.15, 1e6, -1e9])  # measured in units


def symmetric(seed, levels):
    """Whole numbers whose mean and median are exactly 3, which many of them equal."""
    k = np.random.default_rng(seed).integers(3 - levels // 2, 4 + levels // 2, 150)
    return np.concatenate([k, 6 - k])


def by_two_routes(k, unit, origin=0):
    """Equal values of k give floats that may differ in their last digits."""
    part = np.random.default_rng(1).integers(0, 5, k.size)
    return (part * unit + (k - part) * unit) + origin * unit


def working(result):
    return result.signs.tolist(), result.ties, result.statistic


@given(seeds, units, origins, st.sampled_from([3, 5, 41]), st.sampled_from(["drop", "above"]))
def test_runs_about_a_centre(seed, unit, origin, levels, ties):
    k = symmetric(seed, levels)
    right = working(r.runs_above_below(k, 3, ties=ties))
    for x in (k + origin) * unit, k * unit + origin * unit, by_two_routes(k, unit, origin):
        for threshold in "mean", "median", (3 + origin) * unit, np.mean(x):
            assert working(r.runs_above_below(x, threshold, ties=ties)) == right


@given(seeds, units, st.sampled_from([0, 3]))
def test_continuous_data_in_which_many_values_equal_the_mean(seed, unit, origin):
    z = np.random.default_rng(seed).normal(size=2000)
    z = np.concatenate([z, np.zeros(50), -z])
    assert r.runs_above_below((z + origin) * unit, "mean").ties == 50


@given(seeds, units, origins)
def test_a_mean_that_only_just_misses_a_value_is_no_tie(seed, unit, origin):
    k = np.append(symmetric(seed, 5), 4)
    result = r.runs_above_below((k + origin) * unit, "mean")
    assert (result.signs.tolist(), result.ties) == ((k > 3).tolist(), 0)


@given(seeds, units, origins, st.sampled_from([0.2, 0.8]))
def test_two_values_are_split_in_any_unit(seed, unit, origin, p):
    k = 6 + (np.random.default_rng(seed).random(100) < p)
    result = r.runs_above_below(by_two_routes(k, unit, origin))
    assert (result.signs.tolist(), result.ties) == ((k == 7).tolist(), 0)


@given(seeds, units, origins)
def test_equal_neighbours(seed, unit, origin):
    k = symmetric(seed, 5)
    x = by_two_routes(k, unit, origin)
    assert working(r.runs_up_down(x)) == working(r.runs_up_down(k))
    assert r.run_lengths(x).observed.tolist() == r.run_lengths(k).observed.tolist()


@pytest.mark.parametrize("test", [r.runs_above_below, r.runs_up_down])
def test_durations_that_are_differences_of_clock_times(test):
    ticks = np.random.default_rng(1).integers(1, 8, 5000)
    durations = np.diff(np.cumsum(ticks) * 0.1, prepend=0)
    assert working(test(durations)) == working(test(ticks))


@pytest.mark.parametrize("threshold", ["mean", "median", 0.3])
@pytest.mark.parametrize("container", [np.array, pd.Series])
def test_single_precision_data(threshold, container):
    k = symmetric(1, 5)
    x = container((k * 0.1).astype(np.float32))
    assert working(r.runs_above_below(x, threshold)) == working(r.runs_above_below(k, 3))


@pytest.mark.parametrize("offset", [10**9, 10**14, 10**15, 2**52, -(2**60), 2**63, 10**30])
def test_large_integers_are_not_merged(offset):
    k = np.append(symmetric(1, 5), 4)
    forms = [[offset + each for each in k.tolist()]]
    if abs(offset) <= 2**52:
        forms.append(k + float(offset))
    for x in forms:
        for threshold in "mean", "median":
            assert working(r.runs_above_below(x, threshold)) == working(
                r.runs_above_below(k, threshold)
            )
        assert working(r.runs_above_below(x, offset + 2)) == working(r.runs_above_below(k, 2))
        assert r.runs_above_below(x).threshold == float(offset + 3)
        assert working(r.runs_up_down(x)) == working(r.runs_up_down(k))
        assert r.correlogram(x) == approx(r.correlogram(k))


U = np.random.default_rng(1).random(2000)
REALLY_DIFFERENT = {
    "a large offset": 1e12 + U,
    "clock times in microseconds": 1.7e9 + np.floor(20 * U) * 1e-6,
    "one wild value": np.append(np.floor(6 * U) / 10, 1e20),
    "a common code for missing": np.where(U[::-1] < 0.6, 1e20, np.floor(6 * U) / 10),
    "a heavy tail": np.exp(200 * U),
    "two scales": np.where(U[::-1] < 0.3, 1e-20 * U, U),
    "faint noise on whole numbers": np.floor(6 * U[::-1]) + 1e-12 * U,
    "large integers, some adjacent": np.floor(np.repeat(U[:1000], 2) * 1e15) + (U < 0.5),
    "the whole range of floats": (2 * U - 1).round(1) * 1.7e308,
}


@pytest.mark.parametrize("x", REALLY_DIFFERENT.values(), ids=REALLY_DIFFERENT)
def test_values_that_really_differ_behave_like_their_ranks(x):
    ranks = stats.rankdata(x, "dense")
    assert working(r.runs_up_down(x)) == working(r.runs_up_down(ranks))
    place = np.argsort(x)[x.size // 5]
    assert working(r.runs_above_below(x, x[place])) == working(
        r.runs_above_below(ranks, ranks[place])
    )


@given(seeds, units, origins)
def test_values_on_the_edges_of_bins(seed, unit, origin):
    k = np.random.default_rng(seed).integers(0, 20, 300)
    distribution = stats.uniform(origin * unit, 20 * unit)
    result = r.chi_square((k + origin) * unit, 10, distribution)
    assert result.observed.tolist() == np.bincount(k // 2, minlength=10).tolist()


def test_single_precision_values_on_the_edges_of_bins():
    k = np.random.default_rng(1).integers(0, 10, 600)
    single, middles = (k / 10).astype(np.float32), (k + 0.5) / 10
    assert r.chi_square(single, 10, stats.uniform()).observed.tolist() == np.bincount(k).tolist()
    for test in r.chi_square, lambda u: r.serial(u, 2, 10), lambda u: r.gap(u, 0.3, 0.7):
        assert test(single).observed.tolist() == test(middles).observed.tolist()


@pytest.mark.parametrize("bins", [2, 3, 49, 100, 1000, 99_991])
def test_continuous_values_next_to_an_edge_are_compared_exactly(bins):
    edges = np.arange(bins + 1) / bins
    assert r.chi_square(edges[:-1], bins).observed.tolist() == [1] * bins
    assert r.chi_square(np.nextafter(edges[1:], 0), bins).observed.tolist() == [1] * bins


@given(seeds, units)
def test_rounded_uniforms_on_the_edges_of_cells_and_intervals(seed, unit):
    k = np.random.default_rng(seed).integers(0, 20, 600)
    scaled, middles = k * unit / (20 * unit), (k + 0.5) / 20
    for test in r.chi_square, lambda u: r.serial(u, 2, 10), lambda u: r.gap(u, 0.1 * 3, 0.7):
        assert test(scaled).observed.tolist() == test(middles).observed.tolist()
