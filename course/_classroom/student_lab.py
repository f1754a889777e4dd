"""Derive a student's lab from its solution, by nbgrader's markers."""

import copy
import re

from nbformat import NotebookNode

_SOLUTION = re.compile(r"^([ \t]*)### BEGIN SOLUTION\n.*?^[ \t]*### END SOLUTION$", re.M | re.S)
_CODE_STUB = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
_TEXT_STUB = "YOUR ANSWER HERE"


def derive(solution: NotebookNode) -> NotebookNode:
    """Return the lab with every answer replaced by the stub that nbgrader would put there."""
    lab = copy.deepcopy(solution)
    for cell in lab.cells:
        grading = cell.metadata.get("nbgrader", {})
        if grading.get("solution") and cell.cell_type == "markdown":
            cell.source = _TEXT_STUB
            for key in "given", "quotes":  # These describe the numbers in the model answer.
                cell.metadata.pop(key, None)
        elif grading.get("solution"):
            cell.source, found = _SOLUTION.subn(_CODE_STUB, cell.source)
            if not found:
                raise ValueError(
                    f"The answer cell {grading.get('grade_id')} would give its solution away. "
                    "Put the lines ### BEGIN SOLUTION and ### END SOLUTION around it."
                )
        if re.search(r"(BEGIN|END) SOLUTION", cell.source):
            raise ValueError(
                "A solution marker has no partner, or its cell is not marked as an answer in "
                f"nbgrader's metadata. Mend the cell that starts: {cell.source.splitlines()[0]}"
            )
    return lab
