"""From a file to one series: choose the column, convert it, and check it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats, as_option
from course.data._choosing import by_name, choose
from course.data._columns import Column
from course.data._ends import warn_of_odd_ends
from course.data._event_logs import warn_if_event_log
from course.data._layout import Table, table_across, table_of
from course.data._numbers import NumberReader, Numbers, refuse_overflow
from course.data._opening import opened
from course.data._options import FileError, Options
from course.data._order import warn_if_backwards, warn_of_blank_lines
from course.data._rows import SAMPLE_ROWS, Sheet
from course.data._summaries import refuse_summaries, refuse_summaries_across

_MOST_KEYS = 3  # columns at the left of a table that may say which row is which


@dataclass(frozen=True)
class Reading:
    """One column of a file as numbers, with what is needed to say where they came from."""

    sheet: Sheet
    table: Table
    column: Column
    numbers: Numbers

    @property
    def kept(self) -> NDArray[np.intp]:
        """The indices of the cells that are not missing."""
        return np.flatnonzero(~np.isnan(self.numbers.values))

    @property
    def values(self) -> Floats:
        """The numbers that are not missing."""
        return self.numbers.values[~np.isnan(self.numbers.values)]


def series_in_file(
    path: Any, wanted: str | int | None, missing: str, options: Options, as_floats: bool = True
) -> Reading:
    """Do the work of ``read_series``. Unless ``as_floats``, a number may be too large for one."""
    as_option(missing, "missing", ("refuse", "drop"))
    with opened(path, options) as sheet:
        table = _table_with_series(sheet, wanted, options)
        column = choose(table.columns, None if table.runs_across and wanted == "*" else wanted)
        others = [other for other in table.columns if other is not column]
        if wanted == "*" and sheet.text and not (sheet.delimiter or options.decimal):
            _refuse_unsplit_rows(column)
        if options.footer is None:
            # The columns before the series say which row is which.
            position = table.columns.index(column) if column in table.columns else 1
            keys = table.columns[: min(position, _MOST_KEYS, len(table.columns) - 1)]
            if table.runs_across:
                refuse_summaries_across(keys)
            else:
                refuse_summaries(table.columns, keys)

        numbers = NumberReader(table.columns, sheet.delimiter, options.decimal).read(column)
        if as_floats:
            refuse_overflow(column, numbers.values)
        _refuse_gaps(column, numbers.values, missing)
        reading = Reading(sheet, table, column, numbers)

    if missing == "refuse" and len(table.columns) == 1 and not sheet.is_printed_list:
        warn_of_blank_lines(column)
    warn_if_backwards(others)
    if as_floats and column in table.columns:
        warn_if_event_log(column, reading.values, others)
        warn_of_odd_ends(column, reading.values, table.columns, options)
    return reading


def _table_with_series(sheet: Sheet, wanted: str | int | None, options: Options) -> Table:
    """Read across the page if the data run that way, unless the user asks for a column."""
    across = table_across(sheet, options)
    if across:
        row = by_name(across.columns, wanted) if isinstance(wanted, str) else None
        wants_the_only_row = wanted == "*" and len(across.columns) == 1
        if wanted is None or wants_the_only_row or (row and row.is_named):
            return across
    return table_of(sheet, options, for_series=True)


def _refuse_unsplit_rows(column: Column) -> None:
    """Ask about lines such as 12,34, read as one number when the user expects several columns."""
    for i, cell in enumerate(column.cells[:SAMPLE_ROWS]):
        if re.fullmatch(r"[1-9]\d*([, ]\d+)+", cell):
            reason = f"Line {column.lines[i]}, {cell!r}, could be one number or several columns."
            delimiter = " " if " " in cell else ","
            raise FileError(reason, ("decimal", "."), ("decimal", ","), ("delimiter", delimiter))


def _refuse_gaps(column: Column, values: Floats, missing: str) -> None:
    """Refuse missing values, unless the user has said to drop them."""
    gaps = np.isnan(values)
    if gaps.all():
        raise FileError(f"Column {column.name!r} holds no numbers. Choose another column.")
    if gaps.any() and missing == "refuse":
        reason = (
            f"{column.where(int(gaps.argmax()))}, so a value is missing there. The number of "
            f"missing values is {gaps.sum():,}. Fill them in, or drop them. Dropping a value makes "
            "the values on either side of it neighbours."
        )
        raise FileError(reason, ("missing", "drop"))
