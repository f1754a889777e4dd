"""What the text of one cell means: a number, a date, a duration, a missing value or a label."""

import re
import unicodedata
from collections.abc import Sequence


class Stored(str):
    """A number that a spreadsheet holds as a number, so its decimal mark is a point."""


def _number_pattern(point: str, separators: str) -> re.Pattern[str]:
    """Build the pattern of a number with this decimal mark and these thousands separators."""
    whole = rf"[1-9]\d{{0,2}}(?P<mark>[{separators}])(?:\d{{3}}(?P=mark))*\d{{3}}|\d+"
    if "," in separators:
        whole += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # India groups digits as in 12,34,567.
    digits = rf"(?:{whole})(?:[{point}]\d*)?|[{point}]\d+"
    exponent = r"[eEdD][+-]\d+|[eE]\d+"  # Fortran writes D for E.
    return re.compile(rf"[+-]?(?:{digits})(?:{exponent})?", re.ASCII)


NUMBER = {".": _number_pattern(".", ", '’"), ",": _number_pattern(",", ". '’")}
_AS_IN_PYTHON = {".": str.maketrans("dD", "ee", ", '’"), ",": str.maketrans(",dD", ".ee", ". '’")}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
_TIME = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|[+-]\d\d:?\d\d))?"
_DAY = (
    r"\d{4}-\d\d|\d{4}[ -]?q[1-4]|\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?"
    rf"|(?:\d{{1,2}}[ -])?{_MONTH}[ -](?:\d{{1,2}},? )?\d{{2,4}}|\d{{4}}년 ?\d+월(?: ?\d+일)?"
)
_DATE = re.compile(rf"(?:{_DAY})(?:[t ]{_TIME})?|{_TIME}", re.IGNORECASE)
_DURATION = re.compile(
    r"(?:(?P<days>\d+) days?,? )?(?:(?P<hours>\d+):)?"
    r"(?P<minutes>\d+):(?P<seconds>[0-5]\d(?P<fraction>[.,]\d+)?)"
)
_MISSING = re.compile(r"n/?a|n\.a\.|na[nt]|<na>|null|none|nd|결측|#n/a|#nv|--?|[–—?]|\.{0,2}")
_DAMAGED = re.compile(
    r"""
      \#[a-z/0]+[!?]$ | (?-i:\#[A-Z/]+$) | \#\#\# | =.  # a spreadsheet's error, or a formula
    | [+-]?(?:inf|infinity|∞)$
    | pt\d[\d.hm]*[hms]$                               # a duration such as PT1M30S
    | [ol][.,]\d                                       # a letter typed for 0 or 1
    | (?!\[,\d|\[\d+,\])                               # not R's [,1] or [1,], which are names
      [^\w]{0,3}\d(?![^\W\d]{3})                       # a number with a unit, such as $3 or 12%
    """,
    re.IGNORECASE | re.VERBOSE,
)
_TRUTH_VALUES = {"true": 1, "t": 1, "yes": 1, "wahr": 1, "false": 0, "f": 0, "no": 0, "falsch": 0}
# Full-width characters lie at a fixed distance from their ASCII forms.
_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans("\u2212\u2013", "--")


def normalised(text: str) -> str:
    """Remove invisible marks, and put spaces and accents in their usual form."""
    if text.isascii():
        return text
    for space in "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000":
        text = text.replace(space, " ")
    for invisible in "\u200b\u200e\u200f\u2060\ufeff":
        text = text.replace(invisible, "")
    return unicodedata.normalize("NFC", text)


def ascii_digits(cell: str) -> str:
    """Respell full-width digits and the true minus sign. Powers such as ² stay."""
    return cell if cell.isascii() else cell.translate(_ASCII)


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with either decimal mark."""
    cell = ascii_digits(cell)
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_duration(cell: str) -> bool:
    """Whether the cell is written like 1:30, 0:01:30 or 2 days 00:01:30."""
    return bool(_DURATION.fullmatch(cell))


def is_time(cell: str) -> bool:
    """Whether the cell is a date, a time of day or a duration."""
    return bool(_DATE.fullmatch(cell)) or is_duration(cell)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or holds a usual sign for a missing value, such as NA."""
    return bool(_MISSING.fullmatch(cell.lower()))


def is_truth_value(cell: str) -> bool:
    """Whether the cell is TRUE, FALSE or the like."""
    return cell.lower() in _TRUTH_VALUES


def is_value(cell: str) -> bool:
    """Whether the cell is a number or looks like a damaged one, such as 0.5x, 12% or #DIV/0!."""
    return is_number(cell) or (bool(_DAMAGED.match(cell)) and not is_time(cell))


def is_datum(cell: str) -> bool:
    """Whether the cell is a value or a time."""
    return is_value(cell) or is_time(cell)


def is_label(cell: str) -> bool:
    """Whether the cell is ordinary text, such as a name."""
    return not (is_datum(cell) or is_missing(cell))


def respelled(cell: str, mark: str) -> str | None:
    """Write a number with this decimal mark as Python does. Return None if it is no such number."""
    if isinstance(cell, Stored):
        return cell
    text = ascii_digits(cell)
    return text.translate(_AS_IN_PYTHON[mark]) if NUMBER[mark].fullmatch(text) else None


def truth_value(cell: str) -> int | None:
    """Return 1 for true, 0 for false, and None for anything else."""
    return _TRUTH_VALUES.get(cell.lower())


def seconds_in(cell: str) -> float | None:
    """Convert a duration to seconds. Return None for 1:30, which could be hours or minutes."""
    parts = _DURATION.fullmatch(cell)
    if not parts or not (parts["hours"] or parts["fraction"]):
        return None
    hours = 24 * float(parts["days"] or 0) + float(parts["hours"] or 0)
    return 3600 * hours + 60 * float(parts["minutes"]) + float(parts["seconds"].replace(",", "."))


def rough_value(cell: str) -> float:
    """Read a cell well enough to compare it with its neighbours. It is NaN if it is no number."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float("nan")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are consecutive whole numbers, as row numbers are."""
    if not (cells and cells[0].isdecimal() and len(cells[0]) < 20):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def without_digits(cell: str) -> str:
    """Replace each number in a label by 0, so that "run 7" and "run 12" become equal."""
    return re.sub(r"\d+", "0", cell)


def quoted(cell: str) -> str:
    """Quote a cell for a message, and shorten it if it is long."""
    return repr(str(cell) if len(cell) <= 40 else cell[:37] + "...")
