"""How results show themselves, as plain text and in a notebook."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from textwrap import fill

# MathJax leaves elements of these classes alone, so a dollar sign stays a dollar sign.
NO_MATHS = "tex2jax_ignore mathjax_ignore"


@dataclass(frozen=True)
class Layout:
    """A headline, a table of text under it, and closing sentences."""

    title: str
    rows: Sequence[Sequence[str]] = ()
    header: Sequence[str] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        table = [self.header, *self.rows] if self.header else self.rows
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join([self.title, *lines, *(fill(note, 100) for note in self.notes)])

    def html(self) -> str:
        def line(cells: Sequence[str], tag: str) -> str:
            parts = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(parts)}</tr>"

        head = f"<thead>{line(self.header, 'th')}</thead>" if self.header else ""
        body = "".join(line(row, "td") for row in self.rows)
        table = f"<table>{head}<tbody>{body}</tbody></table>" if body else ""
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f'<div class="{NO_MATHS}"><p><b>{escape(self.title)}</b></p>{table}{notes}</div>'


class Report:
    """Base of results. A subclass describes itself once, in ``_layout``."""

    def _layout(self) -> Layout:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._layout().text()

    def _repr_html_(self) -> str:
        return self._layout().html()


def to_precision(error: float) -> Callable[[float], str]:
    """A way to write numbers that shows three digits of this error, whatever its size."""
    place = math.floor(math.log10(error)) - 2 if 0 < error < math.inf else -6

    def show(x: float) -> str:
        if -9 <= place <= 3 and abs(x) < 1e15:
            return f"{x:z.{max(0, -place)}f}"
        digits = math.floor(math.log10(abs(x))) - place if x else 0
        return f"{x:.{min(max(digits, 0), 16)}e}"

    return show


def show_p(p: float, equals: str = "") -> str:
    if p < 1e-15:
        return "< 1e-15"
    return equals + (f"{p:.1e}" if p < 1e-4 else f"{p:.4f}")
