"""Student's quantiles against SciPy and by simulation, and the warning that recommends them."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

from course import plots, studies
from course.cli import main
from tests.studies.coverage import DESIGNS, coverage

pytestmark = pytest.mark.filterwarnings("error::course.studies.StudyWarning")
ADJUSTMENTS = "none", "bonferroni", "max-t"


def samples_of(sizes, sd=1, seed=1):
    rng = np.random.default_rng(seed)
    return [s * rng.normal(size=n) for n, s in np.broadcast(sizes, sd)]


def table_of(samples):
    rows = [(m, k, y) for m, sample in enumerate(samples) for k, y in enumerate(sample)]
    return pd.DataFrame(rows, columns=["m", "k", "y"])


def fit(samples, **options):
    return studies.fit(table_of(samples), "y", "m", [], **options)


def assert_agrees(pairs, tests):
    assert pairs.df.tolist() == approx([test.df for test in tests])
    limits = np.array([test.confidence_interval() for test in tests])
    assert pairs[["lower", "upper"]].to_numpy() == approx(limits)


@pytest.mark.parametrize("n", [2, 3, 10])
def test_hc2_gives_welchs_interval(n):
    samples = samples_of(n, [1, 2, 9])
    tests = [stats.ttest_ind(a, b, equal_var=False) for a, b in combinations(samples, 2)]
    assert_agrees(fit(samples, covariance="HC2").compare(adjust="none", quantiles="t"), tests)


def test_a_small_cell_that_looks_quiet_does_not_get_the_large_cells_degrees_of_freedom():
    quiet, large = samples_of([3, 30], [0.01, 1])
    pairs = fit([quiet, large], covariance="HC2").compare(quantiles="t")
    assert stats.ttest_ind(quiet, large, equal_var=False).df > 25
    assert pairs.df[0] == approx((1 / 3 + 1 / 30) ** 2 / (1 / 9 / 2 + 1 / 900 / 29))


@pytest.mark.parametrize("covariance", ["HC2", "jackknife"])
def test_clusters_give_the_paired_interval(covariance):
    samples = samples_of(5, [1, 2, 9])
    model = fit(samples, covariance=covariance, cluster="k")
    tests = [stats.ttest_rel(a, b) for a, b in combinations(samples, 2)]
    assert_agrees(model.compare(adjust="none", quantiles="t"), tests)


def test_clusters_inside_the_cells_give_welchs_interval_for_their_means():
    samples = samples_of(12, [1, 5])
    table = table_of(samples).assign(g=np.arange(24) // 4)
    model = studies.fit(table, "y", "m", [], covariance="HC2", cluster="g")
    test = stats.ttest_ind(*np.reshape(samples, (2, 3, 4)).mean(axis=2), equal_var=False)
    assert_agrees(model.compare(quantiles="t"), [test])


def test_a_smaller_model_has_no_more_degrees_of_freedom_than_its_clusters_allow():
    table = table_of(samples_of([24, 24])).assign(c=lambda t: t.k // 3, k=lambda t: t.k % 3)
    model = studies.fit(table, "y", "m", ["c"], "main", cluster="k")
    assert model.compare({"c": 0}, quantiles="t").df[0] == approx(2)


@pytest.mark.parametrize("sizes", [[2, 2], [3, 3, 3, 3], [3, 5, 10]])
def test_the_classical_covariance_gives_tukeys_intervals(sizes):
    samples = samples_of(sizes)
    pairs = fit(samples, covariance="classical").compare(quantiles="t")
    upper = stats.tukey_hsd(*samples).confidence_interval().high[np.triu_indices(len(sizes), 1)]
    # Tukey and Kramer's intervals are slightly conservative when the sizes differ.
    tolerance = 0.003 if len(set(sizes)) == 1 else 0.01
    assert (pairs.critical * pairs.se).tolist() == approx(upper - pairs.difference, rel=tolerance)


@pytest.mark.parametrize("df", [1, 4, 30])
def test_max_t_with_degrees_of_freedom_is_the_multivariate_t_quantile(df):
    correlation = [[1, 0.6, -0.2], [0.6, 1, 0.3], [-0.2, 0.3, 1]]
    c = np.full(3, studies.max_t(correlation, 0.9, df=df))
    inside = stats.multivariate_t(shape=correlation, df=df).cdf(
        c, lower_limit=-c, maxpts=50_000, random_state=1
    )
    assert inside == approx(0.9, abs=0.001)


def test_bonferroni_divides_the_error_and_max_t_tends_to_the_normal_value():
    pairs = fit(samples_of(4, [1, 2, 9])).compare(adjust="bonferroni", quantiles="t")
    assert pairs.critical.tolist() == approx(stats.t.isf(0.025 / 3, pairs.df))
    assert pairs.attrs["critical"] == pairs.critical.max()
    model = fit(samples_of(3000, [1, 2, 9]))
    normal = model.compare().attrs["critical"]
    assert model.compare(quantiles="t").critical.tolist() == approx([normal] * 3, abs=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("replications", [3, 5, 10])
@pytest.mark.parametrize("design", DESIGNS)
def test_students_quantiles_cover(design, replications):
    # The coverage is about 0.96, and 400 studies measure it with a standard error of 0.01.
    (found,) = coverage(DESIGNS[design], replications, 400, [("max-t", "t")])
    assert found >= 0.93


@pytest.mark.parametrize("adjust", ADJUSTMENTS)
@pytest.mark.parametrize("cluster", [None, "k"])
def test_three_replications_get_a_warning_every_time(adjust, cluster):
    for seed in range(10):
        model = fit(samples_of([3] * 4, seed=seed), cluster=cluster)
        with pytest.warns(studies.StudyWarning, match="Pass quantiles='t'") as caught:
            model.compare(adjust=adjust)
            model.best(adjust=adjust)
        assert [warning.filename for warning in caught] == [__file__] * 2
        assert model.best(adjust=adjust, quantiles="t")


@pytest.mark.parametrize("adjust", ADJUSTMENTS)
@pytest.mark.parametrize("cluster", [None, "k"])
def test_a_study_of_the_papers_size_gets_no_warning(adjust, cluster):
    model = fit(samples_of(50, [1, 1, 1, 1, 3, 3]), cluster=cluster)
    assert len(model.compare(adjust=adjust)) == 15


def test_one_small_cell_or_few_large_clusters_get_a_warning():
    with pytest.warns(studies.StudyWarning, match="too short"):
        fit(samples_of([3, 500, 500])).compare()
    table = table_of(samples_of([300, 300])).assign(k=lambda t: t.k % 3)
    with pytest.warns(studies.StudyWarning, match=r"as low as 2\)"):
        studies.fit(table, "y", "m", [], cluster="k").compare()


def test_students_quantiles_do_not_excuse_hc0():
    with pytest.warns(studies.StudyWarning, match="Use covariance='HC3'"):
        fit(samples_of([3] * 3), covariance="HC0").compare(quantiles="t")


def test_constant_methods_have_degrees_of_freedom_and_no_warning():
    model = fit([[1, 1, 1], [2, 2, 2]])
    assert model.best() == model.best(quantiles="t") == [0]
    assert model.compare(quantiles="t").df[0] == approx(4)


def test_unknown_quantiles_are_refused():
    with pytest.raises(ValueError, match="'normal', 't'"):
        fit(samples_of([3, 3])).compare(quantiles="student")


def two_conditions():
    return table_of(samples_of([6] * 3)).assign(c=lambda t: t.k % 2)


def test_the_figure_warns_once_and_takes_the_remedy():
    model = studies.fit(two_conditions(), "y", "m", ["c"])
    with pytest.warns(studies.StudyWarning) as caught:
        plots.study_intervals(Figure(), model)
    assert len(caught) == 1
    plots.study_intervals(figure := Figure(), model, quantiles="t")
    drawn = np.array(figure.axes[0].collections[0].get_segments())[:, 1, 0]
    assert drawn.tolist() == model.compare({"c": 0}, quantiles="t").upper.tolist()


def test_the_command_warns_once_and_takes_the_remedy(tmp_path, capsys):
    two_conditions().to_csv(path := tmp_path / "a.csv", index=False)
    command = ["compare", str(path), "--response", "y", "--method", "m", "--factors", "c"]
    with warnings.catch_warnings(action="always"):
        assert main(command) == 0
        assert capsys.readouterr().err.count("Pass --quantiles t") == 1
        assert main([*command, "--quantiles", "t", "--pairs"]) == 0
    printed = capsys.readouterr()
    assert "Warning" not in printed.err
    assert "critical" in printed.out
