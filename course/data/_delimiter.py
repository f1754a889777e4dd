"""Which character separates the columns of a text file, if any does."""

import re
from collections import Counter
from typing import NamedTuple

from course.data._cells import (
    counts_up,
    is_duration,
    is_label,
    is_missing,
    is_number,
    is_time,
    is_value,
    quoted,
)
from course.data._options import FileError
from course.data._order import clock_seconds
from course.data._rows import SAMPLE_COLUMNS
from course.data._splitting import split_sample

# In true thousands, one group of digits in ten starts with 0. The chance that none of 60 groups
# does is 0.9**60, or 0.2%.
_MANY_GROUPS = 60


class _Merit(NamedTuple):
    """How good a table a delimiter gives. Tuples are compared from their first item."""

    is_table: bool = False
    has_numbers: bool = False
    has_no_stray_text: bool = False
    has_header: bool = False


def find_delimiter(lines: list[str], decimal: str | None) -> str | None:
    """Return the delimiter that gives the best table, or None if the file has one column."""
    lines = ["" if line.startswith("# ") else line for line in lines]
    merits = {delimiter: _merit(lines, delimiter) for delimiter in "\t;|, "}
    best = max(merits, key=lambda delimiter: merits[delimiter])  # In a tie, the earlier one wins.
    if not merits[best].is_table:
        return None

    # Commas and spaces also occur inside numbers, so they need a closer look.
    body = {n: text for n, (text,) in split_sample(lines, None) if re.search(r"\d", text)}
    single_values = sum(is_number(text) or is_time(text) for text in body.values())
    if best in ", " and 2 * single_values > len(body):
        return best if _are_columns(lines, body, best, merits[best].has_header, decimal) else None

    is_tie = best == "," and merits[" "] == merits[best]
    if is_tie and not (merits[best].has_header or merits[best].has_no_stray_text):
        if decimal:
            return " " if decimal == "," else ","
        line, text = min(body.items())
        reason = f"Line {line}, {quoted(text)}, could be split at commas or at spaces."
        raise FileError(reason, ("delimiter", ","), ("delimiter", " "))
    return best


def _merit(lines: list[str], delimiter: str) -> _Merit:
    """Judge the table that this delimiter gives."""
    if not any(delimiter in line for line in lines):
        return _Merit()
    rows = [row.cells[:SAMPLE_COLUMNS] for row in split_sample(lines, delimiter)]
    with_values = [cells for cells in rows if any(map(is_value, cells))]
    with_digits = [cells for cells in rows if re.search(r"\d", "".join(cells))]
    body = with_values or with_digits or rows
    widths = Counter(len(cells) for cells in body if len(cells) > 1)
    if not widths or 2 * widths.total() < len(body):
        return _Merit()

    width = widths.most_common(1)[0][0]
    table = [cells for cells in body if len(cells) == width]
    has_numbers = 2 * sum(any(map(is_number, cells)) for cells in table) > len(table)
    if delimiter == " " and not has_numbers:  # These are sentences, and not columns.
        return _Merit()
    cells = [cell for row in table for cell in row]
    is_clean = all(is_number(cell) or is_time(cell) or is_missing(cell) for cell in cells)
    above = rows[: rows.index(table[0])]
    has_header = bool(above) and len(above[-1]) == width and not any(map(is_number, above[-1]))
    return _Merit(True, has_numbers, is_clean, has_header)


def _are_columns(
    lines: list[str], body: dict[int, str], mark: str, has_header: bool, decimal: str | None
) -> bool:
    """Decide whether lines such as 1,25 or 1 250 hold several numbers or one.

    ``body`` maps the number of each line that has digits to its text.
    """
    body = {line: text for line, text in body.items() if not is_label(text)}
    line, first = min(body.items())
    above = [text.strip() for text in lines[: line - 1] if text.strip()]
    has_one_name = bool(above) and mark not in above[-1]
    if is_duration(first):  # as in "2 days 01:30:00" or "0:01:30,5"
        times = [clock_seconds(text) for text in body.values()]
        is_a_clock = len(times) > 2 and times == sorted(times)
        return mark == "," and (is_a_clock or not has_one_name)
    numbers = [text.split(mark) for text in body.values() if is_number(text)]
    is_ragged = len(set(map(len, numbers))) > 1
    only_look_grouped = decimal is None and _only_look_like_thousands(numbers)

    if mark == "," and not only_look_grouped:
        # A comma in a title can look like a header, but must not split 0,25 or -0,5 in two.
        whole_parts = {parts[0] for parts in numbers}
        if decimal == "," or whole_parts == {"0"} or "-0" in whole_parts or is_ragged:
            return False
    if has_header or any(mark in text and not is_number(text) for text in body.values()):
        return True

    if only_look_grouped:
        # As one number, each line would be over a thousand million.
        if len(numbers[0]) > 3 and sum(map(len, numbers)) > _MANY_GROUPS / 2:
            return True
    else:
        has_leading_zero = any(re.match(r"0\d", part) for parts in numbers for part in parts[1:])
        if decimal or is_ragged or has_leading_zero or not all(map(is_number, body.values())):
            return False
        if has_one_name and not _look_separate(numbers):
            return False
    reason = f"Line {line}, {quoted(first)}, could be one number or several columns."
    points = [","] if mark == "," and first.count(",") == 1 and "." not in first else ["."]
    if only_look_grouped and points == [","]:
        points.append(".")
    raise FileError(reason, *[("decimal", point) for point in points], ("delimiter", mark))


def _only_look_like_thousands(numbers: list[list[str]]) -> bool:
    """Whether lines such as 512 348 771 have groups of digits that true thousands seldom have."""
    groups = [part for parts in numbers for part in parts[1:]]
    if not groups or not all(re.fullmatch(r"[1-9]\d\d", group) for group in groups):
        return False
    all_alike = all(re.fullmatch(r"[1-9]\d\d", parts[0]) for parts in numbers)
    # In a table, only the last row may be short.
    is_table = len({len(parts) for parts in numbers[:-1]}) <= 1 and len(numbers[0]) > 1
    are_huge = len(numbers[0]) > 4
    return (is_table and (all_alike or are_huge)) or len(groups) >= _MANY_GROUPS


def _look_separate(numbers: list[list[str]]) -> bool:
    """Whether the first parts count upwards, or the last vary in length and yet end in 0."""
    if len(numbers) > 2 and counts_up([parts[0] for parts in numbers]):
        return True
    lasts = [parts[-1] for parts in numbers]
    return len(set(map(len, lasts))) > 1 and any(last.endswith("0") for last in lasts)
