"""The model against R's answers, statsmodels, and refitting by brute force."""

import json
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import linalg, stats

from course import studies
from tests.studies.by_refitting import step_by_refitting

# These tables are small, so normal quantiles get a warning. test_few_replications.py tests it.
pytestmark = pytest.mark.filterwarnings(
    "error::course.studies.StudyWarning", "ignore:These intervals are too short"
)
TABLE = pd.read_csv(Path(__file__).with_name("study.csv"))
R = json.loads(Path(__file__).with_name("study.json").read_text())
FACTORS, CONDITION = ["size", "noise", "shape"], R["condition"]
UNBALANCED = (
    TABLE.groupby(["method", *FACTORS]).head(3).combine_first(TABLE.sample(120, random_state=1))
)


def fit(table=TABLE, **options):
    return studies.fit(table, "rmse", "method", FACTORS, **options)


def contrasts(reference):
    rows = [{"method": method, **CONDITION} for method in ("M1", "M2", "M3", "M4")]
    table = reference.model.data.frame
    x = [
        reference.model.exog[(table[list(row)] == pd.Series(row)).all(axis=1).argmax()]
        for row in rows
    ]
    return np.array([a - b for a, b in combinations(x, 2)])


@pytest.mark.parametrize("covariance", ["HC3", "jackknife"])
def test_stepwise_agrees_with_r(covariance):
    model = fit(terms="stepwise", covariance=covariance)
    assert model.terms == R["stepwise_terms"]
    assert model.r_squared == approx(R["r_squared"], rel=1e-9)
    assert model.breusch_pagan().statistic == approx(R["breusch_pagan"], rel=1e-9)
    assert model.levene().statistic == approx(R["levene_by_method"], rel=1e-9)
    pairs = model.compare(CONDITION)
    assert list(pairs) == ["first", "second", "difference", "se", "z", "lower", "upper"]
    assert pairs.difference.tolist() == approx(R[covariance]["difference"], abs=1e-10)
    assert pairs.se.tolist() == approx(R[covariance]["se"], rel=1e-9)
    critical = (pairs.upper - pairs.difference) / pairs.se
    assert critical.tolist() == approx([R[covariance]["max_t_critical"]] * 6, abs=0.005)


@pytest.mark.parametrize("covariance", ["classical", "HC0", "HC1", "HC2", "HC3"])
@pytest.mark.parametrize(
    ("terms", "formula"),
    [
        ("saturated", "method * size * noise * shape"),
        ("main", "method + size + noise + shape"),
        (["method:size:noise"], "method * size * noise + shape"),
    ],
)
def test_unbalanced_tables_agree_with_statsmodels(covariance, terms, formula):
    kind = covariance.replace("classical", "nonrobust")
    reference = smf.ols(f"rmse ~ {formula}", UNBALANCED).fit(cov_type=kind)
    model, theirs = (
        fit(UNBALANCED, terms=terms, covariance=covariance),
        reference.t_test(contrasts(reference)),
    )
    pairs = model.compare(CONDITION, "none")
    assert (pairs.difference.to_numpy(), pairs.se.to_numpy()) == (
        approx(theirs.effect),
        approx(theirs.sd),
    )
    assert model.residuals == approx(reference.resid.to_numpy())
    assert model.breusch_pagan().pvalue == approx(
        sm.stats.het_breuschpagan(reference.resid, reference.model.exog)[1]
    )


@pytest.mark.parametrize("cluster", [None, "replicate", ["replicate", *FACTORS]])
@pytest.mark.parametrize("covariance", ["HC0", "HC1", "HC2", "HC3", "jackknife"])
def test_covariances_agree_with_their_definitions(covariance, cluster):
    reference = smf.ols("rmse ~ method * size + noise + shape", UNBALANCED).fit()
    x, y, e = reference.model.exog, reference.model.endog, reference.resid.to_numpy()
    groups = UNBALANCED.groupby(cluster).ngroup().to_numpy() if cluster else np.arange(len(y))
    members, bread = [groups == g for g in np.unique(groups)], np.linalg.inv(x.T @ x)
    if covariance in ("HC0", "HC1"):
        matrix = sm.stats.sandwich_covariance.cov_cluster(reference, groups, covariance == "HC1")
    elif covariance == "HC2":
        roots = (linalg.sqrtm(np.eye(g.sum()) - x[g] @ bread @ x[g].T).real for g in members)
        shifts = np.array(
            [bread @ x[g].T @ np.linalg.solve(r, e[g]) for g, r in zip(members, roots, strict=True)]
        )
        matrix = shifts.T @ shifts
    else:
        shifts = np.array([np.linalg.lstsq(x[~g], y[~g])[0] - reference.params for g in members])
        matrix = (
            shifts.T @ shifts
            if covariance == "HC3"
            else (len(members) - 1) * np.cov(shifts.T, ddof=0)
        )
    ours, c = (
        fit(UNBALANCED, terms=["method:size"], covariance=covariance, cluster=cluster),
        contrasts(reference),
    )
    assert ours.compare(CONDITION).se.to_numpy() == approx(np.diag(c @ matrix @ c.T) ** 0.5)


@pytest.mark.parametrize(
    ("terms", "formula"),
    [("saturated", "method * size * noise * shape"), ("main", "method + size + noise + shape")],
)
def test_the_plain_hc3_is_the_tuned_one_and_that_of_statsmodels(terms, formula):
    reference = smf.ols(f"rmse ~ {formula}", UNBALANCED).fit(cov_type="HC3")
    matrix, c = studies.hc3(reference.model.exog, UNBALANCED.rmse), contrasts(reference)
    assert matrix == approx(reference.cov_params().to_numpy())
    se = np.diag(c @ matrix @ c.T) ** 0.5
    pairs = fit(UNBALANCED, terms=terms).compare(CONDITION)
    assert pairs.se.to_numpy() == approx(se, rel=1e-9)
    correlation = c @ matrix @ c.T / np.outer(se, se)
    assert pairs.attrs["critical"] == approx(studies.max_t(correlation))


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_plain_max_t_is_the_tuned_one(level):
    d = np.array([a - b for a, b in combinations(np.diag([1, 1, 3, 40]), 2)], dtype=float)
    d /= np.linalg.norm(d, axis=1)[:, None]
    simulated = studies.max_t_by_simulation(d @ d.T, level, rng=1)
    assert simulated == approx(studies.max_t(d @ d.T, level), abs=0.02)  # four Monte Carlo errors


def test_the_clustered_jackknife_is_the_paired_standard_error():
    wide = TABLE[(TABLE[FACTORS] == pd.Series(CONDITION)).all(axis=1)].pivot(
        index="replicate", columns="method", values="rmse"
    )
    pairs = fit(covariance="jackknife", cluster="replicate").compare(CONDITION)
    assert pairs.se[0] == approx((wide.M1 - wide.M2).sem())


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from(["stepwise", "forward", "backward"]))
def test_selection_agrees_with_refitting_every_candidate(seed, rule):
    table = UNBALANCED.assign(
        rmse=UNBALANCED.rmse + np.random.default_rng(seed).normal(0, 0.2, len(UNBALANCED))
    )
    chosen = {tuple(term.split(":")) for term in fit(table, terms=rule).terms}
    assert chosen == step_by_refitting(table, "rmse", ["method", *FACTORS], rule)
    assert all(
        part in chosen
        for term in chosen
        if len(term) > 1
        for part in combinations(term, len(term) - 1)
    )


@pytest.mark.parametrize("methods", [2, 3, 6, 12])
@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
def test_max_t_for_all_pairs_is_tukeys_range(methods, level):
    d = np.array([a - b for a, b in combinations(np.eye(methods), 2)])
    exact = stats.studentized_range.ppf(level, methods, np.inf) / 2**0.5
    assert studies.max_t(d @ d.T / 2, level) == approx(exact, abs=0.005)


def test_max_t_is_repeatable_and_right_for_unequal_variances():
    assert studies.max_t(np.eye(2)) == studies.max_t(np.eye(2)) == approx(2.236477, abs=0.005)
    d = np.array([a - b for a, b in combinations(np.diag([0.01, 1, 1, 3, 40]), 2)])
    d /= np.linalg.norm(d, axis=1)[:, None]
    largest = abs(d @ np.random.default_rng(1).normal(size=(5, 10**6))).max(axis=0)
    assert np.mean(largest < studies.max_t(d @ d.T)) == approx(0.95, abs=0.001)


def test_adjustments_the_z_matrix_and_the_best():
    model = fit(terms="stepwise")
    critical = [
        model.compare(CONDITION, a).attrs["critical"] for a in ("none", "max-t", "bonferroni")
    ]
    assert critical == approx([1.959964, 2.529, 2.638257], abs=0.005)
    z = model.z_matrix(CONDITION)
    assert z.loc["M1", "M3"] == -z.loc["M3", "M1"] == approx(-0.4155234375 / 0.055870891131)
    assert model.best(CONDITION) == ["M1", "M2"]
    assert model.best(CONDITION, larger_is_better=True) == ["M4", "M3"]


def test_names_and_levels_are_never_code():
    names = {"rmse": "평균 오차", "method": "C", "size": "n obs", "noise": "lambda", "shape": "a:b"}
    levels = {"M1": "1/0", "M2": "M2 + exit()", "M3": "방법", "M4": "힣"}
    table = TABLE.replace({"method": levels}).rename(columns=names)
    model = studies.fit(
        table,
        "평균 오차",
        "C",
        ["n obs", "lambda", "a:b"],
        ["C:lambda", ("C", "n obs"), "n obs:lambda", "a:b"],
    )
    pairs = model.compare({names[k]: v for k, v in CONDITION.items()})
    assert pairs.se.tolist() == approx(R["HC3"]["se"])


@pytest.mark.parametrize(("shift", "scale"), [(1e8, 1), (0, 1e-200), (0, 1e200)])
def test_any_offset_unit_and_row_order(shift, scale):
    table = TABLE.assign(rmse=shift + scale * TABLE.rmse).sample(frac=1, random_state=1)
    se = fit(table, terms="stepwise").compare(CONDITION).se / scale
    assert se.tolist() == approx(R["HC3"]["se"], rel=1e-6)


def test_methods_that_always_agree_or_always_differ_give_no_nan():
    y = np.random.default_rng(1).random(30)
    table = pd.DataFrame(
        {"m": np.repeat(list("abcd"), 30), "k": [*range(30)] * 4, "y": [*y, *y, *(y + 1), *y[::-1]]}
    )
    pairs = studies.fit(table, "y", "m", [], cluster="k").compare()
    assert pairs.z[:2].tolist() == [0, -np.inf]
    assert np.isfinite(pairs[["lower", "upper"]]).all(axis=None)


def simulated(shared, seed, runs=50):
    rng = np.random.default_rng(seed)
    y = rng.standard_t(2, (4, 3, runs)) + shared * rng.normal(size=(3, runs))
    m, c, k = np.indices(y.shape).reshape(3, -1)
    return pd.DataFrame({"m": m, "c": c, "y": y.ravel(), "run no": k})


def test_sharing_is_noticed_unless_fit_was_told():
    table = simulated(1, 0)
    with pytest.warns(studies.StudyWarning, match="cluster='run no'"):
        studies.fit(table.sample(frac=1, random_state=1), "y", "m", ["c"])
    with pytest.warns(studies.StudyWarning, match="Name the column"):
        studies.fit(table.drop(columns="run no"), "y", "m", ["c"])
    assert studies.fit(table, "y", "m", ["c"], cluster="run no").cluster == "run no"


@pytest.mark.slow
@pytest.mark.parametrize("runs", [3, 50])
def test_independent_data_are_not_accused(runs, recwarn):
    for seed in range(200):
        studies.fit(simulated(0, seed, runs), "y", "m", ["c"], "main")
    assert len(recwarn) <= 3  # 0.2 are expected


IN_CELL = (TABLE[["method", *FACTORS]] == ["M2", "small", "heavy", "flat"]).all(axis=1)
CELL = "method='M2', size='small', noise='heavy', shape='flat'"


@pytest.mark.parametrize("covariance", ["HC0", "HC3", "jackknife"])
@pytest.mark.parametrize("cluster", [None, "replicate"])
def test_leverage_one_names_the_cell(covariance, cluster):
    with pytest.raises(ValueError, match=f"{CELL} .*leverage is 1"):
        fit(TABLE[~IN_CELL | (TABLE.replicate == 1)], covariance=covariance, cluster=cluster)


def test_an_empty_cell_is_named():
    for terms in "saturated", "backward":
        with pytest.raises(ValueError, match=f"{CELL} is empty"):
            fit(TABLE[~IN_CELL], terms=terms)
    with pytest.warns(studies.StudyWarning, match=f"{CELL} is empty"):
        assert fit(TABLE[~IN_CELL], terms="stepwise").compare(CONDITION).se.min() > 0


@pytest.mark.parametrize("hole", [np.nan, np.inf])
def test_a_missing_response_names_the_cell(hole):
    table = TABLE.assign(rmse=TABLE.rmse.mask(IN_CELL & (TABLE.replicate == 3), hole))
    with pytest.raises(ValueError, match=CELL):
        fit(table)
    assert fit(table, missing="drop").residuals.size == 255


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit().compare(CONDITION | {"size": "huge"}), "size='huge'.*'large', 'small'"),
        (lambda: fit().compare({"size": "small"}), "one level of each factor"),
        (lambda: fit().compare(CONDITION, "tukey"), "'bonferroni'"),
        (lambda: fit().compare(CONDITION, level=95), "is a proportion"),
        (lambda: fit(terms=["method:colour"]), "'colour'"),
        (lambda: fit(covariance="classical", cluster="replicate"), "cannot be clustered"),
        (lambda: fit(cluster="size"), "not by a factor"),
        (lambda: fit(TABLE[TABLE.replicate == 1]), "one replication"),
        (lambda: fit(TABLE.assign(rmse=2)), "nothing to compare"),
        (lambda: fit(TABLE.assign(rmse="x")), "only numbers"),
        (lambda: fit(TABLE.drop(columns="size")), "no columns called 'size'"),
        (lambda: studies.max_t([[1, 2], [2, 1]]), "eigenvalue"),
        (lambda: studies.max_t([[1, 0]]), "square"),
        (lambda: studies.max_t([[1]], df=0), "above 0"),
        (lambda: studies.max_t_by_simulation([[1]], draws=20), "at least 200"),
        (lambda: fit(cluster="rmse"), "cannot mark the clusters"),
        (lambda: studies.hc3([1, 2, 3], [1, 2, 3]), "must be a matrix"),
        (lambda: studies.hc3(np.ones((3, 1)), [1, 2]), "must agree"),
        (lambda: studies.hc3(np.ones((3, 2)), [1, 2, 4]), "combination of the others"),
        (lambda: studies.hc3(np.ones((3, 1)), [1, 2, 1e200]), "Change its unit"),
        (lambda: studies.hc3([[1, 0], [1, 0], [1, 1]], [1, 2, 4]), "row 2 exactly"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from Linux")
def test_480000_rows_fit_in_2_gb():
    code = """
import numpy as np, pandas as pd
from course import studies
t = pd.DataFrame(np.indices((6, 2, 2, 2, 2, 5000)).reshape(6, -1).T, columns=list("mabcdk"))
t["y"] = np.random.default_rng(1).random(len(t))
for options in {"terms": "stepwise", "covariance": "jackknife"}, {"cluster": list("abcdk")}:
    model = studies.fit(t, "y", "m", list("abcd"), **options)
    model.compare(model.conditions[0]), model.levene("cell"), model.breusch_pagan()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    assert int(subprocess.check_output([sys.executable, "-c", code])) * 1024 < 2e9


def test_options_are_checked_whether_or_not_they_are_needed():
    with pytest.warns(studies.StudyWarning, match="means nothing"):
        fit(missing="skip")
    with pytest.raises(ValueError, match=r"write 0\.95"):
        fit().compare(fit().conditions[0], level=95)


def test_the_other_names_for_no_adjustment_and_for_main_effects():
    model = fit(terms="main effects")
    assert model.terms == fit(terms="main").terms
    for adjust in None, "unadjusted":
        assert model.compare(model.conditions[0], adjust).attrs["critical"] == approx(1.959964)
