import contextlib
import datetime
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor

import joblib
import nbformat
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_notebook
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy import stats

from course import generators, studies
from course.cli import main

GRID = {"n": [5, 20], "law": {"normal": stats.norm(), "heavy": stats.t(3)}}


def estimators():
    """A local function, as a notebook's is: workers cannot import it."""

    def simulate(rng, n, law):
        x = law.ppf(rng.random(n))
        return [{"method": f.__name__, "estimate": f(x)} for f in (np.mean, np.median)]

    return simulate


def run(simulate, conditions=GRID, replications=4, **options):
    return studies.run(simulate, conditions, replications, progress=False, **options)


def test_the_table_is_tidy_and_every_replication_has_its_own_stream():
    table = run(estimators())
    assert list(table) == ["n", "law", "replication", "method", "estimate", "seed", "failure"]
    assert (len(table), table.seed.nunique()) == (32, 16)
    x = stats.t(3).ppf(np.random.default_rng(table.seed[8]).random(5))
    assert table.estimate[8:10].tolist() == [np.mean(x), np.median(x)]
    assert not set(table.seed) & set(run(estimators(), seed=1).seed)


@pytest.mark.slow
def test_a_method_that_is_a_condition_gets_its_own_data():
    table = run(lambda rng, method: {"u": rng.random()}, {"method": [np.mean, np.median]}, 2000)
    wide = table.pivot(index="replication", columns="method", values="u")
    assert abs(wide["mean"].corr(wide["median"])) < 4 / 2000**0.5
    assert stats.kstest(table.u, "uniform").pvalue > 1e-3


@pytest.mark.slow
@settings(max_examples=25)
@given(st.permutations([1, 2.5, 7, 9]), st.integers(1, 4), st.integers(1, 5))
def test_growing_or_reordering_a_study_changes_no_row(levels, count, replications):
    def simulate(rng, a, b):
        return {"u": rng.random()}

    whole = run(simulate, {"a": np.array([1, 2.5, 7, 9]), "b": ["x", "y"]}, 5)
    part = run(simulate, {"b": ["y"], "a": levels[:count]}, replications)
    assert len(part.astype({"a": float}).merge(whole)) == len(part) == count * replications


@pytest.mark.slow
def test_workers_change_nothing():
    assert_frame_equal(run(estimators(), n_jobs=2), run(estimators()), check_exact=True)


def reporter_of_place():
    return lambda rng: {"place": f"{os.getpid()} {threading.get_ident()}"}


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing", "sequential"])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_the_callers_configuration_is_obeyed(backend, n_jobs, tmp_path):
    where = reporter_of_place()
    here = where(None)["place"]
    with joblib.parallel_config(backend=backend, n_jobs=n_jobs):
        run(estimators(), replications=2, checkpoint=tmp_path / "study.jsonl")
        table = run(estimators(), replications=5, checkpoint=tmp_path / "study.jsonl")
        places = set(run(where, {}).place)
        assert set(run(where, {}, n_jobs=1).place) == {here}  # An argument comes first.
    assert_frame_equal(table, run(estimators(), replications=5), check_exact=True)
    assert (here in places) == (n_jobs == 1 or backend == "sequential")


def test_there_is_one_worker_unless_more_are_asked_for():
    where = reporter_of_place()
    assert set(run(where, {}).place) == set(run(where, {}, n_jobs=None).place)
    assert set(run(where, {}).place) == {where(None)["place"]}
    with pytest.raises(ValueError, match="cannot be 0"):
        run(where, {}, n_jobs=0)


@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
def test_a_backend_alone_asks_for_no_more_workers(backend):
    where = reporter_of_place()
    with joblib.parallel_config(backend=backend):
        assert set(run(where, {}).place) == {where(None)["place"]}


def test_a_study_inside_a_replication_stays_on_that_worker():
    where = reporter_of_place()

    def outer(rng):
        return {"stays": set(run(where, {}).place) == {where(None)["place"]}}

    with joblib.parallel_config(backend="threading", n_jobs=2):
        assert run(outer, {}).stays.all()


def dies_once(marker):
    """A study in which one replication ends its worker's process, the first time only."""
    caller = os.getpid()

    def simulate(rng, n):
        if n == 2 and os.getpid() != caller:
            with contextlib.suppress(FileExistsError):
                marker.touch(exist_ok=False)
                os._exit(1)
        return {"u": rng.random()}

    return simulate, {"n": [1, 2, 3]}, 10


@pytest.mark.slow
def test_a_study_resumes_after_a_local_worker_is_killed(tmp_path):
    study, options = dies_once(tmp_path / "died"), {"checkpoint": tmp_path / "s", "n_jobs": 2}
    with pytest.raises(BrokenExecutor):
        run(*study, **options)
    assert '"rows"' in (tmp_path / "s").read_text()
    assert_frame_equal(run(*study, **options), run(*study), check_exact=True)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::course.studies.StudyWarning")
def test_a_study_runs_on_a_dask_cluster_and_survives_a_killed_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    study = dies_once(tmp_path / "died")
    with (
        distributed.LocalCluster(n_workers=2, processes=True, **options) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        table = run(estimators(), n_jobs=-1)
        used = run(lambda rng: {"pid": os.getpid(), "idle": time.sleep(0.3)}, {}, 3).pid
        assert set(used) <= set(client.run(os.getpid).values()) - {os.getpid()}
        survived = run(*study, checkpoint=tmp_path / "study.jsonl")
        resumed = run(*study, checkpoint=tmp_path / "study.jsonl")
    assert_frame_equal(table, run(estimators()), check_exact=True)
    assert (tmp_path / "died").exists()
    assert (tmp_path / "study.jsonl").read_text().count('"rows"') == 30
    assert_frame_equal(survived, run(*study), check_exact=True)
    assert_frame_equal(resumed, survived, check_exact=True)


@pytest.mark.slow
def test_a_notebooks_function_runs_on_workers_with_a_bar_and_resumes(tmp_path):
    source = """from course import studies
scale = 3
def simulate(rng, n):
    return {"u": scale * rng.random()}
table = studies.run(simulate, {"n": [1, 2]}, 3, n_jobs=2, checkpoint="study.jsonl")
assert table.equals(studies.run(simulate, {"n": [1, 2]}, 3, progress=False))
assert (table.failure == "").all()"""
    path = tmp_path / "01_a.ipynb"
    for padding in "", "\n\n# the same function, further down a new kernel's cell\n":
        nbformat.write(new_notebook(cells=[new_code_cell(padding + source)]), path)
        assert main(["build", str(path)]) == 0
    assert "6/6" in path.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_terminal_gets_a_bar():
    code = "from course import studies; studies.run(lambda rng: {'x': 1}, {}, 7)"
    assert b"7/7" in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr


@pytest.mark.parametrize("generator", [generators.RANDU, generators.MINSTD, generators.MRG32k3a])
def test_any_generator_can_drive_a_study(generator):
    table = run(lambda rng: {"u": rng.random()}, {}, 50, generator=generator)
    assert table.u.tolist() == [generator(seed).random() for seed in table.seed]
    with pytest.warns(studies.StudyWarning, match="generator="):
        studies.replay(lambda rng: {}, {}, table.loc[0])


@pytest.mark.slow
def test_seeds_that_repeat_are_reported():
    with pytest.warns(studies.StudyWarning, match="repeat an earlier one"):
        run(lambda rng: {"x": 1}, {}, 200_000, generator=int)


def fragile(rng, n):
    if (u := rng.random()) < 0.3:
        raise ZeroDivisionError(f"u = {u}")
    return [{"method": m, "estimate": u, "lower": 0.4, "upper": u + 0.4} for m in "ab"]


def test_a_failure_is_recorded_replayed_and_summarised():
    with pytest.warns(studies.StudyWarning, match=r"of 40 replications failed.*ZeroDivisionError"):
        table = run(fragile, {"n": [1, 2.5]}, 20)
    failed = table[table.failure != ""]
    assert 0 < len(failed) == 40 - (len(table) - len(failed)) / 2
    with pytest.raises(ZeroDivisionError) as caught:
        studies.replay(fragile, {"n": [1, 2.5]}, failed.iloc[0])
    assert failed.failure.iloc[0] == f"ZeroDivisionError: {caught.value}"
    summary = studies.summarise(table, ["n", "method"], truth=0.5)
    assert summary.runs.tolist() == [20] * 4
    assert summary.failed.sum() == 2 * len(failed)
    with pytest.raises(ValueError, match=r"missing.*n=1\.0"):
        studies.fit(table, "estimate", "method", ["n"])


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (1.5, "Return a dictionary"),
        ([], "Return a"),
        ({"x": [1]}, "one number"),
        ({"n": 9}, "Rename"),
        ({"seed": 9}, "Rename"),
        ({"replication": 9}, "Rename"),
        ({"failure": False}, "Rename"),
        ({3: 9}, "name must be text"),
        ({"x": np.timedelta64(5, "ns")}, "in seconds"),
        ({"x": np.array(5, "datetime64[ns]")}, "a date d as str"),
        ({"x": pd.Timedelta(5, "s")}, "in seconds"),
        ({"x": datetime.date(2020, 1, 1)}, "a date d as str"),
    ],
)
def test_a_bad_result_is_explained(result, message):
    with pytest.warns(studies.StudyWarning, match=message):
        run(lambda rng, n: result, {"n": [1]})


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"n": 20}, "must be a list"),
        ({"law": "normal"}, "must be a list"),
        ({"n": [1, 1.0]}, "different levels"),
        ({"n": []}, "different levels"),
        ({"law": [stats.norm()]}, "with a dictionary"),
        ({"seed": [1]}, "cannot be called"),
        ({"replication": [1]}, "cannot be called"),
        ({"failure": [1]}, "cannot be called"),
        ({"n": [1, np.nan]}, "not be missing"),
        ({"n": [1, pd.NA]}, "not be missing"),
        ({"n": np.ma.masked_equal([1, 2], 2)}, "not be missing"),
        ({"n": np.array([1, 2], "timedelta64[ns]")}, "with a dictionary"),
        ([{"n": 1}], "dictionary of lists"),
    ],
)
def test_bad_conditions(conditions, message):
    with pytest.raises(ValueError, match=message):
        run(fragile, conditions)


@pytest.mark.slow
def test_the_summary_and_its_standard_errors_agree_with_theory():
    x = np.random.default_rng(1).normal(0.3, 1, (400, 500))
    table = pd.DataFrame({"study": np.repeat(range(400), 500), "estimate": x.ravel(), "true": 0})
    summary = studies.summarise(
        table.assign(lower=table.estimate - 1, upper=table.estimate + 1), "study", "true"
    )
    exact = {"bias": 0.3, "rmse": 1.09**0.5, "coverage": stats.norm.cdf(0.7) - stats.norm.cdf(-1.3)}
    for name, value in exact.items():
        assert summary[name].mean() == approx(value, abs=4 * summary[name].sem())
        assert summary[f"{name}_se"].mean() == approx(summary[name].std(), rel=0.15)


def test_a_method_without_intervals_keeps_its_other_measures():
    table = pd.DataFrame({"m": list("aaabb"), "estimate": [1, 2, 9, 3, 5], "upper": 9})
    summary = studies.summarise(table.assign(lower=[0, 2, None, None, None]), "m", 1)
    assert (summary.failed.tolist(), summary.bias.tolist()) == ([1, 0], [0.5, 3])
    assert summary.coverage.fillna(-1).tolist() == [0.5, -1]


def test_losing_everything_or_a_whole_method_is_said():
    with pytest.warns(studies.StudyWarning):
        nothing = run(lambda rng: 1 / 0, {})
        some = run(lambda rng, m: {"y": rng.random() / m}, {"m": [0, 1, 2]})
    with pytest.raises(ValueError, match=r"Every replication failed.*ZeroDivisionError"):
        studies.summarise(nothing, [], 0)
    with pytest.warns(studies.StudyWarning, match="m=0 was dropped"):
        studies.fit(some, "y", "m", [], missing="drop")


def test_a_group_with_no_success_stays_in_the_summary():
    table = pd.DataFrame(
        {"n": [1, 1, 2, 2], "method": ["a", "a", None, None], "estimate": [1, 2, None, None]}
    )
    with pytest.warns(studies.StudyWarning, match="n=2"):
        assert studies.summarise(table, ["n", "method"], 0).failed.tolist() == [0, 2]
