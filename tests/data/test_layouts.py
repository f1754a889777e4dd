"""What real programs write is read rightly, or the message names the option that settles it."""

import numpy as np
import pandas as pd
import pytest

from course import data

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(5)
U, V = RNG.random((2, 40)).round(4)
K, L = RNG.integers(100, 999, (2, 40))
RUNS = range(1, 41)
DAYS = pd.bdate_range("2021-03-01", periods=40).strftime("%Y-%m-%d")
WEEKS = [f"w{i}" for i in RUNS]
NAMES = [first + second for first in "BDFGH" for second in "aeioulrw"]
FRAME = pd.DataFrame({"wait": U, "size": K})
LEVELS = pd.DataFrame(
    np.c_[U, V, K, L], columns=pd.MultiIndex.from_product([["a", "b"], ["mean", "sd"]])
)


def lines(*columns, between=","):
    return "".join(between.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def in_rows(values, width, between):
    rows = [values[i : i + width] for i in range(0, len(values), width)]
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


def across(name, values):
    return ",".join([name, *map(str, values)]) + "\n"


def in_quotes(values):
    return [f'"{value}"' for value in values]


def as_r_prints(values):
    return "".join(f"[{i + 1}] " + in_rows(values[i : i + 8], 8, " ") for i in range(0, 40, 8))


def as_matlab_prints(values):
    blocks = [
        f"  Columns {i + 1} through {i + 8}\n\n    {in_rows(values[i : i + 8], 8, '    ')}\n"
        for i in range(0, 40, 8)
    ]
    return "x =\n\n" + "".join(blocks)


def clock(seconds):
    return [f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds]


STAN = (
    "# model = m\n#   seed = 4\nlp__,theta\n# Adaptation terminated\n# 0.5, 0.4\n{}# \n#  1 s\n#\n"
)
QUOTES = "Price,Close,Volume\nTicker,ABC,ABC\nDate,,\n" + lines(DAYS, U, K)
TWO_TICKERS = "Price,Close,Close\nTicker,ABC,XYZ\nDate,,\n" + lines(DAYS, U, V)
READABLE = {  # the text, the column, and the right series
    "rows of three-digit numbers": (in_rows(K[:38], 5, " "), "*", K[:38]),
    "the same under a title": ("Demand\n" + in_rows(K, 5, ","), "*", K),
    "rows beside row numbers": (pd.DataFrame(U.reshape(10, 4), columns=[*"abcd"]).to_csv(), "*", U),
    "true thousands": ("Sales\n512,048,771\n613,200,500\n", None, [512048771, 613200500]),
    "R write.csv": ('"","wait"\n' + lines(in_quotes(RUNS), U), None, U),
    "R write.table": ('"wait"\t"size"\n' + lines(in_quotes(RUNS), U, K, between="\t"), "wait", U),
    "R write.table, one column": ('"wait"\n' + lines(in_quotes(RUNS), U, between=";"), "wait", U),
    "R write.table, no quotes": ("wait,size\n" + lines(RUNS, U, K), "size", K),
    "R write.table, labels last": (
        '"wait","size","kind"\n' + lines(in_quotes(WEEKS), U, K, in_quotes("ab" * 20)), "size", K),
    "R print of a vector": (as_r_prints(U), None, U),
    "R print in a loop": (lines(["[1]"] * 40, U, between=" "), None, U),
    "R print of a data frame": ("     wait size\n" + lines(RUNS, U, K, between=" "), "wait", U),
    "R print of a matrix": (
        "     [,1] [,2]\n" + lines([f"[{i},]" for i in RUNS], U, V, between=" "), "[,2]", V),
    "R with its prompt": ("> x\n" + as_r_prints(U), None, U),
    "IPython with its prompts": (f"In [1]: x\nOut[1]: {U!r}", None, U),
    "across, durations": (across("took", clock(K)), None, K),
    "across, truth values": (in_rows(U > 0.5, 40, ","), None, U > 0.5),
    "R dput": (f"x <- c({', '.join(map(str, U))})", None, U),
    "numbered equations": (lines([f"x[{i}]" for i in RUNS], U, between=" = "), None, U),
    "MATLAB display": (as_matlab_prints(U), None, U),
    "MATLAB display of a column": ("x =\n\n" + lines([f"    {u}" for u in U]), None, U),
    "MATLAB mat2str": (f"x = [{';'.join(map(str, U))}];", None, U),
    "MATLAB table": ("  wait   size\n  ____   ____\n\n" + lines(U, K, between="   "), "wait", U),
    "MATLAB row as a table": (
        in_rows([f"Var{i}" for i in RUNS], 40, ",") + in_rows(U, 40, ","), None, U),
    "CmdStan": (STAN.format(lines(-V, U)), "theta", U),
    "savetxt": ("# made today\n# wait size\n" + lines(U, K, between=" "), "wait", U),
    "savetxt with commas": ("# wait,size\n" + lines(U, K), "size", K),
    "savetxt with tabs": ("# wait size\n" + lines(U, K, between="\t"), "size", K),
    "gnuplot": ("#\twait\tsize\n" + lines(U, K, between="\t"), "wait", U),
    "a comment with no space": ("#wait size\n" + lines(U, K, between=" "), "wait", U),
    "many comments": ("# a note\n" * 1500 + "wait,size\n" + lines(U, K), "size", K),
    "a column called #": ("#,wait\n" + lines(RUNS, U), None, U),
    "yfinance": (QUOTES, "Close", U),
    "yfinance, two tickers": (TWO_TICKERS, "Close XYZ", V),
    "a unit for one column": ("day,wait\n,(min)\n" + lines(DAYS, U), "wait", U),
    "units without brackets": ("wait,size\nmin,kg\n" + lines(U, K), "wait", U),
    "pandas MultiIndex columns": (LEVELS.to_csv(), "b mean", K),
    "the same with a named index": (LEVELS.rename_axis("run").to_csv(), "a sd", V),
    "pandas Series repr": (repr(FRAME["wait"]), None, U),
    "the same without a name": (repr(pd.Series(U)), None, U),
    "the same with dates": (repr(pd.Series(U, pd.date_range("2020", periods=40))), None, U),
    "pandas DataFrame repr": (repr(FRAME), "wait", U),
    "the same with an index name": (repr(FRAME.rename_axis("run")), "wait", U),
    "the same with a space": (repr(FRAME.rename(columns={"wait": "mean wait"})), "mean wait", U),
    "a Markdown table": (
        "| wait | size |\n|---|---|\n" + lines([""] * 40, U, K, [""] * 40, between="|"), "wait", U),
    "an array's repr": (repr(U), None, U),
    "the same with a dtype": (repr(K.astype("int16")), None, K),
    "a matrix's repr": (repr(np.c_[U, V]), 1, V),
    "a matrix printed": (str(U.reshape(8, 5)), "*", U),
    "a column vector's repr": (repr(U[:, None]), None, U),
    "a list of NumPy scalars": (repr(list(U)), None, U),
    "NumPy scalars in rows": (lines(map(repr, K)), None, K),
    "a tuple": (repr(tuple(U.tolist())), None, U),
    "a list that starts with 0": ("[0, 0.5, 0.25]", None, [0, 0.5, 0.25]),
    "across, under dates": (across("day", DAYS) + across("demand", K), None, K),
    "across, under labels": ("Sales\n" + across("", WEEKS) + across("demand", K), None, K),
    "across, under a counter": (across("run", RUNS) + across("wait", U), None, U),
    "across, two series": (across("wait", U) + across("size", K), "size", K),
    "across, with no names": (in_rows(DAYS, 40, ",") + in_rows(U, 40, ","), None, U),
    "across, one line": (in_rows(K, 40, ","), None, K),
    "dates as column names": ("shop,2024-01,2024-02\n" + lines(WEEKS, K, L), "2024-02", L),
    "TRUE and FALSE": ("late\n" + lines(np.where(U > 0.7, "TRUE", "FALSE")), None, U > 0.7),
    "the same with no header": (lines(U > 0.7), None, U > 0.7),
    "the same beside a counter": ("run,late\n" + lines(RUNS, U > 0.7), None, U > 0.7),
    "a flag beside measurements": ("wait,late\n" + lines(U, U > 0.7), None, U),
    "a clock beside counts": ("at,n\n" + lines(clock(range(0, 2400, 60)), K), None, K),
    "durations": ("wait\n" + lines(clock(K * 200)), None, K * 200),
    "durations beside an id": ("agent_id,took\n" + lines(L, clock(K)), None, K),
    "pandas durations": (
        pd.Series(pd.to_timedelta(K, "h"), name="x").to_csv(index=False), None, K * 3600),
    "a clock under a title": ("Counts\n" + lines(clock(range(0, 2400, 60)), K), None, K),
    "no header, and a closing note": (
        lines(RUNS, [1000, *K[1:]], between=";") + "Source: a bank\n", 1, [1000, *K[1:]]),
    "a clock beside values": ("at,x\n" + lines(clock(range(0, 2400, 60)), U), None, U),
}  # fmt: skip


@pytest.mark.parametrize(("text", "column", "right"), READABLE.values(), ids=READABLE)
def test_a_layout_is_read_rightly(file, text, column, right):
    assert data.read_series(file(text), column).tolist() == list(right)


WAITS = "Run,Wait\n" + lines(RUNS, U)
AMBIGUOUS = {  # the text, the column, the option that settles it, and the right series
    "pairs of three-digit numbers": ("Demand\n" + in_rows(K, 2, " "), "*", {"delimiter": " "}, K),
    "triples, the last short": (in_rows(K[:38], 3, ","), "*", {"delimiter": ","}, K[:38]),
    "pairs of two-digit numbers": (
        "n\n" + in_rows(K // 10, 2, ","), "*", {"delimiter": ","}, K // 10),
    "an empty corner": (",300,500\n" + lines(NAMES, K, L), 1, {"header": True}, K),
    "a usual name": ("item,300,500\n" + lines(NAMES, K, L), 1, {"header": True}, K),
    "below names": ("who,x\n" + lines(NAMES, U) + "Mean,0.5\n95% CI,0.1\n", 1, {"footer": 2}, U),
    "years as names": ("week,2023,2024\n" + lines(WEEKS, K, L), 1, {"header": True}, K),
    "years above years": (
        "shop,2023,2024\n" + lines(WEEKS, K + 1500, L + 1500), 1, {"header": True}, K + 1500),
    "one year as a name": ("2023\n" + lines(K), None, {"header": True}, K),
    "loads as names": ("0.5,0.9\n" + lines(U, V), 1, {"header": True}, V),
    "sizes as names": ("method,10,500,200\n" + lines("ab" * 20, U, V, U), 2, {"header": True}, V),
    "counts as names": (
        "1,2,3,4\n" + lines(K % 9, L % 9, K % 7, L % 7), 0, {"header": True}, K % 9),
    "Arena": (WAITS + "Half Width,0.1\nMinimum,0.01\nMaximum,0.9\n", "Wait", {"footer": 3}, U),
    "row numbers above a summary": (WAITS + "Average,0.5\n", None, {"footer": 1}, U),
    "Simio": (
        WAITS + "\nAverage,0.5\n95% CI,0.1\nLower,0.4\nUpper,0.6\n", "Wait", {"footer": 4}, U),
    "a summary in French": (WAITS + "Moyenne,0.5\nÉcart type,0.3\n", 1, {"footer": 2}, U),
    "a summary with no label": (WAITS + ",0.5\n", 1, {"footer": 1}, U),
    "pandas margins": ("day,x\n" + lines(DAYS, U) + "All,0.5\n", None, {"footer": 1}, U),
    "below labelled runs": ("run,x\n" + lines(WEEKS, U) + "Std Dev,0.3\n", None, {"footer": 1}, U),
    "below methods": ("m,x\n" + lines("ab" * 20, U) + "Min,0\nMax,1\n", None, {"footer": 2}, U),
    "a summary between spaces": (
        WAITS.replace(",", " ") + "Half Width 0.1\n", None, {"footer": 1}, U),
}  # fmt: skip


@pytest.mark.parametrize(("text", "column", "option", "right"), AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_an_ambiguous_layout_names_its_option(file, text, column, option, right):
    with pytest.raises(data.FileError) as refusal:
        data.read_series(file(text), column)
    assert next(iter(option.items())) in refusal.value.args
    assert data.read_series(file(text), column, **option).tolist() == list(right)


LONG = np.arange(2000) / 7
REFUSED = {
    "a shortened array": (repr(LONG), "shortened printout"),
    "a shortened matrix": (str(LONG.reshape(-1, 2)), "shortened printout"),
    "a shortened Series": (repr(pd.Series(LONG)), "shortened printout"),
    "a shortened DataFrame": (repr(pd.DataFrame({"a": LONG, "b": LONG})), "shortened printout"),
    "hidden columns": (FRAME.assign(a=U, b=V).to_string(max_cols=2), "shortened printout"),
    "R's limit": (
        as_r_prints(U) + ' [ reached getOption("max.print") -- omitted 9 entries ]', "shortened"),
    "a tibble": ("x\n" + lines(U) + "# ℹ 1,190 more rows\n", "shortened printout"),
    "two R vectors": (as_r_prints(U) + as_r_prints(V), "several vectors"),
    "MATLAB's factor": ("x =\n\n   1.0e+03 *\n\n" + lines(U), "common factor"),
    "a MATLAB matrix in pieces": ("Columns 1 through 2\n1 2\n3 4\nColumn 3\n5\n6\n", "in pieces"),
    "a wrapped DataFrame": (FRAME.assign(a=U, b=V).to_string(line_width=24), "Line 4[0-9]"),
}  # fmt: skip


@pytest.mark.parametrize("read", [data.read_series, data.read_table])
@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_an_incomplete_printout_is_refused(file, read, text, message):
    with pytest.raises(data.FileError, match=message):
        read(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,x\nOpening,0.5\n" + lines(DAYS, U), "Line 2 .* summary"),
        ("day,x\n" + lines(DAYS, U) + "Mean,0.5\n" + lines(DAYS, V), "Line 42 .* summary"),
        (across("day", [*DAYS, "Total"]) + across("demand", [*K, K.sum()]), "ends with 'Total'"),
        ("agent,wait\n" + lines(L, clock(K)), "column='agent' or column='wait'"),
        ("agent,late\n" + lines(L, U > 0.5), "column='agent' or column='late'"),
        ("wait\n1:30\n0:45\n2:10\n", "hours and minutes, or minutes and seconds"),
        ("name,x\nAnn,\nBo,1.5\nCy,2.5\n", "Line 2 .* missing"),
        ("method,mean,sd,n,low,high\nA,1.5,2.5,30,0.5,2.5\n", "Say which one"),
    ],
)
def test_a_row_or_column_is_never_taken_or_dropped_on_a_guess(file, text, message):
    with pytest.raises(data.FileError, match=message):
        data.read_series(file(text))


def test_a_table_refuses_a_summary_too(file):
    with pytest.raises(data.FileError, match="footer=2"):
        data.read_table(file(WAITS + "Half Width,0.1\nMaximum,0.9\n"))


def test_numbers_in_a_second_row_of_names_are_not_read_as_data(file):
    table = pd.DataFrame(np.c_[U, V], NAMES, pd.MultiIndex.from_product([["n"], [10, 20]]))
    with pytest.raises(data.FileError, match=r"Line 2 .* a heading"):
        data.read_table(file(table.to_csv()))


def test_a_header_of_several_rows_gives_distinct_names(file):
    assert list(data.read_table(file(QUOTES))) == ["Date", "Close", "Volume"]
    table = data.read_table(file(LEVELS.rename_axis("run").to_csv()))
    assert list(table) == ["run", "a mean", "a sd", "b mean", "b sd"]


@pytest.mark.parametrize(
    "units",
    ["-,-,-", "-,min,-", "-,(s),[kg]", "[-],[s],[-]", ",-,-", "-,min,kg", "-,s,-\n--,--,--"],
)
@pytest.mark.parametrize("first", [RUNS, NAMES])
def test_a_row_of_units_is_not_data(file, units, first):
    table = data.read_table(file(f"who,wait,size\n{units}\n" + lines(first, U, K)))
    assert table.to_dict("list") == {"who": list(first), "wait": list(U), "size": list(K)}


@pytest.mark.parametrize("text", ["x\n-\n", "k,x\nAnn,-\n", "k,x\n-,-\nAnn,-\n"])
def test_a_dash_among_the_data_is_a_missing_value(file, text):
    rest = lines(NAMES, U) if "," in text else lines(U)
    with pytest.raises(data.FileError, match=r"Line 2 .* missing"):
        data.read_series(file(text + rest))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("# simulated waits\n" + lines(U, K), ["0", "1"]),
        ("# results\n" + lines(U), ["0"]),
        ("# wait,size\n" + lines(U, K), ["wait", "size"]),
        ("# wait size\n" + lines(U, K, between=" "), ["wait", "size"]),
    ],
    ids=["a remark", "one word", "commas", "spaces"],
)
def test_a_comment_names_a_table_only_if_it_is_split_like_the_data(file, text, names):
    assert list(data.read_table(file(text))) == names


def test_too_few_names_get_a_warning(file):
    with pytest.warns(data.FileWarning, match="2 names, but the table has 3 columns"):
        x = data.read_series(file("run,wait\n" + lines(RUNS, U, ["ok"] * 40)), "wait")
    assert x.tolist() == U.tolist()


@pytest.mark.parametrize("repeats", [1, 10])
@pytest.mark.parametrize(
    "labels",
    [
        ["3.1", "3.10", "3.9"],
        ["3.9", "3.10", "3.11"],
        ["01", "1", "001"],
        ["007", "012", "345"],
        ["none", "0.1", "1"],
        ["None", "1", "2"],
        ["1", "1.0", "2"],
        ["1e3", "1000", "10"],
    ],
)
def test_labels_stay_text(file, labels, repeats):
    name = "method" if repeats == 1 else "setting"
    cells = labels * repeats
    table = data.read_table(file(f"{name},time\n" + lines(cells, U[: len(cells)])))
    assert table[name].tolist() == cells


def test_factors_and_measurements_stay_numbers(file):
    typed = ["2", "2.0", "None", *U[3:]]
    text = "load,n,x\n" + lines(["0.50", "0.75"] * 20, [10, 200] * 20, typed)
    assert [dtype.kind for dtype in data.read_table(file(text)).dtypes] == ["f", "i", "f"]


def test_the_user_can_say_which_columns_are_labels(file):
    path = file("k,x\n1.1,5\n1.10,6\n1.2,7\n")
    with pytest.warns(data.FileWarning, match=r"labels=\['k'\]"):
        data.read_table(path)
    assert data.read_table(path, labels=["k"])["k"].tolist() == ["1.1", "1.10", "1.2"]
    assert data.read_table(path, labels=[])["k"].tolist() == [1.1, 1.1, 1.2]
    with pytest.raises(data.FileError, match="no column 'K'"):
        data.read_table(path, labels="K")
