"""From a table of text to columns of integers, floats or labels."""

from typing import Any

import numpy as np

from course._core.warnings import warn
from course.data._cells import is_duration, is_number
from course.data._columns import Column
from course.data._labels import must_stay_text
from course.data._numbers import NotANumber, NumberReader, Numbers, refuse_overflow
from course.data._options import FileWarning


def as_text(column: Column) -> list[str | None]:
    """Return the cells as they are written, with None for an empty one."""
    return [cell or None for cell in map(str, column.cells)]


def contents_of(column: Column, reader: NumberReader, are_labels: bool | None) -> Any:
    """Return integers, floats or text: the first of these that loses nothing.

    ``are_labels`` says whether the column is used to tell things apart, or is None if unknown.
    """
    numbers = _numbers_if_any(column, reader)
    if numbers is None or (are_labels is not False and must_stay_text(column, are_labels)):
        return as_text(column)
    return _integers_or_floats(column, numbers)


def _numbers_if_any(column: Column, reader: NumberReader) -> Numbers | None:
    """Read a table's column as numbers, or return None if it has to stay text."""
    # 10:30:00 may be a time of day, but "0 days 10:30:00" is certainly a duration.
    if not column.holds(lambda cell: is_number(cell) or ("day" in cell and is_duration(cell))):
        return None
    try:
        return reader.read(column)
    except NotANumber as error:
        warn(f"{error.args[0]} The whole column has been kept as text.", FileWarning)
        return None


def _integers_or_floats(column: Column, numbers: Numbers) -> Any:
    """Return integers if every cell is written as one, with no digit lost. Otherwise, floats."""
    if any(sign in numbers.text for sign in ".eEn"):  # The n is that of nan.
        refuse_overflow(column, numbers.values)
        return numbers.values
    if np.abs(numbers.values).max() < 2**53:  # A float holds these exactly.
        return numbers.values.astype(np.int64)
    whole = [int(text) for text in numbers.texts]
    return np.array(whole, dtype=np.int64 if max(map(abs, whole)) < 2**63 else object)
