"""What the steppers show is what the algorithms do."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

from course import bootstrap, demos, generators, output, processes, studies, variates
from course.demos import _chains, _lattices, _output, _scenarios, _variates
from tests.demos.extremes import STUDY, _model
from tests.demos.looking import buttons, shown, texts


@pytest.mark.parametrize("m", [101, 256, 509])
def test_gauss_ends_on_the_spectral_tests_vector_for_every_multiplier(m):
    for a in range(1, m):
        bases = _lattices._bases(a, m)
        assert all((v[0] + v[1] * a) % m == 0 for basis in bases for v in basis[:2])
        assert bases[-1][0] @ bases[-1][0] == generators.spectral_test(a, m, 2).nu_squared


def test_gauss_shows_its_arithmetic(drawn):
    demos.shortest_vector(a=12, step=1).picture()
    assert "(101, 0) + 8 × (−12, 1) = (5, 8)" in texts(drawn[0])


@pytest.mark.parametrize("table", _variates._TABLES)
def test_the_last_step_of_the_alias_demo_is_the_librarys_table(table, drawn):
    p = _variates._TABLES[table]
    demos.alias(table=table, step=len(p) - 1).picture()
    assert "the table is finished" in texts(drawn[0])
    made = variates.Alias(p)
    labels = {round(t.get_position()[0]): int(t.get_text()) for t in drawn[0].axes[0].texts}
    assert labels == {j: made.aliases[j] for j in np.flatnonzero(made.aliases != range(len(p)))}


@pytest.mark.parametrize("correlation", [0, 0.8, -0.8])
def test_the_gibbs_path_moves_one_coordinate_at_a_time_with_the_right_covariance(correlation):
    path = _chains._gibbs_path(correlation, 10_000)
    assert ((np.diff(path, axis=0) != 0).sum(axis=1) == 1).all()
    assert np.cov(path.T) == pytest.approx(np.array([[1, correlation], [correlation, 1]]), abs=0.15)


def test_the_gibbs_demo_draws_its_conditional_density_as_a_target(drawn):
    demos.gibbs().picture()
    density = drawn[0].axes[1].lines[0]
    assert (density.get_color(), density.get_linestyle()) == ("black", "-")
    x, height = density.get_data()
    assert height.sum() * (x[1] - x[0]) == pytest.approx(1, abs=1e-3)


def test_the_walk_follows_metropolis_rule():
    x, y, ratio, u, after = np.transpose(_chains._walk(8.0))
    h = np.polynomial.Polynomial([0, -1 / 10, 1 / 4, -1 / 750, -1 / 200])
    assert ratio == pytest.approx(np.exp(h(y) - h(x)) * (abs(y) <= 10))
    assert (after == np.where(u <= ratio, y, x)).all()
    assert (x[1:] == after[:-1]).all()


def test_the_queues_orders_hold_the_same_work_and_give_different_waits():
    works = [_scenarios._work(order, 0.8) for order in _scenarios._ORDERS]
    assert all(np.sort(work) == pytest.approx(np.sort(works[0])) for work in works)
    spells, shuffled, heaviest, by_turns = (processes.delays(1, work).mean() for work in works)
    assert by_turns < shuffled < spells < heaviest


def test_the_queues_working_adds_up(drawn):
    demos.lindley(step=26).picture()
    found = re.search(r"max\(0, (\S+) \+ (\S+) − 1\) = (\S+) days", texts(drawn[0]))
    wait, work, result = map(float, found.groups())
    assert 0 < result == pytest.approx(wait + work - 1, abs=0.011)


@pytest.mark.slow
def test_tuning_ends_on_the_librarys_choice(drawn):
    found = bootstrap.tune(processes.get("MA(4)").simulate(6000, 2), rng=2)
    demos.tuning(process="MA(4)", seed=2, step=len(found.scores)).picture()
    assert f"The smallest score is at size {found.best}." in texts(drawn[0])


@pytest.mark.slow
def test_mser_ends_on_the_librarys_cut_and_its_buttons_take_whole_steps(drawn):
    demos.mser(start="empty", seed=3, cut=1000).picture()
    cut = output.mser(processes.Queue(0.8).simulate(2000, 3, "empty")).cut
    assert f"smallest standard error so far is at {cut:,}," in texts(drawn[0])
    demo = shown(demos.mser(cut=200))
    buttons(demo)[1].click()
    assert demo.settings["cut"] == 225


def test_a_spliced_resample_is_made_of_the_traces_values(drawn):
    demos.splice(scheme="circular block", step=8).picture()
    trace, resample = (
        [path.vertices[1, 1] for path in ax.collections[0].get_paths()] for ax in drawn[0].axes
    )
    assert len(resample) == len(trace) == 60
    assert set(resample) <= set(trace)


@pytest.mark.parametrize("step", [4, 12])  # one accepted trial, and one rejected trial
def test_the_verdict_on_a_trial_follows_from_its_numbers(step, drawn):
    demos.rejection(step=step).picture()
    found = re.search(r"height (\S+) is (\w+) f\(x\) = (\S+), so (\w+) x", texts(drawn[0]))
    height, side, f, verdict = found.groups()
    is_under = float(height) < float(f)
    assert (side, verdict) == (("under", "accept") if is_under else ("above", "reject"))


def test_the_hundred_intervals_are_the_librarys(drawn):
    demos.hundred_intervals(batches=8).picture()
    with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
        found = [output.batch_means(x, 8) for x in _output._runs(0.8, 100, 4096, "steady")]
    hits = sum(each.lower <= processes.Queue(0.8).mean <= each.upper for each in found)
    assert f"{hits} of 100 intervals contain" in texts(drawn[0])


def test_arma_terms_that_cancel_leave_independent_noise(drawn):
    demos.arma(phi=0.8, theta=-0.8).picture()
    assert "is 1, and the long-run variance is 1.\nTheir ratio is τ = 1." in texts(drawn[0])


def test_the_last_look_is_the_librarys_interval(drawn):
    found = output.sequential(processes.Queue(0.9).run(4), relative=0.4, level=0.9)
    demos.sequential(goal="± 40%", seed=4, step=len(found.looks)).picture()
    assert f"second time, so stop.\nThe 90% interval is {found.mean:.2f} ± " in texts(drawn[0])
    assert drawn[0].axes[0].lines[0].get_ydata().mean() == pytest.approx(found.mean)


def test_stepwise_ends_on_the_model_that_fit_chooses(drawn):
    table = pd.read_csv(STUDY)
    chosen = studies.fit(
        table, "rmse", "method", ["size", "noise", "shape"], "stepwise", cluster="replicate"
    )
    demo = demos.stepwise(_model())
    demo.picture(step=demo._controls[0].high)
    assert f"\n{chosen.n_columns} columns" in texts(drawn[0])
    assert "No change lowers it" in texts(drawn[0])


def test_stepwise_keeps_names_as_text_and_copes_with_nothing_to_add(drawn):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({r"$\oops$": [0, 1] * 40, "method": np.repeat(["a", "b"], 40)})
    table["y"] = 5 * table[r"$\oops$"] * (table["method"] == "a") + rng.normal(size=80)
    demos.stepwise(studies.fit(table, "y", "method", [r"$\oops$"]), step=1).picture()
    assert r"add method × $\oops$" in texts(drawn[0])
    demos.stepwise(studies.fit(table, "y", "method", [])).picture()
    assert "Main effects only\n2 columns.  No change" in texts(drawn[1])


def test_a_look_that_is_far_too_high_is_still_in_the_picture(drawn):
    demos.sequential(goal="± 40%", seed=15, step=1).picture()
    ax = drawn[0].axes[1]
    ((_, lower), (_, upper)) = ax.collections[1].get_segments()[0]
    assert 20 < lower < upper < ax.get_ylim()[1]
