import numpy as np
import pandas as pd
import pytest
from pytest import approx

from course import studies
from course.papers import simulation_results as paper
from course.papers._paper import means


@pytest.mark.filterwarnings("ignore:These intervals are too short")
def test_what_can_be_checked_of_the_paper():
    table = pd.DataFrame(np.indices((6, 2, 2, 2, 2, 2)).reshape(6, -1).T, columns=list("mabcdk"))
    table["y"] = np.random.default_rng(1).random(len(table))
    main, full = (
        studies.fit(table, "y", "m", list("abcd"), terms) for terms in ("main", "saturated")
    )
    assert (main.n_columns, full.n_columns) == (10, 96)
    critical = full.compare(full.conditions[0], "bonferroni").attrs["critical"]
    assert critical == approx(2.935, abs=0.0005)
    m6 = paper.printed_z().loc["M6"]
    assert (list(m6.index[m6 > critical]), list(m6.index[m6 < -critical])) == (
        ["M1", "M2", "M3"],
        ["M5"],
    )


@pytest.mark.slow
@pytest.mark.parametrize(("name", "runs"), [("variances", 60), ("sharing", 60), ("selection", 15)])
def test_a_slice_of_each_experiment_agrees_with_what_is_stored(name, runs):
    stored, again = paper.stored(name), means(paper.experiment(name, runs, progress=False))
    labels = stored.select_dtypes(exclude="number").columns
    assert again[labels].equals(stored[labels])
    for measure in "all", "width":
        error = stored[f"{measure}_se"] * (paper.REPLICATIONS / runs) ** 0.5
        assert (
            abs(again[measure] - stored[measure]) <= 4 * error + (measure == "all") / runs
        ).all()
