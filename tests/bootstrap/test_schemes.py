import tracemalloc
import warnings
from functools import partial
from types import SimpleNamespace

import arch.bootstrap as peer
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from course import bootstrap, generators, processes
from course.papers import threshold_bootstrap as paper

pytestmark = pytest.mark.filterwarnings("ignore::course.bootstrap.BootstrapWarning")
X = processes.ARMA([0.6]).simulate(400, rng=1)
SCHEMES = {
    "IID": bootstrap.IID,
    "moving": partial(bootstrap.MovingBlock, size=3),
    "circular": partial(bootstrap.CircularBlock, size=3),
    "stationary": partial(bootstrap.Stationary, size=2.5),
    "threshold": bootstrap.Threshold,
    "size 2": partial(bootstrap.Threshold, size=2),
    "overlapping": partial(bootstrap.Threshold, size=2, overlapping=True),
    "runs": bootstrap.ThresholdRuns,
}
every_scheme = pytest.mark.parametrize("make", SCHEMES.values(), ids=SCHEMES)
run_lengths = st.lists(st.integers(1, 5), min_size=6, max_size=15)


@every_scheme
@given(runs=run_lengths, count=st.integers(0, 9))
@pytest.mark.slow
def test_every_value_can_be_drawn_and_the_shape_is_as_asked(make, runs, count):
    x = np.repeat((-1.0) ** np.arange(len(runs)), runs) + np.linspace(0, 1e-3, sum(runs))
    scheme = make(x)
    assert scheme.resample(count, rng=1).shape == (count, x.size)
    assert set(scheme.resample(400, rng=2).ravel()) == set(x)


@every_scheme
def test_steps_indices_resample_and_estimate_tell_one_story(make):
    scheme = make(pd.Series(X, index=np.arange(400)[::-1]))
    joined = np.concatenate([np.arange(start, start + n) % 400 for start, n in scheme.steps(3)])
    assert (X[joined] == scheme.resample(1, 3)[0]).all()
    assert (X[scheme.indices(500, 4)] == scheme.resample(500, 4)).all()
    for statistic in np.mean, lambda x: x.mean():
        replicates = scheme.estimate(statistic, 500, 4).replicates
        assert replicates == approx(scheme.resample(500, 4).mean(axis=1))
    assert scheme.resample(2, generators.MINSTD(5)).shape == (2, 400)


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (bootstrap.IID, ()),
        (partial(bootstrap.MovingBlock, size=4), (4,)),
        (partial(bootstrap.CircularBlock, size=4), (4,)),
        (partial(bootstrap.Threshold, threshold=0), (0, 1, False)),
        (partial(bootstrap.Threshold, threshold=0, size=2), (0, 2, False)),
        (partial(bootstrap.Threshold, threshold=0, size=2, overlapping=True), (0, 2, True)),
        (partial(bootstrap.ThresholdRuns, threshold=0), (0,)),
    ],
)
@given(runs=run_lengths, first=st.integers(0, 1), seed=st.integers(0, 999))
def test_the_fast_form_gives_the_plain_forms_resample(make, settings, runs, first, seed):
    x = np.repeat((-1) ** (first + np.arange(len(runs))), runs) * np.arange(1.0, 1 + sum(runs))
    x[x == x.min()] = 0  # a tie with the threshold
    scheme = make(x)
    plain = scheme._one_resample(x, *settings, np.random.default_rng(seed))
    assert scheme.resample(1, seed)[0].tolist() == plain


@given(size=st.floats(1, 30), seed=st.integers(0, 999))
def test_the_fast_stationary_bootstrap_gives_the_plain_forms_resample(size, seed):
    rng, drawn = np.random.default_rng(seed), []

    def recorded(count):
        drawn.append(rng.random(count))
        return drawn[-1]

    fast = bootstrap.Stationary(X, size).resample(1, SimpleNamespace(random=recorded))
    # The fast form draws all the starts and then all the lengths. The plain form alternates.
    in_turn = iter(np.column_stack([np.hstack(drawn[::2]), np.hstack(drawn[1::2])]).ravel())
    plain = bootstrap.Stationary._one_resample(X, size, SimpleNamespace(random=in_turn.__next__))
    assert fast[0].tolist() == plain


def test_rows_are_filled_however_short_the_pieces_come_out():
    class Unlucky:
        def random(self, size):
            return np.full(size, 0.999)

    assert bootstrap.Stationary(X, 50).resample(3, Unlucky()).tolist() == [[X[399]] * 400] * 3


def test_how_often_each_place_is_drawn():
    x = np.arange(7)
    moving, circular = (
        np.bincount(kind(x, 3).indices(20_000, rng=5)[:, :6].ravel()) / 40_000
        for kind in (bootstrap.MovingBlock, bootstrap.CircularBlock)
    )
    assert moving == approx(np.array([1, 2, 3, 3, 3, 2, 1]) / 5, abs=0.012)
    assert circular == approx(np.full(7, 3 / 7), abs=0.012)


@pytest.mark.parametrize("name", ["MovingBlock", "CircularBlock", "Stationary"])
@pytest.mark.parametrize("statistic", [np.mean, np.std])
@pytest.mark.slow
def test_replicates_have_the_law_of_archs(name, statistic):
    ours = getattr(bootstrap, name)(X, 9).estimate(statistic, 4000, rng=6).replicates
    theirs = getattr(peer, f"{name}Bootstrap")(9, X, seed=6).apply(statistic, 4000).ravel()
    assert stats.ks_2samp(ours, theirs).pvalue > 1e-5


@pytest.mark.parametrize("method", ["percentile", "basic"])
def test_intervals_are_scipys(method):
    ours = bootstrap.IID(np.exp(X)).estimate(np.mean, 20_000, rng=7).interval(0.9, method)
    theirs = stats.bootstrap(
        [np.exp(X)], np.mean, confidence_level=0.9, method=method, random_state=7
    )
    assert ours == approx(tuple(theirs.confidence_interval), abs=0.02)


def test_automatic_lengths_are_archs_at_any_scale():
    theirs = peer.optimal_block_length(X).iloc[0]
    for x in X, 1e200 * X, X + 1e6:
        assert bootstrap.Stationary(x).size == approx(theirs.stationary)
        assert bootstrap.MovingBlock(x).size == np.ceil(theirs.circular)


def test_figure_2():
    scheme = bootstrap.Threshold(paper.FIGURE_2)
    chunks = [[1, 3, 4, -2, -4, -2], [1, 1, -3], [5, -1, -3], [1, -1], [2, 3, -1, -1, -2, -1]]
    assert [chunk.tolist() for chunk in scheme.chunks] == chunks
    assert paper._exact_moments(scheme) == approx((0.119310, 0.134203), abs=1e-6)
    estimate = scheme.estimate(np.mean, 200_000, rng=8)
    assert (estimate.bias, estimate.standard_error) == approx((0.119310, 0.134203), abs=0.0012)


@pytest.mark.parametrize(
    ("scale", "shift"), [(1, 0), (0.1, 0.7), (1e-200, 0), (1e300, 0), (1, 1e9)]
)
def test_ties_are_low_and_a_lone_run_joins_the_last_chunk(scale, shift):
    x = scale * np.array([4, 3, 1, 5, 3, 2, 3, 0, 6]) + shift
    for threshold in "mean", "median", x[1]:
        assert [c.size for c in bootstrap.Threshold(x, threshold).chunks] == [3, 6]


def test_pieces_of_several_chunks():
    def pieces(**options):
        scheme = bootstrap.Threshold(paper.FIGURE_2, size=2, **options)
        return {piece for seed in range(60) for piece in scheme.steps(seed)[:-1]}

    assert pieces() == {(0, 9), (9, 5), (14, 6)}
    assert pieces(overlapping=True) == {(0, 9), (6, 6), (9, 5), (12, 8), (14, 12)}


def test_single_runs_alternate():
    scheme = bootstrap.ThresholdRuns(X)
    sides = [X[start] > scheme.threshold for start, _ in scheme.steps(9)]
    assert sides[0] == (X[0] > scheme.threshold)
    assert np.diff(sides).all()
    assert (np.concatenate(scheme.runs) == X).all()


def test_the_real_series_have_their_chunks():
    assert [len(bootstrap.Threshold(paper.trace(n)).chunks) for n in ("oil", "range")] == [306, 667]


def test_a_statistic_may_sort_in_place_or_misuse_axis():
    def middle(x):
        x.sort()
        return x[200]

    scheme = bootstrap.MovingBlock(X, 5)
    assert scheme.estimate(middle, 50, 1).value == np.sort(X)[200]
    assert (scheme.x == X).all()
    ignoring = scheme.estimate(lambda x, axis=None: np.mean(x), 50, 1)
    assert ignoring.replicates == approx(scheme.estimate(np.mean, 50, 1).replicates)


@pytest.mark.slow
def test_estimate_works_in_pieces():
    scheme = bootstrap.Threshold(processes.ARMA([0.5]).simulate(100_000, rng=1))
    tracemalloc.start()
    scheme.estimate(np.mean, 300, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@every_scheme
def test_a_trend_gets_a_warning_at_the_callers_line(make):
    with pytest.warns(bootstrap.BootstrapWarning, match="trend") as caught:
        make(X + np.linspace(0, 4, 400))
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        make(X)


def test_walks_seasons_and_ties_get_warnings():
    rng = np.random.default_rng(1)
    with pytest.warns(bootstrap.BootstrapWarning, match="trend") as caught:
        for _ in range(200):
            bootstrap.IID(rng.normal(size=1000).cumsum())
    assert len(caught) >= 192  # the rule is made to miss one walk in a hundred
    with pytest.warns(bootstrap.BootstrapWarning, match="period of about 7 "):
        bootstrap.IID(rng.poisson(np.tile([20, 22, 21, 23, 30, 8, 5], 200)))
    with pytest.warns(bootstrap.BootstrapWarning, match="same on nearly every"):
        bootstrap.IID(rng.poisson(0.3, 1000)).estimate(np.median, 100, rng)


@pytest.mark.parametrize("name", [*processes.OUTPUT_TESTS, *processes.BOOTSTRAP_TESTS])
def test_stationary_processes_get_no_warning(name):
    with warnings.catch_warnings(action="error"):
        assert bootstrap.IID(processes.get(name).simulate(30_000, rng=2)).x.size == 30_000


def test_few_pieces_get_a_warning():
    for call in (
        lambda: bootstrap.Threshold(paper.FIGURE_2),
        lambda: bootstrap.Threshold(X, size=20),
        lambda: bootstrap.ThresholdRuns(paper.FIGURE_2),
        lambda: bootstrap.Stationary(X, 300),
    ):
        with pytest.warns(bootstrap.BootstrapWarning, match="alike|the same"):
            call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *((partial(make, [2.0] * 30), "constant") for make in SCHEMES.values()),
        (lambda: bootstrap.IID([1, np.nan, 2]), "finite"),
        (lambda: bootstrap.Threshold([1, 2, 3, 4, 1]), "threshold 2.2, but the trace has 2"),
        (lambda: bootstrap.Threshold(X, 99), "nearer the middle"),
        (lambda: bootstrap.Threshold(X, "mode"), "'mean', 'median'"),
        (lambda: bootstrap.Threshold(X, size=500), "smaller size"),
        (lambda: bootstrap.MovingBlock(X, 401), "shorter than the series"),
        (lambda: bootstrap.CircularBlock(X, 400), "shorter than the series"),
        (lambda: bootstrap.Stationary(X, 0.5), "at least 1"),
        (lambda: bootstrap.IID(X).resample(10**7), "use estimate"),
        (lambda: bootstrap.IID(X).estimate(X.mean()), "without brackets"),
        (lambda: bootstrap.IID(X).estimate(np.sort), "one number"),
        (lambda: bootstrap.IID(X).estimate(lambda x: np.nan), "trace itself"),
        (lambda: bootstrap.IID(X).estimate(lambda x: 1 if x[0] == X[0] else np.inf), "resamples"),
        (lambda: bootstrap.IID(X).estimate(np.mean, 20).interval(), "at least 40"),
        (lambda: bootstrap.IID(X).estimate(np.mean).interval(95), "write 0.95"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
