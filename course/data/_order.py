"""Signs that a file's rows are not the series that its owner has in mind."""

import re

import numpy as np

from course._warnings import warn
from course.data._layout import Column
from course.data._options import FileWarning

CALENDAR = {"date", "datetime", "timestamp", "year", "datum", "날짜", "일자", "연도"}


def warn_of_blank_lines(column: Column) -> None:
    """In a lone column, a cleared cell is only a blank line. Regular blank lines are spacing."""
    steps = np.diff(column.lines)
    if steps.size and steps.max() > max(1, steps.min()):
        message = (
            f"Line {column.lines[int(np.argmax(steps == steps.max()))] + 1} is blank, and was "
            "passed over. Check that no value is missing there, and that what follows is data. "
            "Pass missing='drop' to silence this."
        )
        warn(message, FileWarning)


def warn_if_backwards(others: list[Column]) -> None:
    """Many downloads put the newest row first, and a series read from them runs backwards."""
    for column in others:
        step = max(1, len(column.cells) // 50)
        dates = [_date(column, cell) for cell in column.cells[::step]]
        if all(dates) and dates[0] > dates[-1] and dates == sorted(dates, reverse=True):
            message = (
                f"The dates run backwards, from {column.cells[0]} to {column.cells[-1]}, and the "
                "series is in the file's order. If its order matters, sort the file oldest first."
            )
            warn(message, FileWarning)
            return


def _date(column: Column, cell: str) -> tuple[int, ...]:
    """As much of a date as is certain, largest unit first. Nothing if the cell is not one."""
    if re.match(r"[12]\d{3}(?:-\d\d?\b|[/.년] ?\d\d?[/.월])", cell):
        return tuple(map(int, re.findall(r"\d{1,9}", cell)))
    if found := re.match(r"\d\d?[-/. ](?:\d\d?|[A-Za-z]{3,})[-/. ]([12]\d{3})", cell):
        return (int(found[1]),)  # the day and the month could be either way round
    named = column.name.casefold() in CALENDAR and re.fullmatch(r"[12]\d{3,13}", cell)
    return (int(cell),) if named else ()
