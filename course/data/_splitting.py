"""From text to rows of cells, once the delimiter is known.

``split_line_by_line`` is the plain way, and handles any text. ``split_all_at_once`` gives the
same rows several times as fast, but only if the quotation marks are used simply.
"""

import csv
import re

import numpy as np
from numpy.typing import NDArray

from course.data._options import FileError
from course.data._rows import Row, Rows
from course.data._spans import Spans

_QUOTATION_OR_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


class UnclosedQuotation(FileError):
    """A line opens a quotation, and nothing closes it."""

    def __init__(self, line: int) -> None:
        super().__init__(f'Line {line} opens a quotation that is never closed. Add the missing ".')
        self.line = line


def split(text: str, delimiter: str | None) -> Rows:
    """Split each line into cells. With no delimiter, each line is one cell."""
    rows = split_all_at_once(text, delimiter)
    if rows is None:
        return Rows.from_list(split_line_by_line(text.split("\n"), delimiter))
    return rows


def split_sample(lines: list[str], delimiter: str | None) -> list[Row]:
    """Split the first lines of a file, which may end in the middle of a quotation."""
    try:
        return split_line_by_line(lines, delimiter)
    except UnclosedQuotation as error:
        return split_line_by_line(lines[: error.line - 1], delimiter)


def split_line_by_line(lines: list[str], delimiter: str | None) -> list[Row]:
    """Return the rows that are not blank. A line that holds only ``""`` is an empty cell."""
    if delimiter not in (None, " "):
        return _split_as_csv(lines, str(delimiter))
    rows = []
    for line, text in enumerate(map(str.strip, lines), 1):
        if delimiter:
            found = _QUOTATION_OR_WORD.findall(text)
            cells = [word or quotation.replace('""', '"').strip() for quotation, word in found]
        else:
            cells = [text[1:-1].strip() if text.startswith('"') and text.endswith('"') else text]
        if text:
            rows.append(Row(line, cells))
    return rows


def _split_as_csv(lines: list[str], delimiter: str) -> list[Row]:
    """Split by the rules of CSV, in which a quotation may hold delimiters and line breaks."""
    # The extra line lets a quotation that is never closed run on, so that it is noticed.
    ended = (text + "\n" for text in [*lines, ""])
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    rows = []
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and "".join(lines[line - 1 : reader.line_num]).count('"') % 2:
                raise UnclosedQuotation(line)
            cells = [cell.strip() for cell in cells]
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:  # The cell has grown beyond any reasonable size.
        raise UnclosedQuotation(line) from None
    return rows


def split_all_at_once(text: str, delimiter: str | None) -> Rows | None:
    """Find every cell with NumPy. Return None unless each quotation is a whole cell on one line."""
    content = (text if text.endswith("\n") else text + "\n").encode()
    codes = np.frombuffer(content, dtype=np.uint8)

    # A cell ends at a line break or a delimiter.
    is_end = codes == _NEWLINE
    for mark in " \t" if delimiter == " " else delimiter or "":
        is_end |= codes == ord(mark)
    ends = np.flatnonzero(is_end)
    quotes = np.flatnonzero(codes == _QUOTE) if '"' in text else ends[:0]
    if quotes.size:
        is_in_quotation = np.searchsorted(quotes, ends) % 2 == 1
        if (codes[ends[is_in_quotation]] == _NEWLINE).any():
            return None
        ends = ends[~is_in_quotation]
    starts = np.concatenate([[0], ends[:-1] + 1])
    cells_so_far = np.flatnonzero(codes[ends] == _NEWLINE) + 1  # at the end of each line

    has_padding = " " in text or "\t" in text
    if has_padding:
        _strip(codes, starts, ends)
    is_filled = starts < ends
    if quotes.size:
        is_quoted = (codes[starts] == _QUOTE) & (codes[ends - 1] == _QUOTE) & is_filled
        if 2 * is_quoted.sum() != quotes.size:
            return None
        starts += is_quoted
        ends -= is_quoted
        if has_padding:
            _strip(codes, starts, ends)
        if delimiter not in (None, " "):
            is_filled = starts < ends

    filled_so_far = np.cumsum(is_filled, dtype=np.intp)[cells_so_far - 1]
    if delimiter == " ":  # Several spaces together are one delimiter.
        starts = starts[is_filled]
        ends = ends[is_filled]
        cells_so_far = filled_so_far
    widths = np.diff(cells_so_far, prepend=0)
    lines = np.arange(len(widths)) + 1
    rows = Rows(Spans(content, starts, ends), cells_so_far - widths, widths, lines)
    has_content = np.diff(filled_so_far, prepend=0) > 0
    return rows if has_content.all() else rows[has_content]


def _strip(codes: NDArray[np.uint8], starts: NDArray[np.intp], ends: NDArray[np.intp]) -> None:
    """Move the two ends of every cell inwards, past any spaces and tabs."""
    for edges, offset, step in (starts, 0, 1), (ends, -1, -1):
        moving = np.flatnonzero(codes[edges + offset] <= _SPACE)
        while moving.size:
            code = codes[edges[moving] + offset]
            moving = moving[((code == _SPACE) | (code == _TAB)) & (starts[moving] < ends[moving])]
            edges[moving] += step
