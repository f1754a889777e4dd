import shutil

import nbformat
import pytest

from course._classroom.export.folders import installed
from course.checks._check import exercises
from course.cli import main
from tests.repository import LABS, SOLUTIONS, read

pytestmark = pytest.mark.slow


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_progress_survives_anything_and_changes_nothing(tmp_path, capsys):
    main(["start", str(tmp_path), "--no-launch"])
    labs = tmp_path / "labs"
    shutil.copy(SOLUTIONS[0], labs)
    (labs / LABS[1].name).write_text("{ broken")
    (labs / LABS[2].name).unlink()
    notebook = read(LABS[4])
    answers = [
        c for c in notebook.cells if "NotImplementedError()" in c.source and c.cell_type == "code"
    ]
    answers[0].source = "weibull_quantile = lambda u, k, s: s * (-np.log(1 - u)) ** (1 / k)"
    answers[1].source = "open('litter.txt', 'w').close()\ndef pick(p, u): return 0"
    answers[2].source = "sum(iter(int, 1))  # for ever, in compiled code"
    answers[3].source = "import os; os._exit(1)"
    nbformat.write(notebook, labs / LABS[4].name)
    before, _ = contents(tmp_path), capsys.readouterr()

    assert main(["progress", str(tmp_path), "--timeout", "20"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == f"Lab 01: passes {' '.join(exercises('01'))}"
    assert "not a readable notebook" in lines[1] and "missing" in lines[2]
    assert lines[3] == f"Lab 04: not attempted {' '.join(exercises('04'))}"
    assert lines[4].startswith(
        "Lab 05: passes 05.1; fails 05.2 05.3 05.4; not attempted 05.5 (stop"
    )
    assert lines[-1].endswith(f"of {len(exercises())} exercises")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("what", ["slides", "book", "nbgrader"])
def test_an_export_leaves_a_folder_in_use_alone(what, tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["export", what, "--out", str(tmp_path)]) == 1
    assert "new or empty folder" in capsys.readouterr().err
    assert contents(tmp_path) == {tmp_path / "index.html": b"mine"}


def test_progress_needs_labs(tmp_path, capsys):
    assert main(["progress", str(tmp_path)]) == 1
    assert "course start" in capsys.readouterr().err


def test_progress_takes_one_lab_and_refuses_the_lectures(tmp_path, capsys):
    main(["start", str(tmp_path), "--no-launch"])
    assert main(["progress", str(tmp_path / "lectures")]) == 1
    capsys.readouterr()
    assert main(["progress", str(tmp_path / "labs" / LABS[3].name)]) == 0
    count = len(exercises("04"))
    total = f"0 right, 0 wrong, {count} not attempted, of {count} exercises"
    assert capsys.readouterr().out.splitlines()[1:] == [total]


def test_an_export_says_how_to_get_its_tools():
    with pytest.raises(ValueError, match=r"start\.py export.*-m pip install \"myst-nb"):
        installed("no-such-package")


def test_an_export_cannot_go_inside_a_file(tmp_path, capsys):
    (tmp_path / "mine").touch()
    assert main(["export", "nbgrader", "--out", str(tmp_path / "mine" / "x")]) == 1
    assert "Choose another --out" in capsys.readouterr().err
