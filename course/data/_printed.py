"""Values that were copied from a console, as Python, NumPy, pandas, R or MATLAB prints them."""

import re

from course.data._cells import quoted
from course.data._options import FileError
from course.data._rows import Row, Rows

_WRITE_A_FILE = (
    "Write the values to a file from the program itself: use numpy.savetxt or to_csv in Python, "
    "write.csv in R, or writematrix in MATLAB."
)
_DOTS = re.compile(r"(?:\.\.\.?|[…⋮])(?:[\s,]+(?:\.\.\.?|[…⋮]))*,?")
_OMISSION = re.compile(r"\[ reached .*omitted|#.{,12}\d more rows?\b")  # R's two notices
_COMMON_FACTOR = re.compile(r"1\.0+e[+-]\d+ \*")
_PROMPTS = re.compile(r"(?:\s*+(?:(?:>{1,3}|In \[\d+\]:) .*|Out\[\d+\]:))++")
# R marks a position as "[9]", and MATLAB as "Columns 9 through 16".
_POSITION = re.compile(r"\s*+(?:\[(\d{1,9})\]|Columns? (\d{1,9}).*)")
_FIRST_POSITION = re.compile(r"\s*+(?:\[1\] |(?:\w++ =\s*+)?Columns 1 (?:through|to) )")
_BRACKETED = re.compile(
    r"""
    (?P<opening>
        \s*+ (?:[\w.]++ \s*+ (?:=|<-) \s*+)?  # a name, as in x =
        (?:[\w.]*+\( (?=\[) | c (?=\() )?     # a function, as in array([ or c(
        [\[({]
    )
    (?P<inside> [^=(){}]*)
    [\])}] (?:,\s*+\w+=[^\[\]]*\) | \))? ;? \s*+  # the end, as in ], dtype=float32)
    """,
    re.VERBOSE,
)


def without_numpy_types(text: str) -> str:
    """Write ``np.float64(0.5)`` as ``0.5``, and ``np.True_`` as ``True``."""
    if "_" not in text and "(" not in text:  # This is quick, and rules out most large files.
        return text
    text = re.sub(r"\bnp\.(?:float|u?int)\d+\(([^()\n]*)\)", r"\1", text)
    return re.sub(r"\bnp\.(True|False)_", r"\1", text)


def refuse_incomplete(text: str, first_lines: list[str]) -> None:
    """Refuse a printout in which the program has left out values, or has scaled them."""
    has_seen_data = False
    for line, content in enumerate(map(str.strip, first_lines), 1):
        # Two dots alone are a usual sign for a missing value.
        is_dots = _DOTS.fullmatch(content) and not re.fullmatch(r"\.\.([\s,]+\.\.)*,?", content)
        if is_dots and has_seen_data:
            raise shortened(line, content)
        if _COMMON_FACTOR.fullmatch(content):
            raise FileError(
                f"Line {line} has {quoted(content)}, so MATLAB has divided the values by a common "
                f"factor and rounded them. {_WRITE_A_FILE}"
            )
        has_seen_data = has_seen_data or bool(re.search(r"\d", content))
    notice = _OMISSION.search(text, max(0, len(text) - 2000))
    if notice:
        raise shortened(text.count("\n", 0, notice.start()) + 1, notice[0])


def shortened(line: int, text: str) -> FileError:
    """Make the error for a printout that shows only some of the values."""
    return FileError(
        f"Line {line} has {quoted(text)}, so this is a shortened printout, and some of the values "
        f"are not in it. {_WRITE_A_FILE}"
    )


def printed_rows(text: str) -> Rows | None:
    """Return the rows of a printed vector or matrix, or None if the text is not one."""
    prompts = _PROMPTS.match(text)
    if prompts:
        text = "\n" * prompts[0].count("\n") + text[prompts.end() :]
    rows = _vector_with_positions(text) if _FIRST_POSITION.match(text) else _bracketed(text)
    for line, cells in rows:
        if "..." in cells or "…" in cells:
            raise shortened(line, "...")
    return Rows.from_list(rows) if rows else None


def _vector_with_positions(text: str) -> list[Row]:
    """Read a vector that is printed in pieces, each marked with the position of its first value."""
    rows: list[Row] = []
    for line, content in enumerate(text.split("\n"), 1):
        marker = _POSITION.match(content)
        cells = content[marker.end() if marker else 0 :].split()
        if marker:
            position = int(marker[1] or marker[2])
            is_from_a_loop = position == 1 and len(cells) == 1  # R then starts every line with [1].
            if position != len(rows) + 1 and not is_from_a_loop:
                raise FileError(
                    f"Line {line} starts at position {position}, but {len(rows) + 1} should come "
                    "next. Either lines are missing, or the file holds several vectors, or a "
                    f"matrix in pieces. {_WRITE_A_FILE}"
                )
        if rows or "=" not in content:  # MATLAB begins with the name, as in "x =".
            rows += [Row(line, [cell]) for cell in cells]
    return rows


def _bracketed(text: str) -> list[Row]:
    """Read values in brackets. Inner brackets or semicolons mark the rows of a matrix."""
    match = _BRACKETED.fullmatch(text)
    if not match:
        return []
    inside = match["inside"]
    if not inside.lstrip().startswith("[") and "]" in inside:  # These are several separate lists.
        inside = f"[{inside}]"
    line = match["opening"].count("\n") + 1
    matrix: list[list[Row]] = [[]]
    for token in re.findall(r"""[\n;\]]|[^\s,;\[\]"']+""", inside):
        if token == "\n":
            line += 1
        elif token in ";]":
            matrix.append([])
        else:
            matrix[-1].append(Row(line, [token]))
    matrix = [values for values in matrix if values]
    if len(matrix) == 1:
        return matrix[0]
    return [Row(values[0].line, [value.cells[0] for value in values]) for values in matrix]
