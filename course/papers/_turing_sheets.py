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


def write_sheets(path: str | os.PathLike[str], seed: int = 0) -> None:
    """Write a PDF for a class: six line-ups like the paper's, and a last page with the key."""
    from matplotlib.backends.backend_pdf import PdfPages

    rng, path = np.random.default_rng(as_integer(seed, "seed", low=0)), Path(path).expanduser()
    if path.exists():
        raise ValueError(f"{path} exists, and is left as it is. Choose a new name.")
    if path.suffix.lower() != ".pdf" or not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}. Name a .pdf file, in a folder that exists.")
    key = [f"Key, for the teacher (seed {seed})", ""]
    with PdfPages(content := io.BytesIO()) as pdf:
        for number, (name, size) in enumerate(({"oil": 1} | TABLE_1).items(), 1):
            x = trace(name) if name == "oil" else processes.get(name).simulate(6000, rng)
            shown, page = bootstrap.lineup(x, size, rng), Figure(figsize=(8.27, 11))
            page.text(
                0.07, 0.95, f"Sheet {number}. One of these is a resample. Which?  ____", size=14
            )
            plots.lineup(page, shown, top=0.92)
            pdf.savefig(page)
            key.append(f"Sheet {number}: panel {shown.fake}.  {name}, with size {size}")
        key += [
            "",
            "Add up the class's right answers, and use bootstrap.turing_score(right, total).",
        ]
        page = Figure(figsize=(8.27, 11))
        page.text(0.07, 0.95, "\n".join(key), size=13, va="top", linespacing=1.8)
        pdf.savefig(page)
    write_whole(path, content.getvalue())
