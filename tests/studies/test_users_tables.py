"""Tables as users bring them: any names, any kind of missing value, and labels."""

import datetime

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from course import demos, plots, studies
from course.cli import main

pytestmark = pytest.mark.filterwarnings("error::course.studies.StudyWarning")
M, C, K = np.indices((2, 2, 30)).reshape(3, -1)
Y = 5 + 3 * M + np.random.default_rng(1).normal(size=M.size)
TABLE = pd.DataFrame({"m": np.array(["3.1", "3.10"])[M], "c": C, "k": K, "y": Y})
OF_A_MODEL = ["mean", "se", "first", "second", "difference", "z", "lower", "upper", "df", "failure"]
OF_A_SUMMARY = ["runs", "failed", "bias", "bias_se", "rmse", "rmse_se", "coverage", "coverage_se"]


@pytest.mark.parametrize("column", TABLE)
@pytest.mark.parametrize("name", OF_A_MODEL)
def test_any_column_of_a_model_may_have_one_of_our_names(column, name):
    m, c, k, y = (name if each == column else each for each in TABLE)
    model = studies.fit(TABLE.rename(columns={column: name}), y, m, [c], cluster=k)
    usual = studies.fit(TABLE, "y", "m", ["c"], cluster="k")
    assert model.best({c: 1}) == ["3.1"]
    assert model.compare({c: 1}, quantiles="t").equals(usual.compare({"c": 1}, quantiles="t"))
    assert model.means({c: 1}).to_dict() == usual.means({"c": 1}).to_dict()


@pytest.mark.parametrize("name", ["mean", "se"])
def test_the_command_keeps_our_names_and_each_methods_own_digits(name, tmp_path, capsys):
    table = pd.DataFrame({name: np.array(["first", "mean"])[M], "y": np.where(M, 1e15 * Y, Y)})
    table.to_csv(path := tmp_path / "a.csv", index=False)
    assert main(["compare", str(path), "--response", "y", "--method", name]) == 0
    assert ["*", "first", f"{Y[M == 0].mean():.2f}"] in [
        line.split()[:3] for line in capsys.readouterr().out.splitlines()
    ]


@pytest.mark.parametrize("name", OF_A_SUMMARY)
def test_a_summary_never_overwrites_a_factor(name):
    table = TABLE.rename(columns={"c": name}).assign(lower=Y - 1, upper=Y + 1)
    with pytest.raises(ValueError, match=f"column of its own called '{name}'"):
        studies.summarise(table, ["m", name], 5, "y")
    assert len(studies.summarise(table.rename(columns={name: "c", "y": name}), "m", 5, name)) == 2


def test_factors_called_lower_and_upper_are_not_an_interval():
    summary = studies.summarise(TABLE.assign(lower=C, upper=9), ["lower", "upper"], 5, "y")
    assert summary.lower.tolist() == [0, 1]
    assert "coverage" not in summary


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"truth": {"3.1": 5, "3.10": 8}}, "put it in a column"),
        ({"truth": pd.Series(Y[::-1])}, "put it in a column"),
        ({"truth": np.ma.masked}, "one number"),
        ({"interval": "ck"}, "two columns"),
        ({"interval": ("y", "c")}, "Swap them"),
    ],
)
def test_a_summary_refuses_what_it_could_misread(options, message):
    with pytest.raises(ValueError, match=message):
        studies.summarise(TABLE, **{"by": "m", "truth": 5, "estimate": "y"} | options)


@pytest.mark.parametrize(("by", "truth"), [("c", 5), ("m", "c")])
def test_a_summary_warns_if_the_estimates_have_another_role(by, truth):
    with pytest.warns(studies.StudyWarning, match="name it with estimate="):
        assert len(studies.summarise(TABLE, by, truth, "c")) == 2


def test_the_limits_may_be_named_in_any_collection():
    limits = {"low": Y - 1, "high": Y + 1}
    summary = studies.summarise(TABLE.assign(**limits), [], 5, "y", limits.keys())
    assert summary.coverage[0] == np.mean(abs(Y - 5) <= 1)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_numpys_matrix_class_is_taken_as_an_array():
    assert studies.max_t(np.matrix(np.eye(2))) == studies.max_t(np.eye(2))
    x = np.eye(2)[M]
    assert studies.hc3(np.matrix(x), Y) == approx(studies.hc3(x, Y))


def with_a_hole(column, hole):
    values = TABLE[column].to_numpy(dtype=object, copy=True)
    values[3:4] = np.fromiter([hole], dtype=object)
    return TABLE.assign(**{column: pd.Series(values, dtype=object)})


HOLES = [None, np.nan, pd.NA, pd.NaT, np.timedelta64("NaT", "s"), np.ma.masked]


@pytest.mark.parametrize("hole", HOLES, ids=repr)
@pytest.mark.parametrize("column", TABLE)
def test_every_kind_of_missing_value_is_missing(column, hole):
    table = with_a_hole(column, hole)
    with pytest.raises(ValueError, match="A row is missing"):
        studies.fit(table, "y", "m", ["c"], cluster="k")
    model = studies.fit(table, "y", "m", ["c"], cluster="k", missing="drop")
    assert model.means({"c": 0})["mean"].iloc[0] == approx(np.delete(Y[:30], 3).mean())


@pytest.mark.parametrize("hole", HOLES, ids=repr)
def test_a_missing_estimate_is_a_failure(hole):
    summary = studies.summarise(with_a_hole("y", hole), "m", 0, "y")
    assert (summary.m.tolist(), summary.failed.tolist()) == (["3.1", "3.10"], [1, 0])
    assert summary.bias[0] == approx(np.delete(Y[:60], 3).mean())


@pytest.mark.parametrize("dtype", ["Float64", "Int64", "boolean", "category"])
def test_pandas_own_types_keep_their_missing_values(dtype):
    y = pd.Series((Y > 6).astype(int)).astype(dtype).mask(np.arange(120) == 3)
    summary = studies.summarise(TABLE.assign(y=y), [], 0, "y")
    assert (summary.failed[0], summary.bias[0]) == (1, approx(np.delete(Y > 6, 3).mean()))


@pytest.mark.parametrize("dtype", ["m8[ms]", "m8[ns]", object])
def test_durations_are_seconds_however_they_are_stored(dtype):
    durations = [datetime.timedelta(seconds=round(y, 3)) for y in Y]
    table = TABLE.assign(y=pd.Series([pd.NaT, *durations[1:]], dtype=dtype))
    with pytest.warns(studies.StudyWarning, match="in seconds"):
        model = studies.fit(table, "y", "m", [], missing="drop")
    assert model.means()["mean"].iloc[0] == approx(Y[1:60].round(3).mean())


@pytest.mark.parametrize(
    "y",
    [
        pd.to_datetime(Y, unit="D"),
        pd.to_datetime(Y, unit="D", utc=True),
        Y + 1j,
        pd.Series([np.timedelta64(1, "s"), *Y[1:]], dtype=object),
    ],
)
def test_dates_and_complex_numbers_are_refused(y):
    with pytest.raises(ValueError, match="only numbers"):
        studies.fit(TABLE.assign(y=y), "y", "m", [])


def test_the_index_of_the_table_does_not_matter():
    table = TABLE.set_index(pd.Index(K[::-1], name="k")).sample(frac=1, random_state=1)
    found, usual = (studies.fit(t, "y", "m", ["c"], cluster="k") for t in (table, TABLE))
    assert found.compare({"c": 0}).se[0] == approx(usual.compare({"c": 0}).se[0])


def test_levels_that_print_alike_stay_apart():
    model = studies.fit(TABLE.assign(c=[[1, "1"][c] for c in C]), "y", "m", ["c"])
    assert demos.comparisons(model, condition="'1'").settings["condition"] == "'1'"


def test_box_plots_keep_the_small_values_of_a_wild_cell():
    y = np.append(1e30, Y[1:])
    plots.study_boxes(figure := Figure(), studies.fit(TABLE.assign(y=y), "y", "m", []))
    assert np.median(y[:60]) in [line.get_ydata()[0] for line in figure.axes[0].lines[:5]]


def test_labelled_matrices_are_matched_by_label():
    correlation = pd.DataFrame([[1, 0.9, 0], [0.9, 1, 0], [0, 0, 1]], list("abc"), list("abc"))
    assert studies.max_t(correlation[list("cab")]) == studies.max_t(correlation.to_numpy())
    x = pd.DataFrame({"one": 1, "m": M})
    assert studies.hc3(x, TABLE.y[::-1]) == approx(studies.hc3(x.to_numpy(), Y))
    with pytest.raises(ValueError, match="masked"):
        studies.max_t(np.ma.masked_equal(correlation, 0))
