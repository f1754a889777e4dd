"""From a path to text or, for a workbook, to rows of cells."""

import codecs
import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from course.data._cells import Row, Stored, is_number, tidy
from course.data._options import FileError

LIMIT = 64 * 10**6  # bytes; for a workbook, unpacked
_MOST_CELLS = 10**7

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS = "Save it as CSV or xlsx."


def load(path: Path) -> bytes:
    try:
        if not path.is_file():
            kind = "not a plain file" if path.exists() else "not there"
            raise FileError(f"It is {kind}. Check the name; the current folder is {Path.cwd()}.")
        _require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        reason = f"It cannot be opened ({error.strerror}). Close it in other programs, or copy it."
        raise FileError(reason) from None


def _require_size(size: int, state: str = "") -> None:
    if size > LIMIT:
        raise FileError(
            f"It holds {size / 1e6:,.0f} MB{state}, and the limit is {LIMIT // 10**6} MB. Save "
            "only the columns you need as CSV, or load it with pandas and pass the array."
        )


def decode(content: bytes, encoding: str | None) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(f"It is an old or password-protected Excel workbook. {_SAVE_AS}")
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise FileError(f"There is no encoding {encoding!r}.", ("encoding", "utf-8")) from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        reason = f"Line {line} is not {encoding} text. Save it as UTF-8, or name its encoding."
        raise FileError(reason, ("encoding", "latin-1")) from None
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if re.search("[\x00-\x08\x0e-\x1f]", text):
        raise FileError(f"It is not a text file. {_SAVE_AS}")
    return text


def _encoding_of(content: bytes) -> str:
    """Go by the byte-order mark, and then by which reading gives plausible letters."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    loosely = content.decode("utf-8", "replace")
    damaged = loosely.count("\ufffd") - content.count("\ufffd".encode())
    if not damaged or len(content) - len(loosely) > 3 * damaged:  # UTF-8 with a stray byte or two
        return "utf-8"
    western, korean = _decoded(content, "cp1252"), _decoded(content, "cp949")
    if korean and _is_korean(korean):
        return "cp949"
    # Western words seldom have four accented letters in a row. Other scripts always do.
    if western is None or (run := re.search("[^\x00-\x7f\xa0]{4}", western)):
        where = f"Line {western.count(chr(10), 0, run.start()) + 1}" if western and run else "It"
        reason = (
            f"{where} is not UTF-8, Western or Korean text. Save it as UTF-8, or name its encoding."
        )
        raise FileError(reason, *(("encoding", name) for name in ("cp949", "cp932", "cp1251")))
    return "cp1252"


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _is_korean(text: str) -> bool:
    """Western bytes read as CP949 give rare syllables, or lone ones inside Latin words."""
    words = re.findall("(?<![A-Za-z])[가-힣]+|[가-힣]{2,}", text)
    common = sum(len(letter.encode("euc_kr")) == 2 for word in words for letter in word)
    return 2 * common > len(re.findall("[가-힣\u4e00-\u9fff]", text))


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    """The rows of the named sheet, or of the only one with numbers in it."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_size(sum(part.file_size for part in archive.infolist()), " when unpacked")
        sheets = _sheets(content, sheet, results=False)
        if any(cell.startswith("=") for rows in sheets.values() for row in rows for cell in row):
            # A formula gives way to its saved result. One that has none must not pass for a blank.
            for name, rows in _sheets(content, sheet, results=True).items():
                for row, results in zip(sheets[name], rows, strict=True):
                    row[:] = [new or old for old, new in zip(row, results, strict=True)]
    except FileError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise FileError(f"It is not a readable xlsx workbook ({error}). {_SAVE_AS}") from None
    filled = [n for n, rows in sheets.items() if any(is_number(c) for row in rows for c in row)]
    if len(filled) > 1:
        raise FileError("Several sheets hold numbers.", *(("sheet", name) for name in filled))
    return list(enumerate(sheets[(filled or list(sheets))[0]], 1))


def _sheets(content: bytes, only: str | None, results: bool) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=results)
        for sheet in (s for s in book.worksheets if only in (None, s.title)):
            sheet.reset_dimensions()  # some programs record a wrong size
            sheets[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > _MOST_CELLS:
                    raise FileError(
                        f"It spans over {_MOST_CELLS:,} cells. Save the data alone as CSV."
                    )
                sheets[sheet.title].append([_text(value) for value in row])
    if not sheets:
        raise FileError(
            f"It has no sheet {only!r}.", *(("sheet", s.title) for s in book.worksheets)
        )
    return sheets


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if hasattr(value, "ref"):  # an array formula
        return "=…"
    return "" if value is None else tidy(str(value))
