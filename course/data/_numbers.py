"""From a column of cells to numbers: settling the decimal mark."""

import re
from collections.abc import Sequence

import numpy as np

from course._core.inputs import Floats
from course.data._cells import NUMBER, Stored, ascii_digits, is_missing, is_number
from course.data._layout import Column
from course.data._options import FileError

_NOT_PLAIN = re.compile(r"[^0-9eE.+\-]")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # as 1.234 or 1,234


class NotANumber(FileError):
    """A column of numbers has something else in it."""


def decimal_mark(column: Column, others: Sequence[Column], delimiter: str | None) -> str:
    """The column's own cells decide if they can, then the other columns, then the delimiter."""
    if mark := _evidence(column):
        return mark
    texts = [ascii_digits(c) if not isinstance(c, Stored) else "" for c in column.cells]
    i = next((i for i, text in enumerate(texts) if _EITHER.fullmatch(text)), None)
    if i is None:
        return "."
    if len(marks := {_evidence(other) for other in others if other.holds(is_number)} - {""}) == 1:
        return marks.pop()
    seen = {match[1] for text in texts if (match := _EITHER.fullmatch(text))}
    hundreds = any(re.fullmatch(r"[+-]?\d{3}", text) for text in texts)  # 987 beside 1.234
    usual = "," if delimiter == ";" else "."
    if seen == {usual} and not hundreds:
        return usual
    if delimiter == "," and (seen == {"."} or hundreds):
        return "."
    reason = f"{column.where(i)}, which could have a decimal mark or a thousands separator."
    raise FileError(reason, ("decimal", "."), ("decimal", ","))


def _evidence(column: Column) -> str:
    """The mark of the first cell that can be read in only one way, if there is one."""
    for cell in column.cells:
        if not isinstance(cell, Stored) and not cell.isdigit():
            fits = [mark for mark, number in NUMBER.items() if number.fullmatch(ascii_digits(cell))]
            if len(fits) == 1:
                return fits[0]
    return ""


def plain_texts(column: Column, mark: str) -> Sequence[str]:
    """The cells as Python writes numbers, with "nan" for a missing one."""
    if mark == "." and not _NOT_PLAIN.search("".join(column.cells)):
        try:
            np.array(column.cells, dtype=float)
            return column.cells
        except ValueError:
            pass
    respell = str.maketrans(mark + "dD", ".ee", " '’" + ",."[mark == ","])
    texts = []
    for i, cell in enumerate(column.cells):
        if isinstance(cell, Stored):
            texts.append(str(cell))
        elif NUMBER[mark].fullmatch(text := ascii_digits(cell)):
            texts.append(text.translate(respell))
        elif is_missing(cell):
            texts.append("nan")
        else:
            raise _not_a_number(column, i, mark)
    return texts


def to_floats(column: Column, texts: Sequence[str]) -> Floats:
    values = np.array(texts, dtype=float)
    if np.isinf(values).any():
        raise FileError(
            f"{column.where(int(np.isinf(values).argmax()))}, which is too large. Mend it."
        )
    return values


def _not_a_number(column: Column, i: int, mark: str) -> FileError:
    cell, after = column.cells[i], len(column.cells) - i
    if is_number(cell):
        return FileError(
            f"{column.where(i)}, but the decimal mark is {mark!r}. Use one mark throughout."
        )
    if cell.startswith("=") and len(cell) > 1:
        advice = "Open the file in a spreadsheet, and save it again."
        return FileError(f"{column.where(i)}, a formula with no saved result. {advice}")
    remedy = [("footer", after)] if after <= 5 and i else []
    if re.search(r"\d ?%$", cell):
        return NotANumber(f"{column.where(i)}. Save the column as plain numbers, not percentages.")
    otherwise = ", unless it is no part of the data" if remedy else ""
    return NotANumber(f"{column.where(i)}, which is not a number. Mend it{otherwise}.", *remedy)
