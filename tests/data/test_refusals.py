"""No value is dropped or guessed at: the message has the line, and the argument that settles it."""

import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from course import data
from course.data import _files

reusing_files = settings(
    max_examples=1500, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@pytest.mark.parametrize(
    ("content", "line", "argument", "values"),
    [
        ("a,b\n1.5,2\n3,4\n", 2, {"column": "b"}, [2, 4]),
        ("1,25\n3,5\n", 1, {"decimal": ","}, [1.25, 3.5]),
        ("1,25\n2,5\n3,7\n", 1, {"delimiter": ","}, [25, 5, 7]),
        ("x\n1,234\n2,345\n", 2, {"decimal": "."}, [1234, 2345]),
        ("x\n987\n1.234\n", 3, {"decimal": ","}, [987, 1234]),
        ("k;x\na;1.234\nb;2.345\n", 2, {"decimal": "."}, [1.234, 2.345]),
        ("A 0,5\nB 0,75\n", 1, {"delimiter": " "}, [0.5, 0.75]),
        ("d,x\n2020-01-01,1\n\n2020-01-02,\n2020-01-03,3\n", 4, {"missing": "drop"}, [1, 3]),
        ('x\n1.5\n""\n2.5\n', 3, {"missing": "drop"}, [1.5, 2.5]),
        ("NA\n1.5\n2.5\n", 1, {"missing": "drop"}, [1.5, 2.5]),
        ("0\n0.5\n0.7\n", 1, {"header": True}, [0.5, 0.7]),
        ("0\n0.5\n0.7\n", 1, {"header": False}, [0, 0.5, 0.7]),
        (",0\n0,0.5\n1,0.7\n2,0.1\n", 1, {"header": True}, [0.5, 0.7, 0.1]),
        ("date,2020\n2020-01-01,5\n2020-01-02,7\n", 1, {"header": True}, [5, 7]),
        ("load 0.8\n0.5\n0.7\n", 1, {"header": True}, [0.5, 0.7]),
        ("k,x\na,1.5\nb,2.5\nTotal,4\n", 4, {"footer": 1}, [1.5, 2.5]),
        ("k,x\na,1.5\nb,2.5\nTotal,4\n", 4, {"footer": 0}, [1.5, 2.5, 4]),
        ("k,x\nTotal,4\na,1.5\nb,2.5\n", 2, {"footer": 0}, [4, 1.5, 2.5]),
        (
            "Annual sales\n1991,53\n1992,39\n1993,89\n",
            2,
            {"decimal": ","},
            [1991.53, 1992.39, 1993.89],
        ),
        ("0.5\n0.7\nk,x\n" + "2020-01-01,1.5\n" * 3, 1, {"skip": 2}, [1.5] * 3),
        ("x\n1.5\n2.5\nend\n", 4, {"footer": 1}, [1.5, 2.5]),
        ("1.5 2.5\n3.5 4.5\n5.5\n", 1, {"column": "*"}, [1.5, 2.5, 3.5, 4.5, 5.5]),
        (b"x\n1\n" + "# Время\n2\n".encode("cp1251"), 3, {"encoding": "cp1251"}, [1, 2]),
    ],
)
def test_the_named_argument_settles_it(file, content, line, argument, values):
    with pytest.raises(data.FileError, match=f"my data.csv: Line {line}\\b") as refusal:
        data.read_series(file(content))
    ((name, value),) = argument.items()
    assert f"{name}={value!r}" in str(refusal.value)
    assert data.read_series(file(content), **argument).tolist() == values


@pytest.mark.parametrize(
    "spoilt", ["0.5x", "12%", "$3", "inf", "1e999", "#DIV/0!", "1_0", "2²", "O.5", "#NV", "n/a"]
)
@pytest.mark.parametrize("place", [0, 3, 8])
@pytest.mark.parametrize("header", ["", "x\n"])
def test_a_spoilt_value_is_named_wherever_it_is(file, spoilt, place, header):
    lines = ["0.25"] * 8
    lines.insert(place, spoilt)
    with pytest.raises(data.FileError, match=f"Line {place + 1 + bool(header)} has"):
        data.read_series(file(header + "\n".join(lines)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("x\n", "no data below"),
        ("u\nERR\nERR\n0.5\n0.7\n0.1\n", "Line 2 has 'ERR' in column 'u'"),
        ("[0.1 0.2 ... 0.7]", "'...'"),
        ("a,b\nx,y\n", "No column holds numbers"),
        ("id,x\n1,\n2,\n3,\n", "dates or row numbers"),
        ("k;x\na;1.5\nb;2,5\n", "Line 3 .* one mark throughout"),
        ("k,x\na,1.5\nb,2,5\nc,3.5\n", "Line 3 has 3 fields"),
        ('k,x\na,1.5\n"b,2.5\nc,3.5\n', "Line 3 opens a quotation"),
        ("Größe für Müller\n1\n".encode() + b"\xff", "Line 3 is not utf-8"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old or password"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
    ],
)
def test_other_refusals(file, content, message):
    with pytest.raises(data.FileError, match=message):
        data.read_series(file(content))


def test_a_doubtful_first_line_that_is_no_header_is_not_dropped(file):
    with pytest.raises(data.FileError, match="Line 1 has 'Output"):
        data.read_series(file("Output: 0.5\n0.7\n0.1\n"), header=False)


@pytest.mark.parametrize(
    ("content", "message"),
    [("u\n0.1\n0.2\n\n0.4\n", "Line 4 is blank"), ("u\nOVLD\n0.1\n0.2\n0.4", "Line 2")],
)
def test_what_may_be_a_lost_reading_warns(file, content, message):
    with pytest.warns(data.FileWarning, match=message):
        assert data.read_series(file(content)).tolist() == [0.1, 0.2, 0.4]


def test_bad_names_and_options(file, tmp_path):
    with pytest.raises(data.FileError, match="not there"):
        data.read_table(tmp_path / "absent.csv")
    with pytest.raises(data.FileError, match="not a plain file"):
        data.read_table(tmp_path)
    with pytest.raises(data.FileError, match="column='a' or column='b'"):
        data.read_series(file("a,b\n1,2\n"), "c")
    with pytest.raises(ValueError, match="delimiter"):
        data.read_table(file("1"), sep=",")


def test_a_table_keeps_a_mixed_column_as_text_and_says_so(file):
    with pytest.warns(data.FileWarning, match="Line 4 has 'auto'"):
        assert data.read_table(file("k,y\n1,5\n2,6\nauto,7\n"))["k"].tolist() == ["1", "2", "auto"]


def test_workbooks_with_two_sheets_or_unsaved_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    for value in 1.5, "=RAND()", 2.5:
        book.active.append([value])
    book.create_sheet("둘째").append([7.5])
    book.save(path)
    with pytest.raises(data.FileError, match="sheet='Sheet' or sheet='둘째'"):
        data.read_series(path)
    assert data.read_series(path, sheet="둘째").tolist() == [7.5]
    with pytest.raises(data.FileError, match=r"Line 2 .* no saved result"):
        data.read_series(path, sheet="Sheet")


@pytest.mark.slow
def test_the_size_limit_holds_before_anything_is_parsed(tmp_path):
    with (tmp_path / "big.csv").open("wb") as big:
        big.truncate(_files.LIMIT + 1)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "big.csv")
    for name in "big.csv", "big.xlsx":
        with pytest.raises(data.FileError, match="limit is 64 MB"):
            data.read_series(tmp_path / name)


@reusing_files
@given(st.text(alphabet='01.,;\t\n\n\n "-#ex', max_size=30))
@pytest.mark.filterwarnings("ignore::course.data.FileWarning")
@pytest.mark.slow
def test_any_text_gives_a_result_or_a_file_error(file, text):
    for read in data.read_series, data.read_table:
        try:
            assert len(read(file(text))) > 0
        except data.FileError as error:
            assert str(error).startswith("my data.csv: ")


@pytest.mark.parametrize(
    "dates",
    [
        ["2024-03-10", "2024-03-09", "2024-02-28"],
        ["2024/3/10 10:00", "2024/3/10 9:00", "2024/3/9 23:00"],
        ["02/01/2025", "12/31/2024", "12/30/2024"],
        ["2021", "2020", "2019"],
        ['"Aug 17, 2023"', '"Jul 31, 2023"', '"Jun 30, 2023"'],
        ["02-Jan-00", "31-Dec-99", "30-Dec-99"],
        ["08/17/23", "08/16/23", "07/31/23"],
        ["2016/08", "2016/07", "2015/12"],
        ["Aug 2016", "Jul 2016", "Dec 2015"],
        ["2024-03-10T00:00", "2024-03-09T00:00", ""],
        ["20240310", "20240309", "20240228"],
    ],
)
def test_a_file_with_its_newest_row_first_gets_a_warning(file, dates, recwarn):
    rows = [f"{date},{value}" for date, value in zip(dates, [0.5, 0.25, 0.75], strict=True)]
    data.read_series(file("\n".join(["date,x", *rows[::-1]])))
    assert not recwarn
    assert data.read_series(file("\n".join(["date,x", *rows]))).tolist() == [0.5, 0.25, 0.75]
    (warning,) = recwarn
    assert "in column 'date' run backwards" in str(warning.message) and warning.filename == __file__


@pytest.mark.parametrize(
    "rows",
    [
        ["2024-01-01,2023-05-03", "2024-01-02,2023-05-02", "2024-01-03,2023-05-01"],
        ["a,2500-1", "b,2499-1", "c,2498-1"],
        ["a,2024-01-01 12:00 PM", "b,2024-01-01 01:00 PM", "c,2024-01-01 01:00 PM"],
    ],
)
def test_other_things_that_fall_get_no_warning(file, rows, recwarn):
    data.read_series(file("\n".join(["when,other,x", *(f"{row},0.5" for row in rows)])), "x")
    assert not recwarn


def test_a_sheet_for_a_text_file_gets_a_warning(file):
    with pytest.warns(data.FileWarning, match="not a workbook") as caught:
        data.read_series(file("0.5\n0.25\n"), sheet="May")
    assert caught[0].filename == __file__
