"""What users really bring: tables either way round, other units, and the library's own results."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from course import bootstrap, output, processes

pytestmark = pytest.mark.filterwarnings("error::course.output.OutputWarning")

X = processes.ARMA([0.7], [0.4], mean=5).simulate(2048, rng=1)
takes_a_table = pytest.mark.parametrize("method", [output.replications, output.welch])


def runs_of(kind, count, length, seed=1):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(count, length))
    match kind:
        case "independent":
            return noise
        case "different means":
            return noise + rng.normal(size=(count, 1))
        case "shared warm-up":
            return noise + 9 * 0.97 ** np.arange(length)
    return np.array([processes.get(kind).simulate(length, rng, "empty") for _ in range(count)])


KINDS = ["independent", "different means", "shared warm-up", 1, 3, 11, "AR(1) -0.9"]


@takes_a_table
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(2, 50), (5, 500), (40, 60)])
def test_long_runs_in_columns_get_a_warning(method, kind, shape):
    runs = runs_of(kind, *shape)
    method(runs)
    with pytest.warns(output.OutputWarning, match="transposed.*runs_in='columns'") as caught:
        method(runs.T)
    assert [warning.filename for warning in caught] == [__file__]


@takes_a_table
@pytest.mark.parametrize("kind", [1, 3, 11])
@pytest.mark.parametrize("shape", [(200, 30), (50, 50)])
def test_autocorrelation_shows_which_way_many_short_runs_lie(method, kind, shape):
    runs = runs_of(kind, *shape)
    method(runs)
    with pytest.warns(output.OutputWarning, match="neighbouring runs have a correlation"):
        method(runs.T)


@pytest.mark.parametrize("kind", ["independent", 1, 3])
def test_tables_that_are_the_right_way_round_are_not_doubted(kind):
    for seed in range(100):
        count = 2 + seed % 9
        assert output.replications(runs_of(kind, count, 40, seed)).df == count - 1


def test_runs_in_settles_the_layout():
    runs = runs_of("independent", 30, 8)
    due = output.replications(runs, runs_in="rows", warm_up=2)
    assert (due.mean, due.df) == approx((runs[:, 2:].mean(), 29))
    for table, way in (
        (runs.T, "columns"),
        (pd.DataFrame(runs.T), "columns"),
        (pd.DataFrame(runs), "rows"),
        (dict(enumerate(runs)), "rows"),
    ):
        assert output.replications(table, warm_up=2, runs_in=way).upper == approx(due.upper)
        assert output.welch(table, runs_in=way) == approx(runs.mean(axis=0))


@takes_a_table
def test_unclear_tables_are_refused(method):
    runs = runs_of(11, 3, 40)
    first, second = pd.Series(runs[0]), pd.Series(runs[1])
    for table, options, message in (
        (pd.DataFrame(runs), {}, "runs_in='columns'"),
        (runs, {"runs_in": "cols"}, "Choose from"),
        (runs[:1], {}, "only one run"),
        ([first, second[::-1]], {}, "different orders"),
    ):
        with pytest.raises(ValueError, match=message):
            method(table, **options)
    method([first, second.set_axis(range(40, 80))])


@takes_a_table
@pytest.mark.parametrize("way", ["rows", "columns"])
def test_missing_values_in_a_table_are_refused(method, way):
    runs = runs_of(11, 3, 40)
    masked = np.ma.masked_greater(runs, 2)
    for table in (
        masked,
        list(masked),
        pd.DataFrame(masked).astype("Float64"),
        pd.DataFrame(masked).apply(pd.to_timedelta, unit="s"),
    ):
        with pytest.raises(ValueError, match=r"masked|missing"):
            method(table, runs_in=way)


@pytest.mark.parametrize("missing", [np.ma.masked, np.nan, pd.NaT, np.timedelta64("NaT", "s")])
def test_a_missing_argument_is_refused(missing):
    for call in (
        lambda: output.naive(X).covers(missing),
        lambda: output.bss(X, alpha=missing),
        lambda: output.overlapping_batch_means(X, missing),
        lambda: output.mser(X, missing),
    ):
        with pytest.raises(ValueError, match=r"missing|must be"):
            call()


UNITS = [(0.1, 0), (0.3, 0.7), (-0.7, 0), (1 / 60, 273.15), (0.1, 1e6), (1e-200, 0), (1e200, 0)]


def exact_mser(counts, size):
    """MSER in whole numbers, in which ties are exact."""
    sums = np.reshape(counts[len(counts) % size :], (-1, size)).sum(axis=1).tolist()
    best, best_top, best_bottom = 0, 1, 0
    for d in range(len(sums) // 2 + 1):
        rest = sums[d:]
        top, bottom = len(rest) * sum(s * s for s in rest) - sum(rest) ** 2, len(rest) ** 3
        if top * best_bottom < best_top * bottom:
            best, best_top, best_bottom = d, top, bottom
    cut = best * size + len(counts) % size if best else 0
    return cut, not min(sums[best:]) <= sums[0] <= max(sums[best:])


@given(
    st.lists(st.integers(0, 3), min_size=30, max_size=50).filter(lambda k: len(set(k)) > 1),
    st.sampled_from([[], [2] * 50, [1, 0, 3] * 20]),
    st.integers(1, 3),
)
def test_msers_ties_do_not_depend_on_the_unit_or_origin(start, ending, size):
    counts = np.array(start + ending)
    for unit, origin in UNITS:
        found = output.mser(counts * unit + origin, size)
        assert (found.cut, found.unusual) == exact_mser(counts, size), (unit, origin)


def test_mser_sees_past_a_start_that_is_far_larger_than_the_rest():
    x = X[:2000] + 1e30 * np.exp(-np.arange(2000) / 5)
    means = x.reshape(-1, 5).mean(axis=1)
    assert output.mser(x).cut == 5 * np.argmin([means[d:].var() / (400 - d) for d in range(201)])


@pytest.mark.parametrize(("unit", "origin"), [each for each in UNITS if each[0] > 0])
def test_values_at_the_mean_are_cut_alike_in_every_unit(unit, origin):
    counts = np.random.default_rng(2).permutation([1, 2, 3] * 200)
    plain = output.threshold_bootstrap(counts, count=50, rng=1)
    moved = output.threshold_bootstrap(counts * unit + origin, count=50, rng=1)
    assert plain.df == len(bootstrap.Threshold(counts).chunks) - 1
    assert (moved.df, moved.half_width / unit) == approx((plain.df, plain.half_width))


@pytest.mark.parametrize(("unit", "origin"), UNITS)
def test_equal_means_are_refused_in_every_unit(unit, origin):
    x = np.array([1, 6, 2, 5, 3, 4] * 3) * unit + origin
    with pytest.raises(ValueError, match="all equal"):
        output.batch_means(x, 9)
    with pytest.raises(ValueError, match="are equal"):
        output.replications(x[:4].reshape(2, 2))


def test_whole_numbers_far_from_zero_are_not_taken_for_equal():
    counts = np.random.default_rng(3).poisson(2, 20_000)
    for method in (
        output.batch_means,
        output.bss,
        partial(output.threshold_bootstrap, count=20, rng=1),
    ):
        assert method(counts + 10**15).half_width == approx(method(counts).half_width)


def test_msers_result_is_a_warm_up():
    runs = runs_of("shared warm-up", 5, 400)
    found = output.mser(output.welch(runs))
    assert found.cut > 0
    assert output.replications(runs, warm_up=found).mean == approx(runs[:, found.cut :].mean())
    with pytest.raises(ValueError, match="batches must be an integer"):
        output.batch_means(X, found)


def test_a_fit_is_a_process():
    fit = output.fit_arma(X)
    assert fit.mean == approx(X.mean())
    assert fit.as_process() == processes.ARMA(fit.ar, fit.ma, fit.mean, fit.noise)
    assert output.batched_arma(fit, 4) == output.batched_arma(fit.as_process(), 4)
    assert output.bss(X).search[0].fit.as_process().variance == approx(X.var(), rel=0.02)


def test_the_result_of_bss_is_a_batch_size():
    found = output.bss(X, sizes=[32])
    assert output.batched(X, found) == approx(output.batched(X, 32))
    assert output.batched_arma(processes.get(1), found).ar == approx([0.9**32])


@pytest.mark.parametrize("method", [output.batch_means, output.overlapping_batch_means])
def test_batches_that_bss_may_have_left_correlated_are_refused(method):
    with pytest.raises(ValueError, match="must be an integer"):
        method(X, output.bss(X))


def test_the_bootstraps_results_are_sizes():
    length = bootstrap.block_length(X)
    due = output.overlapping_batch_means(X, math.ceil(length))
    assert output.overlapping_batch_means(X, length).upper == due.upper
    tuning = bootstrap.tune(X, rng=1, sizes=[2], count=5)
    due = output.threshold_bootstrap(X, size=tuning.size, count=20, rng=1)
    assert output.threshold_bootstrap(X, size=tuning, count=20, rng=1).upper == due.upper


def test_few_pieces_get_one_warning_from_the_bootstrap():
    with pytest.warns(bootstrap.BootstrapWarning, match=r"only \d pieces") as caught:
        output.threshold_bootstrap(X, size=40, count=20, rng=1)
    assert [warning.filename for warning in caught] == [__file__]


def test_each_look_keeps_the_wider_of_batch_means_and_bss():
    found = output.sequential(processes.get(1).run(1), half_width=0.2)
    x = processes.get(1).simulate(found.n, 1)
    for n, interval, _ in found.looks:
        both = output.batch_means(x[:n], 64), output.bss(x[:n], (1, 0), alpha=0, sizes=[n // 64])
        wider = max(both, key=lambda each: each.half_width)
        assert (interval.upper, interval.df) == approx((wider.upper, wider.df))
    assert {interval.method for _, interval, _ in found.looks} >= {"BSS"}


def test_a_run_that_starts_afresh_at_each_call_is_refused():
    with pytest.raises(ValueError, match="first values again"):
        output.sequential(lambda n: processes.get(3).simulate(n, rng=1), relative=0.1)


@pytest.mark.parametrize("code_page", ["cp949", "cp1252"])
def test_results_print_on_windows(code_page):
    run = processes.get(11).run(1)
    fit = output.fit_arma(X)
    sequential = output.sequential(run, half_width=0.2)
    for result in output.naive(X), output.bss(X), output.mser(X), fit, run, sequential:
        assert repr(result).encode(code_page).decode(code_page) == repr(result)
