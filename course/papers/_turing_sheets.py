"""The Turing test on paper, for a class."""

import io
import os
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from course import bootstrap, plots, processes
from course._core.inputs import as_integer
from course._core.writing import write_whole
from course.papers._threshold_experiments import TABLE_1
from course.papers._traces import trace

_PAGE_SIZE = 8.27, 11  # In inches. This fits on both A4 and US Letter paper.


def write_sheets(path: str | os.PathLike[str], seed: int = 0) -> None:
    """Write a PDF file with which a class can take the paper's Turing test.

    Each of its six sheets shows several real series and one resample, and asks which one is the
    resample. The last page holds the answers. See chapter 10.

    Parameters
    ----------
    path : str or path
        The name of the new file. A file that exists is never replaced.
    seed : int
        Each seed gives different sheets.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from course.papers import threshold_bootstrap as paper
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sheets.pdf")
    ...     paper.write_sheets(path, seed=1)
    ...     print(path.exists())
    True
    """
    from matplotlib.backends.backend_pdf import PdfPages

    rng = np.random.default_rng(as_integer(seed, "seed", low=0))
    path = Path(path).expanduser()
    if path.exists():
        raise ValueError(f"{path} exists, and is left as it is. Choose a new name.")
    if path.suffix.lower() != ".pdf" or not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}. Name a .pdf file, in a folder that exists.")

    sizes = {"oil": 1} | TABLE_1
    key = [f"Key, for the teacher (seed {seed})", ""]
    content = io.BytesIO()
    with PdfPages(content) as pdf:
        for number, (name, size) in enumerate(sizes.items(), start=1):
            x = trace(name) if name == "oil" else processes.get(name).simulate(6000, rng)
            lineup = bootstrap.lineup(x, size, rng)
            page = Figure(figsize=_PAGE_SIZE)
            question = f"Sheet {number}. One of these is a resample. Which?  ____"
            page.text(0.07, 0.95, question, size=14)
            plots.lineup(page, lineup, top=0.92)
            pdf.savefig(page)
            key.append(f"Sheet {number}: panel {lineup.fake}.  {name}, with size {size}")

        key.append("")
        key.append(
            "Add up the class's right answers, and use bootstrap.turing_score(right, total)."
        )
        page = Figure(figsize=_PAGE_SIZE)
        page.text(0.07, 0.95, "\n".join(key), size=13, va="top", linespacing=1.8)
        pdf.savefig(page)
    write_whole(path, content.getvalue())
