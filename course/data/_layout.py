"""From rows to named columns: telling the title, the header and the footer from the data."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from course.data._cells import Row, is_label, is_missing, is_number, quoted
from course.data._header import find_header, padded
from course.data._options import FileError, Options

_SAMPLE = 200  # rows
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?|summe|합계|총계", re.I)
_AVERAGE = re.compile(r"(mean|average|평균):?", re.I)


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[str]
    lines: Sequence[int]

    def holds(self, kind: Callable[[str], bool]) -> bool:
        """Whether most of the cells that are filled in are of this kind, judged on a sample."""
        filled = [c for c in self.cells[:: len(self.cells) // _SAMPLE + 1] if not is_missing(c)]
        filled = filled or [c for c in self.cells if not is_missing(c)][:_SAMPLE]
        return 2 * sum(map(kind, filled)) >= len(filled) > 0

    def where(self, i: int) -> str:
        return f"Line {self.lines[i]} has {quoted(self.cells[i])} in column {self.name!r}"


def columns_of(rows: list[Row], options: Options, spaced: bool) -> list[Column]:
    """Arrange the rows. ``spaced`` means split at spaces, where a short row cannot be aligned."""
    rows = [row for row in rows if not _is_comment(row[1])]
    if options.footer:
        rows = rows[: -options.footer]
    if not rows:
        raise FileError("It holds no data. Check that it was saved, and is the right file.")
    width = _width(rows)
    start, names = find_header(rows[:_SAMPLE], width, options.header, spaced)
    body = rows[start:]
    if options.footer is None:
        body = _without_notes(body, width, spaced)
    if not body:
        raise FileError("It has a header, but no data below it.", ("header", False))
    width = max(width, len(names) if not spaced else 0)
    for line, cells in body:
        if any(cells[width:]) or (spaced and len(cells) < width and line != body[-1][0]):
            reason = f"Line {line} has {len(cells)} fields, where other lines have {width}."
            title = [("skip", line)] if line == body[0][0] else []
            raise FileError(f"{reason} Mend it, or put quotes round text that was split.", *title)
    if len(names) > width:  # a title, or names with spaces in them: neither can be lined up
        names = []

    lines, columns = [line for line, _ in body], list[Column]()
    for j, name in enumerate(padded(names, width)):
        cells = [row[j] if j < len(row) else "" for _, row in body]
        if name or any(cells):
            name = first = name or str(len(columns))
            taken, copy = {column.name for column in columns}, 1
            while name in taken:
                name = f"{first} ({(copy := copy + 1)})"
            columns.append(Column(name, cells, lines))
    if options.footer is None:
        _refuse_totals(columns)
    return columns


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("# ", "```"))


def _width(rows: list[Row]) -> int:
    """The usual number of cells in a row of data."""
    sample = [cells for _, cells in rows[:_SAMPLE]]
    sample = [cells for cells in sample if any(map(is_number, cells))] or sample
    counts = Counter(map(len, sample))
    return max(counts, key=lambda width: (counts[width], width))


def _without_notes(body: list[Row], width: int, spaced: bool) -> list[Row]:
    """Leave out closing lines of prose, such as a source. They hold no value to lose."""

    def is_note(cells: list[str]) -> bool:
        alone = not any(cells[1:]) and (width > 1 or ":" in cells[0]) and " " in cells[0]
        return is_label(cells[0]) and (
            alone or (spaced and cells[0].endswith(":") and len(cells) != width)
        )

    end = len(body)
    while end and is_note(body[end - 1][1]):
        end -= 1
    return body[:end]


def _refuse_totals(columns: list[Column]) -> None:
    for column in columns:
        count = len(column.cells)
        if (
            count > 1
            and _TOTAL.fullmatch(column.cells[0])
            and column.cells.count(column.cells[0]) == 1
        ):
            reason = (
                f"{column.where(0)}, so it may be a summary. Delete that row or, if it is data,"
            )
            raise FileError(f"{reason} turn the check off.", ("footer", 0))
        for i in range(max(1, count - 3), count):
            cell = column.cells[i]
            if _TOTAL.fullmatch(cell) or _AVERAGE.fullmatch(cell):
                labels = sum(map(is_label, column.cells[:i][-_SAMPLE:]))
                if cell not in column.cells[:i] and (_TOTAL.fullmatch(cell) or not labels):
                    reason = f"{column.where(i)}, so it may be a summary and not data."
                    raise FileError(reason, ("footer", count - i), ("footer", 0))
