"""From a column of cells to numbers: the decimal mark, durations and truth values."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from course._core.inputs import Floats
from course.data._cells import (
    NUMBER,
    TRUTH_VALUES,
    Stored,
    ascii_digits,
    is_duration,
    is_missing,
    is_number,
    is_truth_value,
    seconds_in,
)
from course.data._columns import Column
from course.data._options import FileError
from course.data._spans import joined
from course.data._summaries import LONGEST_SUMMARY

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

    @classmethod
    def from_texts(cls, texts: Iterable[str], conversion: str = "") -> Self:
        """Convert numbers that are written as Python writes them."""
        texts = list(texts)
        return cls("\n".join(texts), np.array(texts, dtype=float), conversion)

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
            return Numbers.from_texts(_durations(column), "The durations were read as seconds.")
        if holds_truth_values(column):
            return Numbers.from_texts(_truth_values(column), "True was read as 1, and false as 0.")
        mark = self.decimal or self._decimal_mark(column)
        return _plain_numbers(column, mark) or Numbers.from_texts(_respelled_numbers(column, mark))

    def _decimal_mark(self, column: Column) -> str:
        """Let the column's own cells decide, or else the other columns, or else the delimiter."""
        text = _typed_text(column)
        mark = _mark_shown_by(text)
        if mark:
            return mark
        seen = {mark for mark in ".," if mark in text}
        ambiguous = _AMBIGUOUS_CELL.search(text) if seen else None
        if not ambiguous:
            return "."
        if len(self._marks_in_table) == 1:
            return self._marks_in_table[0]

        has_hundreds = re.search(
            r"\n[+-]?\d{3}\n", f"\n{text}\n"
        )  # 987 beside 1.234 suggests thousands.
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
    cells = column.cells
    if isinstance(cells, list):
        cells = [cell for cell in cells if not isinstance(cell, Stored)]
    return ascii_digits(joined(cells))


def _mark_shown_by(text: str) -> str:
    """Return the decimal mark of the first cell that can be read in only one way, or ""."""
    if "." in text or "," in text:
        for match in _TELLING_CELL.finditer(text):
            fitting = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(match[0])]
            if len(fitting) == 1:
                return fitting[0]
    return ""


def _plain_numbers(column: Column, mark: str) -> Numbers | None:
    """Convert the whole column at once, which is fast. Return None if a cell needs more care."""
    text = joined(column.cells)
    count = len(column.cells)
    not_digits = text.encode().translate(None, delete=b"0123456789")
    if not_digits.count(b"\n") != count - 1 or not_digits.translate(None, f"\n+-eE{mark}".encode()):
        return None
    text = text.replace(mark, ".")
    are_whole = len(not_digits) == count - 1 and re.search(r"\d{16}", text[:1000]) is None
    try:
        with warnings.catch_warnings(action="error"):  # Older NumPy only warns of a bad number.
            values = np.fromstring(text, dtype=np.int64 if are_whole else float, sep="\n")
    except (ValueError, DeprecationWarning):
        return None
    has_gaps = len(values) != count or not text.strip()
    if has_gaps or (are_whole and values.max() >= 2**53):
        return None
    return Numbers(text, values.astype(float, copy=False))


def _respelled_numbers(column: Column, mark: str) -> Iterator[str]:
    """Write each cell as Python writes a number, with "nan" for a missing one."""
    separators = " '’" + ("," if mark == "." else ".")
    respell = str.maketrans(mark + "dD", ".ee", separators)
    for i, cell in enumerate(column.cells):
        text = ascii_digits(cell)
        if isinstance(cell, Stored):
            yield str(cell)
        elif NUMBER[mark].fullmatch(text):
            yield text.translate(respell)
        elif is_number(cell):
            raise FileError(
                f"{column.where(i)}, but the decimal mark is {mark!r}. Use one mark throughout."
            )
        else:
            yield _missing_or_refused(column, i, "a number")


def _durations(column: Column) -> Iterator[str]:
    """Write each duration as a number of seconds."""
    for i, cell in enumerate(column.cells):
        seconds = seconds_in(cell)
        if seconds is not None:
            yield repr(seconds)
        elif is_duration(cell):
            raise FileError(
                f"{column.where(i)}, which could be hours and minutes, or minutes and seconds. "
                "Write the durations with all three parts, as in 0:01:30, or as plain numbers."
            )
        else:
            yield _missing_or_refused(column, i, "a duration such as 0:01:30")


def holds_truth_values(column: Column) -> bool:
    """Whether the column holds TRUE and FALSE, or the like."""
    return bool(column.sample) and all(map(is_truth_value, column.sample))


def _truth_values(column: Column) -> Iterator[str]:
    """Write true as 1, and false as 0."""
    for i, cell in enumerate(column.cells):
        if is_truth_value(cell):
            yield str(TRUTH_VALUES[cell.lower()])
        else:
            yield _missing_or_refused(column, i, "true or false")


def _missing_or_refused(column: Column, i: int, expected: str) -> str:
    """Return "nan" if cell ``i`` is a missing value. Otherwise, explain what is wrong with it."""
    cell = column.cells[i]
    if is_missing(cell):
        return "nan"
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
