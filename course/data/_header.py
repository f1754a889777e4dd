"""Where a table's data start, and which row above them holds the names."""

import re

from course._core.warnings import warn
from course.data._cells import Row, is_date, is_label, is_missing, is_number, is_value, quoted
from course.data._options import FileError, FileWarning

_MOST_SETTINGS = 15  # lines such as "seed,42" that may stand above a header


def padded(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def find_header(
    rows: list[Row], width: int, header: bool | None, spaced: bool
) -> tuple[int, list[str]]:
    """The index of the first row of data, and the names above it."""
    sample = [padded(cells, width) for _, cells in rows]
    valued = [cells for cells in sample if any(map(_is_datum, cells))]
    typed = [  # the columns of numbers or dates
        j
        for j in range(width)
        if 2 * sum(_is_datum(r[j]) for r in valued)
        >= max(1, sum(not is_missing(r[j]) for r in valued))
    ]

    def is_title(i: int) -> bool:
        filled = list(filter(None, sample[i]))
        return width > 1 and len(filled) == 1 and is_label(filled[0])

    def is_header(i: int) -> bool:
        cells = [sample[i][j] for j in typed if sample[i][j] or j]  # an index column has no name
        return bool(cells) and all(map(is_label, cells)) and not is_title(i)

    def is_data(i: int) -> bool:
        return len(rows[i][1]) <= width and all(_is_datum(sample[i][j]) for j in typed)

    def is_text(i: int) -> bool:
        labels = [is_label(cell) for cell in rows[i][1] if cell]
        sentence = len(labels) > width and labels[0] and is_label(sample[i][typed[0]])
        return any(sample[i]) and (all(labels) or (sentence and 2 * sum(labels) > len(labels)))

    if not typed:
        first = next((i for i in range(len(rows)) if not is_title(i)), 0)
        return (first, []) if header is False else (first + 1, rows[first][1])
    full = next((i for i in range(len(rows)) if is_data(i)), 0)
    if headers := [i for i in range(full) if is_header(i)]:
        last = headers[-1]
        if width == 1 and re.search(r"\s[+-]?\d+[.,]\d+$", sample[last][0]):  # as in "about 0.52"
            if header is None:
                raise _doubt(*rows[last])
            if not header:
                return last, []
        if header is not False:
            return _named_by(rows, last)

    first = next((i for i in range(full) if not is_text(i)), full)
    above = rows[first - 1][1] if first and header is not False else []
    if spaced and len(above) == width - 1:  # R gives its column of row names no name
        return first, ["", *above]
    if above and sample[first - 1][typed[-1]]:
        return first, above
    if header is None:
        _refuse_doubtful_header(rows[first][0], sample[first:], typed)
    return (first + 1, rows[first][1]) if header else (first, [])


def _is_datum(cell: str) -> bool:
    return is_value(cell) or is_date(cell)


def _named_by(rows: list[Row], last: int) -> tuple[int, list[str]]:
    """Settle on the last row that looks like a header, if nothing above it looks like data."""
    if (copies := [cells for _, cells in rows].index(rows[last][1])) < last and len(
        rows[last][1]
    ) == 1:
        return copies, rows[copies - 1][1] if copies else []  # ERR, ERR: readings, not names
    line, names = rows[last]
    numbered = [row for row in rows[:last] if any(map(is_number, row[1]))]
    bare = [row for row in numbered if not any(map(is_label, row[1]))]
    if bare or len(numbered) > _MOST_SETTINGS:
        reason = (
            f"Line {(bare or numbered)[0][0]} holds numbers, but a table starts below it, on line "
            f"{line}. Split the file, or leave out what is above that table."
        )
        raise FileError(reason, ("skip", line - 1))
    if last and all(re.fullmatch(r"([(\[].*[)\]])?", cell) for cell in names):  # units
        return last + 1, rows[last - 1][1]
    if last and rows[last - 1][0] == line - 1 and len(names) == 1 and names[0].isupper():
        message = (
            f"Line {line}, {quoted(names[0])}, is taken as the header, not as a failed reading."
        )
        warn(message, FileWarning)
    return last + 1, names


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
