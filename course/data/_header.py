"""Where a table's data start, and which rows above them hold the names of the columns."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from course._core.warnings import warn
from course.data._cells import (
    counts_up,
    is_datum,
    is_label,
    is_missing,
    is_number,
    is_time,
    is_truth_value,
    is_value,
    quoted,
    rough_value,
    without_digits,
)
from course.data._options import FileError, FileWarning
from course.data._rows import SAMPLE_COLUMNS, Row, padded

_MOST_SETTINGS = 15  # lines such as "seed,42" that may stand above a header
_UNIT = re.compile(r"[(\[].*[)\]]")
_USUAL_NAMES = {"id", "item", "label", "method", "model", "name", "product", "scenario", "week"}
_RULED_LINE = re.compile(r"[-=_+|: ]{4,}")


@dataclass(frozen=True)
class Header:
    """The index of the first row of data, and the rows above it that name the columns.

    pandas writes the names of an index on a row of their own, below the other names.
    """

    start: int
    rows: list[Row] = field(default_factory=list)
    index_names: Row | None = None


class _Top:
    """The first rows of a file, and the tests that tell a title, a header and data apart.

    The tests look at the *data columns*: those in which most cells are numbers or times. A
    header has text in those columns, and a row of data does not.
    """

    def __init__(self, rows: list[Row], width: int) -> None:
        self.rows = rows
        self.width = width
        self.cells = [padded(row.cells, min(width, SAMPLE_COLUMNS)) for row in rows]
        self.data_columns = []
        self.number_columns = []
        with_data = [cells for cells in self.cells if any(map(is_datum, cells))]
        for j, column in enumerate(zip(*with_data, strict=True)):
            values = sum(map(is_value, column))
            times = sum(map(is_time, column))
            filled = len(column) - sum(map(is_missing, column))
            if 2 * (values + times) >= max(1, filled):
                self.data_columns.append(j)
                if values >= times:
                    self.number_columns.append(j)

    def is_title(self, i: int) -> bool:
        """Whether the row has only one piece of text, in a table of several columns."""
        filled = [cell for cell in self.cells[i] if cell]
        return self.width > 1 and len(filled) == 1 and is_label(filled[0])

    def is_ruled_line(self, i: int) -> bool:
        """Whether the row is a line drawn with dashes or the like."""
        return bool(_RULED_LINE.fullmatch("".join(self.cells[i])))

    def holds_units(self, i: int) -> bool:
        """Whether the row has only units: in brackets, as in (s), or with a dash for no unit."""
        filled = {j: cell for j, cell in enumerate(self.cells[i]) if cell}
        named = {j: cell for j, cell in filled.items() if cell != "-"}
        if not named:  # If the table has other dashes, they are its sign for a missing value.
            return len(filled) > 1 and not any("-" in row for row in self.cells[i + 1 :])
        has_dash = len(named) < len(filled)
        return all(
            is_label(cell) and (_UNIT.fullmatch(cell) or (has_dash and j in self.data_columns))
            for j, cell in named.items()
        )

    def is_header(self, i: int) -> bool:
        """Whether the row has a name in every data column. Dates can name columns of numbers."""
        row = self.cells[i]
        columns = [j for j in self.data_columns if row[j] or j > 0]  # An index may have no name.
        dates = [j for j in self.number_columns if is_time(row[j])]
        if len(dates) > 1 and all(is_label(row[j]) or j in dates for j in columns):
            return True
        has_names = bool(columns) and all(is_label(row[j]) for j in columns)
        return has_names and not self.is_title(i) and not self.is_ruled_line(i)

    def is_data(self, i: int) -> bool:
        """Whether the row has a number or a time in every data column."""
        is_full = all(is_datum(self.cells[i][j]) for j in self.data_columns)
        return is_full and len(self.rows[i].cells) <= self.width and not self.is_header(i)

    def is_text(self, i: int) -> bool:
        """Whether the row is all text, or is a sentence that happens to have a number in it."""
        labels = [is_label(cell) for cell in self.rows[i].cells if cell]
        if not any(self.cells[i]):
            return False
        starts_with_words = labels[0] and is_label(self.cells[i][self.data_columns[0]])
        is_sentence = len(labels) > self.width and starts_with_words
        return all(labels) or (is_sentence and 2 * sum(labels) > len(labels))


def find_header(rows: list[Row], width: int, header: bool | None, is_spaced: bool) -> Header:
    """Find the header among the first rows. ``header`` is the user's answer, if there is one."""
    top = _Top(rows, width)
    if not top.data_columns:
        first = next((i for i in range(len(rows)) if not top.is_title(i)), 0)
        if header is None:
            header = not all(is_truth_value(cell) or is_missing(cell) for cell in top.cells[first])
        return Header(first + 1, [rows[first]]) if header else Header(first)

    # The usual case: a row has a name in every data column, and stands above the first full row.
    first_full = next((i for i in range(len(rows)) if top.is_data(i)), 0)
    headers = [i for i in range(first_full) if top.is_header(i)]
    if headers:
        last = headers[-1]
        ends_in_a_value = re.search(r"\s[+-]?\d+[.,]\d+$", top.cells[last][0])  # "about 0.52"
        if width == 1 and ends_in_a_value and not header:
            if header is None:
                raise _header_or_data(rows[last])
            return Header(last)
        if header is not False:
            return _header_ending_at(top, last)

    # Otherwise, the data start below any text, and the last row of text may name some columns.
    first = next((i for i in range(first_full) if not top.is_text(i)), first_full)
    if first > 0 and header is not False:
        above = rows[first - 1]
        if is_spaced and first > 1 and len(above.cells) + len(rows[first - 2].cells) == width:
            return Header(first, [rows[first - 2]], index_names=above)
        if top.is_ruled_line(first - 1):
            return Header(first, rows[: first - 1][-1:])
        if top.cells[first - 1][top.data_columns[-1]] or len(above.cells) == width - 1:
            return Header(first, [above])
    if header is None and _could_be_names(top, first):
        raise _header_or_data(rows[first])
    return Header(first + 1, [rows[first]]) if header else Header(first)


def _header_ending_at(top: _Top, last: int) -> Header:
    """Take the last row that looks like a header, with any rows that belong to it."""
    rows = top.rows
    line, names = rows[last]
    first_copy = [row.cells for row in rows].index(names)
    if len(names) == 1 and first_copy < last:  # ERR, ERR: these are failed readings, not names.
        return Header(first_copy, rows[:first_copy][-1:])
    _refuse_numbers_above(rows[:last], line)
    if last and rows[last - 1].line == line - 1 and len(names) == 1 and names[0].isupper():
        warn(
            f"Line {line}, {quoted(names[0])}, is taken as the name of the column. If it is a "
            "failed reading, then one value is missing from the data.",
            FileWarning,
        )

    start = last + 1
    while start < len(rows) and (top.is_ruled_line(start) or top.holds_units(start)):
        start += 1
    if last and top.holds_units(last) and not top.is_title(last - 1):
        return Header(start, [rows[last - 1]])
    first = last
    while first and top.width > 1 and _is_upper_level(rows[first - 1], rows[first]):
        first -= 1
    levels = rows[first : last + 1]
    if _names_the_index(top, start, has_levels=len(levels) > 1):
        return Header(start + 1, levels, index_names=rows[start])
    return Header(start, levels)


def _refuse_numbers_above(rows: list[Row], header_line: int) -> None:
    """Refuse numbers above the header, unless they are a few settings such as "seed,42"."""
    with_numbers = [row for row in rows if any(map(is_number, row.cells))]
    bare = [row for row in with_numbers if not any(map(is_label, row.cells))]
    if bare or len(with_numbers) > _MOST_SETTINGS:
        reason = (
            f"Line {(bare or with_numbers)[0].line} holds numbers, but a table starts below it, on "
            f"line {header_line}. Split the file, or leave out what is above that table."
        )
        raise FileError(reason, ("skip", header_line - 1))


def _is_upper_level(row: Row, below: Row) -> bool:
    """Whether a row is another level of the header below it, and not a title or a setting."""
    is_aligned = row.line == below.line - 1 and len(row.cells) == len(below.cells)
    return is_aligned and any(row.cells[1:]) and not any(map(is_number, row.cells[:2]))


def _names_the_index(top: _Top, i: int, has_levels: bool) -> bool:
    """Whether row ``i`` names the first columns, and is not a row whose values are missing."""
    if i + 1 >= len(top.rows):
        return False
    filled = [cell for cell in top.cells[i] if cell]
    is_at_left = len(filled) < top.width and top.cells[i][: len(filled)] == filled
    return is_at_left and all(map(is_label, filled)) and (has_levels or 0 in top.data_columns)


def _could_be_names(top: _Top, first: int) -> bool:
    """Whether a first row that has numbers in it could be a header, such as "week,2023,2024"."""
    row = top.cells[first]
    below = [cells for cells in top.cells[first + 1 :] if any(map(is_datum, cells))]
    if any(is_label(row[j]) for j in top.data_columns):
        return True
    columns = list(zip(*below, strict=True))
    used = [j for j in top.number_columns if row[j]]
    names = [row[j] for j in used]
    if not below or not names or len(set(names)) < len(names):
        return False

    # pandas names its columns 0, 1, 2 and so on.
    all_have_fractions = all(re.search(r"[.,]", cell) for j in used for cell in columns[j])
    if names[0] == "0" and counts_up(names) and all_have_fractions:
        return True
    # A column of labels that starts with a word such as "method", or with nothing, has a name.
    label_columns = [j for j in range(len(row)) if j not in top.data_columns]
    for j in label_columns:
        is_corner = j == 0 and not row[j] and len(names) > 1
        is_name = is_corner or row[j].casefold() in _USUAL_NAMES
        if is_name and all(columns[j]) and row[j] not in columns[j] and len(below) > 3:
            return True
    if len(below) > 2 and _rise([names[0], *columns[used[0]]]):
        return False  # The row begins a column of row numbers or times.

    # Each of these signs may come about by chance, so it takes two of them.
    stands_out = len(below) > 1 and all(_stands_out(row[j], columns[j]) for j in used)
    is_sequence = _are_evenly_spaced(names)
    are_years = all(re.fullmatch(r"(19|20)\d\d", name) for name in names)
    has_odd_label = any(_is_odd_label(row[j], columns[j]) for j in label_columns)
    is_in_order = len(below) >= 10 and len(names) > 1 and _rise(names)
    is_long = len(names) > (2 if names[0] == "1" and counts_up(names) else 3)
    is_unlike_next = is_long and not _are_evenly_spaced([below[0][j] for j in used])
    if stands_out and (are_years or has_odd_label or is_in_order):
        return True
    return is_sequence and (are_years or (has_odd_label and len(names) > 2) or is_unlike_next)


def _rise(cells: Sequence[str]) -> bool:
    """Whether each number is greater than the one before it."""
    return all(before < after for before, after in pairwise(map(rough_value, cells)))


def _are_evenly_spaced(cells: Sequence[str]) -> bool:
    """Whether there are several numbers, with equal steps between them."""
    steps = [after - before for before, after in pairwise(map(rough_value, cells))]
    return bool(steps) and all(math.isclose(step, steps[0]) for step in steps)


def _stands_out(cell: str, below: Sequence[str]) -> bool:
    """Whether a number has fewer decimals than those below, or is whole and out of their range."""

    def places(number: str) -> int:
        return len(number.replace(",", ".").partition(".")[2])

    if all(places(cell) < places(other) for other in below):
        return True
    value = rough_value(cell)
    others = [rough_value(other) for other in below if is_number(other)]
    return cell.isdecimal() and bool(others) and not min(others) <= value <= max(others)


def _is_odd_label(cell: str, below: Sequence[str]) -> bool:
    """Whether a label is unlike all those below it, as "week" is above w1, w2 and w3."""
    forms = {without_digits(other) for other in below}
    return all(below) and 2 * len(forms) <= len(below) and without_digits(cell) not in forms


def _header_or_data(row: Row) -> FileError:
    """Make the error that asks whether a row is a header."""
    reason = (
        f"Line {row.line}, {quoted(' '.join(row.cells))}, could be a header or data. Say whether "
        "it holds the names of the columns."
    )
    return FileError(reason, ("header", True), ("header", False))
