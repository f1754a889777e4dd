"""From text to rows of cells: finding the delimiter."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from course.data._cells import Row, is_date, is_label, is_missing, is_number, is_value, quoted, tidy
from course.data._options import FileError, Options

_SAMPLE = 1000  # lines
_TOKEN = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')


def text_rows(text: str, options: Options) -> tuple[list[Row], str | None]:
    """The rows after the skipped lines, without blank lines, and the delimiter if there is one."""
    lines = re.split("\r\n|\r|\n", text)
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    if printed := _printed_list(lines):
        return printed, None
    delimiter = options.delimiter
    if declared := re.fullmatch('"?sep=([,;\t|])"?', lines[0], re.I):  # as Excel allows
        lines[0], delimiter = "", delimiter or declared[1]
    delimiter = delimiter or _delimiter_of(lines[:_SAMPLE], options.decimal)
    return list(_split(lines, delimiter)), delimiter


def _printed_list(lines: list[str]) -> list[Row]:
    """One row for each value, if the text is a list as Python, NumPy or R prints it."""
    filled = (line.strip() for line in lines if line.strip())
    if not next(filled, "").startswith("["):
        return []
    text = "\n".join(lines)
    if re.match(r"\s*\[1\] ", text):
        text = re.sub(r"(?m)^ *\[\d+\]", "", text)
    elif re.fullmatch(r"\s*\[[^\[\]]*\]\s*", text):
        text = re.sub(r"[\[\],]", " ", text)
    else:
        return []
    return [(n, [cell]) for n, line in enumerate(text.split("\n"), 1) for cell in line.split()]


def _split(lines: list[str], delimiter: str | None) -> Iterator[Row]:
    if delimiter in (None, " "):
        for number, line in enumerate(lines, 1):
            if not (line := tidy(line)):
                continue
            if delimiter and not line.startswith("# "):
                yield number, [b or a.replace('""', '"') for a, b in _TOKEN.findall(line)]
            else:
                yield number, [tidy(line[1:-1]) if line[0] == '"' == line[-1] else line]
        return
    assert delimiter
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if (
                reader.line_num > start
                and "".join(lines[start - 1 : reader.line_num]).count('"') % 2
            ):
                raise csv.Error
            if any(cells := [tidy(cell) for cell in cells]):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise FileError(f"Line {start} opens a quotation that is never closed. Mend it.") from None


def _delimiter_of(lines: list[str], decimal: str | None) -> str | None:
    """Rank the delimiters by the table that each would give. None means one column."""
    lines = ["" if line.startswith("# ") else line for line in lines]
    ranks = {}
    for delimiter in "\t;|, ":
        if rank := _rank(lines, delimiter):
            ranks[delimiter] = rank
    body = [(n, cell) for n, (cell,) in _split(lines, None) if re.search(r"\d", cell)]
    whole = 2 * sum(is_number(cell) or is_date(cell) for _, cell in body) > len(body)
    if not ranks:
        return None
    best = max(ranks, key=lambda delimiter: ranks[delimiter])
    _, clean, headed = ranks[best]
    # A comma in a title must not split 0,25 or -0,5 in two.
    wholes = {cell.partition(",")[0] for _, cell in body if is_number(cell)}
    ragged = len({cell.count(",") for _, cell in body if is_number(cell)}) > 1
    if whole and best == "," and (decimal == "," or wholes == {"0"} or "-0" in wholes or ragged):
        return None
    if whole and best in ", " and not headed:
        return best if _are_columns(lines, body, best, decimal) else None
    if best == "," and ranks.get(" ") == ranks[best] and not (headed or clean):
        if decimal:
            return " " if decimal == "," else ","
        reason = f"Line {body[0][0]}, {quoted(body[0][1])}, could be split at commas or at spaces."
        raise FileError(reason, ("delimiter", ","), ("delimiter", " "))
    return best


def _rank(lines: list[str], delimiter: str) -> tuple[bool, bool, bool] | None:
    """Whether the table has numbers, no stray text and a header. None if it is no table."""
    rows = []
    try:
        for _, cells in _split(lines, delimiter):
            rows.append(cells)
    except FileError:  # the sample may end inside a quotation
        pass
    valued = [cells for cells in rows if any(map(is_value, cells))]
    body = valued or [cells for cells in rows if re.search(r"\d", "".join(cells))] or rows
    widths = Counter(len(cells) for cells in body if len(cells) > 1)
    if 2 * widths.total() < len(body) or not widths:
        return None
    width = widths.most_common(1)[0][0]
    table = [cells for cells in body if len(cells) == width]
    above = rows[: rows.index(table[0])]
    headed = bool(above) and len(above[-1]) == width and not any(map(is_number, above[-1]))
    clean = all(is_number(c) or is_date(c) or is_missing(c) for cells in table for c in cells)
    numbers = 2 * sum(any(map(is_number, cells)) for cells in table) > len(table)
    return (numbers, clean, headed) if numbers or delimiter != " " else None


def _are_columns(
    lines: list[str], body: list[tuple[int, str]], mark: str, decimal: str | None
) -> bool:
    """Decide whether lines such as 1,25 or 1 250 hold two numbers or one."""
    parts = [(n, cell, cell.split(mark)) for n, cell in body if not is_label(cell)]
    if any(not is_number(cell) and len(cells) > 1 for _, cell, cells in parts):
        return True
    names = [cell for _, (cell,) in _split(lines[: parts[0][0] - 1], None)]
    one_number = (
        decimal is not None
        or (names and mark not in names[-1] and not _look_separate([cells for *_, cells in parts]))
        or len({len(cells) for _, _, cells in parts}) > 1
        or any(re.match(r"0\d", cell) for _, _, cells in parts for cell in cells[1:])
    )
    if one_number or not is_number(parts[0][1]):
        return False
    reason = f"Line {parts[0][0]}, {quoted(parts[0][1])}, could be one number or several columns."
    point = "," if mark == "," and "." not in parts[0][1] else "."
    raise FileError(reason, ("decimal", point), ("delimiter", mark))


def _look_separate(rows: list[list[str]]) -> bool:
    """Whether the first parts count upwards, or the second vary in length and yet end in 0."""
    firsts = [int(cells[0]) for cells in rows if cells[0].isdecimal()]
    counting = len(firsts) > 2 and firsts == list(range(firsts[0], firsts[0] + len(rows)))
    lasts = [cells[-1] for cells in rows]
    return counting or (len(set(map(len, lasts))) > 1 and any(last.endswith("0") for last in lasts))
