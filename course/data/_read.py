"""``read_series`` and ``read_table``."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from course._core.inputs import Floats, as_option
from course._core.warnings import warn
from course.data import _files, _numbers
from course.data._cells import is_number, is_value, tidy
from course.data._encodings import decode
from course.data._header import padded
from course.data._layout import Column, columns_of
from course.data._options import Arguments, FileError, FileWarning, Options
from course.data._order import CALENDAR, warn_if_backwards, warn_of_blank_lines
from course.data._splitting import text_rows
from course.data._workbooks import workbook_rows

if TYPE_CHECKING:
    import pandas as pd


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    missing: Literal["refuse", "drop"] = "refuse",
    **options: Unpack[Arguments],
) -> Floats:
    """Read one column of numbers, in the file's order.

    Parameters
    ----------
    path : str or Path
        A CSV, TSV, plain text or xlsx file of up to 64 MB.
    column : str or int, optional
        A name, or a position counted from 0. It is needed only when several columns hold numbers;
        dates and row counters do not count. ``"*"`` reads all the columns, row by row.
    missing : "refuse" or "drop"
        What to do about a gap in the series.
    **options
        As for ``read_table``.

    Raises
    ------
    FileError
        With the line at fault and, where the file is ambiguous, the argument that settles it.
    """
    return located_series(path, column, missing, **options)[0]


def located_series(
    path: str | os.PathLike[str],
    column: str | int | None,
    missing: str,
    **options: Unpack[Arguments],
) -> tuple[Floats, Callable[[int], str]]:
    """The series, and a function that says where in the file its value at an index stands."""
    as_option(missing, "missing", ("refuse", "drop"))
    with _opened(path, options) as file:
        chosen = _choose(file.columns, column)
        values = _numbers.to_floats(chosen, file.texts(chosen))
        gaps = np.isnan(values)
        if gaps.all():
            raise FileError(f"Column {chosen.name!r} holds no numbers. Choose another.")
        if gaps.any() and missing == "refuse":
            reason = (
                f"{chosen.where(int(gaps.argmax()))}: a gap in the series (gaps in all: "
                f"{gaps.sum():,}). Fill it in, or accept that its neighbours are joined."
            )
            raise FileError(reason, ("missing", "drop"))
        if missing == "refuse" and len(file.columns) == 1:
            warn_of_blank_lines(chosen)
        warn_if_backwards([other for other in file.columns if other is not chosen])
        return values[~gaps], lambda i: chosen.where(int(np.flatnonzero(~gaps)[i]))


def read_table(path: str | os.PathLike[str], **options: Unpack[Arguments]) -> "pd.DataFrame":
    """Read a table. Columns of numbers become numbers; dates and labels stay as text.

    Empty cells become missing values. Without a header, the columns are named "0", "1" and so on.
    Each option is worked out from the file unless it is given.

    Parameters
    ----------
    path : str or Path
        A CSV, TSV, plain text or xlsx file of up to 64 MB.
    sheet : str, optional
    encoding : str, optional
    delimiter : "," or ";" or "\\t" or "|" or " ", optional
    decimal : "." or ",", optional
    header : bool, optional
        Whether the table's first row holds names.
    skip : int, optional
        Lines to ignore at the top.
    footer : int, optional
        Rows to ignore at the bottom, not counting blank ones.
    """
    import pandas as pd

    with _opened(path, options) as file:
        table = {}
        for column in file.columns:
            table[column.name] = file.contents(column)
        return pd.DataFrame(table)


@dataclass(frozen=True)
class _File:
    columns: list[Column]
    delimiter: str | None
    decimal: str | None

    def texts(self, column: Column) -> Sequence[str]:
        mark = self.decimal or _numbers.decimal_mark(column, self.columns, self.delimiter)
        return _numbers.plain_texts(column, mark)

    def contents(self, column: Column) -> Any:
        """Integers, floats or text: the narrowest that loses nothing."""
        if column.holds(is_number):
            try:
                texts = self.texts(column)
            except _numbers.NotANumber as error:
                message = f"{error.args[0]} For now, the whole column is kept as text."
                warn(message, FileWarning)
            else:
                if re.search("[.eEn]", "".join(texts)):
                    return _numbers.to_floats(column, texts)
                whole = [int(text) for text in texts]
                return np.array(whole, dtype=np.int64 if max(map(abs, whole)) < 2**63 else object)
        return [str(cell) or None for cell in column.cells]


@contextmanager
def _opened(path: Any, arguments: Arguments) -> Iterator[_File]:
    """Read the file into columns, and put its name on any error."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file's name, but it is a {type(path).__name__}.")
    if unknown := arguments.keys() - Arguments.__annotations__.keys():
        known = ", ".join(Arguments.__annotations__)
        raise ValueError(f"There is no option {min(unknown)!r}. The options are: {known}.")
    options, path = Options(**arguments), Path(path).expanduser()
    try:
        content, delimiter = _files.load(path), None
        if content.startswith(b"PK\x03\x04"):
            rows = workbook_rows(content, options.sheet)[options.skip :]
            rows = [row for row in rows if any(row[1])]
            width = max(
                (max(j for j, c in enumerate(cells) if c) + 1 for _, cells in rows), default=0
            )
            rows = [(line, padded(cells, width)) for line, cells in rows]
        else:
            if options.sheet is not None:
                message = f"{path.name} is not a workbook, so sheet={options.sheet!r} is ignored."
                warn(message, FileWarning)
            rows, delimiter = text_rows(decode(content, options.encoding), options)
        yield _File(columns_of(rows, options, delimiter == " "), delimiter, options.decimal)
    except FileError as error:
        raise FileError(f"{path.name}: {error.args[0]}", *error.args[1:]) from None


def _choose(columns: list[Column], wanted: str | int | None) -> Column:
    names = [column.name for column in columns]
    if wanted is not None and not (wanted == "*" and wanted not in names):
        key = tidy(str(wanted))
        if isinstance(wanted, str):
            for same in str, str.casefold:
                if len(found := [c for c in columns if same(c.name) == same(key)]) == 1:
                    return found[0]
        if key.isdecimal() and int(key) < len(columns):
            return columns[int(key)]
        raise FileError(f"It has no column {wanted!r}.", *(("column", name) for name in names[:12]))

    numeric = [column for column in columns if column.holds(is_value)]
    if not numeric:
        raise FileError(f"No column holds numbers. {columns[-1].where(0)}. Check the file.")
    if wanted == "*" or (wanted is None and len(numeric[0].cells) == 1 and _unnamed(columns)):
        return _row_by_row(columns)
    if len(columns) > 1:
        indices, numeric = numeric, [column for column in numeric if not _is_index(column)]
        if not numeric:
            reason = "The only numbers in it are dates or row numbers. Check that it is complete."
            raise FileError(reason, *(("column", column.name) for column in indices))
    if len(numeric) > 1:
        choices = [column.name for column in numeric[:12]] + ["*"] * _unnamed(columns)
        reason = f"Line {numeric[0].lines[0]} has numbers in {len(numeric)} columns."
        raise FileError(reason, *(("column", name) for name in choices))
    return numeric[0]


def _unnamed(columns: list[Column]) -> bool:
    return all(column.name == str(j) for j, column in enumerate(columns))


def _is_index(column: Column) -> bool:
    """Whether a column is named as a date, or merely counts the rows from 0 or 1."""
    first, count = column.cells[0], len(column.cells)
    counts = first in ("0", "1") and count > 2
    counts = counts and all(cell == str(i) for i, cell in enumerate(column.cells, int(first)))
    return counts or column.name.casefold() in CALENDAR


def _row_by_row(columns: list[Column]) -> Column:
    cells = [cell for row in zip(*(c.cells for c in columns), strict=True) for cell in row]
    while not cells[-1]:  # the last row may be short
        cells.pop()
    return Column("*", cells, np.repeat(columns[0].lines, len(columns)).tolist())
