"""Support points and the lines through them, one number at a time."""

from typing import Any, NamedTuple


class Point(NamedTuple):
    """A function's value and slope at the point ``s``."""

    s: float
    value: float
    slope: float

    def tangent(self, x: Any) -> Any:
        """Return the height at x of the line through this point that has this slope."""
        return self.value + self.slope * (x - self.s)


def slope_between(p: Point, q: Point) -> float:
    """Return the slope of the chord through two points."""
    return (q.value - p.value) / (q.s - p.s)


def chord(p: Point, q: Point, x: float) -> float:
    """Return the height at x of the line through two points."""
    return p.value + slope_between(p, q) * (x - p.s)
