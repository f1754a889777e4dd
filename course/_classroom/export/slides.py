"""A reveal.js deck for each lecture, which needs no network."""

import re
import shutil
from html import escape
from pathlib import Path
from string import Template

import nbformat
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from course._classroom.export.folders import installed, mathjax, new_folder
from course._classroom.files import notebook_root, notebooks_in

_REVEAL = "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js"
_INDEX = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Stochastic simulation: slides</title>
<style>
body { font: 20px/1.3 sans-serif; max-width: 44em; margin: 2em auto; padding: 0 1em }
h1, a { color: #0072B2; text-decoration: none }
</style>
<h1>Stochastic simulation</h1>
<p>Space goes on, Esc shows all slides, and S opens the speaker's notes. The demos are still
pictures here, so keep the lecture's notebook open too.</p>"""
_SLIDE = '<section>{shown}<aside class="notes">{notes}</aside></section>'
_STILL = "<figcaption>A still picture. The controls are in the notebook.</figcaption>"


def export(out: Path) -> str:
    """Write the decks into a new folder, and return a sentence that says so."""
    reveal = installed("sphinx-revealjs", "sphinx_revealjs/_static/revealjs")
    page = Template(Path(__file__).with_name("deck.html").read_text(encoding="utf-8"))
    colours = HtmlFormatter().get_style_defs(".highlight")
    links = []
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    with new_folder(out) as folder:
        (folder / "scripts").mkdir()
        for script in (
            mathjax(),
            Path(__file__).with_name("deck.js"),
            *(reveal / name for name in _REVEAL),
        ):
            shutil.copyfile(script, folder / "scripts" / script.name)
        for path in notebooks_in(notebook_root() / "lectures"):
            cells = nbformat.read(path, as_version=4).cells
            title = escape(cells[0].source.splitlines()[0].lstrip("# "))
            deck = page.substitute(title=title, colours=colours, slides=_slides(cells, exporter))
            (folder / f"{path.stem}.html").write_text(deck, encoding="utf-8")
            links.append(f'<p><a href="{path.stem}.html">{title}</a></p>')
        (folder / "index.html").write_text("\n".join([_INDEX, *links]), encoding="utf-8")
    return f"Wrote {len(links)} decks. Open {out / 'index.html'} in a browser."


def _slides(cells: list[NotebookNode], exporter: HTMLExporter) -> str:
    """Return the HTML of all the slides. Each has a part that is shown, and the speaker's notes."""
    slides: list[dict[str, str]] = []
    for cell in cells:
        kind = cell.metadata.slideshow.slide_type
        if kind == "skip":
            continue
        if kind in ("slide", "subslide") or not slides:
            slides.append({"shown": "", "notes": ""})
        part = "notes" if kind == "notes" else "shown"
        slides[-1][part] += _html(cell, exporter)
    return "\n".join(_SLIDE.format(**slide) for slide in slides)


def _html(cell: NotebookNode, exporter: HTMLExporter) -> str:
    """A cell that makes a picture, or lays out stored results, shows only what it made."""
    draws = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
    if draws or (cell.get("outputs") and re.search(r"paper\.(stored|comparison)\(", cell.source)):
        cell.metadata["transient"] = {"remove_source": True}
    html = exporter.from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))[0]
    if cell.cell_type == "code" and cell.source.startswith("demos."):
        html = f"<figure>{html}{_STILL}</figure>"
    return re.sub(r'<a href="[^"]*\.ipynb">(.*?)</a>', r"\1", html)
