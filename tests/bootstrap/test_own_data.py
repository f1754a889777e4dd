"""Data as users have it: with ties, in any unit, transposed, or with missing values."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from course import bootstrap, processes

pytestmark = pytest.mark.filterwarnings("error::course.bootstrap.BootstrapWarning")
X = processes.ARMA([-0.8]).simulate(2000, rng=1)
HALVES = np.random.default_rng(1).integers(1, 6, (10, 50))
COUNTS = np.hstack([HALVES, 6 - HALVES]).ravel()  # Each tenth has the mean and the median 3.


def run_lengths(x, threshold):
    return [run.size for run in bootstrap.ThresholdRuns(x, threshold).runs]


EXPECTED = np.diff(np.flatnonzero(np.diff(COUNTS > 3, prepend=-1, append=-1))).tolist()


@given(
    unit=st.sampled_from([1, 0.1, 0.3, 0.7, 1 / 3, 2.54, 1e-200, 1e200]),
    origin=st.sampled_from([0, -3, 0.1, 273.15, -1e6, 1e9, 1e12]),
)
@pytest.mark.slow
def test_ties_do_not_depend_on_the_unit_or_the_origin(unit, origin):
    level = (3 + origin) * unit
    for x in COUNTS * unit + origin * unit, (COUNTS + origin) * unit:
        for threshold in "mean", "median", level:
            assert run_lengths(x, threshold) == EXPECTED


@pytest.mark.parametrize("threshold", ["mean", "median", 0.3])
def test_values_that_differ_only_by_rounding_are_ties(threshold):
    gaps_between_times = np.diff(np.cumsum(0.1 * COUNTS), prepend=0)
    assert np.unique(gaps_between_times).size > 5
    for x in 0.1 * COUNTS, gaps_between_times, (0.1 * COUNTS).astype(np.float32):
        assert run_lengths(x, threshold) == EXPECTED


@pytest.mark.filterwarnings("ignore::course.bootstrap.BootstrapWarning")
@pytest.mark.parametrize(
    "x",
    [
        1e15 + COUNTS + 0.25 * (X[:1000] > 0),
        1 + 2e-15 * X,
        np.append(X, 1e30),
        np.exp(40 * X),
        COUNTS + 1e-9 * X[:1000],
    ],
)
def test_values_that_really_differ_are_not_merged(x):
    for threshold in np.median(x), np.quantile(x, 0.2, method="lower"):
        assert len(run_lengths(x, threshold)) == 1 + np.count_nonzero(np.diff(x > threshold))


@pytest.mark.parametrize("threshold", ["mean", "median"])
def test_tuning_and_lineups_do_not_depend_on_the_unit_or_the_origin(threshold):
    expected = bootstrap.tune(COUNTS, threshold, rng=1, count=5)
    panels = bootstrap.lineup(COUNTS, expected, rng=1).panels
    for unit, origin in (0.1, 0), (0.7, 0.3), (0.3, 1e6):
        x = unit * COUNTS + origin
        assert bootstrap.tune(x, threshold, rng=1, count=5).scores == approx(expected.scores)
        assert np.array_equal(bootstrap.lineup(x, expected, rng=1).panels, unit * panels + origin)


def test_a_trace_that_repeats_up_to_rounding_cannot_be_tuned():
    with pytest.raises(ValueError, match="it repeats"):
        bootstrap.tune(np.sin(np.arange(800) * np.pi / 5 + 0.1))


@pytest.mark.parametrize("scheme", [bootstrap.MovingBlock, bootstrap.CircularBlock])
def test_blocks_take_the_automatic_length(scheme):
    given_length = scheme(X, bootstrap.block_length(X))
    assert np.array_equal(given_length.resample(2, 1), scheme(X).resample(2, 1))
    assert [scheme(X, size).size for size in (3.0, 3.2, np.float32(4), np.array(5))] == [3, 4, 4, 5]
    for size in 0.5, 0, -1, np.nan, np.inf, "3":
        with pytest.raises(ValueError, match="size"):
            scheme(X, size)


def test_the_stationary_bootstrap_takes_the_automatic_length():
    assert (
        bootstrap.Stationary(X, bootstrap.block_length(X, True)).size
        == bootstrap.Stationary(X).size
    )


def test_the_result_of_tune_is_taken_where_it_is_meant():
    tuning = bootstrap.tune(X, "median", rng=1, sizes=[3], count=5)
    assert (tuning.best, tuning.size) == (3, 9)
    for scheme in bootstrap.Threshold(X, tuning), bootstrap.Threshold(X, "median", tuning):
        assert (scheme.threshold, scheme.size) == (np.median(X), 9)
    with pytest.warns(bootstrap.BootstrapWarning, match="tuned for the threshold 'median'"):
        assert bootstrap.Threshold(X, size=tuning).size == 9
    with pytest.raises(ValueError, match="leave size out"):
        bootstrap.Threshold(X, tuning, 4)
    with pytest.raises(
        ValueError, match="size must be a finite number"
    ):  # It counts chunks, and not values.
        bootstrap.MovingBlock(X, tuning)


def test_a_lineup_takes_the_size_for_a_sub_series():
    tuning = bootstrap.tune(X, rng=1, sizes=[3], count=5)
    assert np.array_equal(bootstrap.lineup(X, tuning, 1).panels, bootstrap.lineup(X, 3, 1).panels)


@pytest.mark.parametrize("count", [2, 30, 300, 400])
@pytest.mark.parametrize("table", [np.array, pd.DataFrame, np.ndarray.tolist])
def test_scenarios_in_columns_are_transposed_with_a_warning(count, table):
    x = X[:300]
    scenarios = bootstrap.Threshold(x, size=4).resample(count, rng=1)
    expected = bootstrap.assess(x, table(scenarios))
    with pytest.warns(bootstrap.BootstrapWarning, match="one column for each"):
        found = bootstrap.assess(x, table(scenarios.T))
    assert (found.distortion, found.variety) == approx((expected.distortion, expected.variety))


def test_a_square_table_of_poor_scenarios_is_not_taken_to_be_transposed():
    assert bootstrap.assess(X[:100], bootstrap.IID(X[:100]).resample(100, rng=1)).distortion > 1
    noise = np.random.default_rng(1).normal(size=(100, 100))
    assert bootstrap.assess(noise[0], noise.cumsum(axis=1)).distortion > 1


def test_scenarios_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        bootstrap.assess(X, [X, X[1:]])


def test_masked_scenarios_are_refused():
    scenarios = np.ma.masked_greater(bootstrap.IID(X).resample(3, rng=1), 3)
    for table in scenarios, list(scenarios):
        with pytest.raises(ValueError, match="masked"):
            bootstrap.assess(X, table)


@pytest.mark.parametrize(
    "statistic",
    [
        lambda x: np.ma.masked_less(x, X.max()).mean(),
        lambda x, axis=None: np.ma.masked_less(x, X.max()).mean(axis=axis),
        lambda x: np.ma.array(1.0, mask=True),
        lambda x: np.timedelta64("NaT", "s"),
        lambda x: pd.NaT,
        lambda x: pd.NA,
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_missing_statistic_is_never_a_number(statistic, seed):
    with pytest.raises(ValueError, match=r"missing|one number"):
        bootstrap.IID(X).estimate(statistic, 50, rng=seed)


@pytest.mark.parametrize("unit", [1, 1e200, 1e-200])
@pytest.mark.parametrize("code_page", ["cp949", "cp1252"])
def test_results_print_in_any_unit_and_windows_code_page(unit, code_page):
    x = unit * X
    scheme = bootstrap.Threshold(x)
    results = [
        scheme,
        scheme.estimate(np.mean, 50, 1),
        bootstrap.tune(x, rng=1, sizes=[1], count=5),
        bootstrap.assess(x, scheme.resample(10, 1)),
        bootstrap.turing_score(3, 20),
    ]
    for result in results:
        assert repr(result).encode(code_page).decode(code_page) == repr(result)


@pytest.mark.parametrize("last", [2, 3, 4])
def test_a_mean_that_rounds_to_a_whole_number_keeps_its_side(last):
    counts = np.append(COUNTS, last)  # The mean is just below 3, exactly 3, or just above 3.
    assert run_lengths(counts + 10**15, "mean") == run_lengths(counts, "mean")
