"""A student's function under test, and the exercises that test it."""

import copy
import inspect
import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from course.checks._deadline import OutOfTime, deadline
from course.checks._values import brief, plain, same

# Each key is a hint, and its value is a function that makes the mistake which the hint explains.
Mistakes: TypeAlias = Mapping[str, Any]

SECONDS = 5.0  # The limit for one call. A right answer needs a small fraction of it.
_COMMON_ERRORS = {
    "OverflowError": "A number became too large. NumPy's integers and all floats have an upper "
    "limit, but Python's own integers have none.",
    "truth value of an array": "On arrays, write (a < x) & (x < b) in place of a < x < b, and "
    "use np.where in place of if.",
}


class Wrong(Exception):
    """The answer failed. The two arguments say what happened, and give a hint."""


@dataclass
class Exercise:
    """The check of one exercise. Use it as a decorator on the function that makes the check.

    That function is given an Attempt. It raises Wrong, or returns a sentence that says what it
    tested. ``signature`` is how the student's function is called. ``if_slow`` is the hint for an
    answer that takes too long, and ``if_error`` maps some words of an error to the hint for it.
    """

    number: str
    signature: str
    if_slow: str = "Look for a loop whose condition can never become false."
    if_error: Mapping[str, str] = field(default_factory=dict)

    def __call__(self, verify: Callable[["Attempt"], str]) -> None:
        self.verify = verify
        EXERCISES[self.number] = self


EXERCISES: dict[str, Exercise] = {}  # A lab's exercises are added when its module is imported.


class Attempt:
    """Calls a student's function, and turns whatever goes wrong into a Wrong."""

    def __init__(self, function: Callable[..., Any], exercise: Exercise) -> None:
        self._function = function
        self._exercise = exercise
        self._latest_call = ""
        self._latest_answer: Any = None

    def __call__(self, *arguments: Any) -> Any:
        """Return the function's answer as a plain value. It gets copies of the arguments."""
        name = getattr(self._function, "__name__", "your_function")
        self._latest_call = f"The check called:     {name}({', '.join(map(brief, arguments))})"
        try:
            with deadline(SECONDS):
                self._latest_answer = plain(self._function(*copy.deepcopy(arguments)))
        except OutOfTime:
            raise self.too_slow(f"It was still running after {SECONDS:g} seconds.") from None
        except NotImplementedError:  # The exercise has not been attempted, which is not wrong.
            raise
        except (Exception, SystemExit) as error:
            raise self._crashed(error) from None
        return self._latest_answer

    def _crashed(self, error: BaseException) -> Wrong:
        """Describe an error in the latest call, with the student's own line that led to it."""
        fault = f"Your function raised: {type(error).__name__}: {error}"
        frames = traceback.extract_tb(error.__traceback__)
        own_file = getattr(getattr(self._function, "__code__", None), "co_filename", None)
        own_lines = [frame.line for frame in frames if frame.filename == own_file and frame.line]
        if own_lines:
            fault += f"\nThe line was:         {own_lines[-1]}"

        known = {**self._exercise.if_error, **_COMMON_ERRORS}
        hints = [hint for words, hint in known.items() if words in repr(error)]
        if isinstance(error, TypeError) and len(frames) == 1:  # The function did not even start.
            hints = [f"The check calls it as {self._exercise.signature}. Keep those arguments."]
        hints.append("Make this call in a new cell, and read the error from its last line upwards.")
        return Wrong(f"{self._latest_call}\n{fault}", hints[0])

    def require_keyword(self, name: str, reason: str) -> None:
        """Require that the function takes its second argument by this name."""
        try:
            inspect.signature(self._function).bind(None, **{name: None})
        except TypeError:
            fault = f"Your function must be {self._exercise.signature}, with exactly those names."
            raise Wrong(fault, reason) from None

    def too_slow(self, fault: str) -> Wrong:
        """Describe the latest call as taking too long."""
        return Wrong(f"{self._latest_call}\n{fault}", self._exercise.if_slow)

    def wrong(self, fault: str, hint: str) -> Wrong:
        """Describe the latest call and its answer, with a sentence that says what is wrong."""
        if self._latest_answer is None:
            hint = f"Is a return missing, or did you print the answer instead? If not: {hint}"
        answer = f"Your function gave:   {brief(self._latest_answer)}"
        return Wrong(f"{self._latest_call}\n{answer}\n{fault}", hint)

    def differs_from(self, right: str, hint: str) -> Wrong:
        """Describe the latest call and its answer, beside the right answer."""
        return self.wrong(f"The right answer is:  {right}", hint)

    def compare(
        self,
        cases: Iterable[tuple[Any, ...]],
        right: Callable[..., Any],
        mistakes: Mistakes,
        hint: str,
        tolerance: float = 1e-9,
    ) -> None:
        """Require the same value as the function ``right``, for each tuple of arguments.

        A student whose value is wrong gets the hint of the first mistake that gives the same
        value. If no mistake does, the student gets ``hint``.
        """
        for case in cases:
            got = self(*case)
            expected = plain(right(*copy.deepcopy(case)))
            if isinstance(got, str) and not isinstance(expected, str):
                raise self.differs_from(brief(expected), "Return the value itself, and not text.")
            if same(got, expected, tolerance):
                continue
            shown = brief(expected) + _first_difference(got, expected, tolerance)
            for explanation, mistake in mistakes.items():
                with suppress(ArithmeticError, ValueError):  # A mistake may have no value here.
                    if same(got, plain(mistake(*copy.deepcopy(case))), tolerance):
                        raise self.differs_from(shown, explanation)
            if same(got, expected, 5e-4):
                hint = "Your answer is very close. Return the value without rounding it."
            raise self.differs_from(shown, hint)


def _first_difference(got: Any, right: Any, tolerance: float) -> str:
    """Say where two lists first differ, because their short forms may look the same."""
    if not (isinstance(got, list | tuple) and isinstance(right, list)):
        return ""
    if len(got) != len(right):
        return f"\nYour answer has length {len(got)}, and the right one has length {len(right)}."
    i = next(i for i in range(len(got)) if not same(got[i], right[i], tolerance))
    return f"\nAt index {i} yours has {brief(got[i])}, and the right one has {brief(right[i])}."
