"""A student's function under test, and the exercises that test it."""

import copy
import inspect
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from course.checks._deadline import OutOfTime, deadline
from course.checks._values import brief, plain, same

SECONDS = 5.0  # for one call; right answers need a small fraction of it
_COMMON_ERRORS = {
    "OverflowError": "NumPy's integers and floats have limits. Python's own integers have none.",
    "truth value of an array": "On arrays, write (a < x) & (x < b) in place of a < x < b, and "
    "np.where in place of if.",
}


class Wrong(Exception):
    """The answer failed. The arguments are what happened, and a hint."""


@dataclass(frozen=True)
class Exercise:
    """``verify`` raises Wrong, or returns a sentence that says what it tested."""

    verify: Callable[["Attempt"], str]
    signature: str
    if_slow: str = "Look for a loop whose condition can never become false."
    if_error: Mapping[str, str] = field(default_factory=dict)  # words of an error: its hint


class Attempt:
    """Calls a student's function, and turns whatever goes wrong into a Wrong."""

    def __init__(self, function: Callable[..., Any], exercise: Exercise) -> None:
        self._function, self._exercise = function, exercise
        self._call = ""

    def __call__(self, *arguments: Any) -> Any:
        """Return the function's answer as a plain value."""
        name = getattr(self._function, "__name__", "your_function")
        self._call = f"{name}({', '.join(map(brief, arguments))})"
        try:
            with deadline(SECONDS):
                return plain(self._function(*copy.deepcopy(arguments)))
        except OutOfTime:
            raise self.too_slow(f"was still running after {SECONDS:g} seconds") from None
        except NotImplementedError:
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = getattr(getattr(self._function, "__code__", None), "co_filename", None)
            lines = [frame.line for frame in frames if frame.filename == own and frame.line]
            where = f"\nat the line: {lines[-1]}" if lines else ""
            hint = "Make this call in a new cell, and read the error from the bottom up."
            if isinstance(error, TypeError) and len(frames) == 1:
                hint = f"The check calls it as {self._exercise.signature}. Keep those arguments."
            else:
                known = {**self._exercise.if_error, **_COMMON_ERRORS}
                hint = next((known[words] for words in known if words in repr(error)), hint)
            raise Wrong(
                f"{self._call}\nraised {type(error).__name__}: {error}{where}", hint
            ) from None

    def require_keyword(self, name: str, reason: str) -> None:
        """Require that the function takes its second argument by this name."""
        try:
            inspect.signature(self._function).bind(None, **{name: None})
        except TypeError:
            fault = f"Your function must be {self._exercise.signature}, with those names."
            raise Wrong(fault, reason) from None

    def too_slow(self, fault: str) -> Wrong:
        """Describe the latest call as taking too long."""
        return Wrong(f"{self._call}\n{fault}", self._exercise.if_slow)

    def wrong(self, got: Any, fault: str, hint: str) -> Wrong:
        """Describe the latest call as a failure."""
        if got is None:
            hint = (
                f"It gave back None. Is a return missing, or a print in its place? If not: {hint}"
            )
        return Wrong(f"{self._call}\ngave      {brief(got)}\n{fault}", hint)

    def compare(
        self,
        cases: Iterable[tuple[Any, ...]],
        right: Callable[..., Any],
        mistakes: Mapping[str, Callable[..., Any]],
        hint: str,
        tolerance: float = 1e-9,
    ) -> None:
        """Require the right value in each case.

        ``mistakes`` maps a hint to a function that makes that mistake. The student gets the hint of
        the first that gives their value, or else ``hint``.
        """

        def answer(function: Callable[..., Any], case: tuple[Any, ...]) -> Any:
            return plain(function(*copy.deepcopy(case)))

        def explains(mistake: Callable[..., Any], case: tuple[Any, ...], got: Any) -> bool:
            try:
                return same(got, answer(mistake, case), tolerance)
            except (ArithmeticError, ValueError):  # this mistake has no value in this case
                return False

        for case in cases:
            got, expected = self(*case), answer(right, case)
            if isinstance(got, str) and not isinstance(expected, str):
                raise self.wrong(got, f"expected  {brief(expected)}", "Return a value, not text.")
            if not same(got, expected, tolerance):
                if same(got, expected, 5e-4):
                    hint = "That is very close. Return the value without rounding it."
                likely = (
                    text for text, mistake in mistakes.items() if explains(mistake, case, got)
                )
                fault = f"expected  {brief(expected)}{_first_difference(got, expected, tolerance)}"
                raise self.wrong(got, fault, next(likely, hint))


def _first_difference(got: Any, right: Any, tolerance: float) -> str:
    """Say where two lists part, since their short forms may look the same."""
    if not (isinstance(got, list | tuple) and isinstance(right, list)):
        return ""
    if len(got) != len(right):
        return f"\nYours has length {len(got)}, and the right one {len(right)}."
    i = next(i for i, pair in enumerate(zip(got, right, strict=True)) if not same(*pair, tolerance))
    return f"\nAt index {i} yours has {brief(got[i])}, and the right one {brief(right[i])}."
