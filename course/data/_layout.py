"""From rows to named columns: telling the title, the header and the footer from the data."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from course.data._cells import Row, is_date, is_label, is_missing, is_number, is_value, quoted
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
    start, names = _find_header(rows, width, options.header)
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
    for j, name in enumerate(_padded(names, width)):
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


def _padded(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def _width(rows: list[Row]) -> int:
    """The usual number of cells in a row of data."""
    sample = [cells for _, cells in rows[:_SAMPLE]]
    sample = [cells for cells in sample if any(map(is_number, cells))] or sample
    counts = Counter(map(len, sample))
    return max(counts, key=lambda width: (counts[width], width))


def _find_header(rows: list[Row], width: int, header: bool | None) -> tuple[int, list[str]]:
    """The index of the first row of data, and the names above it."""
    sample = [_padded(cells, width) for _, cells in rows[:_SAMPLE]]
    valued = [cells for cells in sample if any(is_value(c) or is_date(c) for c in cells)]
    typed = [
        j
        for j in range(width)
        if 2 * sum(is_value(r[j]) or is_date(r[j]) for r in valued)
        >= max(1, sum(not is_missing(r[j]) for r in valued))
    ]

    def is_title(i: int) -> bool:
        return (
            width > 1
            and sum(map(bool, sample[i])) == 1
            and all(map(is_label, filter(None, sample[i])))
        )

    def is_header(i: int) -> bool:
        cells = [sample[i][j] for j in typed if sample[i][j] or j]  # an index column has no name
        return bool(cells) and all(map(is_label, cells)) and not is_title(i)

    def is_data(i: int) -> bool:
        return all(is_value(sample[i][j]) or is_date(sample[i][j]) for j in typed)

    if not typed:
        first = next((i for i in range(len(sample)) if not is_title(i)), 0)
        return (first, []) if header is False else (first + 1, rows[first][1])
    full = next((i for i in range(len(sample)) if is_data(i) and len(rows[i][1]) <= width), 0)
    headers = [i for i in range(full) if is_header(i)]
    if headers and header is not False:
        last = headers[-1]
        if header is None and width == 1 and re.search(r"\s[+-]?\d+[.,]\d+$", sample[last][0]):
            raise _doubt(rows[last][0], sample[last])  # as in "about 0.52"
        units = all(re.fullmatch(r"([(\[].*[)\]])?", cell) for cell in sample[last])
        return last + 1, rows[last - 1 if units and last else last][1]

    def is_text(i: int) -> bool:
        labels = [is_label(cell) for cell in rows[i][1] if cell]
        sentence = len(labels) > width and labels[0] and is_label(sample[i][typed[0]])
        return any(sample[i]) and (all(labels) or (sentence and 2 * sum(labels) > len(labels)))

    first = next((i for i in range(full) if not is_text(i)), full)
    if header is None and first and sample[first - 1][typed[-1]]:
        header, first = True, first - 1
    if header is None:
        _refuse_doubtful_header(rows[first][0], sample[first:], typed)
    return (first + 1, rows[first][1]) if header else (first, [])


def _refuse_doubtful_header(line: int, sample: list[list[str]], typed: list[int]) -> None:
    """Refuse a first row that is part names and part numbers, or has pandas's names 0, 1, 2."""
    top, rest = sample[0], sample[1:]
    filled = [j for j in typed if top[j]]
    counting = [top[j] for j in filled] == [str(k) for k in range(len(filled))] and bool(rest)
    counting = counting and all(re.search(r"[.,]", row[j]) for row in rest for j in filled)
    if counting or any(is_label(top[j]) for j in filled):
        raise _doubt(line, top)


def _doubt(line: int, cells: list[str]) -> FileError:
    reason = f"Line {line}, {quoted(' '.join(cells))}, could be a header or data."
    return FileError(reason, ("header", True), ("header", False))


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
        for i in range(max(1, len(column.cells) - 3), len(column.cells)):
            cell = column.cells[i]
            if _TOTAL.fullmatch(cell) or _AVERAGE.fullmatch(cell):
                labels = sum(map(is_label, column.cells[:i][-_SAMPLE:]))
                if cell not in column.cells[:i] and (_TOTAL.fullmatch(cell) or not labels):
                    reason = f"{column.where(i)}, so it may be a summary and not data."
                    raise FileError(reason, ("footer", len(column.cells) - i), ("footer", 0))
