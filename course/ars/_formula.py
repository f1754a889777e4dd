"""A user's function, as the samplers call it."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from course._core.functions import OnArrays
from course._core.inputs import Floats

EVERYWHERE = (-np.inf, np.inf)
_SMALLEST_STEP = 1e-150  # Its square is still a positive float.


class Formula:
    """A user's function that takes arrays, counts its calls, and gives NaN wherever it fails.

    A failure is not yet an error, because it matters only where the target has mass. While
    ``memory`` is not None, it holds the points that have been evaluated, in order, and their
    values. No point is then evaluated twice.
    """

    def __init__(self, function: Any, name: str, domain: tuple[float, float] = EVERYWHERE) -> None:
        if not callable(function):
            raise ValueError(f"{name} must be a function of one number, but it is {function!r}.")
        self.function = function
        self.name = name
        self.domain = domain
        self.calls = 0
        self.memory: tuple[Floats, Floats] | None = None

    @cached_property
    def unforgiving(self) -> OnArrays:
        """The function on arrays, which raises an error where a call fails."""
        return OnArrays(self._call, self.name)

    def __call__(self, x: Floats) -> Floats:
        if not x.size:
            return np.empty(0)
        if self.memory is None or not self.memory[0].size:
            y = self._evaluate(x)
            if self.memory is not None:
                self.memory = merged((x, y))
            return y
        known_x, known_y = self.memory
        place = np.minimum(known_x.searchsorted(x), known_x.size - 1)
        y = known_y[place]
        is_new = known_x[place] != x
        if is_new.any():
            y[is_new] = self._evaluate(x[is_new])
            self.memory = merged(self.memory, (x[is_new], y[is_new]))
        return y

    def at(self, x: float) -> float:
        """Return the value at one point, without the cost of making arrays."""
        try:
            return float(self._call(np.float64(x)))
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            return math.nan

    def require_no_failure(self, x: Floats) -> None:
        """Raise an error that says what went wrong, if the function fails at one of the points."""
        for point in x:
            (value,) = self.unforgiving(np.array([point]))
            if not value < np.inf:
                cause = "Either the function overflows or it is unbounded. " if value > 0 else ""
                raise ValueError(
                    f"{self.name}({point:g}) is {value}, at a place where the target may have "
                    f"mass. {cause}Check the formula, and check that the target is not improper. "
                    "If the formula holds only on an interval, give that interval as domain=."
                )

    def _evaluate(self, x: Floats) -> Floats:
        """Evaluate the function. At a single point that fails, use the values on its two sides.

        One point has no mass, so a formula such as sin(x) / x is allowed to fail at 0.
        """
        y = self.unforgiving(x, forgive=True)
        (failed,) = np.isnan(y).nonzero()
        if failed.size:
            y = y.copy()
            step = np.maximum(abs(np.spacing(x[failed])), _SMALLEST_STEP)
            inside = (self.domain[0] < x[failed] - step) & (x[failed] + step < self.domain[1])
            failed, step = failed[inside], step[inside]
            if failed.size:
                sides = np.concatenate([x[failed] - step, x[failed] + step])
                means = self.unforgiving(sides, forgive=True).reshape(2, -1).mean(axis=0)
                y[failed] = np.where(np.isfinite(means), means, np.nan)
        return y

    def _call(self, x: Any) -> Any:
        self.calls += x.size
        try:
            return self.function(x)
        except (ArithmeticError, AttributeError, NameError, TypeError, ValueError):
            raise  # OnArrays deals with these, or they are slips that the user should see.
        except Exception as error:  # such as an IndexError from beyond the end of a table
            raise ValueError(repr(error)) from error


def merged(*tables: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Join tables of points and their values into one table, in order and without repeats."""
    x, y = map(np.concatenate, zip(*tables, strict=True))
    order = x.argsort(kind="stable")
    order = order[first_of_each(x[order])]
    return x[order], y[order]


def first_of_each(x: Floats) -> Any:
    """Mark the first copy of each value in a sorted array. This is faster than ``np.unique``."""
    first = np.ones(x.size, bool)
    first[1:] = x[1:] > x[:-1]
    return first
