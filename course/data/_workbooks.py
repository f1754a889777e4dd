"""From an xlsx workbook to rows of cells."""

import datetime
import io
import warnings
import zipfile
from typing import Any

from course.data._cells import Row, Stored, is_number, tidy
from course.data._files import SAVE_AS, require_size
from course.data._options import FileError

_MOST_CELLS = 10**7


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    """The rows of the named sheet, or of the only one with numbers in it."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            require_size(sum(part.file_size for part in archive.infolist()), " when unpacked")
        sheets = _sheets(content, sheet, results=False)
        if any(cell.startswith("=") for rows in sheets.values() for row in rows for cell in row):
            # A formula gives way to its saved result. One that has none must not pass for a blank.
            for name, rows in _sheets(content, sheet, results=True).items():
                for row, results in zip(sheets[name], rows, strict=True):
                    row[:] = [new or old for old, new in zip(row, results, strict=True)]
    except FileError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise FileError(f"It is not a readable xlsx workbook ({error}). {SAVE_AS}") from None
    filled = [n for n, rows in sheets.items() if any(is_number(c) for row in rows for c in row)]
    if len(filled) > 1:
        raise FileError("Several sheets hold numbers.", *(("sheet", name) for name in filled))
    return list(enumerate(sheets[(filled or list(sheets))[0]], 1))


def _sheets(content: bytes, only: str | None, results: bool) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=results)
        for sheet in (s for s in book.worksheets if only in (None, s.title)):
            sheet.reset_dimensions()  # some programs record a wrong size
            sheets[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > _MOST_CELLS:
                    raise FileError(
                        f"It spans over {_MOST_CELLS:,} cells. Save the data alone as CSV."
                    )
                sheets[sheet.title].append([_text(value) for value in row])
    if not sheets:
        raise FileError(
            f"It has no sheet {only!r}.", *(("sheet", s.title) for s in book.worksheets)
        )
    return sheets


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if hasattr(value, "ref"):  # an array formula
        return "=…"
    return "" if value is None else tidy(str(value))
