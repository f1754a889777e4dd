"""Mistakes that other libraries have shipped, each tested for every function that could make it."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from course import randomness as r

ORDER_TESTS = [r.autocorrelation, r.ljung_box, r.runs_above_below, r.runs_up_down, r.run_lengths]
UNIFORM_TESTS = [r.chi_square, r.kolmogorov_smirnov, r.serial, r.gap]
U = np.random.default_rng(1).random(70_000)


@pytest.mark.parametrize("expected", [[9, 9, 9, 9], [0.25] * 4, [10, 10, 10, 10.01]])
def test_totals_that_differ_are_refused(expected):
    with pytest.raises(ValueError, match="totals differ: 40 observed"):
        r.chi_square_counts([12, 8, 10, 10], expected)


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.uint64, np.float16, np.float32])
def test_narrow_types_do_not_overflow_or_round(kind):
    x = (U * 127).astype(int)
    for test in ORDER_TESTS:
        assert test(x.astype(kind)).statistic == test(x.tolist()).statistic
    observed, expected = np.array([[120, 3, 117], [80, 80, 80]], dtype=kind)
    assert r.chi_square_counts(observed, expected).statistic == approx((1600 + 77**2 + 37**2) / 80)


@pytest.mark.parametrize("test", UNIFORM_TESTS)
@pytest.mark.parametrize("kind", [np.float16, np.float32])
def test_narrow_uniforms_are_widened(test, kind):
    assert test(U.astype(kind)).statistic == test(U.astype(kind).tolist()).statistic


@pytest.mark.parametrize("test", ORDER_TESTS)
@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-300), (0, 1.7e308)])
def test_any_offset_and_unit(test, shift, scale):
    assert test(shift + scale * U[:500]).statistic == approx(test(U[:500]).statistic, rel=1e-4)


@pytest.mark.parametrize("test", [*ORDER_TESTS, *UNIFORM_TESTS, r.battery])
def test_a_series_is_read_by_position_and_left_unchanged(test):
    series = pd.Series(U[:500].copy(), index=np.arange(500)[::-1])
    assert repr(test(series)) == repr(test(U[:500].tolist()))
    assert series.tolist() == U[:500].tolist()


def test_a_correction_never_pushes_a_good_fit_away_from_zero():
    assert r.runs_above_below("1100100110", correction=True).statistic == 0
    for x in U[:3000].reshape(-1, 10):
        for test in r.runs_above_below, r.runs_up_down:
            plain, corrected = test(x).statistic, test(x, correction=True).statistic
            assert plain * corrected >= 0
            assert abs(corrected) <= abs(plain)


@pytest.mark.parametrize("test", [*ORDER_TESTS, r.correlogram, r.battery])
def test_a_constant_series_is_explained(test):
    with pytest.raises(ValueError, match=r"All 80 values equal 0\.1"):
        test([0.1] * 80)


@pytest.mark.parametrize(
    ("ties", "signs"), [("drop", "0101"), ("above", "011101"), ("below", "001001")]
)
def test_values_equal_to_the_threshold(ties, signs):
    result = r.runs_above_below([1, 2, 3, 2, 1, 3], 2, ties=ties)
    assert "".join(map(str, result.signs.astype(int))) == signs
    assert result.ties == 2
    assert "equal to the threshold" in repr(result)


def test_two_symbols_are_split_even_when_one_is_the_median():
    assert (
        r.runs_above_below([1, 1, 0, 1, 1, 0, 1]).runs
        == r.runs_above_below(list("HHt hHT h")).runs
        == 5
    )


@pytest.mark.parametrize("test", [r.runs_above_below, r.runs_up_down, r.run_lengths])
def test_ties_do_not_convict_fair_dice(test):
    rolls = np.random.default_rng(2).integers(1, 7, (200, 10_000))
    assert (
        stats.kstest([test(x).randomised_pvalue(i) for i, x in enumerate(rolls)], "uniform")[1]
        > 1e-3
    )


def test_ties_warn_the_k_s_test_only_when_they_matter():
    with pytest.warns(r.ApproximationWarning, match="assumes no ties"):
        r.kolmogorov_smirnov(U.round(2))
    assert not r.kolmogorov_smirnov(U.round(6)).cautions


def test_fitted_parameters_cost_degrees_of_freedom():
    assert r.chi_square_counts([12, 8, 10, 10], estimated=2).pvalue == approx(stats.chi2.sf(0.8, 1))
    assert r.chi_square(U, 10, estimated=2).df == r.ljung_box(U, 9, estimated=2).df == 7
    for call in lambda: r.chi_square(U, 3, estimated=2), lambda: r.ljung_box(U, 2, estimated=2):
        with pytest.raises(ValueError, match="no degree of freedom"):
            call()


@pytest.mark.parametrize("test", [*ORDER_TESTS, r.chi_square, r.serial, r.gap])
def test_too_few_values_warn_at_the_callers_line(test):
    with pytest.warns(r.ApproximationWarning) as caught:
        result = test(U[:24])
    assert caught[0].filename == __file__
    assert result.cautions[0] in " ".join(repr(result).split())
    with warnings.catch_warnings(action="error"):
        test(U[: result.smallest_n])


@pytest.mark.parametrize("test", [*UNIFORM_TESTS, r.battery])
@pytest.mark.parametrize("value", [-0.1, 1.5])
def test_values_outside_the_unit_interval_are_named(test, value):
    with pytest.raises(ValueError, match=re.escape(f"[30] is {value}")):
        test([*U[:30], value])


@pytest.mark.parametrize("test", [*ORDER_TESTS, *UNIFORM_TESTS, r.battery])
@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([*U[:30], np.nan], r"\[30\] is nan"),
        ([], "at least"),
        (U[:60].reshape(30, 2), "one sequence"),
        (["0.5"] * 30, "real numbers"),
        (np.ma.masked_less(U[:30], 0.5), "masked"),
    ],
)
def test_bad_series(test, x, message):
    with pytest.raises(ValueError, match=message):
        test(x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.kolmogorov_smirnov(U, stats.norm.pdf), "given the density"),
        (lambda: r.kolmogorov_smirnov(U, lambda x: 2 * x), "not a probability"),
        (lambda: r.kolmogorov_smirnov([1, 2], stats.poisson(2).cdf), "discrete"),
        (lambda: r.chi_square_counts([0.4, 0.6]), "not a count"),
        (lambda: r.chi_square_counts([4, 6], [10, 0]), "must be positive"),
        (lambda: r.chi_square_counts([4, 6], [None, 1]), r"expected\[0\] is nan"),
        (lambda: r.serial(U, 6, 100), "fewer bins"),
        (lambda: r.gap(U, 0, 1), "a part of"),
        (lambda: r.runs_above_below(U, 2), "cannot vary"),
        (lambda: r.runs_above_below(U, "mode"), "'median', 'mean'"),
        (lambda: r.runs_above_below("HTX"), "two symbols"),
        (lambda: r.runs_up_down(U, exact=True), "up to 5,000"),
        (lambda: r.second_level([0.5] * 50 + [*U[:50]], r.runs_up_down, 2), "In block 1"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
