import os
import shutil
import subprocess
import sys
import sysconfig

from nbgrader.api import Gradebook

from course._classroom.jupyter import own_kernel
from tests.repository import LABS, SOLUTIONS


def test_the_solution_earns_full_marks_and_the_untouched_lab_none(tmp_path):
    places = {
        "source": SOLUTIONS[0],
        "submitted/solved": SOLUTIONS[0],
        "submitted/untouched": LABS[0],
    }
    for place, notebook in places.items():
        (tmp_path / place / "lab01").mkdir(parents=True)
        shutil.copy(notebook, tmp_path / place / "lab01")
    # nbgrader runs the program alembic, so the environment's programs must be on the path.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    with own_kernel() as kernel:
        for step in "generate_assignment", "autograde":
            command = [sys.executable, "-m", "nbgrader", step, "lab01"]
            environment = os.environ | {"JUPYTER_PATH": str(kernel), "PATH": path}
            subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        solved, untouched = (book.find_submission("lab01", who) for who in ("solved", "untouched"))
        assert solved.score == solved.max_score == 12
        assert untouched.score == 0
