import re

import numpy as np
import pandas as pd
import pytest

from course.cli import main
from course.generators import RANDU
from tests.repository import ROOT


@pytest.mark.slow
def test_course_test_prints_the_battery(tmp_path, capsys):
    path = tmp_path / "난수.csv"
    np.savetxt(
        path, np.c_[np.arange(10_000) ** 2, RANDU().random(10_000)], header="k u", comments=""
    )
    assert main(["test", str(path)]) == 1
    assert "Pass --column k or --column u." in capsys.readouterr().err
    assert main(["test", str(path), "--column", "k"]) == 1
    assert (
        "Line 4 has '4.000000000000000000e+00' in column 'k', but uniform"
        in capsys.readouterr().err
    )
    assert main(["test", str(path), "--column", "u"]) == 0
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "(!)" in line)
    assert "serial, triples" in line


def test_course_test_gives_the_line_of_a_value_that_is_no_uniform(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("wait\n0.25\nNA\n0.5\n1.50\n" + "0.75\n" * 30)
    assert main(["test", str(path), "--missing", "drop"]) == 1
    assert "a.csv: Line 5 has '1.50' in column 'wait'" in capsys.readouterr().err


def test_jupyter_options_in_the_wrong_place_are_explained(capsys):
    with pytest.raises(SystemExit):
        main(["start", "x", "--port", "8900"])
    assert "go after --" in capsys.readouterr().err


@pytest.mark.slow
def test_course_compare_analyses_a_file_saved_by_a_korean_spreadsheet(tmp_path, capsys):
    table = pd.read_csv(ROOT / "tests/studies/study.csv").rename(columns={"size": "표본 크기"})
    table.to_csv(path := tmp_path / "a.csv", sep=";", decimal=",", encoding="cp949", index=False)
    command = ["compare", str(path), "--response", "rmse", "--method", "method"]
    command += ["--factors", "표본 크기", "noise", "shape", "--terms", "stepwise", "--pairs"]
    assert main(command) == 0
    part = (
        capsys.readouterr()
        .out.split("표본 크기='small', noise='heavy', shape='flat':")[1]
        .split("\nIn ")[0]
    )
    assert re.findall(r"\*  (M\d)", part) == ["M1", "M2"]
    assert "-0.4155 0.05587" in part

    table.loc[5, "rmse"] = None
    table.to_csv(path, index=False)
    assert main(command) == 1
    assert "pass --missing drop" in capsys.readouterr().err
    assert main([*command, "--missing", "drop"]) == 0
    assert "Rows dropped for a missing value: 1" in capsys.readouterr().out


@pytest.mark.parametrize(("word", "mark"), [("tab", "\t"), (r"\t", "\t"), ("space", " ")])
def test_an_invisible_delimiter_can_be_named(tmp_path, word, mark):
    np.savetxt(path := tmp_path / "u.txt", RANDU().random((500, 2)), delimiter=mark)
    assert main(["test", str(path), "--delimiter", word, "--column", "1"]) == 0
