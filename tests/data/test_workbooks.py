"""Workbooks: merged cells, formulas, durations and hidden sheets."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest

from course import data

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_merged_cell_fills_its_range(path):
    index = pd.MultiIndex.from_product([["A", "B"], range(10)], names=["method", "run"])
    table = pd.DataFrame({"x": [i / 8 + 0.01 for i in range(20)]}, index)
    table.to_excel(path)
    pd.testing.assert_frame_equal(data.read_table(path), table.reset_index())


def test_merged_names_above_several_columns(path):
    columns = pd.MultiIndex.from_product([["a", "b"], ["mean", "sd"]])
    pd.DataFrame([[1.5, 2.5, 3.5, 4.5]] * 3, columns=columns).to_excel(path)
    assert data.read_series(path, "b sd").tolist() == [4.5] * 3


def test_a_merged_title_or_note_is_not_a_row_of_the_table(path):
    book = book_of(["My results"], ["a", 1.5], ["b", 2.5], ["Source: my own runs"])
    book.active.merge_cells("A1:B1")
    book.active.merge_cells("A4:B4")
    book.save(path)
    assert data.read_table(path).to_dict("list") == {"0": ["a", "b"], "1": [1.5, 2.5]}


def test_a_formula_whose_result_is_empty_text_is_an_empty_cell(path, tmp_path):
    rows = [["k", "x"], ["a", 1.5], ["b", '=""'], ["c", "=1+1"], ['=""', '=""']]
    book_of(*rows).save(tmp_path / "unsaved.xlsx")
    # openpyxl cannot calculate, so put in the results as a spreadsheet program saves them.
    with zipfile.ZipFile(tmp_path / "unsaved.xlsx") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b'><f>""</f>', b' t="str"><f>""</f>')
            for empty in b"<v></v>", b"<v/>", b"<v />":
                part = part.replace(b"<f>1+1</f>" + empty, b"<f>1+1</f><v>2</v>")
            new.writestr(name, part)
    with pytest.raises(data.FileError, match=r"Line 3 .* missing values is 1"):
        data.read_series(path)
    assert data.read_series(path, missing="drop").tolist() == [1.5, 2]


def test_durations_become_seconds(path):
    seconds = [90.5, 30, 100_000, 45]
    book_of(["took"], *([datetime.timedelta(seconds=s)] for s in seconds)).save(path)
    assert data.read_series(path).tolist() == data.read_table(path)["took"].tolist() == seconds
    book_of(["took"], *([datetime.time(0, m, 5)] for m in (2, 1, 3))).save(path)
    assert data.read_series(path).tolist() == [125, 65, 185]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(path, state):
    book = book_of([1.5], [2.5])
    hidden = book.create_sheet("Lookup")
    hidden.append([7.5])
    hidden.sheet_state = state
    book.save(path)
    assert data.read_series(path).tolist() == [1.5, 2.5]
    assert data.read_series(path, sheet="Lookup").tolist() == [7.5]
