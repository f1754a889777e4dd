"""``check``, and the verdict that it shows."""

import os
import pkgutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from course._core.report import NO_MATHS
from course.checks._attempt import Attempt, Exercise, Wrong

_LOOKS = {
    "right": ("✓", "#009E73"),
    "wrong": ("✗", "#D55E00"),
    "not attempted": ("○", "#888888"),
}


class NotPassed(AssertionError):
    """Raised by ``check`` under nbgrader, which takes marks only from a cell that raises."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check. True in an ``if`` exactly when the answer is right.

    ``status`` is "right", "wrong" or "not attempted". ``message`` says what was tried on this
    ``exercise``, and ``hint`` names the likely mistake.
    """

    exercise: str
    status: Literal["right", "wrong", "not attempted"]
    message: str
    hint: str = ""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        hint = f"\nHint: {self.hint}" if self.hint else ""
        return f"Exercise {self.exercise}: {self.status}.\n{self.message}{hint}"

    def _html(self) -> str:
        mark, colour = _LOOKS[self.status]
        tag = "pre" if self.status == "wrong" else "div"
        hint = f"<div><b>Hint:</b> {escape(self.hint)}</div>" if self.hint else ""
        return (
            f'<div class="{NO_MATHS}" style="border-left:5px solid {colour};padding:4px 12px">'
            f"<b>{mark} Exercise {self.exercise}: {self.status}.</b>"
            f'<{tag} style="white-space:pre-wrap;margin:4px 0">{escape(self.message)}</{tag}>'
            f"{hint}</div>"
        )

    def _ipython_display_(self) -> None:
        """Show nothing: ``check`` has shown it already, wherever in the cell it was called."""


def check(exercise: str, answer: Callable[..., Any]) -> Verdict:
    """Test your function for a lab exercise, and show whether it is right.

    Parameters
    ----------
    exercise : str
        The exercise's number, in quotes: ``"01.2"``.
    answer : callable
        Your function itself, without brackets after its name.
    """
    verdict = _judge(exercise, answer)
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        ipython.display.display(
            {"text/plain": repr(verdict), "text/html": verdict._html()}, raw=True
        )
    else:
        print(verdict)
    if os.environ.get("NBGRADER_EXECUTION") and not verdict:
        raise NotPassed(repr(verdict))
    return verdict


def exercises(lab: str = "") -> dict[str, Exercise]:
    """The exercises of one lab or of all, by number, from the modules in ``_labs``."""
    modules = pkgutil.iter_modules([str(Path(__file__).with_name("_labs"))])
    names = [module.name for module in modules if module.name.startswith(f"lab{lab}")]
    found = (import_module(f"course.checks._labs.{name}").EXERCISES for name in names)
    return {number: exercise for each in found for number, exercise in each.items()}


def _judge(number: str, answer: Any) -> Verdict:
    known = exercises(str(number).partition(".")[0].zfill(2))
    if not isinstance(number, str) or number not in known:
        raise ValueError(
            f"There is no exercise {number!r}. Give its number in quotes, one of: "
            f"{', '.join(map(repr, known or exercises()))}."
        )
    exercise = known[number]
    if answer is not None and answer is not ... and not callable(answer):
        name = exercise.signature.partition("(")[0]
        hint = f'Pass the function itself, without calling it: check("{number}", {name})'
        return Verdict(number, "wrong", f"The check was given a {type(answer).__name__}.", hint)
    try:
        if not callable(answer):
            raise NotImplementedError
        return Verdict(number, "right", exercise.verify(Attempt(answer, exercise)))
    except NotImplementedError:
        advice = (
            f"Write {exercise.signature} in place of the line raise NotImplementedError(). "
            "Run its cell, then this one."
        )
        return Verdict(number, "not attempted", advice)
    except Wrong as failure:
        return Verdict(number, "wrong", *failure.args)
