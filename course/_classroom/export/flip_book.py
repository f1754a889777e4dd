"""Turn a demo into a flip-book: chosen pictures that a deck shows one after another."""

import ast
import base64
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from course import demos


def demo_of(source: str) -> demos.Demo:
    """Make the demo that a cell calls. The cell's text is only read, and is never run."""
    try:
        call = ast.parse(source, mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute) and not call.args:
            start = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
            return getattr(demos, call.func.attr)(**start)
    except (SyntaxError, ValueError, AttributeError) as error:
        raise ValueError(f"No flip-book can be made from the cell {source!r}: {error}") from None
    raise ValueError(
        f"No flip-book can be made from the cell {source!r}. A cell with frames must be one call "
        "whose arguments are plain values, such as demos.clock(m=8)."
    )


def frames_html(source: str, frames: Sequence[Mapping[str, Any]], alt: str) -> str:
    """Return the HTML of a flip-book. Each frame is a set of changes to the demo's settings."""
    demo = demo_of(source)
    changed = [name for name in demo.settings if any(name in frame for frame in frames)]
    labels = {control.name: control.label for control in demo._controls}
    figures = []
    for number, frame in enumerate(frames, start=1):
        settings = demo.settings | dict(frame)
        values = ", ".join(f"{labels[name]} = {settings[name]}" for name in changed)
        caption = escape(f"Frame {number} of {len(frames)}: {values}")
        picture = base64.b64encode(demo.picture(**frame)).decode("ascii")
        figures.append(
            f'<figure><img src="data:image/png;base64,{picture}" alt="{caption}. {escape(alt)}">'
            f'<figcaption class="mathjax_ignore">{caption}</figcaption></figure>'
        )
    return f'<div class="flip-book">{"".join(figures)}</div>'
