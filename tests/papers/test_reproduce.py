import re

import pandas as pd
import pytest

from course.cli import main
from course.papers import _reproduce
from course.papers._paper import _STORE, Paper, Results, Section, judged


@pytest.fixture
def toy(monkeypatch):
    values = pd.DataFrame({"ours": [1, 5, -5], "ours_se": 0.6, "printed": 0})
    table = judged(values, runs_ratio=(0.8 / 0.6) ** 2, last_digit=0)
    sections = [Section("Table 1", "a < b", table)]
    paper = Paper("toy", "Toy & Co", 1, lambda *_, **__: Results({}, 3), lambda _: sections)
    monkeypatch.setitem(_reproduce.PAPERS, "toy", paper)


def test_with_no_name_it_lists_the_papers(capsys):
    assert main(["reproduce"]) == 0
    assert re.findall(r"^  (\S+)", capsys.readouterr().out, re.M) == list(_reproduce.PAPERS)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", list(_reproduce.PAPERS))
@pytest.mark.slow
def test_a_quick_report_has_every_file_that_it_names(name, tmp_path):
    assert main(["reproduce", name, "--quick", "--jobs", "1", "--out", str(tmp_path)]) == 0
    named = re.findall(r'(?:src|href)="(.*?)"', (tmp_path / "report.html").read_text("utf-8"))
    assert sorted([*named, "report.html"]) == sorted(path.name for path in tmp_path.iterdir())


def test_disagreements_are_stated(toy, tmp_path, capsys):
    main(["reproduce", "toy", "--out", str(tmp_path)])
    assert "Table 1: 1 of 3 printed values are within" in capsys.readouterr().out
    table = pd.read_csv(tmp_path / "table_1.csv")
    assert list(table.z) == [1, 5, -5]
    assert list(table.verdict) == ["agrees", "ours higher", "ours lower"]
    assert "a &lt; b" in (tmp_path / "report.html").read_text("utf-8")


def test_nothing_is_overwritten(toy, tmp_path):
    (tmp_path / "table_1.csv").write_text("mine")
    for _ in range(2):
        main(["reproduce", "toy", "--out", str(tmp_path)])
    assert (tmp_path / "table_1.csv").read_text() == "mine"
    assert [path.parent.name for path in sorted(tmp_path.rglob("*.html"))] == ["run-2", "run-3"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["arms"], "Choose from: 'ars'"),
        (["toy", "--jobs", "0"], "--jobs cannot be 0"),
        (["toy", "--quick", "--store"], "Only a full run"),
        (["toy", "--out", __file__], "another folder"),
    ],
)
def test_bad_options_are_refused_before_the_run(toy, words, message, capsys):
    assert main(["reproduce", *words]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("path", sorted(_STORE.glob("*.csv")), ids=lambda path: path.stem)
def test_stored_results_name_their_command_and_seed(path):
    assert re.match(r"# .*course.*; seed \d+; \d+ replications\n", path.read_text("utf-8"))
