"""Warnings that point at the line that the user wrote, and not at a line of the library."""

import sys
import warnings


def warn(message: str, category: type[Warning]) -> None:
    """Give a warning that names the first caller outside the library."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and _is_ours(frame.f_globals.get("__name__", "")):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def _is_ours(module: str) -> bool:
    # A `with` block of the library runs inside contextlib.
    return module.startswith("course.") or module == "contextlib"
