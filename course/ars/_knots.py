"""What is known of one function at the support points, and the lines that can be drawn from that.

The k points cut the domain into k + 1 intervals. A *pair of slopes* is an array of two rows with a
column for each interval: the slope of a line from its left end, and of one from its right end.
"""

from typing import Any

import numpy as np

from course._core.functions import Curve, OnArrays
from course._core.inputs import Floats
from course.ars._envelope import Indices, Lines
from course.ars._shape import quotient
from course.ars._survey import Noise

_NONE = np.array([np.nan])
_OUTWARDS = np.array([[1.0], [-1.0]])


class Knots:
    """A function's values ``y`` at the sorted points ``x``. Slopes are found when first needed."""

    def __init__(
        self,
        curve: OnArrays,
        derivative: Curve | None,
        domain: tuple[float, float],
        noise: Noise,
    ) -> None:
        self.curve, self.domain, self.noise, self.power = curve, domain, noise, 0.0
        self._derivative = derivative
        self._table = np.empty((7, 0))  # x, y, whether measured, two slopes, and the doubt in each
        self.x, self.y = self._table[:2]
        self._beyond: dict[int, tuple[Floats, Floats]] = {}

    def add(self, x: Floats, y: Floats | None = None) -> None:
        new = np.zeros((7, x.size))
        new[0], new[1] = x, self.curve(x) if y is None else y
        table = np.concatenate([self._table, new], axis=1)
        self._table = table[:, table[0].argsort()]
        self.x, self.y = self._table[:2]
        self.ends = np.concatenate([self.domain[:1], self.x, self.domain[1:]])

    def tangents(self, above: bool = True) -> Floats:
        """Slopes of lines that stay above a concave function, or else below a convex one."""
        if (new := (self._table[2] == 0).nonzero()[0]).size:
            self._measure(new)
        slopes = self._table[3:5] + self._table[5:] * (_OUTWARDS if above else -_OUTWARDS)
        return _pair(slopes[0], slopes[1])

    def chords(self) -> Floats:
        """Slopes of the lines that join neighbouring points. The two outer intervals have none."""
        run, rise = self.x[1:] - self.x[:-1], self.y[1:] - self.y[:-1]
        slopes = np.full((2, run.size + 2), np.nan)
        slopes[:, 1:-1] = quotient(run, rise, self.power)
        if self.power:
            slopes[1, 1:-1] = quotient(-run, -rise, self.power)
        return slopes

    def neighbouring_chords(self) -> Floats:
        """Slopes of the chords on either side, carried on. They stay above a concave function."""
        chords = self.chords()
        doubt = self.noise(abs(self.y[1:]) + abs(self.y[:-1])) / (self.x[1:] - self.x[:-1])
        chords[:, 1:-1] -= 2 * doubt * _OUTWARDS
        return _pair(chords[1, :-1], chords[0, 1:])

    def chords_to_the_ends(self, wanted: Any = (True, True), or_level: bool = False) -> Floats:
        """Chords, with lines above a convex function in each outer interval that is ``wanted``."""
        slopes = self.chords()
        for side in 0, -1:
            if wanted[side]:
                slope = self._outer_chord(side)
                if np.isnan(slope) and not or_level:
                    raise ValueError(_no_chord(self.domain[side]))
                slopes[1 + side, side] = np.nan_to_num(slope)
        return slopes

    def _outer_chord(self, side: int) -> float:
        """Towards infinity this is the limiting slope, or NaN if that does not settle."""
        if side not in self._beyond:
            self._beyond[side] = self._look_beyond(side)
        x, y = self._beyond[side]
        slope = quotient(x - self.x[side], y + self.noise(y) - self.y[side], self.power)
        if np.isfinite(self.domain[side]):
            return float(slope[-1]) if y[-1] - y[0] < 0.01 * max(1, abs(y[0])) else np.nan  # a pole
        settled = slope.size and abs(slope[-1] - slope[0]) <= 1e-3 * abs(slope[-1])
        fading = slope.size and abs(slope[-1]) <= abs(slope[0]) / 2
        return float(slope[-1]) if settled else 0.0 if fading else np.nan

    def lines(self, *pairs: Floats) -> list[Lines]:
        """For each pair of slopes, draw both lines in each interval, as far as they cross."""
        left, right = self.x[:-1], self.x[1:]
        width, rise, slopes = right - left, self.y[1:] - self.y[:-1], np.array(pairs)
        first, second = slopes[:, 0, 1:-1], slopes[:, 1, 1:-1]
        # Of two lines that are one, or where one is missing, keep the one that is surer.
        surer = np.isnan(second) | ((rise <= 0) & (first == first))
        if self.power:
            second = second * np.exp(self.power * rise)
        turn = first - second
        share = (quotient(width, rise, self.power) - second) / turn
        share -= np.copysign(1e-9, rise)  # rounding must not carry the steep line up past the other
        share = np.where((abs(turn) > 1e-9 * abs(first)) & (share == share), share, surer)
        edges = np.empty((len(pairs), 2 * self.x.size + 1))
        edges[:, 0], edges[:, 1::2], edges[:, -1] = self.domain[0], self.x, self.domain[1]
        edges[:, 2:-1:2] = np.where(share < 1, np.maximum(left + share * width, left), right)
        x, y = self.x.repeat(2), self.y.repeat(2)
        return [
            Lines(cuts, x, y, pair.T.ravel()[1:-1], self.power)
            for cuts, pair in zip(edges, slopes, strict=True)
        ]

    def _measure(self, new: Indices) -> None:
        """Without a derivative, use tiny chords: that on the left for a line going right.

        Carried on, a chord bounds the function as a tangent does, whatever its length.
        """
        x, y = self.x[new], self.y[new]
        self._table[2, new] = 1
        if self._derivative:
            self._table[3:5, new] = self._derivative(x)
            return
        gaps = np.array([x - self.ends[new], self.ends[new + 2] - x])
        gaps = np.where(gaps < np.inf, gaps, np.fmin(gaps[::-1], 1 + abs(x)))
        reach = np.minimum(gaps, 100 * gaps[::-1])
        rounding = self.noise(y) / (1 + abs(y - self.y.max())) + 4e-15 * abs(x) / reach
        step = reach * np.minimum(np.cbrt(rounding), 0.25)
        near = x - step * _OUTWARDS
        run = near - x
        rise = self.curve(near.ravel(), forgive=True).reshape(2, -1) - y
        slopes = quotient(run, rise, self.power)
        self._table[3:5, new] = np.where(np.isfinite(slopes), slopes, np.nan)
        self._table[5:, new] = 2 * self.noise(abs(y) + abs(x * (rise / run))) / abs(run)

    def _look_beyond(self, side: int) -> tuple[Floats, Floats]:
        """Two points: near and at a finite end of the domain, or far and farther out."""
        end, x = self.domain[side], self.x[side]
        if np.isfinite(end):
            last = np.nextafter(end, x)
            far = np.array([last + (x - last) * 1e-9, last])
            return far, self.curve(far, forgive=True)
        reach = max(self.x[-1] - self.x[0], abs(x)) or 1.0
        far = x + np.sign(end) * reach * 4.0 ** np.arange(1, 30)
        y = self.curve(far, forgive=True)
        return far[np.isfinite(y)][-2:], y[np.isfinite(y)][-2:]


def _no_chord(end: float) -> str:
    if np.isfinite(end):
        return (
            f"A convex part has no upper bound near {end:g}, so no chord can cover it. Move the "
            "end of the domain, or change the variable: sample log x near a pole at 0."
        )
    return f"No line covers the convex part all the way to {end:g}. Bound the domain, or use ESARS."


def _pair(rightwards: Floats, leftwards: Floats) -> Floats:
    """Turn slopes listed by their points into slopes listed by their intervals."""
    return np.concatenate([_NONE, rightwards, leftwards, _NONE]).reshape(2, -1)
