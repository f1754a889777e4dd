"""How results show themselves, as plain text and in a notebook."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from textwrap import fill

# MathJax leaves elements of these classes alone, so a dollar sign stays a dollar sign.
NO_MATHS = "tex2jax_ignore mathjax_ignore"


@dataclass(frozen=True)
class Layout:
    """The parts of a report: a title, a table of text under it, and closing sentences."""

    title: str
    rows: Sequence[Sequence[str]] = ()
    header: Sequence[str] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        """Return the report as plain text, with the columns of its table lined up."""
        table = [self.header, *self.rows] if self.header else self.rows
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [self.title]
        for row in table:
            cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
            lines.append("  " + "  ".join(cells).rstrip())
        lines += [fill(note, 100) for note in self.notes]
        return printable("\n".join(lines))

    def html(self) -> str:
        """Return the report as HTML, in which every piece of text stays text."""
        table = ""
        if self.rows:
            head = f"<thead>{_html_row(self.header, 'th')}</thead>" if self.header else ""
            body = "".join(_html_row(row, "td") for row in self.rows)
            table = f"<table>{head}<tbody>{body}</tbody></table>"
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f'<div class="{NO_MATHS}"><p><b>{escape(self.title)}</b></p>{table}{notes}</div>'


def _html_row(cells: Sequence[str], tag: str) -> str:
    parts = [f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells]
    return f"<tr>{''.join(parts)}</tr>"


class Report:
    """The base class of results. A subclass describes itself once, in ``_layout``."""

    def _layout(self) -> Layout:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._layout().text()

    def _repr_html_(self) -> str:
        return self._layout().html()


def printable(text: str) -> str:
    r"""Return text that ``print`` can write, whatever the encoding of the output.

    On Windows, output that goes to a file uses a code page, which has only some characters. The
    library's own words avoid the others, but a user's label may have any character. One that is
    missing is written as its number, such as ``\ub300``, so different labels stay different.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, errors="backslashreplace").decode(encoding)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun.

    >>> counted(1, "row"), counted(2500, "row"), counted(2, "batch", "batches")
    ('1 row', '2,500 rows', '2 batches')
    """
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def to_precision(error: float) -> Callable[[float], str]:
    """Return a function that writes numbers as far as the third digit of this error.

    >>> to_precision(0.0123)(3.14159265)
    '3.1416'
    """
    last_place = -6  # as a power of ten
    if 0 < error < math.inf:
        last_place = math.floor(math.log10(error)) - 2

    def show(x: float) -> str:
        if -9 <= last_place <= 3 and abs(x) < 1e15:
            decimals = max(0, -last_place)
            return f"{x:z.{decimals}f}"  # The z writes -0.00 as 0.00.
        decimals = math.floor(math.log10(abs(x))) - last_place if x else 0
        decimals = min(max(decimals, 0), 16)
        return f"{x:.{decimals}e}"

    return show


def show_p(p: float, equals: str = "") -> str:
    """Write a p-value. The text ``equals`` goes before it, unless it is written as a bound."""
    if p < 1e-15:
        return "< 1e-15"
    if p < 1e-4:
        return f"{equals}{p:.1e}"
    return f"{equals}{p:.4f}"
