import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from course._classroom.build import _execute
from course._classroom.files import notebook_root, notebooks_in
from tests.benchmarks.timing import race


def measure():
    bare = new_notebook(cells=[new_code_cell("import numpy, scipy, matplotlib.pyplot")])
    for path in notebooks_in(notebook_root() / "lectures"):
        lecture = nbformat.read(path, as_version=4)
        times = race(
            lambda n=lecture, p=path: _execute(n, p), lambda p=path: _execute(bare, p), rounds=1
        )
        yield f"lecture {path.stem} / a kernel with imports", times, 20
