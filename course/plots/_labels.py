"""Text properties for labels that come from users' data."""

from functools import cache
from typing import Any

_KOREAN = "Malgun Gothic", "AppleGothic", "NanumGothic", "Noto Sans CJK KR", "Noto Sans CJK JP"


def verbatim() -> dict[str, Any]:
    """A dollar sign stays a dollar sign, and Hangul uses a Korean font if the machine has one."""
    return {"parse_math": False, "family": ["sans-serif", *_korean_fonts()]}


@cache
def _korean_fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = set(fontManager.get_font_names())
    return [name for name in _KOREAN if name in installed][:1]
