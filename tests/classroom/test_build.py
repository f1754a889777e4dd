import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from course._classroom import student_lab
from course.cli import main
from tests.repository import LECTURES, read

pytestmark = pytest.mark.slow


def write(path, *sources):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)
    return path


def test_a_second_build_changes_no_byte(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plot = "import matplotlib.pyplot as plt\nplt.plot([1, 2]);"
    path = write(tmp_path / "lectures/01_a.ipynb", "from course import demos\ndemos.clock()", plot)
    assert main(["build"]) == 0
    first = path.read_bytes()
    assert main(["build"]) == 0
    assert path.read_bytes() == first
    assert capsys.readouterr().out.split()[::2] == ["wrote", "unchanged"]
    assert first.count(b"image/png") == 2
    assert b"widget" not in first


def test_a_failing_notebook_is_left_as_it_was(tmp_path, capsys):
    path = write(tmp_path / "01_a.ipynb", "1 / 0")
    before = path.read_bytes()
    assert main(["build", str(path)]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_students_folder_is_never_built(tmp_path, monkeypatch, capsys):
    main(["start", str(tmp_path), "--no-launch"])
    monkeypatch.chdir(tmp_path)
    assert main(["build"]) == 1
    assert "student's working folder" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("source", "is_answer"),
    [("x = 1", True), ("### BEGIN SOLUTION\nx = 1", True), ("### BEGIN SOLUTION\n1", False)],
)
def test_a_solution_cannot_leak_into_the_lab(source, is_answer):
    cell = new_code_cell(source, metadata={"nbgrader": {"solution": is_answer}})
    with pytest.raises(ValueError, match=r"solution"):
        student_lab.derive(new_notebook(cells=[cell]))


def test_changing_a_printed_result_fails_nbval(tmp_path):
    notebook = read(LECTURES[1])
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    position = next(i for i, cell in enumerate(code) if "doubles: 0 " in str(cell.outputs))
    notebook.cells = code[: position + 1]
    output = notebook.cells[-1].outputs[0]
    output.text = output.text.replace("doubles: 0 ", "doubles: 1 ")
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout
    assert f"1 failed, {position} passed" in result.stdout
