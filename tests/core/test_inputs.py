"""Missing values are never numbers, labels are matched, and both kinds of SciPy law are taken."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from course._core.distributions import is_discrete, method_of
from course._core.functions import OnArrays, as_curve
from course._core.inputs import as_integer, as_level, as_number, as_series
from course._core.labels import matched_by_label
from course._core.report import Layout

NAMES = ("first", "second")
newer = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")


@pytest.mark.parametrize(
    "missing", [np.timedelta64("NaT", "s"), np.datetime64("NaT", "s"), pd.NaT, pd.NA, np.ma.masked]
)
def test_a_missing_value_is_not_a_number(missing):
    values = np.empty(3, dtype=object)
    values[:] = [1.0, 2.0, 3.0]
    values[1] = missing
    with pytest.raises(ValueError, match="none missing"):
        as_series(values)
    with pytest.raises(ValueError, match="finite number"):
        as_number(missing, "rate")


def test_durations_are_refused_with_a_remedy_that_works():
    x = pd.Series(pd.to_timedelta([1, 2], unit="min"))
    with pytest.raises(ValueError, match="into seconds"):
        as_series(x)
    assert as_series(x / np.timedelta64(1, "s")).tolist() == [60, 120]


@pytest.mark.parametrize("x", [[-1.0], [2.0, -1.0]])
def test_a_function_that_returns_masked_values(x):
    with pytest.raises(ValueError, match=r"f\(-1\) is nan"):
        as_curve(np.ma.sqrt, "f")(np.array(x))


def test_calls_are_counted():
    seen = []
    square = OnArrays(lambda x: (seen.append(np.size(x)), x**2)[1], "square")
    square(np.arange(5.0))
    square(np.arange(3.0))
    assert square.calls == sum(seen)


@given(
    st.permutations("abcde"), st.sampled_from([dict, pd.Series]), st.sampled_from([dict, pd.Series])
)
def test_values_follow_their_labels(order, first_kind, second_kind):
    first = first_kind({label: ord(label) for label in "abcde"})
    second = second_kind({label: -ord(label) for label in order})
    first, second = matched_by_label(first, second, NAMES)
    assert list(first) == [-value for value in second]


def test_one_labelled_input_is_paired_by_position():
    assert matched_by_label({"b": 1, "a": 2}, [3, 4], NAMES) == ([1, 2], [3, 4])


@pytest.mark.parametrize(
    ("labels", "message"), [("ac", "only in first"), ("abc", "only in second"), ("aba", "once")]
)
def test_labels_that_do_not_match_are_refused(labels, message):
    with pytest.raises(ValueError, match=message):
        matched_by_label({"a": 1, "b": 2}, pd.Series(0, index=list(labels)), NAMES)


@newer
@pytest.mark.parametrize("name", ["ppf", "isf", "sf", "cdf", "pdf", "logpdf"])
def test_both_kinds_of_distribution_have_the_same_methods(name):
    found = method_of(stats.Normal(mu=1, sigma=2), name)(0.3)
    assert found == pytest.approx(method_of(stats.norm(1, 2), name)(0.3))


@newer
def test_which_distributions_are_discrete():
    discrete = [stats.poisson(2), stats.poisson(2).cdf, stats.Binomial(n=3, p=0.5).cdf]
    continuous = [stats.norm, stats.Normal(), stats.Normal().cdf, np.exp]
    assert all(map(is_discrete, discrete))
    assert not any(map(is_discrete, continuous))


@newer
def test_a_family_is_not_a_distribution():
    with pytest.raises(ValueError, match=r"Normal\(\.\.\.\)"):
        as_curve(stats.Normal, "quantile", "ppf")


@pytest.mark.parametrize(("encoding", "shown"), [("cp949", "대기"), ("cp1252", r"\ub300\uae30")])
def test_a_label_prints_in_any_code_page(encoding, shown, monkeypatch):
    output = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", output)
    print(Layout("대기").text(), flush=True, end="")
    assert output.buffer.getvalue().decode(encoding) == shown


def test_an_array_with_no_dimensions_is_a_number_unless_it_is_missing():
    assert as_number(np.array(0), "alpha") == 0
    assert as_level(np.array(0.9)) == 0.9
    assert as_integer(np.array(3), "n") == 3
    for missing in np.ma.array(3, mask=True), np.array(np.timedelta64("NaT", "s")):
        for convert in as_number, as_integer:
            with pytest.raises(ValueError, match="n must be"):
                convert(missing, "n")
