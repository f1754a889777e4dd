"""A course folder for nbgrader, with an assignment for each lab."""

import shutil
from pathlib import Path

from course._classroom.export import new_folder
from course._classroom.files import notebook_root, notebooks_in

_CONFIG = """\
c = get_config()
c.CourseDirectory.course_id = "simulation"
# On a shared server, set this to a folder that every student can read and write.
c.Exchange.root = {exchange!r}
c.ExecutePreprocessor.timeout = 300
"""
_README = """\
# Grading the labs

Activate the environment that has the course and nbgrader. Then, in this folder:

    nbgrader generate_assignment lab01
    nbgrader release_assignment lab01     # students then fetch_assignment and submit
    nbgrader collect lab01                # or put files in submitted/STUDENT/lab01/
    nbgrader autograde lab01
    nbgrader export                       # grades.csv

Students need `for_students/nbgrader_config.py` in the folder where they fetch and submit.
Each `check` cell carries its marks. Written answers are worth 0 until you raise them.

**The solutions are public**, and are installed with the course. So automatic marks show that a lab
was completed, and not who did it. For work that counts, mark the written answers or the capstone's
report, or change the exercises. Autograding runs students' code: use a separate account for it.
"""


def export(out: Path) -> str:
    solutions = notebooks_in(notebook_root() / "labs" / "solutions")
    with new_folder(out) as folder:
        for path in solutions:
            (assignment := folder / "source" / f"lab{path.name[:2]}").mkdir(parents=True)
            shutil.copyfile(path, assignment / path.name)
        config = _CONFIG.format(exchange=str(out.expanduser().resolve() / "exchange"))
        for name in "exchange", "for_students":
            (folder / name).mkdir()
        for place in folder, folder / "for_students":
            (place / "nbgrader_config.py").write_text(config, encoding="utf-8")
        (folder / "README.md").write_text(_README, encoding="utf-8")
    return f"Wrote {len(solutions)} assignments. {out / 'README.md'} says how to grade them."
