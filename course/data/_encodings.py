"""From bytes to text."""

import codecs
import re

from course.data._files import SAVE_AS
from course.data._options import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes, encoding: str | None) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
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
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if re.search("[\x00-\x08\x0e-\x1f]", text):
        raise FileError(f"It is not a text file. {SAVE_AS}")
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
