import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from course import plots, randomness, variates

U = np.random.default_rng(1).random(60)


@pytest.fixture
def ax():
    return Figure().subplots()


def tops(ax):
    return np.array([path.vertices[1, 1] for path in ax.collections[0].get_paths()])


def test_the_histogram_shows_the_counts_that_are_tested(ax):
    plots.histogram(ax, U, 7)
    assert tops(ax).tolist() == randomness.chi_square(U, 7).observed.tolist()


@pytest.mark.parametrize("u", [U, 1 - U])
def test_the_marked_gap_is_the_statistic(ax, u):
    test = randomness.kolmogorov_smirnov(u)
    plots.largest_gap(ax, test)
    (x, y), (_, other) = ax.lines[-1].get_xydata()
    assert (x, abs(other - y)) == pytest.approx((test.location, test.statistic))


@pytest.mark.parametrize("test", [randomness.runs_above_below, randomness.runs_up_down])
def test_the_colour_changes_once_for_each_run(ax, test):
    plots.runs(ax, test(U), U)
    colours = ax.collections[0].get_facecolors()
    assert 1 + np.any(colours[1:] != colours[:-1], axis=1).sum() == test(U).runs


def test_values_beyond_the_limits_still_count(ax):
    plots.sample(ax, U, stats.uniform(), (0, 0.5), bins=5)
    assert tops(ax).sum() * 0.1 == pytest.approx(np.mean(U < 0.5))


def test_each_outcome_keeps_its_area_in_the_alias_table(ax):
    plots.alias_table(ax, variates.Alias([0.1, 0.4, 0.3, 0.2]))
    areas = np.bincount([int(t.get_text()) for t in ax.texts], [p.get_height() for p in ax.patches])
    assert areas == pytest.approx([0.4, 1.6, 1.2, 0.8])


@pytest.mark.parametrize("plot", [plots.largest_gap, plots.runs, plots.run_counts, plots.trials])
def test_raw_data_in_place_of_a_result_is_explained(ax, plot):
    with pytest.raises(ValueError, match="This plot shows what"):
        plot(ax, U)


@pytest.mark.parametrize("limits", [None, (1, 1), (0, np.inf), 3])
def test_a_sample_needs_two_finite_limits(ax, limits):
    with pytest.raises(ValueError, match="limit"):
        plots.sample(ax, U, stats.uniform(), limits)


def test_a_strip_of_runs_says_that_it_leaves_ties_out(ax):
    plots.runs(ax, randomness.runs_above_below([1, 2, 3, 3, 2, 1] * 20))
    assert (ax.get_xlim(), ax.get_xlabel()) == ((0.5, 80.5), "position, without the ties")


def test_rejections_steps_refuse_a_bad_count_at_once():
    with pytest.raises(ValueError, match="at least 0"):
        variates.Rejection(stats.uniform(), stats.uniform(), 1).steps(-1)
