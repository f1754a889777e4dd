"""A count, a numbered name or a total at one end of a series is not read in silence."""

import warnings

import numpy as np
import pandas as pd
import pytest

from course import data

RNG = np.random.default_rng(0)
U, K = RNG.random(60).round(4), RNG.integers(100, 999, 60)
BODY = "".join(f"{u}\n" for u in U)
LEVELS = pd.MultiIndex.from_tuples([("a", 10), ("b", 50)])


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (pd.DataFrame(np.c_[U, K], columns=LEVELS).to_csv(index=False), "a", "row of names"),
        (pd.Series(K).to_csv(index=False), None, "pandas writes 0"),
        (f"wait\n{BODY}{U.sum():.2f}\n", None, "sum of the other"),
        (f"60\n{BODY}", None, "number of values below"),
    ],
    ids=["second header row", "unnamed Series", "total", "count"],
)
def test_an_end_that_describes_the_data_gets_a_warning(file, text, column, message):
    with pytest.warns(data.FileWarning, match=message):
        data.read_series(file(text), column)


@pytest.mark.parametrize("seed", range(20))
def test_ordinary_runs_get_none(file, seed):
    rng = np.random.default_rng(seed)
    runs = [
        np.append(0, rng.poisson(2, 99)),  # a queue that starts empty
        np.append(50, rng.exponential(2, 99)),  # one that starts full
        np.append(np.zeros(50), [7, 7]),
        rng.standard_cauchy(50),
    ]
    with warnings.catch_warnings(action="error"):
        for x in runs:
            assert data.read_series(file("".join(f"{v:g}\n" for v in x))).size == x.size
