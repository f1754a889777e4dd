"""From a column of cells to numbers: the decimal mark, durations and truth values."""

import io
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NoReturn

import numpy as np

from course._core.inputs import Floats
from course.data._cells import (
    NUMBER,
    Stored,
    ascii_digits,
    is_duration,
    is_missing,
    is_number,
    respelled,
    seconds_in,
    truth_value,
)
from course.data._columns import Column
from course.data._options import FileError
from course.data._summaries import LONGEST_SUMMARY

_LONG_COLUMN = 100_000  # From this many cells, pandas saves more time than it takes to import.
_EITHER_WAY = r"[+-]?[1-9]\d{0,2}[.,]\d{3}$"  # as 1.234 or 1,234
_AMBIGUOUS_CELL = re.compile(f"^{_EITHER_WAY}", re.MULTILINE)
_TELLING_CELL = re.compile(rf"^(?!{_EITHER_WAY})[^.,\n]*+[.,].*", re.MULTILINE)


class NotANumber(FileError):
    """A column of numbers has something else in it."""


@dataclass(frozen=True)
class Numbers:
    """A column as numbers, with NaN where a value is missing.

    ``text`` has the same numbers, one to a line, with every digit that the file has.
    ``conversion`` is a sentence that says how cells that are not plain numbers were read.
    """

    text: str
    values: Floats
    conversion: str = ""

    @cached_property
    def texts(self) -> list[str]:
        """Each number as Python would write it."""
        return self.text.split("\n")


@dataclass(frozen=True)
class NumberReader:
    """Reads the columns of one table. ``decimal`` is the user's decimal mark, if there is one."""

    columns: list[Column]
    delimiter: str | None
    decimal: str | None

    def read(self, column: Column) -> Numbers:
        """Convert every cell of a column, or say which cell cannot be converted."""
        if column.holds(is_duration):
            conversion = "The durations were read as seconds."
            return _cell_by_cell(column, seconds_in, "a duration such as 0:01:30", conversion)
        if column.holds_truth_values():
            conversion = "True was read as 1, and false as 0."
            return _cell_by_cell(column, truth_value, "true or false", conversion)

        mark = self.decimal or self._decimal_mark(column)
        if _looks_plain(column, mark):
            text = column.text.replace(mark, ".")
            with suppress(ValueError):  # The slower way, below, will find the cell at fault.
                return Numbers(text, _as_floats(text))
        return _cell_by_cell(column, partial(respelled, mark=mark), "a number")

    def _decimal_mark(self, column: Column) -> str:
        """Let the column's own cells decide, or else the other columns, or else the delimiter."""
        text = _typed_text(column)
        seen = {mark for mark in ".," if mark in text}
        if not seen:
            return "."
        mark = _mark_shown_by(text)
        if mark:
            return mark
        ambiguous = _AMBIGUOUS_CELL.search(text)
        if not ambiguous:
            return "."
        if len(self._marks_in_table) == 1:
            return self._marks_in_table[0]

        # 987 beside 1.234 suggests that the point marks thousands.
        has_hundreds = re.search(r"\n[+-]?\d{3}\n", f"\n{text}\n")
        usual = "," if self.delimiter == ";" else "."
        if seen == {usual} and not has_hundreds:
            return usual
        if self.delimiter == "," and (seen == {"."} or has_hundreds):
            return "."
        i = [ascii_digits(cell) for cell in column.cells].index(ambiguous[0])
        reason = (
            f"{column.where(i)}, which could have a decimal mark or a thousands separator. Say "
            "which character is the decimal mark."
        )
        raise FileError(reason, ("decimal", "."), ("decimal", ","))

    @cached_property
    def _marks_in_table(self) -> list[str]:
        """The decimal marks that the columns of numbers show beyond doubt."""
        numeric = [column for column in self.columns if column.holds(is_number)]
        if len(numeric) == 1:  # This is the column in doubt.
            return []
        return list({_mark_shown_by(_typed_text(column)) for column in numeric} - {""})


def _typed_text(column: Column) -> str:
    """Join the cells, one to a line, without those that a spreadsheet stores as numbers."""
    if isinstance(column.cells, list):
        return ascii_digits("\n".join(cell for cell in column.cells if type(cell) is not Stored))
    return ascii_digits(column.text)


def _mark_shown_by(text: str) -> str:
    """Return the decimal mark of the first cell that can be read in only one way, or ""."""
    if "." in text or "," in text:  # This is much quicker than the search below.
        for match in _TELLING_CELL.finditer(text):
            fitting = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(match[0])]
            if len(fitting) == 1:
                return fitting[0]
    return ""


def _looks_plain(column: Column, mark: str) -> bool:
    """Whether the cells have only digits, signs, exponents and this decimal mark."""
    other_characters = column.text.encode().translate(None, f"0123456789+-eE{mark}".encode())
    return other_characters == b"\n" * (len(column.cells) - 1)


def _as_floats(text: str) -> Floats:
    """Convert each line to the nearest float. Raise ValueError if a line is not a number."""
    if text.count("\n") < _LONG_COLUMN:
        return np.array(text.split("\n"), dtype=float)

    import pandas as pd

    # Before version 3.1, pandas gives the nearest float only if it is asked to.
    is_old = np.lib.NumpyVersion(pd.__version__) < "3.1.0"
    precision = {"float_precision": "round_trip"} if is_old else {}
    lines = io.BytesIO(text.encode() + b"\n")
    table = pd.read_csv(lines, names=["x"], dtype=float, skip_blank_lines=False, **precision)
    return table["x"].to_numpy(copy=True)


def _cell_by_cell(
    column: Column, convert: Callable[[str], object], expected: str, conversion: str = ""
) -> Numbers:
    """Convert each cell with a function that returns a number, or None if it cannot."""
    texts = []
    for i, cell in enumerate(column.cells):
        number = convert(cell)
        if number is None and not is_missing(cell):
            _refuse_cell(column, i, expected)
        texts.append("nan" if number is None else str(number))
    text = "\n".join(texts)
    return Numbers(text, _as_floats(text), conversion)


def _refuse_cell(column: Column, i: int, expected: str) -> NoReturn:
    """Explain what is wrong with cell ``i``."""
    cell = column.cells[i]
    if is_number(cell) and column.holds(is_number):
        raise FileError(f"{column.where(i)}, with another decimal mark. Use one mark throughout.")
    if is_duration(cell) and column.holds(is_duration):
        raise FileError(
            f"{column.where(i)}, which could be hours and minutes, or minutes and seconds. "
            "Write the durations with all three parts, as in 0:01:30, or as plain numbers."
        )
    if cell.startswith("=") and len(cell) > 1:
        raise FileError(
            f"{column.where(i)}, which is a formula with no saved result. Open the file in a "
            "spreadsheet program, and save it again."
        )
    if re.search(r"\d ?%$", cell):
        raise NotANumber(f"{column.where(i)}. Save the column as plain numbers, not percentages.")
    reason = f"{column.where(i)}, which is not {expected}. Correct that cell."
    rows_to_the_end = len(np.unique(column.lines[i:]))
    if column.lines[i] > column.lines[0] and rows_to_the_end <= LONGEST_SUMMARY:
        reason += " If the data end above it, leave out the rows from there on."
        raise NotANumber(reason, ("footer", rows_to_the_end))
    raise NotANumber(reason)


def refuse_overflow(column: Column, values: Floats) -> None:
    """Refuse a number such as 1e999, which a float cannot hold."""
    is_infinite = np.isinf(values)
    if is_infinite.any():
        where = column.where(int(is_infinite.argmax()))
        raise FileError(f"{where}, which is too large for a float. Correct that cell.")
