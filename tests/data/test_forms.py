"""The same numbers, however the file was saved."""

import csv
import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from course import data

VALUES = [1234.5, -0.25, 17.0, 2500000.125, 0.003]
pytestmark = pytest.mark.filterwarnings("error")


def spelled(value, point, thousands):
    return f"{value:,.3f}".translate({ord(","): thousands, ord("."): point})


@settings(max_examples=600, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.integers(-(10**10), 10**10).map(lambda k: k / 1000), max_size=6),
    language=st.sampled_from(
        [(e, "Größe") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
        + [(e, "대기시간") for e in ("utf-8", "utf-16-le", "cp949")]
    ),
    delimiter=st.sampled_from(",;\t "),
    marks=st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'")]),
    title=st.sampled_from(["", "Results of the second trial", "Trial 2 of 3, second run"]),
    header=st.booleans(),
    dates=st.sampled_from(["", "2020-01-{:02}", "{}.1.2020", "1/{}/2020"]),
    blank_rows=st.booleans(),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
@pytest.mark.slow
def test_every_mix_of_habits(
    tmp_path, values, language, delimiter, marks, title, header, dates, blank_rows, newline
):
    values, (encoding, name) = [*VALUES, *values], language
    rows = [["date"] * bool(dates) + [name]] * header
    for day, value in enumerate(values, 1):
        rows += [[dates.format(day)] * bool(dates) + [spelled(value, *marks)]] + [[]] * blank_rows
    text = io.StringIO()
    text.write((title + newline) * bool(title))
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    path = tmp_path / "data.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert data.read_series(path).tolist() == values
    if header:
        assert data.read_table(path)[name].tolist() == values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,25\n0,5\n0,125\n", [0.25, 0.5, 0.125]),
        ("Wert\n1,5\n22,75\n", [1.5, 22.75]),
        ("1,5\n3\n22,75\n", [1.5, 3, 22.75]),
        ("1.234\n2.345\n", [1.234, 2.345]),
        ("x;y\na;1,234\nb;2,345\n", [1.234, 2.345]),
        ('x,y\na,"1,234"\nb,987\n', [1234, 987]),
        ("name value\nA 0,5\nB 0,75\n", [0.5, 0.75]),
        ("0.1, 0.2, 0.7\n", [0.1, 0.2, 0.7]),
        ("0.1 0.2 0.7", [0.1, 0.2, 0.7]),
        ("# made by a script\n# 3 values\n1e-3\n+2.5E2\n.5\n", [0.001, 250, 0.5]),
        ("[0.1, 0.2,\n 0.7]\n", [0.1, 0.2, 0.7]),
        ("[0.1 0.2\n 0.7]\n", [0.1, 0.2, 0.7]),
        (" [1] 0.1 0.2\n [3] 0.7\n", [0.1, 0.2, 0.7]),
        ("6.3D-01\n1.0D+02\n", [0.63, 100]),
        ("error\n0.5\n0.7\n", [0.5, 0.7]),
        ("sep=;\nx;y\na;1,5\nb;2,5\n", [1.5, 2.5]),
        ('"","x"\n"1",0.5\n"2",0.7\n"3",0.1\n', [0.5, 0.7, 0.1]),
        ("year,rain\n1990,3.5\n1991,4.5\n", [3.5, 4.5]),
        (
            "Rates,,\n,,\ndate,rate,\n2020-01-01,1.5,\n2020-01-02,2.5,\nSource: a bank,,\n",
            [1.5, 2.5],
        ),
        ("time,wait\n(clock),(s)\n10:00,1.5\n10:05,2.5\n", [1.5, 2.5]),
        ("seed,42\ndate,x\n2020-01-01,1.5\n2020-01-02,2.5\n2020-01-03,3\n", [1.5, 2.5, 3]),
        ("2020-01-01 10:00,1.5\n2020-01-01 11:00,2.5\n", [1.5, 2.5]),
        ('note,x\n"two\nlines",1.5\nplain,2.5\n', [1.5, 2.5]),
        ("x\n−1.5\n２.５\n1\u00a0234.5\n", [-1.5, 2.5, 1234.5]),
    ],
)
def test_particular_habits(tmp_path, text, values):
    (tmp_path / "f").write_text(text, encoding="utf-8")
    assert data.read_series(tmp_path / "f").tolist() == values


def test_what_numpy_and_pandas_write_comes_back_to_the_last_bit(tmp_path):
    u, path = np.random.default_rng(1).random(3000), tmp_path / "f"
    for write in (
        lambda: np.savetxt(path, u, header="a header"),
        lambda: pd.Series(u, name="u").to_csv(path),
        lambda: pd.Series(u, name="u").to_csv(path, sep=";", decimal=","),
    ):
        write()
        assert data.read_series(path).tolist() == u.tolist()
    np.savetxt(path, u.reshape(-1, 6))
    assert data.read_series(path, "*").tolist() == u.tolist()
    assert data.read_series(path, 1).tolist() == u[1::6].tolist()


def test_a_table_agrees_with_pandas(tmp_path):
    table = pd.DataFrame(
        {"n obs": [5, 2**60 + 1, 7], "방법": ["a, b", 'say "c"', "mean"], "y": [0.5, np.nan, -1e-9]}
    )
    table.to_csv(tmp_path / "f", index=False)
    pd.testing.assert_frame_equal(data.read_table(tmp_path / "f"), table)


def test_r_leaves_its_row_names_without_a_name(tmp_path):
    (tmp_path / "f").write_text('"x" "y"\n"1" 0.5 7\n"2" 0.25 8\n')
    assert data.read_series(tmp_path / "f", "x").tolist() == [0.5, 0.25]


def test_labels_that_look_missing_and_repeated_names_survive(tmp_path):
    (tmp_path / "f").write_text("x,x,land\n1,2,NA\n3,4,None\n5,6,DE\n")
    expected = {"x": [1, 3, 5], "x (2)": [2, 4, 6], "land": ["NA", "None", "DE"]}
    assert data.read_table(tmp_path / "f").to_dict("list") == expected


def test_a_workbook_with_a_title_dates_and_numbers_stored_as_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in [None, "Waiting times"], [], [None, "day", "wait"]:
        sheet.append(row)
    for day, value in enumerate([1.234, "2,5", 3, 0.1], 1):
        sheet.append([None, datetime.datetime(2020, 1, day), value])
    book.save(tmp_path / "misnamed.csv")
    assert data.read_series(tmp_path / "misnamed.csv").tolist() == [1.234, 2.5, 3, 0.1]
    assert data.read_table(tmp_path / "misnamed.csv")["day"][0] == "2020-01-01"
