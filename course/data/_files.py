"""From a path to its bytes, and from bytes to text in the right encoding."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from course.data._options import FileError

LIMIT = 64 * 10**6  # bytes; for a workbook, unpacked
SAVE_AS = "Save it as CSV or xlsx."
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_CONTROL_CHARACTERS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]


def load(path: Path) -> bytes:
    """Return the content of a file, or say why it cannot be opened."""
    try:
        if not path.is_file():
            fault = "not a plain file" if path.exists() else "not there"
            raise FileError(f"It is {fault}. Check its name. The current folder is {Path.cwd()}.")
        require_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        reason = f"It cannot be opened ({error.strerror}). Close it in other programs, or copy it."
        raise FileError(reason) from None


def require_size(size: int, state: str = "") -> None:
    """Refuse a file that would take too much memory to read."""
    if size > LIMIT:
        raise FileError(
            f"It holds {size / 1e6:,.0f} MB{state}, and the limit is {LIMIT // 10**6} MB. Save "
            "only the columns that you need as CSV, or load it with pandas and pass the array."
        )


def decode(content: bytes, encoding: str | None) -> str:
    """Return the text of a file, in the user's encoding or else in the one that fits."""
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise FileError(f"It is an old or password-protected Excel workbook. {SAVE_AS}")
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise FileError(f"There is no encoding {encoding!r}.", ("encoding", "utf-8")) from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        reason = f"Line {line} is not {encoding} text. Save it as UTF-8, or name its encoding."
        raise FileError(reason, ("encoding", "latin-1")) from None
    text = text.removeprefix("\ufeff").rstrip("\x1a")  # Old programs end a file with \x1a.
    if any(character in text for character in _CONTROL_CHARACTERS):
        raise FileError(f"It is not a text file. {SAVE_AS}")
    return text


def _encoding_of(content: bytes) -> str:
    """Go by the byte-order mark, and then by which reading gives plausible letters."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding

    # In UTF-16, every second byte of ordinary text is zero.
    start = content[:2000]
    even_zeros = start[0::2].count(0)
    odd_zeros = start[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(start) / 8:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"

    # Text that is UTF-8 apart from a stray byte or two is still UTF-8, and that byte is an error.
    loosely = content.decode("utf-8", "replace")
    bad_bytes = loosely.count("\ufffd") - content.count("\ufffd".encode())
    bytes_in_long_letters = len(content) - len(loosely)
    if not bad_bytes or bytes_in_long_letters > 3 * bad_bytes:
        return "utf-8"

    with suppress(UnicodeDecodeError):
        if _is_korean(content.decode("cp949")):
            return "cp949"

    # Western words seldom have four accented letters in a row. Other scripts always do.
    western = content.decode("cp1252", "replace")
    foreign = re.search("[^\x00-\x7f\xa0]{4}|\ufffd", western)
    if not foreign:
        return "cp1252"
    line = western.count("\n", 0, foreign.start()) + 1
    raise FileError(
        f"Line {line} is not UTF-8, Western or Korean. Save it as UTF-8, or name its encoding.",
        *[("encoding", name) for name in ("cp949", "cp932", "cp1251")],
    )


def _is_korean(text: str) -> bool:
    """Western bytes read as CP949 give rare syllables, or lone ones inside Latin words."""
    words = re.findall("(?<![A-Za-z])[가-힣]+|[가-힣]{2,}", text)
    common = sum(len(letter.encode("euc_kr")) == 2 for word in words for letter in word)
    return 2 * common > len(re.findall("[가-힣\u4e00-\u9fff]", text))
