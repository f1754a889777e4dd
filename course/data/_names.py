"""Which name in a header belongs to which column."""

import re
from collections import Counter

from course._core.warnings import warn
from course.data._cells import counts_up, is_label
from course.data._columns import CALENDAR_NAMES, has_word
from course.data._header import Header
from course.data._options import FileWarning
from course.data._rows import Row, padded

_NAMES_OF_COUNTERS = r"i|n|t|id|no|nr|index|row|run|rep\w*|obs|step|trial|day|week|time|customer"
_WORDS_OF_SENTENCES = {"the", "my", "by", "of", "with", "for"}


def names_of_columns(
    header: Header, body: list[Row], width: int, text: list[str], is_spaced: bool
) -> list[str]:
    """Return a name for each column, or "" where it has none.

    ``body`` is the first rows of data, and ``text`` is the first lines of a text file.
    """
    if not header.rows:
        return []
    if len(header.rows) > 1:
        names = _combined([row.cells for row in header.rows], bool(header.index_names))
    else:
        names = _lined_up(header.rows[0], body, width, text, is_spaced)
    if header.index_names:
        index_names = [name for name in header.index_names.cells if name]
        names = index_names + names[len(index_names) :]
    return names


def _lined_up(
    header: Row, body: list[Row], width: int, text: list[str], is_spaced: bool
) -> list[str]:
    """Line up one row of names with the columns, of which there may be more or fewer."""
    names = header.cells
    header_text = text[header.line - 1] if body[0].line <= len(text) else ""
    first_text = text[body[0].line - 1] if header_text else ""
    first_column = [row.cells[0] for row in body]
    if names[0] == "#" and len(names) == width + 1:
        return names[1:]

    if is_spaced:
        # A printed table has nothing above its row numbers, and a name may have a space in it.
        indent = len(header_text) - len(header_text.lstrip())
        first_cell_end = first_text.find(first_column[0]) + len(first_column[0])
        has_bare_index = indent >= first_cell_end and counts_up(first_column)
        phrases = re.split(r"\s\s+", header_text.strip())
        for candidate in [names, phrases] if has_bare_index or len(phrases) > 1 else [names]:
            if len(candidate) == width and not has_bare_index:
                return candidate
            if len(candidate) == width - 1:
                return ["", *candidate]
        return []

    last_column_is_used = any(padded(row.cells, width)[-1] for row in body)
    if len(names) >= width or not last_column_is_used:
        return names
    # R's write.table starts each row with a row name, and gives that column no name.
    are_quoted = header_text.startswith('"') and first_text.startswith('"')
    names_a_counter = has_word(names[0], "|".join([_NAMES_OF_COUNTERS, *CALENDAR_NAMES]))
    are_row_numbers = len(names) > 1 and counts_up(first_column) and not names_a_counter
    are_distinct = len(set(first_column)) == len(first_column)
    if len(names) == width - 1 and are_distinct and (are_quoted or are_row_numbers):
        return ["", *names]
    if not all(is_label(cell) for row in body for cell in row.cells[len(names) :] if cell):
        return []  # Some numbers have no name, so this row may be a title.
    warn(
        f"Line {header.line} has {len(names)} names, but the table has {width} columns. The names "
        "were matched to the columns from the left. If that is wrong, add the missing names.",
        FileWarning,
    )
    return names


def _combined(levels: list[list[str]], prefer_top: bool) -> list[str]:
    """Make one row of names from several: use a row that tells the columns apart, or join them."""
    for level in [levels[0]] if prefer_top else levels[::-1]:
        filled = [name for name in level if name]
        is_complete = level is levels[-1] or all(level[1:])
        if is_complete and len(set(filled)) == len(filled):
            return level
    joined = []
    groups = [""] * len(levels)
    for names in zip(*levels, strict=True):
        # A name that stands above several columns may be written only above the first of them.
        groups = [name or group for name, group in zip(names, groups, strict=True)]
        parts = dict.fromkeys([*groups[:-1], names[-1]])
        joined.append(" ".join(filter(None, parts)))
    return joined


def commented_names(comment: Row, width: int, by_words: bool) -> list[str]:
    """Return the names in a comment such as "# wait size", if it has one for each column.

    Unless ``by_words``, the names must be separated by the same delimiter as the data.
    """
    first = comment.cells[0]
    is_count = first.startswith("# of ")  # Here the sign means "number", and is part of the name.
    if not is_count:
        first = first.lstrip("# ")
    cells = [cell for cell in [first, *comment.cells[1:]] if cell]
    words = " ".join(cells).replace(",", " ").split()
    names = words if by_words else []
    if len(cells) == width > 1:
        names = cells
    is_sentence = not is_count and not _WORDS_OF_SENTENCES.isdisjoint(words)
    return names if len(names) == width and all(map(is_label, names)) and not is_sentence else []


def made_distinct(names: list[str]) -> list[str]:
    """Number the repeats of a name, as in "x", "x (2)" and "x (3)"."""
    copies: Counter[str] = Counter()
    distinct: dict[str, None] = {}
    for name in names:
        candidate = name
        while candidate in distinct:
            copies[name] += 1
            candidate = f"{name} ({copies[name] + 1})"
        distinct[candidate] = None
    return list(distinct)
