"""The exported course, from release to grade, with the real nbgrader."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest
from nbgrader.api import Gradebook

from course._classroom.jupyter import own_kernel
from course.cli import main
from tests.repository import SOLUTIONS, read

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    assert main(["export", "nbgrader", "--out", str(root)]) == 0
    return root


def nbgrader(root, *words, folder=None):
    # nbgrader runs the program alembic, so the environment's programs must be on the path.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = [sys.executable, "-m", "nbgrader", *words]
    with own_kernel() as kernel:
        places = {
            "JUPYTER_PATH": str(kernel),
            "JUPYTER_DATA_DIR": str(root / "cache"),
            "PATH": path,
        }
        subprocess.run(command, cwd=folder or root, env=os.environ | places, check=True)


def grading(cell):
    return cell.metadata.get("nbgrader", {})


@pytest.mark.parametrize("solution", SOLUTIONS, ids=lambda path: path.name[:2])
def test_all_none_and_a_share_of_the_marks(root, solution):
    name, cells = f"lab{solution.name[:2]}", read(solution).cells
    nbgrader(root, "generate_assignment", name)
    answers = {grading(c)["grade_id"]: c.source for c in cells if grading(c).get("solution")}
    points = [
        grading(c)["points"] for c in cells if grading(c).get("grade") and c.cell_type == "code"
    ]
    first_two = [key for key in answers if key.startswith("answer")][:2]
    for who, done in {"all": answers, "none": [], "half": first_two}.items():
        notebook = read(root / "release" / name / solution.name)
        for cell in notebook.cells:
            if grading(cell).get("grade_id") in done:
                cell.source = answers[grading(cell)["grade_id"]]
        (folder := root / "submitted" / who / name).mkdir(parents=True)
        nbformat.write(notebook, folder / solution.name)
    nbgrader(root, "autograde", name)
    with Gradebook(f"sqlite:///{root / 'gradebook.db'}") as book:
        scores = [book.find_submission(name, who).score for who in ("all", "none", "half")]
    assert scores == [sum(points), 0, sum(points[:2])]


@pytest.mark.skipif(os.name == "nt", reason="nbgrader's exchange does not run on Windows")
def test_a_lab_goes_through_the_exchange(tmp_path):
    root, home = tmp_path / "class", tmp_path / "student"
    home.mkdir()
    main(["export", "nbgrader", "--out", str(root)])
    for step in "generate_assignment", "release_assignment":
        nbgrader(root, step, "lab01")
    shutil.copy(root / "for_students" / "nbgrader_config.py", home)
    nbgrader(root, "fetch_assignment", "lab01", folder=home)
    assert "BEGIN SOLUTION" not in (home / "lab01" / SOLUTIONS[0].name).read_text("utf-8")
    shutil.copy(SOLUTIONS[0], home / "lab01")
    nbgrader(root, "submit", "lab01", folder=home)
    for words in ["collect", "lab01"], ["autograde", "lab01"], ["export"]:
        nbgrader(root, *words)
    for step in "generate_feedback", "release_feedback":
        nbgrader(root, step, "lab01")
    nbgrader(root, "fetch_feedback", "lab01", folder=home)
    assert list((home / "lab01" / "feedback").rglob("*.html"))
    assert ",12.0,12.0" in (root / "grades.csv").read_text("utf-8")


def test_the_capstones_marks_are_its_rubrics():
    cells = read(SOLUTIONS[-1]).cells
    rubric = re.findall(r"^\| \w+ \| (\d+) \|", cells[0].source, re.M)
    assert sum(grading(cell).get("points", 0) for cell in cells) == sum(map(int, rubric)) == 24
