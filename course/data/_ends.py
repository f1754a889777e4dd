"""Warnings about a first or last number that describes the data, and is not one of them."""

import math

from course._core.inputs import Floats
from course._core.warnings import warn
from course.data._columns import Column
from course.data._options import FileWarning, Options

_FEWEST_VALUES = 20  # With fewer values, the signs below appear too often by chance.
_FAR = 5  # A value is far from the others if the gap is this many times their mean spacing.


def warn_of_odd_ends(column: Column, x: Floats, columns: list[Column], options: Options) -> None:
    """Warn if the first value of ``x`` looks like a count or a name, or the last like a total."""
    if x.size < _FEWEST_VALUES or x.size != len(column.cells):
        return
    if options.header is None:
        doubt = _doubt_about_first(column, x, columns)
        if doubt:
            _warn(column.where(0), doubt)
    if options.footer is None and _is_total(float(x[-1]), x[:-1]):
        _warn(column.where(x.size - 1), "it equals the sum of the other values")


def _doubt_about_first(column: Column, x: Floats, columns: list[Column]) -> str:
    first = float(x[0])
    low = float(x[1:].min())
    high = float(x[1:].max())
    spacing = (high - low) / x.size
    is_far = max(low - first, first - high) > _FAR * spacing
    if is_far and first == x.size - 1:
        return "it equals the number of values below it"
    is_alone = len(columns) == 1 and not column.is_named
    if is_far and is_alone and column.cells[0] == "0" and all(map(str.isdecimal, column.sample)):
        return "it is far from the other values, and pandas writes 0 above a Series with no name"
    if len(columns) > 1 and all(map(_starts_with_a_numbered_name, columns)):
        return "only that row has whole numbers, so it may be a row of names"
    return ""


def _starts_with_a_numbered_name(column: Column) -> bool:
    """Whether the first cell is a whole number above 0, and all those below it have decimals."""
    first = column.cells[0]
    is_whole = first.isdecimal() and first != "0"
    return is_whole and all("." in cell for cell in column.sample[1:])


def _is_total(last: float, others: Floats) -> bool:
    if not 2 * float(abs(others).max()) < abs(last) < 1e300:
        return False
    return math.isclose(last, others.sum(), rel_tol=1e-3)  # The total may have been rounded.


def _warn(where: str, doubt: str) -> None:
    warn(
        f"{where}, and it was read as a value. But {doubt}. If it is not one of your data, delete "
        "that line from the file.",
        FileWarning,
    )
