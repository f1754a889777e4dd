"""Text properties for labels that come from users' data."""

from functools import cache
from typing import Any

from matplotlib.font_manager import fontManager

_KOREAN = "Malgun Gothic", "AppleGothic", "NanumGothic", "Noto Sans CJK KR", "Noto Sans CJK JP"


@cache
def verbatim() -> dict[str, Any]:
    """Return the text properties that show a label exactly as the user wrote it.

    matplotlib would read the text between two dollar signs as mathematics, and its own font has
    no Korean letters.
    """
    installed = set(fontManager.get_font_names())
    korean = [name for name in _KOREAN if name in installed]
    return {"parse_math": False, "family": ["sans-serif", *korean[:1]]}
