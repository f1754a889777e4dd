"""Text properties for labels that come from users' data."""

from functools import cache
from typing import Any

from matplotlib.font_manager import fontManager

_KOREAN = "Malgun Gothic", "AppleGothic", "NanumGothic", "Noto Sans CJK KR", "Noto Sans CJK JP"


def verbatim() -> dict[str, Any]:
    """Return the text properties that show a label exactly as the user wrote it.

    matplotlib would read the text between two dollar signs as mathematics, and its own font has
    no Korean letters.
    """
    return {"parse_math": False, "family": ["sans-serif", *_korean_fonts()]}


@cache
def _korean_fonts() -> list[str]:
    """Return a list that holds the first Korean font on this computer, if there is one."""
    installed = set(fontManager.get_font_names())
    return [name for name in _KOREAN if name in installed][:1]
