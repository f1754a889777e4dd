"""Turn one cell of a lecture into the parts of a slide, such as paragraphs, formulas and pictures.

A part is one HTML element. docs/authoring.md gives the rules from the author's side.
"""

import copy
import re
from functools import cache

import nbformat
from bs4 import BeautifulSoup, Tag
from nbconvert import HTMLExporter
from nbconvert.filters import markdown2html_mistune
from nbformat import NotebookNode

from course._classroom.export.flip_book import frames_html

_DISPLAYED_FORMULA = re.compile(r"\$\$.*?\$\$", re.S)
_STILL = "<figcaption>A still picture. The controls are in the notebook.</figcaption>"


def parse(html: str) -> list[Tag]:
    """Return the outermost elements of a piece of HTML."""
    return [part for part in BeautifulSoup(html, "html.parser").contents if isinstance(part, Tag)]


def parts_of(cell: NotebookNode) -> list[Tag]:
    """Return everything that the cell can show."""
    if cell.cell_type == "markdown":
        return _text_parts(cell.source)
    if "frames" in cell.metadata:
        return parse(frames_html(cell.source, cell.metadata.frames, cell.metadata.get("alt", "")))
    return _code_parts(cell)


def skeleton_of(parts: list[Tag]) -> list[Tag]:
    """Return copies of the parts, in which each paragraph is cut down to its bold opening."""
    kept = []
    for part in map(copy.copy, parts):
        if part.name == "p":
            kept += _bold_opening(part)
            continue
        if part.name == "details":
            _replace_contents(part, skeleton_of(children(part)))
        elif part.name in ("ol", "ul"):
            for item in children(part):
                opening = _bold_opening(item)
                if opening:
                    _replace_contents(item, [*opening, *item.select(".formula")])
        kept.append(part)
    return kept


def children(part: Tag) -> list[Tag]:
    """Return the elements that stand directly inside this one."""
    return [child for child in part.contents if isinstance(child, Tag)]


def _bold_opening(part: Tag) -> list[Tag]:
    """Return a paragraph made from the bold text that opens this part, or nothing."""
    bold = part.find("strong")
    if bold is None or not part.get_text().lstrip().startswith(bold.get_text()):
        return []
    return parse(f"<p>{bold.decode_contents()}</p>")


def _replace_contents(part: Tag, contents: list[Tag]) -> None:
    part.clear()
    part.extend(contents)


def _text_parts(markdown: str) -> list[Tag]:
    html = markdown2html_mistune(markdown)
    html = re.sub(r'<a class="anchor-link".*?</a>', "", html)
    html = re.sub(r'<a href="[^"]*\.(?:ipynb|md)">(.*?)</a>', r"\1", html)  # A deck stands alone.
    html = _DISPLAYED_FORMULA.sub(r'<div class="formula">\g<0></div>', html)
    page = BeautifulSoup(html, "html.parser")
    # A formula inside a paragraph cuts that paragraph in two, so that each is a part of its own.
    for formula in reversed(page.select("p > .formula")):
        paragraph = formula.parent
        assert paragraph is not None
        rest = page.new_tag("p")
        rest.extend(list(formula.next_siblings))
        paragraph.insert_after(formula, rest)
    for paragraph in page.select("p"):
        if not paragraph.get_text().strip() and not children(paragraph):
            paragraph.decompose()
    return children(page)


def _code_parts(cell: NotebookNode) -> list[Tag]:
    """A cell that makes a picture, or lays out stored results, shows only what it made."""
    html = _exporter().from_notebook_node(nbformat.v4.new_notebook(cells=[cell]))[0]
    page = BeautifulSoup(html, "html.parser")
    outputs = page.select(".output_subarea")
    if cell.source.startswith("demos."):
        return parse(f"<figure>{''.join(map(str, outputs))}{_STILL}</figure>")
    draws = page.select_one(".output_subarea img") is not None
    is_stored = bool(outputs) and re.search(r"paper\.(stored|comparison)\(", cell.source)
    if draws or is_stored or "output-only" in cell.metadata.get("tags", []):
        return list(outputs)
    return [*page.select(".input_area"), *outputs]


@cache
def _exporter() -> HTMLExporter:
    return HTMLExporter(
        template_name="basic", exclude_input_prompt=True, exclude_output_prompt=True
    )
