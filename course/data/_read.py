"""``read_series`` and ``read_table``."""

import os
from collections.abc import Collection
from typing import TYPE_CHECKING, Literal, Unpack

from course._core.inputs import Floats
from course.data._numbers import NumberReader
from course.data._opening import opened
from course.data._options import Arguments, as_options
from course.data._series import series_in_file
from course.data._tables import as_text, contents_of, whole_table

if TYPE_CHECKING:
    import pandas as pd


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    missing: Literal["refuse", "drop"] = "refuse",
    **options: Unpack[Arguments],
) -> Floats:
    """Read one column of numbers from a file, in the order of the file.

    The encoding, the delimiter, the decimal mark and the header are worked out from the file.
    If the file can be read in two ways, the error names the argument that settles the question.
    Durations such as ``0:01:30`` become seconds, and TRUE and FALSE become 1 and 0.
    See chapter 04.

    Parameters
    ----------
    path : str or Path
        A CSV, TSV, plain text or xlsx file of up to 64 MB.
    column : str or int, optional
        A name, or a position counted from 0. It is needed only when several columns hold numbers.
        Dates and row numbers do not count. ``"*"`` reads all the columns, row by row. If the data
        run across the page, give the name at the start of the row.
    missing : {"refuse", "drop"}
        What to do about an empty cell, or one that holds NA or the like. Dropping it makes
        neighbours of two values that were not neighbours in time.
    **options
        ``sheet``, ``encoding``, ``delimiter``, ``decimal``, ``header``, ``skip`` and ``footer``,
        as for `read_table`.

    Returns
    -------
    ndarray
        The values, as floats.

    Raises
    ------
    FileError
        If the file cannot be read, or can be read in two ways. The message names the line.

    Warns
    -----
    FileWarning
        If the dates run backwards, if a blank line may be a missing value, or if the file looks
        like an event log, whose rows should be weighted by time.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from course import data
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "waits.csv")
    ...     _ = path.write_text("customer;wait\\n1;0,5\\n2;1,25\\n3;0,75\\n")
    ...     data.read_series(path).tolist()
    [0.5, 1.25, 0.75]
    """
    return series_in_file(path, column, missing, as_options(options)).values


def read_table(
    path: str | os.PathLike[str],
    *,
    labels: str | Collection[str] | None = None,
    **options: Unpack[Arguments],
) -> "pd.DataFrame":
    """Read a table from a file. Columns of numbers become numbers, and the others stay text.

    Labels that only look like numbers stay text too: ``3.1`` and ``3.10`` are two methods, and
    ``007`` keeps its zeros. Empty cells become missing values. See chapter 13.

    Parameters
    ----------
    path : str or Path
        A CSV, TSV, plain text or xlsx file of up to 64 MB.
    labels : list of str, optional
        The columns to keep as text, even though they look like numbers. By default, they are
        worked out from the file. An empty list turns every such column into numbers.
    **options
        Each of these is worked out from the file unless it is given.

        - ``sheet``: the name of a sheet in a workbook.
        - ``encoding``: such as ``"utf-8"``, ``"cp949"`` or ``"cp1252"``.
        - ``delimiter``: a comma, a semicolon, a tab, a vertical bar or a space.
        - ``decimal``: the decimal mark, ``"."`` or ``","``.
        - ``header``: whether the first row of the table holds the names of the columns.
        - ``skip``: the number of lines to ignore at the top.
        - ``footer``: the number of rows to ignore at the bottom, not counting blank ones.
          Giving it, even as 0, turns off the check for summary rows.

    Returns
    -------
    DataFrame
        Without a header, the columns are named "0", "1" and so on.

    Raises
    ------
    FileError
        If the file cannot be read, or can be read in two ways. The message names the line.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from course import data
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "study.csv")
    ...     _ = path.write_text("method,error\\n3.1,0.52\\n3.10,0.47\\n")
    ...     data.read_table(path).to_dict("list")
    {'method': ['3.1', '3.10'], 'error': [0.52, 0.47]}
    """
    import pandas as pd

    settings = as_options(options)
    kept_as_text = [labels] if isinstance(labels, str) else list(labels or [])
    with opened(path, settings) as sheet:
        columns = whole_table(sheet, settings, kept_as_text).columns
        reader = NumberReader(columns, sheet.delimiter, settings.decimal)
        are_labels = None if labels is None else False
        table = {}
        for column in columns:
            if column.name in kept_as_text:
                table[column.name] = as_text(column)
            else:
                table[column.name] = contents_of(column, reader, are_labels)
    return pd.DataFrame(table)
