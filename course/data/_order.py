"""Signs that a file's rows are not the series that its owner has in mind."""

import re
from collections.abc import Iterator

import numpy as np

from course._core.warnings import warn
from course.data._cells import MONTHS, is_number
from course.data._layout import Column
from course.data._options import FileWarning

CALENDAR = {"date", "datetime", "timestamp", "year", "datum", "날짜", "일자", "연도"}
_RANGES = {"y": range(1700, 2200), "m": range(1, 13), "d": range(1, 32)}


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
    falling = []
    for column in others:
        for dates in _readings(column):
            if dates[0] < dates[-1] and dates == sorted(dates):
                return
            if dates[0] > dates[-1] and dates == sorted(dates, reverse=True):
                falling.append(column.name)
    if falling:
        message = (
            f"The dates in column {falling[0]!r} run backwards, and the series is in the file's "
            "order. If its order matters, sort the file oldest first."
        )
        warn(message, FileWarning)


def _readings(column: Column) -> Iterator[list[tuple[int, ...]]]:
    """Each way in which a sample of the cells can all be dates, with the largest unit first."""
    cells = [cell for cell in column.cells[:: max(1, len(column.cells) // 50)] if cell]
    if not cells or (column.name.casefold() not in CALENDAR and any(map(is_number, cells))):
        return
    fields = [_fields(cell) for cell in cells]
    for order in "ymd", "mdy", "dmy", "ym", "my", "y":
        if all(dates := [_date(each, order) for each in fields]):
            yield dates


def _fields(cell: str) -> list[str]:
    """A date's numbers and words, without its time of day."""
    day = re.sub(r"^(\d{4})(\d\d)(\d\d)\d*$", r"\1 \2 \3", re.split(r"T?\d+:", cell)[0])
    return re.findall(r"[0-9]+|[a-z]+", day.lower())


def _date(fields: list[str], order: str) -> tuple[int, ...]:
    if len(fields) != len(order):
        return ()
    parts = {}
    for unit, field in zip(order, fields, strict=True):
        if unit == "m" and field[:3] in MONTHS:
            parts[unit] = MONTHS.index(field[:3]) + 1
        elif unit == "y" and len(order) == 3 and len(field) == 2 and field.isdigit():
            parts[unit] = 1969 + (int(field) - 69) % 100
        elif field.isdigit() and len(field) <= 4 and int(field) in _RANGES[unit]:
            parts[unit] = int(field)
        else:
            return ()
    return tuple(parts[unit] for unit in "ymd" if unit in parts)
