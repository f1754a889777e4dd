"""The fast ways to split and convert agree with the plain ways."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course import data
from course.data import _numbers
from course.data._splitting import split_all_at_once, split_line_by_line

CELLS = st.sampled_from(["1", "2.5", "", " ", "a b", '"a"', '" a,b"', '""', '"', "가", "\n"])


@pytest.fixture(params=["NumPy", "pandas"])
def either_parser(request, monkeypatch):
    if request.param == "pandas":
        monkeypatch.setattr(_numbers, "_LONG_COLUMN", 0)


@settings(max_examples=500)
@given(st.lists(CELLS | st.sampled_from(",; \n"), max_size=12), st.sampled_from([*",; \t", None]))
@pytest.mark.slow
def test_both_ways_of_splitting_give_the_same_rows(pieces, delimiter):
    text = "".join(pieces)
    if delimiter == "\t":
        text = text.replace(";", "\t")
    rows = split_all_at_once(text, delimiter)
    if '"' not in text:
        assert rows is not None
    if rows is not None:
        assert rows.sample() == split_line_by_line(text.split("\n"), delimiter)


@pytest.mark.parametrize("form", [{}, {"quoting": 1}, {"sep": ";", "decimal": ","}, {"sep": " "}])
def test_a_long_table_comes_back_to_the_last_bit(either_parser, tmp_path, form):
    rng = np.random.default_rng(2)
    table = pd.DataFrame(
        {
            "방법": rng.choice(["가 나", "b,c"], 3000),
            "count": rng.integers(0, 50, 3000),
            "seed": rng.integers(0, 2**63, 3000),
            "x": rng.normal(size=3000) * 10.0 ** rng.integers(-30, 30, 3000),
        }
    )
    table.to_csv(tmp_path / "f", index=False, **form)
    pd.testing.assert_frame_equal(data.read_table(tmp_path / "f"), table, check_exact=True)


@pytest.mark.parametrize("place", [250, 499])
@pytest.mark.parametrize("usual", ["12", "0.25"])
@pytest.mark.parametrize(
    "bad", ["", "-", "1-2", "1.2.3", "1e", "1e+", ".", "e5", "1 2", '"1\n2"', "--1"]
)
def test_one_bad_cell_in_a_long_column_is_found(either_parser, file, bad, usual, place):
    cells = [usual] * 500
    cells[place] = bad
    with pytest.raises(data.FileError, match=f"Line {place + 2} has"):
        data.read_series(file("k,x\n" + "".join(f"a,{cell}\n" for cell in cells)))
