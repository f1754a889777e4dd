"""From a table of text to columns of integers, floats or labels."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from course._core.warnings import warn
from course.data._cells import is_duration, is_number, rough_value
from course.data._columns import Column
from course.data._layout import Table, table_of
from course.data._numbers import NotANumber, NumberReader, Numbers, refuse_overflow
from course.data._options import FileError, FileWarning, Options
from course.data._rows import Sheet
from course.data._summaries import refuse_summaries

_FEW_LEVELS = 20
_MOST_LEVELS = 2000
_NAMES_OF_LABELS = "methods?|version|id|label|name|model|code|variant|policy|algorithm|scenario"


def whole_table(sheet: Sheet, options: Options, needed: list[str]) -> Table:
    """Return the table in a sheet. It must have the needed columns, and no summary rows."""
    table = table_of(sheet, options)
    if options.footer is None:
        refuse_summaries(table.columns, keys=[])
    names = [column.name for column in table.columns]
    for name in needed:
        if name not in names:
            known = ", ".join(map(repr, names))
            raise FileError(f"It has no column {name!r}. Its columns are: {known}.")
    return table


def as_text(column: Column) -> list[str | None]:
    """Return the cells as they are written, with None for an empty one."""
    return [cell or None for cell in map(str, column.cells)]


def contents_of(column: Column, reader: NumberReader, are_labels: bool | None) -> Any:
    """Return integers, floats or text: the first of these that loses nothing.

    ``are_labels`` says whether the column is used to tell things apart, or is None if unknown.
    """
    # 10:30:00 may be a time of day, but "0 days 10:30:00" is certainly a duration.
    if not column.holds(lambda cell: is_number(cell) or ("day" in cell and is_duration(cell))):
        return as_text(column)
    try:
        numbers = reader.read(column)
    except NotANumber as error:
        warn(f"{error.args[0]} The whole column has been kept as text.", FileWarning)
        return as_text(column)
    if are_labels is not False and _must_stay_text(column, are_labels):
        return as_text(column)
    return _integers_or_floats(column, numbers)


def _integers_or_floats(column: Column, numbers: Numbers) -> Any:
    """Return integers if every cell is written as one, with no digit lost. Otherwise, floats."""
    if any(sign in numbers.text for sign in ".eE") or np.isnan(numbers.values).any():
        refuse_overflow(column, numbers.values)
        return numbers.values
    if np.abs(numbers.values).max() < 2**53:  # A float holds these exactly.
        return numbers.values.astype(np.int64)
    whole = [int(text) for text in numbers.texts]
    return np.array(whole, dtype=np.int64 if max(map(abs, whole)) < 2**63 else object)


def _must_stay_text(column: Column, are_labels: bool | None) -> bool:
    """Whether a column that can be read as numbers would lose something by it."""
    has_leading_zero = any(re.match(r"0\d", cell) for cell in column.sample)
    if has_leading_zero and all(map(str.isdecimal, column.sample)):
        return True
    if not are_labels and len(set(column.cells[: 2 * _MOST_LEVELS])) > _MOST_LEVELS:
        return False
    if re.fullmatch(r"(?:0\n|[1-9]\d*+\n)*+", column.text + "\n"):
        return False  # Plain whole numbers are kept exactly.

    # The levels of a factor are few, or else they occur about equally often.
    counts = Counter(column.cells)
    del counts[""]
    is_balanced = max(counts.values()) <= 2 * min(counts.values())
    are_repeated = 2 * len(counts) <= len(column.cells)
    are_few = len(counts) <= _FEW_LEVELS
    is_known = are_labels or column.is_called(_NAMES_OF_LABELS)
    is_factor = is_known or (are_repeated and (are_few or is_balanced))

    # "none" can be a level, as in a penalty of none, 0.1 or 1. Python's None is a missing value.
    has_none = any(cell.lower() in ("none", "null") for cell in counts)
    if has_none and is_factor and (is_known or is_balanced or "none" in counts):
        return True

    pair = _same_number_twice(counts)
    if is_factor:
        has_version_ten = any(re.fullmatch(r"[1-9]\d*\.[1-9]0", cell) for cell in counts)
        has_version_nine = any(re.fullmatch(r"[1-9]\d*\.[1-9]", cell) for cell in counts)
        is_mistyped = pair and not (is_balanced or is_known) and counts[pair[1]] == 1
        return (bool(pair) and not is_mistyped) or (has_version_ten and has_version_nine)
    if pair and not re.fullmatch(r"-?\d+([.,]0*)?", pair[0]):  # 2 and 2.0 are surely the same.
        warn(
            f"Column {column.name!r} has both {pair[0]!r} and {pair[1]!r}, which were read as the "
            f"same number. If they are different labels, pass labels=[{column.name!r}].",
            FileWarning,
        )
    return False


def _same_number_twice(cells: Iterable[str]) -> tuple[str, str] | None:
    """Among different cells, find two that would become the same float, such as 3.1 and 3.10."""
    spellings: dict[float, str] = {}
    for cell in cells:
        if not re.fullmatch(r"-0[.,]?0*", cell):  # Rounding a measurement can leave -0.0.
            first = spellings.setdefault(rough_value(cell), cell)
            if first != cell:
                return str(first), str(cell)
    return None
