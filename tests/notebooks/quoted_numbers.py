"""Find the numbers in a notebook's text that no cell backs up. docs/authoring.md has the rules.

Run it as ``python -m tests.notebooks.quoted_numbers NOTEBOOK``.
"""

import re
import sys
from dataclasses import dataclass

from matplotlib.figure import Figure

from course._classroom.export.flip_book import demo_of
from tests.repository import read

_LABEL = (
    r"(?:example|exercise|section|chapter|lecture|lab|table|figure|algorithm|definition|theorem)"
)
_NOT_QUANTITIES = [
    r"```.*?```",
    r"`[^`]*`",
    r"\]\([^)]*\)",  # the target of a link
    r"^#+ [\d.]+",  # the number of a heading
    r"^ *\d+\. ",  # the number of a list item
    rf"\b{_LABEL}s?\s+\[?\(?\d+(?:\.\d+)?(?:(?:,|\s+and|\s+to|\s+or)\s+\d+(?:\.\d+)?)*",
    r"(?<![\d.,])(?:1[6-9]|20)\d\ds?(?![\d]|\.\d)",  # a year
    r"(?<![\d.,])0\d+",  # a chapter, such as 03
    r"(?<![\d.])10(?=\^)",  # the base of a power of ten
    r"[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)",
    r"\\[a-z]+",  # a LaTeX command, which would otherwise look like the start of a name
    r"\b[a-z]+\d\w*",  # a name, such as PCG64
]
_QUOTED = re.compile(
    r"(?P<about>about\s+\$?)?(?P<digits>\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:\.\d+)?)"
    r"(?:e(?P<power>-?\d+))?(?P<percent>\$?\s?\\?%)?",
    re.I,
)
_PRINTED = re.compile(r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)(?: ?\*\* ?(\d{1,2})\b)?")


@dataclass(frozen=True)
class Quoted:
    """A number as the text gives it, and the size of its last digit."""

    text: str
    value: float
    unit: float
    percent: bool

    def is_rounded_from(self, printed):
        candidates = [printed, 100 * printed] if self.percent else [printed]
        return any(abs(value - self.value) <= 0.5001 * self.unit for value in candidates)


def quoted_in(markdown):
    """Return the numbers that a piece of text quotes."""
    text = re.sub(r"(?<=\d)(?:\{,\}|\\,)(?=\d{3})", ",", markdown)
    text = re.sub(r"(?<=\d)\s*\\times\s*10\^\{?(-?\d+)\}?", r"e\1", text)
    for pattern in _NOT_QUANTITIES:
        text = re.sub(pattern, " ", text, flags=re.I | re.M | re.S)
    numbers = []
    for found in _QUOTED.finditer(text):
        digits = found["digits"].replace(",", "")
        whole, _, decimals = digits.partition(".")
        if not decimals and not found["power"] and int(whole) < 10:
            continue
        places = len(decimals)
        if found["about"] and not decimals:  # "about 21,700" is rounded to hundreds
            places = len(whole.rstrip("0")) - len(whole)
        scale = 10.0 ** int(found["power"] or 0)
        written = digits + (f"e{found['power']}" if found["power"] else "")
        unit = scale * 10.0**-places
        numbers.append(Quoted(written, float(digits) * scale, unit, bool(found["percent"])))
    return numbers


def numbers_of(cell):
    """Return every number in a code cell's source, its printed output and its demo's frames."""
    texts = [cell.source]
    for output in cell.outputs:
        data = output.get("data", {})
        texts.append(output.get("text") or data.get("text/plain", ""))
        texts.append(
            re.sub(r"<style.*?</style>|<[^>]*>", " ", data.get("text/html", ""), flags=re.S)
        )
    if cell.source.startswith("demos."):
        texts += _written_by_demo(cell)
    text = "\n".join(texts)
    text += "\n" + re.sub(r"(?<=\d)[,_](?=\d{3})", "", text)
    numbers = set()
    for base, power in _PRINTED.findall(text):
        numbers |= {float(base), float(base) ** int(power or 1), float(power or base)}
    return numbers


def _written_by_demo(cell):
    demo = demo_of(cell.source)
    for changes in {}, *cell.metadata.get("frames", []):
        settings = demo._changed(changes)
        figure = Figure()
        try:
            demo._draw(figure, **settings)
        except ValueError as error:
            yield str(error)
        yield str(settings)
        yield from (text.get_text() for text in figure.texts)
        for ax in figure.axes:
            yield from (text.get_text() for text in [ax.title, *ax.texts])
            yield from ax.get_legend_handles_labels()[1]


def untied(notebook):
    """Return, for each Markdown cell that has any, the numbers that are tied to nothing."""
    cells = notebook.cells
    code = {i: numbers_of(cell) for i, cell in enumerate(cells) if cell.cell_type == "code"}
    named = {cells[i].metadata.get("name"): i for i in code}
    faults = {}
    for position, cell in enumerate(cells):
        if cell.cell_type != "markdown" or "by-hand" in cell.metadata.get("tags", []):
            continue
        before = [i for i in code if i < position][-1:]
        after = [i for i in code if i > position][:1]
        others = [named[name] for name in cell.metadata.get("quotes", [])]
        printed = set().union(*(code[i] for i in before + after + others))
        given = {float(number.replace(",", "")) for number in cell.metadata.get("given", [])}
        loose = [
            number.text
            for number in quoted_in(cell.source.partition("## References")[0])
            if float(number.text) not in given and not any(map(number.is_rounded_from, printed))
        ]
        if loose:
            faults[f"cell {position}, {cell.source[:50]!r}"] = list(dict.fromkeys(loose))
    return faults


if __name__ == "__main__":
    for place, loose in untied(read(sys.argv[1])).items():
        print(f"{place}: not tied to a cell: {' '.join(loose)}")
