"""``course reproduce``: run a paper's experiments, and write the report."""

import re
import sys
import tempfile
from html import escape
from pathlib import Path
from time import perf_counter

import matplotlib as mpl
from matplotlib.figure import Figure

from course import papers
from course._core.inputs import as_option
from course.papers._paper import Paper, Section, tally
from course.plots._style import STYLE

_MODULES = [getattr(papers, name) for name in papers.__all__]
PAPERS: dict[str, Paper] = {module._PAPER.name: module._PAPER for module in _MODULES}
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{title}</title>
<style>
body {{ font: 16px/1.5 sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }}
table {{ border-collapse: collapse; font-size: 14px; display: block; overflow-x: auto }}
td, th {{ padding: 1px 10px; text-align: right; border-bottom: 1px solid #ddd }}
img {{ max-width: 100% }}
</style>
<h1>{title}</h1>
{body}
</html>
"""


def listing() -> str:
    """Return the names that the command accepts, each with its paper."""
    lines = [f"  {name:20}{paper.citation}" for name, paper in PAPERS.items()]
    return "\n".join(["Run: course reproduce NAME, or add --quick for a rough version", *lines])


def reproduce(name: str, out: Path | None, quick: bool, jobs: int, store: bool) -> str:
    """Write report.html, with its figures and CSV files. Return a summary for the console."""
    paper = PAPERS[as_option(name, "NAME", tuple(PAPERS))]
    if not jobs:
        raise ValueError("--jobs cannot be 0. Use 1 or more, or -1 for every processor.")
    if quick and store:
        raise ValueError("Only a full run is stored. Leave out --quick, or --store.")
    folder = (out or Path("reproduced", name)).expanduser()
    _require_writable(folder)
    started = perf_counter()
    results = paper.run(quick, n_jobs=jobs, progress=sys.stderr.isatty())
    if store:
        paper.store(results)

    sections = paper.sections(results)
    folder = _unused(folder, ["report", *map(_stem, sections)])
    command = f"course reproduce {name} --quick" if quick else f"course reproduce {name}"
    origin = (
        f"Made by: {command}, with seed {paper.seed} and up to {results.replications:,} "
        "replications. Columns named 'printed' are the paper's. All other values are ours, and a "
        "name that ends in _se marks a Monte Carlo standard error."
    )
    verdicts = [
        f"{section.title}: {tally(section.table)}."
        for section in sections
        if section.table is not None and "verdict" in section.table
    ]
    items = "".join(f"<li>{escape(line)}</li>" for line in verdicts)
    body = [f"<p>{escape(origin)}</p>", f"<ul>{items}</ul>"]
    body += [_write(section, folder) for section in sections]
    page = _PAGE.format(title=escape(paper.citation), body="\n".join(body))
    (folder / "report.html").write_text(page, encoding="utf-8")
    done = f"Open {folder / 'report.html'} in a browser. It took {perf_counter() - started:.0f} s."
    return "\n".join([*verdicts, done])


def _require_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written in, before the experiments take their minutes."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ValueError(
            f"Cannot write in {folder} ({error.strerror}). Name another folder with --out."
        ) from None


def _unused(folder: Path, stems: list[str]) -> Path:
    """Return the folder, or a new folder inside it if one of its files would be overwritten."""
    existing = {path.stem.lower() for path in folder.iterdir()}
    if existing.isdisjoint(stems):
        return folder
    number = 2
    while (folder / f"run-{number}").exists():
        number += 1
    new_folder = folder / f"run-{number}"
    new_folder.mkdir()
    return new_folder


def _stem(section: Section) -> str:
    """Return the name of a section's files, such as table_3_2 for "Table 3.2"."""
    return "_".join(re.findall(r"[a-z0-9]+", section.title.lower()))


def _write(section: Section, folder: Path) -> str:
    """Write a section's figure and CSV file, and return its part of the page."""
    stem = _stem(section)
    parts = [f"<h2>{escape(section.title)}</h2>", f"<p>{escape(section.text)}</p>"]
    if section.draw:
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(10, section.height))
            section.draw(figure)
            figure.savefig(folder / f"{stem}.png")
        parts.append(f'<img src="{stem}.png" alt="{escape(section.title)}">')
    if section.table is not None:
        section.table.to_csv(folder / f"{stem}.csv", index=False, float_format="%.6g")
        html = section.table.to_html(index=False, border=0, na_rep="", float_format="{:.4g}".format)
        html = re.sub(r"<td>(ours \w+)</td>", r"<td><b>\1</b></td>", html)  # bold disagreements
        parts.append(html)
        parts.append(f'<p><a href="{stem}.csv">{stem}.csv</a></p>')
    return "\n".join(parts)
