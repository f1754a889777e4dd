"""Rows that summarise the data, such as a total or an average, and must not be read as data."""

import re
from collections.abc import Sequence

import numpy as np

from course.data._cells import (
    counts_up,
    is_label,
    is_missing,
    is_number,
    is_time,
    quoted,
    without_digits,
)
from course.data._columns import Column
from course.data._options import FileError
from course.data._rows import SAMPLE_ROWS
from course.data._spans import first_bytes

LONGEST_SUMMARY = 20  # rows
_ENOUGH_ROWS = 5  # to show what a row of data looks like
_TOTAL = r"(?:grand |sub-?)?totals?|sum|summe|합계|총계|소계"
_STATISTIC = (
    r"mean|average|avg|overall|median|min(?:imum)?|max(?:imum)?|count|var(?:iance)?|range|sd|se"
    r"|(?:std|st|standard)\.? ?(?:dev|deviation|err|error)?|half[ -]?width|mittelwert"
    r"|(?:\d+% )?(?:ci|confidence interval)|(?:lower|upper)(?: bound| limit)?"
    r"|평균|표준편차|최[대소](?:값|댓값)?"
)
_TOTAL_CELL = re.compile(rf"(?:{_TOTAL}):?", re.IGNORECASE)
_SUMMARY_CELL = re.compile(rf"(?:{_TOTAL}|{_STATISTIC})[.:]?", re.IGNORECASE)
_VALUE = "0"  # the form of every number and every time


def refuse_summaries(columns: list[Column], keys: list[Column]) -> None:
    """Refuse rows that look like a summary.

    In any column, a word such as "Total" or "Maximum" near the end is a sign of one. The ``keys``
    are the columns that say which row is which, by a number or a date. There, any break in the
    pattern is a sign, whatever the words.
    """
    count = len(columns[0].cells)
    suspects = [(_first_summary_word(column.cells), column) for column in columns]
    suspects += [(count - _odd_rows_at_end(key.cells), key) for key in keys]
    start, column = min(suspects, key=lambda suspect: suspect[0])
    if start < count:
        reason = (
            f"{column.where(start)}, so the rows from there on may be a summary and not data. Say "
            "how many rows at the bottom should be left out."
        )
        raise FileError(reason, ("footer", count - start), ("footer", 0))

    for column in columns:
        first = column.cells[0]
        if count > 1 and _TOTAL_CELL.fullmatch(first) and column.cells.count(first) == 1:
            raise _summary_among_data(column, 0)
    # In a header of two rows, the second may be all numbers. It then has no row name.
    top, *below = columns[0].cells[:SAMPLE_ROWS]
    has_row_names = len(columns) > 2 and columns[1].is_named and not columns[0].is_named
    if has_row_names and not top and len(below) > 1 and all(below):
        raise _summary_among_data(columns[0], 0)
    for key in keys:
        if _odd_rows_at_end(key.cells[:SAMPLE_ROWS][::-1]):
            raise _summary_among_data(key, 0)
        if key.holds(lambda cell: _form(cell) == _VALUE):
            # Only a cell that starts with a letter can be a word.
            for i in np.flatnonzero(first_bytes(key.cells) >= ord("A")).tolist():
                if _SUMMARY_CELL.fullmatch(key.cells[i]):
                    raise _summary_among_data(key, i)


def refuse_summaries_across(keys: list[Column]) -> None:
    """Refuse a total or the like at the right-hand end of a series that runs across the page."""
    for key in keys:
        if _odd_rows_at_end(key.cells):
            reason = (
                f"Line {key.lines[0]} ends with {quoted(key.cells[-1])}, so the last value may be "
                "a summary and not data. Delete that column. If it is data, turn this check off."
            )
            raise FileError(reason, ("footer", 0))


def _summary_among_data(column: Column, i: int) -> FileError:
    """Make the error for a summary that is not at the bottom, where ``footer`` would reach it."""
    reason = (
        f"{column.where(i)}, so that row may be a summary or a heading, and not data. Delete any "
        "such rows. If they are data, turn this check off."
    )
    return FileError(reason, ("footer", 0))


def _first_summary_word(cells: Sequence[str]) -> int:
    """Return the index of the first closing row that is named as a summary, or else the length."""
    count = len(cells)
    for i in range(max(1, count - LONGEST_SUMMARY), count):
        cell = cells[i]
        if not _SUMMARY_CELL.fullmatch(cell) or cell in cells[:i]:
            continue
        if _TOTAL_CELL.fullmatch(cell) and i >= count - 3:
            return i
        # "mean" and "median" may also be two methods in a column of labels.
        among_labels = any(map(is_label, cells[max(0, i - SAMPLE_ROWS) : i]))
        summary_words = [each for each in cells[i:] if _SUMMARY_CELL.fullmatch(each)]
        closes_the_table = i >= _ENOUGH_ROWS and 2 * len(summary_words) > count - i
        if cells.count(cell) == 1 and (closes_the_table or not among_labels):
            return i
    return count


def _odd_rows_at_end(cells: Sequence[str]) -> int:
    """Count the closing cells that break a pattern such as 1, 2, 3 or "run 1", "run 2"."""
    cells = cells[-SAMPLE_ROWS:]
    if len(cells) > _ENOUGH_ROWS and not cells[-1] and all(map(is_label, cells[:-1])):
        return 1  # This is the only row without a label.
    forms = [_form(cell) for cell in cells]
    regular = forms.count(forms[0])
    usual, odd = cells[:regular], cells[regular:]
    if _VALUE not in forms[0] or forms[0] in forms[regular:] or len(odd) > LONGEST_SUMMARY:
        return 0
    if regular < (3 if forms[0] == _VALUE else _ENOUGH_ROWS):
        return 0

    # A label that repeats is a level of a factor. A column of measurements may just end early.
    labels = [cell for cell in odd if not is_missing(cell)]
    if labels:
        return len(odd) if len(set(labels)) == len(labels) else 0
    is_index = counts_up(usual) or counts_up(usual[::-1]) or not is_number(usual[0])
    return len(odd) if is_index and regular >= _ENOUGH_ROWS and not any(odd) else 0


def _form(cell: str) -> str:
    """Reduce a cell to what it has in common with the other cells of a regular column."""
    return _VALUE if is_number(cell) or is_time(cell) else without_digits(cell)
