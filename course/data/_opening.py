"""From the name of a file to its rows, whatever its format."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from course._core.warnings import warn
from course.data._cells import normalised
from course.data._delimiter import find_delimiter
from course.data._files import decode, load
from course.data._options import FileError, FileWarning, Options
from course.data._printed import printed_rows, refuse_incomplete, without_numpy_types
from course.data._rows import Sheet
from course.data._splitting import split
from course.data._workbooks import workbook_sheet

# Any opening comments and blank lines, and enough more lines to show the layout.
_FIRST_LINES = re.compile(r"(?:# .*\n|\n)*+(?:.*\n?){0,1000}")
_ZIP_SIGNATURE = b"PK\x03\x04"  # An xlsx workbook is a zip archive.


@contextmanager
def opened(path: Any, options: Options) -> Iterator[Sheet]:
    """Read a file into rows. Any FileError inside the ``with`` block gets the name of the file."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, but it is a {type(path).__name__}.")
    path = Path(path).expanduser()
    try:
        content = load(path)
        if content.startswith(_ZIP_SIGNATURE):
            yield workbook_sheet(content, options)
        else:
            if options.sheet is not None:
                message = f"{path.name} is not a workbook, so sheet={options.sheet!r} is ignored."
                warn(message, FileWarning)
            yield _text_sheet(decode(content, options.encoding), options)
    except FileError as error:
        raise FileError(f"{path.name}: {error.args[0]}", *error.args[1:]) from None


def _text_sheet(text: str, options: Options) -> Sheet:
    """Split text into rows, either as a printed list or at a delimiter."""
    text = without_numpy_types(normalised(text))
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\f", " ").replace("\v", " ")
    if options.skip:
        # The skipped lines become blank, so that the other lines keep their numbers.
        *skipped, rest = text.split("\n", options.skip)
        text = "\n" * len(skipped) + rest if len(skipped) == options.skip else ""
    start = _FIRST_LINES.match(text)
    head = start[0].split("\n") if start else [""]
    refuse_incomplete(text, head)

    rows = printed_rows(text)
    if rows is not None:
        return Sheet(rows, ",", is_printed_list=True)

    delimiter = options.delimiter
    declared = re.fullmatch('"?sep=([,;\t|])"?', head[0], re.IGNORECASE)  # as Excel allows
    if declared:
        text = text.removeprefix(head[0])
        head[0] = ""
        delimiter = delimiter or declared[1]
    delimiter = delimiter or find_delimiter(head, options.decimal)
    return Sheet(split(text, delimiter), delimiter, head)
