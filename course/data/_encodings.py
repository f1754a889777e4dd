"""From bytes to text: finding the encoding of a file."""

import codecs
import re

from course.data._files import SAVE_AS
from course.data._options import FileError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_CONTROL_CHARACTERS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]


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

    if content.isascii():
        return "utf-8"

    # Text that is UTF-8 apart from a stray byte or two is still UTF-8, and that byte is an error.
    loosely = content.decode("utf-8", "replace")
    bad_bytes = loosely.count("\ufffd") - content.count("\ufffd".encode())
    bytes_in_long_letters = len(content) - len(loosely)
    if not bad_bytes or bytes_in_long_letters > 3 * bad_bytes:
        return "utf-8"

    korean = _decoded(content, "cp949")
    if korean and _is_korean(korean):
        return "cp949"

    # Western words seldom have four accented letters in a row. Other scripts always do.
    western = _decoded(content, "cp1252")
    where = "It"
    if western is not None:
        foreign_word = re.search("[^\x00-\x7f\xa0]{4}", western)
        if not foreign_word:
            return "cp1252"
        line = western.count("\n", 0, foreign_word.start()) + 1
        where = f"Line {line}"
    raise FileError(
        f"{where} is not UTF-8, Western or Korean text. Save it as UTF-8, or name its encoding.",
        *[("encoding", name) for name in ("cp949", "cp932", "cp1251")],
    )


def _decoded(content: bytes, encoding: str) -> str | None:
    """Return the text, or None if the bytes are not valid in this encoding."""
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _is_korean(text: str) -> bool:
    """Western bytes read as CP949 give rare syllables, or lone ones inside Latin words."""
    words = re.findall("(?<![A-Za-z])[가-힣]+|[가-힣]{2,}", text)
    common = sum(len(letter.encode("euc_kr")) == 2 for word in words for letter in word)
    return 2 * common > len(re.findall("[가-힣\u4e00-\u9fff]", text))
