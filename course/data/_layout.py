"""From rows to named columns: telling the data from the comments, titles and notes around them."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from course.data._cells import (
    MONTHS,
    is_label,
    is_number,
    is_time,
    is_truth_value,
    is_value,
    without_digits,
)
from course.data._choosing import holds_durations
from course.data._columns import Column
from course.data._header import Header, find_header
from course.data._names import commented_names, made_distinct, names_of_columns
from course.data._options import FileError, Options
from course.data._printed import shortened
from course.data._rows import SAMPLE_COLUMNS, SAMPLE_ROWS, Row, Rows, Sheet, padded
from course.data._spans import first_bytes
from course.data._summaries import LONGEST_SUMMARY

_NO_DATA = "It holds no data. Check that it was saved, and that it is the right file."
_SHORTEST_SERIES_ACROSS = 5
_MOST_EMPTY_CELLS = 10**7
# The last line of a Series or a DataFrame, as pandas prints it.
_PANDAS_FOOTER = re.compile(r"(.*\s)?dtype: \S+|\[\d+ rows x \d+ columns\]")


@dataclass(frozen=True)
class Table:
    """The columns of a file, and the lines that hold their names."""

    columns: list[Column]
    header_lines: list[int] = field(default_factory=list)
    runs_across: bool = False


def table_of(sheet: Sheet, options: Options, for_series: bool = False) -> Table:
    """Find the table in a sheet, and cut it into named columns.

    The words of a comment may be only a remark. For a series, it does no harm to try them as names.
    """
    is_spaced = sheet.delimiter == " "
    rows, comments = _data_and_comments(sheet, options)
    sample = rows.sample()
    width = _usual_width(sample)
    if sheet.is_printed_list:
        header = Header(0)
    else:
        header = find_header(sample, width, options.header, is_spaced)
    body = rows[header.start :]
    if options.footer is None:
        body = _without_closing_notes(body, width, is_spaced)
    if not len(body):
        raise FileError("It has a header, but no data below it.", ("header", False))

    names = names_of_columns(header, body.sample(), width, sheet.text, is_spaced)
    header_lines = [row.line for row in [*header.rows, header.index_names] if row and names]
    comments_above = comments[comments.lines < body.lines[0]]
    if not names and len(comments_above) and len(body) > 1 and options.header is None:
        comment = comments_above.row(-1)
        names = commented_names(comment, width, by_words=for_series)
        header_lines = [comment.line] if names else []
    width = max(width, len(names))
    _refuse_uneven_rows(body, width, is_spaced)
    return Table(_columns(body, padded(names, width), header), header_lines)


def _data_and_comments(sheet: Sheet, options: Options) -> tuple[Rows, Rows]:
    """Set the comments aside, and leave out the rows that ``footer`` names."""
    rows = sheet.rows
    is_comment = np.zeros(len(rows), dtype=bool)
    first_cells = rows.column(0)
    firsts = first_bytes(first_cells)
    for i in np.flatnonzero((firsts == ord("#")) | (firsts == ord("`"))).tolist():
        if first_cells[i] == "#":  # In "#,wait", the sign is the name of a column.
            is_comment[i] = sheet.delimiter == " " or not any(rows.row(i).cells[1:])
        else:
            is_comment[i] = first_cells[i].startswith(("# ", "## ", "```"))
    data = rows[~is_comment] if is_comment.any() else rows
    if options.footer:
        data = data[: -options.footer]
    if not len(data):
        raise FileError(_NO_DATA)
    return data, rows[is_comment]


def _usual_width(sample: list[Row]) -> int:
    """Return the usual number of cells in a row of data."""
    with_numbers = [row for row in sample if any(map(is_number, row.cells))]
    counts = Counter(len(row.cells) for row in with_numbers or sample)
    return max(counts, key=lambda width: (counts[width], width))


def _without_closing_notes(body: Rows, width: int, is_spaced: bool) -> Rows:
    """Leave out closing lines of prose, such as the source of the data."""

    def is_note(cells: list[str]) -> bool:
        first = cells[0]
        if _PANDAS_FOOTER.fullmatch(" ".join(cells[:SAMPLE_COLUMNS])):
            return True
        is_sentence = " " in first and not any(cells[1:]) and (width > 1 or ":" in first)
        is_split_sentence = is_spaced and first.endswith(":") and len(cells) != width
        return is_label(first) and (is_sentence or is_split_sentence)

    end = len(body)
    while end and is_note(body.row(end - 1).cells):
        end -= 1
    return body[:end]


def _refuse_uneven_rows(body: Rows, width: int, is_spaced: bool) -> None:
    """Refuse a row whose cells cannot be matched to the columns."""
    is_sparse = width * len(body) - body.widths.sum() > _MOST_EMPTY_CELLS
    for i in np.flatnonzero(body.widths != width).tolist():
        line, cells = body.row(i)
        # Between spaces, an empty cell leaves no trace, so a short row cannot be lined up.
        is_short = len(cells) < width and (is_sparse or (is_spaced and i < len(body) - 1))
        if is_short or any(cells[width:]):
            reason = (
                f"Line {line} has {len(cells)} fields, but other lines have {width}. Correct that "
                "line. If it has text that was split in two, put double quotes round the text."
            )
            if i == 0:
                raise FileError(reason, ("skip", line))
            if len(body) - i <= LONGEST_SUMMARY and is_label(cells[0]):
                raise FileError(reason, ("footer", len(body) - i))
            raise FileError(reason)


def _columns(body: Rows, names: list[str], header: Header) -> list[Column]:
    """Cut the rows into columns, and leave out any column with neither a name nor a value."""
    cells = {j: body.column(j) for j in range(len(names))}
    used = [j for j in cells if names[j] or first_bytes(cells[j]).any()]
    if not used:
        raise FileError(_NO_DATA)
    distinct = made_distinct([names[j] or str(position) for position, j in enumerate(used)])
    levels = [padded(row.cells, len(names)) for row in header.rows if len(header.rows) > 1]
    columns = []
    for j, name in zip(used, distinct, strict=True):
        if name == cells[j][0] == "...":
            raise shortened(body.lines[0], "...")
        other_names = tuple(level[j] for level in levels)
        columns.append(Column(name, cells[j], body.lines, bool(names[j]), other_names))
    return columns


def table_across(sheet: Sheet, options: Options) -> Table | None:
    """Read each row as a series, if the data run across the page. Otherwise, return None.

    A row of values may start with its name, and may stand below a row of dates or periods.
    """
    if len(sheet.rows) > SAMPLE_ROWS:
        return None
    rows = _data_and_comments(sheet, options)[0].sample()
    rows = [row for row in rows if any(row.cells[1:]) or not is_label(row.cells[0])]  # no titles
    width = max((len(row.cells) for row in rows), default=0)
    if width <= max(len(rows), _SHORTEST_SERIES_ACROSS):
        return None

    have_names = is_label(rows[-1].cells[0]) and not all(map(is_truth_value, rows[-1].cells))
    columns = []
    for position, (line, cells) in enumerate(rows):
        name = cells[0] if have_names else ""
        values = cells[1:] if have_names else cells
        while values and not values[-1] and (len(rows) == 1 or len(values) == width):
            values.pop()  # The line ends with a delimiter.
        lines = np.full(len(values), line)
        description = f"row {name!r}" if name else "one row"
        columns.append(Column(name or str(position), values, lines, bool(name), (), description))

    periods = [column for column in columns if _names_periods(column)]
    series = [column for column in columns if column not in periods]
    if not series or not all(map(_holds_a_series, series)):
        return None
    if have_names:
        names = [column.name for column in series]
        is_across = len(set(names)) == len(names) and not any(map(is_number, names[1:]))
    else:
        is_across = len(series) == 1 and not options.header
    return Table(columns, runs_across=True) if is_across else None


def _holds_a_series(column: Column) -> bool:
    return column.holds(is_value) or holds_durations(column) or column.holds_truth_values()


def _names_periods(column: Column) -> bool:
    """Whether the cells are dates, months, or numbered labels such as "week 1" and "week 2"."""
    if not column.holds(is_label):
        return column.holds(is_time) and not holds_durations(column)
    forms = {without_digits(cell) for cell in column.sample}
    is_numbered = len(forms) == 1 and not column.holds_truth_values()
    return is_numbered or all(form[:3].lower() in MONTHS for form in forms)
