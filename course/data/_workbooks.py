"""From an xlsx workbook to rows of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from course.data._cells import Stored, is_duration, is_label, is_number, normalised
from course.data._files import SAVE_AS, require_size
from course.data._options import FileError, Options
from course.data._rows import Row, Rows, Sheet, padded

Grid = list[list[str]]

_MOST_CELLS = 10**7
_TOO_MANY_CELLS = f"It spans over {_MOST_CELLS:,} cells. Save only the data, as a CSV file."
_MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def workbook_sheet(content: bytes, options: Options) -> Sheet:
    """Read the sheet that the user named, or else the only visible sheet that has numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles, which are not read.
            grids = _grids(content, options.sheet)
    except FileError:
        raise
    except Exception as error:  # openpyxl raises many kinds of error for a damaged file.
        raise FileError(f"It is not a readable xlsx workbook ({error}). {SAVE_AS}") from None

    with_numbers = [name for name, grid in grids.items() if any(map(_has_numbers, grid))]
    if len(with_numbers) > 1:
        choices = [("sheet", name) for name in with_numbers]
        raise FileError("Several sheets hold numbers. Say which one to read.", *choices)
    name = (with_numbers or list(grids))[0]

    numbered = list(enumerate(grids[name], 1))[options.skip :]
    rows = [Row(line, cells) for line, cells in numbered if any(cells)]
    width = max((j + 1 for _, cells in rows for j, cell in enumerate(cells) if cell), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise FileError(_TOO_MANY_CELLS)
    rows = [Row(line, padded(cells, width)) for line, cells in rows]
    return Sheet(Rows.from_list(rows), name=name)


def _has_numbers(cells: list[str]) -> bool:
    return any(is_number(cell) or is_duration(cell) for cell in cells)


def _grids(content: bytes, wanted: str | None) -> dict[str, Grid]:
    """Return the text of every cell in the wanted sheet, or else in each visible sheet."""
    from openpyxl.reader.excel import ExcelReader, load_workbook

    archive = zipfile.ZipFile(io.BytesIO(content))
    require_size(sum(part.file_size for part in archive.infolist()), " when unpacked")
    reader = ExcelReader(io.BytesIO(content), read_only=True)
    reader.read()
    book = reader.wb
    part_of = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in book.worksheets if sheet.title == wanted]
    sheets = visible if wanted is None else named
    if not sheets:
        reason = "It has no visible sheet." if wanted is None else f"It has no sheet {wanted!r}."
        raise FileError(reason, *[("sheet", sheet.title) for sheet in book.worksheets])

    grids = {}
    results = None
    for sheet in sheets:
        grid = [[_text(cell.value) for cell in row] for row in _rows_of(sheet)]
        if any(cell.startswith("=") for row in grid for cell in row):
            results = results or load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            _put_in_saved_results(grid, results[sheet.title])
        # In its fast, read-only mode, openpyxl does not report the merged ranges.
        _fill_merged_ranges(grid, _MERGED_RANGE.findall(archive.read(part_of[sheet.title])))
        grids[sheet.title] = grid
    return grids


def _rows_of(sheet: Any) -> Iterator[Any]:
    """Yield the rows of a worksheet, within the limit on its size."""
    sheet.reset_dimensions()  # Some programs record a wrong size.
    cells = 0
    for row in sheet.iter_rows():
        cells += len(row) + 1
        if cells > _MOST_CELLS:
            raise FileError(_TOO_MANY_CELLS)
        yield row


def _put_in_saved_results(grid: Grid, results: Any) -> None:
    """Replace each formula by its saved result. One that has none stays, to be refused later."""
    for row, saved_row in zip(grid, _rows_of(results), strict=True):
        for j, saved in enumerate(saved_row):
            is_empty_text = saved.data_type in ("s", "str")  # as =IF(A1>0, A1, "") can give
            if saved.value is not None or is_empty_text:
                row[j] = _text(saved.value)


def _fill_merged_ranges(grid: Grid, ranges: list[bytes]) -> None:
    """Copy the value of each merged cell to all of its range, unless it is a title or a note."""
    from openpyxl.utils import range_boundaries

    cells = 0
    for reference in ranges:
        left, top, right, bottom = range_boundaries(reference.decode())  # counted from 1
        rows = grid[top - 1 : bottom]
        value = rows[0][left - 1] if rows and len(rows[0]) >= left else ""
        if not value or (right > left and is_label(value) and sum(map(bool, rows[0])) == 1):
            continue
        cells += len(rows) * right
        if cells > _MOST_CELLS:
            raise FileError(_TOO_MANY_CELLS)
        for row in rows:
            row += [""] * (right - len(row))
            row[left - 1 : right] = [value] * (right - left + 1)


def _text(value: Any) -> str:
    """Write the value of a cell as a text file would hold it."""
    if value is None:
        return ""
    if type(value) in (int, float):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta) and value.days == 0:
        return f"0 days, {value}"  # The days show that it is a duration, and not a time of day.
    if hasattr(value, "ref"):  # an array formula
        return "=..."
    return normalised(str(value)).strip()
