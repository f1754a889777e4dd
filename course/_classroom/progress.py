"""Which lab exercises pass. Each notebook is run from a copy in memory, in a scratch folder."""

import copy
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from course._classroom.files import notebook_root, notebooks_in
from course._classroom.kernel import client_for
from course._core.report import printable

_CHECK = re.compile(r"""check\(\s*["'](\d\d\.\d+)["']""")
_VERDICT = re.compile(r"Exercise (\d\d\.\d+): (right|wrong|not attempted)\.")
_WORDS = {"right": "passes", "wrong": "fails", "not attempted": "not attempted"}


def report(folder: Path, seconds: int) -> Iterator[str]:
    """Yield a line for each lab, and then the total."""
    if seconds < 1:
        raise ValueError("--timeout must be at least 1 second.")
    labs, originals = _labs_in(folder)
    statuses: list[str] = []
    for original in originals:
        found, remark = _statuses(labs / original.name, _code(original), seconds)
        statuses += found.values()
        groups = []
        for status, word in _WORDS.items():
            numbers = [number for number in found if found[number] == status]
            if numbers:
                groups.append(f"{word} {' '.join(numbers)}")
        # The remark may quote a student's own code, which can have any characters.
        yield printable(f"Lab {original.name[:2]}: {'; '.join(groups)}{remark}")
    totals = [f"{statuses.count(status)} {status}" for status in _WORDS]
    yield f"{', '.join(totals)}, of {len(statuses)} exercises"


def _labs_in(folder: Path) -> tuple[Path, list[Path]]:
    """Return the folder that holds the student's labs, and the course's own copies of them."""
    labs = folder / "labs" if (folder / "labs").is_dir() else folder
    originals = notebooks_in(notebook_root() / "labs")
    if folder.is_file():
        labs = folder.parent
        originals = [path for path in originals if path.name == folder.name]
    has_a_lab = any((labs / path.name).exists() for path in originals)
    if not has_a_lab or labs.resolve().name == "lectures":  # A lecture has the name of its lab.
        raise ValueError(
            f"There are no labs in {folder}. Give the name of your working folder. If you have "
            "none yet, run: course start"
        )
    return labs, originals


def _code(path: Path) -> list[str]:
    return [c.source for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code"]


def _statuses(path: Path, fresh: list[str], seconds: int) -> tuple[dict[str, str], str]:
    """Return each exercise's status, and a remark. ``fresh`` is the code of the untouched lab."""
    found = dict.fromkeys(_CHECK.findall("\n".join(fresh)), "not attempted")
    try:
        code = _code(path)
    except FileNotFoundError:
        return found, " (the notebook is missing)"
    except (ValueError, AttributeError, nbformat.ValidationError):
        return found, f" ({path.name} is not a readable notebook)"
    if code == fresh:
        return found, ""
    while code and not _CHECK.search(code[-1]):  # Cells after the last check need not run.
        code.pop()
    cells, stopped = _run(code, seconds)
    for cell in cells:
        # A check that gives no verdict has crashed, or was stopped.
        said = dict.fromkeys(_CHECK.findall(cell.source), "wrong")
        for output in cell.outputs:
            said |= dict(_VERDICT.findall(output.get("data", {}).get("text/plain", "")))
        found |= {number: said[number] for number in said.keys() & found.keys()}
    return found, "".join(f" (stopped the cell that begins {line[:40]!r})" for line in stopped)


def _run(code: list[str], seconds: int) -> tuple[list[NotebookNode], list[str]]:
    """Run the cells. If one hangs or kills Python, begin again without it."""
    plan = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in code])
    stopped: list[str] = []
    started: list[int] = []

    def note(cell_index: int, **_: Any) -> None:
        started.append(cell_index)

    while True:
        notebook = copy.deepcopy(plan)
        options = {"allow_errors": True, "shutdown_kernel": "immediate", "on_cell_execute": note}
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
            client_for(notebook, seconds, **options) as client,
        ):
            try:
                client.execute(cwd=scratch, cleanup_kc=True)
                return notebook.cells, stopped
            except (CellTimeoutError, DeadKernelError):
                culprit = plan.cells[started[-1]]
                culprit.metadata["tags"] = ["skip-execution"]
                stopped.append(culprit.source.strip().splitlines()[0])
