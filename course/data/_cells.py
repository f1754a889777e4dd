"""What the text of one cell means: a number, a date, a missing value, or a label."""

import re
import unicodedata
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]  # a line number, counted from 1, and the cells on it


class Stored(str):
    """A number that a spreadsheet holds as a number, so its decimal mark is a point."""


def _number(point: str, marks: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}(?P<mark>[{marks}])(?:\d{{3}}(?P=mark))*\d{{3}}"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if "," in marks else ""
    whole = rf"(?:{groups}{lakhs}|\d+)"
    return re.compile(
        rf"[+-]?(?:{whole}(?:[{point}]\d*)?|[{point}]\d+)(?:[eEdD][+-]\d+|[eE]\d+)?", re.A
    )


NUMBER = {".": _number(".", ", '’"), ",": _number(",", ". '’")}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
_TIME = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|[+-]\d\d:?\d\d))?"
_DAY = (
    r"\d{4}-\d\d|\d{4}[ -]?q[1-4]|\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?"
    rf"|(?:\d{{1,2}}[ -])?{_MONTH}[ -](?:\d{{1,2}},? )?\d{{2,4}}|\d{{4}}년 ?\d+월(?: ?\d+일)?"
)
_DATE = re.compile(rf"(?:{_DAY})(?:[t ]{_TIME})?|{_TIME}", re.I)
_MISSING = {
    "",
    "na",
    "n/a",
    "nan",
    "null",
    "none",
    "nd",
    "n.a.",
    "결측",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
    "?",
}
_DAMAGED = re.compile(
    r"#[a-z/0]+[!?]?$|###|[+-]?(?:inf|infinity|∞)$|[ol][.,]\d|=|[^\w]{0,3}\d(?![^\W\d]{3})", re.I
)


_INVISIBLE = str.maketrans("\u00a0\u2009\u202f", "   ", "\u200b\u200e\u200f\u2060\ufeff")
_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans("\u2212\u2013", "--")


def tidy(cell: str) -> str:
    """Remove padding and invisible marks, and put spaces and accents in their usual form."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()


def ascii_digits(cell: str) -> str:
    """Respell full-width digits and the true minus sign. Powers such as ² stay."""
    return cell if cell.isascii() else cell.translate(_ASCII)


def is_number(cell: str) -> bool:
    cell = ascii_digits(cell)
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or cell.upper() in ("#N/A", "#NV")


def is_value(cell: str) -> bool:
    """Whether a cell is a number or looks like a spoilt one, such as 0.5x, 12% or #DIV/0!."""
    return is_number(cell) or (bool(_DAMAGED.match(cell)) and not is_date(cell))


def is_label(cell: str) -> bool:
    return not (is_value(cell) or is_date(cell) or is_missing(cell))


def quoted(cell: str) -> str:
    return repr(str(cell) if len(cell) <= 40 else cell[:37] + "...")
