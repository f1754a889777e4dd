"""What is known of one function at the support points, and the lines that can be drawn from that.

This is the tuned form, which deals with all the intervals at once. The k support points cut the
domain into k + 1 intervals. A *pair of slopes* is an array that has a column for each interval and
two rows: the slope of a line from the interval's left end, and the slope of a line from its right
end. NaN means that there is no such line. A *side* is 0 for the left and -1 for the right.
"""

import numpy as np

from course._core.functions import Curve
from course._core.inputs import Floats
from course.ars._envelope import Indices, Lines
from course.ars._points import Point
from course.ars._shape import chord_slope
from course.ars._survey import Domain, Noise

_NO_LINE = np.array([np.nan])
_UPWARDS = np.array([[1.0], [-1.0]])  # Adding this to a pair of slopes raises both of its lines.

# The rows of the table. Each point has a slope for going right, and another for going left.
_X, _Y, _IS_MEASURED = 0, 1, 2
_SLOPES, _SLOPE_ERRORS = slice(3, 5), slice(5, 7)


class Knots:
    """A function's values ``y`` at the sorted points ``x``. Slopes are found when first needed.

    ``ends`` holds the ends of all the intervals: the points x, and the two ends of the domain.
    ``slope`` is the function's derivative, if it is known, and c is the power of ESARS.
    """

    def __init__(
        self, curve: Curve, domain: Domain, noise: Noise, slope: Curve | None = None, c: float = 0.0
    ) -> None:
        self.curve = curve
        self.noise = noise
        self.power = c
        self.ends = np.array(domain)
        self._derivative = slope
        self._table = np.empty((7, 0))
        self.x, self.y = self._table[_X], self._table[_Y]
        self._beyond: dict[int, tuple[Floats, Floats]] = {}

    def add(self, x: Floats, y: Floats, slopes: Floats | None = None) -> None:
        """Add support points, with their slopes if those are already known."""
        new = np.zeros((7, x.size))
        new[_X], new[_Y] = x, y
        if slopes is not None:
            new[_IS_MEASURED], new[_SLOPES] = 1, slopes
        table = np.concatenate([self._table, new], axis=1)
        self._table = table[:, table[_X].argsort()]
        self.x, self.y = self._table[_X], self._table[_Y]
        self.ends = np.concatenate([self.ends[:1], self.x, self.ends[-1:]])

    def end_at(self, side: int, end: float) -> None:
        """Move one end of the domain inwards, to a point at which the function is finite."""
        self.ends[side] = end
        self._beyond[side] = np.array([end]), self.curve(np.array([end]))

    # One interval at a time, for the plain forms of the envelopes

    def beside(self, x: float) -> list[Point]:
        """Return the support points on the two sides of x. In an outer interval there is one."""
        self.tangents()
        rightwards, leftwards = self._table[_SLOPES]
        i = int(self.x.searchsorted(x))
        points = []
        if i > 0:
            points.append(Point(self.x[i - 1], self.y[i - 1], rightwards[i - 1]))
        if i < self.x.size:
            points.append(Point(self.x[i], self.y[i], leftwards[i]))
        return points

    def chord_ends(self, x: float) -> list[Point]:
        """Return the ends of the chord over x, which may run out to an end of the domain."""
        points = self.beside(x)
        if len(points) == 1:
            far, values = self._look_beyond(0 if x <= self.x[0] else -1)
            points.append(Point(far[-1], values[-1], np.nan))
        return points

    # Pairs of slopes

    def tangents(self, above: bool = True) -> Floats:
        """Return lines that stay above a concave function, or else below a convex one."""
        (new,) = (self._table[_IS_MEASURED] == 0).nonzero()
        if new.size:
            self._measure_slopes(new)
        margin = self._table[_SLOPE_ERRORS] * (_UPWARDS if above else -_UPWARDS)
        rightwards, leftwards = self._table[_SLOPES] + margin
        return _by_interval(rightwards, leftwards)

    def chords(self) -> Floats:
        """Return the lines that join neighbouring points. The two outer intervals have none."""
        run = self.x[1:] - self.x[:-1]
        rise = self.y[1:] - self.y[:-1]
        slopes = np.full((2, run.size + 2), np.nan)
        slopes[:, 1:-1] = chord_slope(run, rise, self.power)
        if self.power:
            slopes[1, 1:-1] = chord_slope(-run, -rise, self.power)
        return slopes

    def neighbouring_chords(self) -> Floats:
        """Return the chords of the neighbouring intervals, extended over each interval."""
        chords = self.chords()
        error = self.noise(abs(self.y[1:]) + abs(self.y[:-1])) / (self.x[1:] - self.x[:-1])
        chords[:, 1:-1] -= 2 * error * _UPWARDS
        return _by_interval(chords[1, :-1], chords[0, 1:])

    def outer_slope(self, side: int) -> float:
        """Return the slope of a line that covers a convex function in an outer interval, or NaN."""
        x, y = self._look_beyond(side)
        if not x.size:
            return np.nan
        slope = chord_slope(x - self.x[side], y + self.noise(y) - self.y[side], self.power)
        if np.isfinite(self.ends[side]):
            is_bounded = y[-1] - y[0] < 0.01 * max(1, abs(y[0]))
            return float(slope[-1]) if is_bounded else np.nan
        if abs(slope[-1] - slope[0]) <= 1e-3 * abs(slope[-1]):  # The slope has reached its limit.
            return float(slope[-1])
        # A horizontal line is enough only if the function is not rising towards infinity.
        if y[-1] <= y[0] or abs(slope[-1]) <= abs(slope[0]) / 2:
            return 0.0
        return np.nan

    def lines(self, *pairs: Floats) -> list[Lines]:
        """For each pair of slopes, follow the two lines of every interval until they cross."""
        left, right = self.x[:-1], self.x[1:]
        width = right - left
        rise = self.y[1:] - self.y[:-1]
        slopes = np.array(pairs)
        first, second = slopes[:, 0, 1:-1], slopes[:, 1, 1:-1]
        # If the lines are the same, use the one from the higher point, which has less rounding.
        first_alone = np.isnan(second) | ((rise <= 0) & ~np.isnan(first))
        if self.power:
            second = second * np.exp(self.power * rise)

        # The lines cross after this fraction of the interval.
        turn = first - second
        fraction = (chord_slope(width, rise, self.power) - second) / turn
        fraction -= np.copysign(1e-9, rise)  # Rounding must not carry a steep line too far up.
        do_cross = (abs(turn) > 1e-9 * abs(first)) & ~np.isnan(fraction)
        fraction = np.where(do_cross, fraction, first_alone)

        edges = np.empty((len(pairs), 2 * self.x.size + 1))
        edges[:, 0], edges[:, -1] = self.ends[0], self.ends[-1]
        edges[:, 1::2] = self.x
        edges[:, 2:-1:2] = np.where(fraction < 1, np.maximum(left + fraction * width, left), right)
        x, y = self.x.repeat(2), self.y.repeat(2)
        return [
            Lines(cuts, x, y, pair.T.ravel()[1:-1], self.power)
            for cuts, pair in zip(edges, slopes, strict=True)
        ]

    def _measure_slopes(self, new: Indices) -> None:
        """Find the slopes at these points, from the derivative or else from very short chords.

        A chord that is extended bounds a concave function as a tangent does, whatever its length.
        So the line that goes right from a point is the short chord on that point's left.
        """
        self._table[_IS_MEASURED, new] = 1
        if self._derivative:
            slopes = self._derivative(self.x[new])
            self._table[_SLOPES, new] = slopes
            new = new[~np.isfinite(slopes)]
            if not new.size:
                return
        x, y = self.x[new], self.y[new]
        gaps = np.array([x - self.ends[new], self.ends[new + 2] - x])
        gaps = np.where(gaps < np.inf, gaps, np.fmin(gaps[::-1], 1 + abs(x)))
        reach = np.minimum(gaps, 100 * gaps[::-1])
        rounding = self.noise(y) / (1 + abs(y - self.y.max())) + 4e-15 * abs(x) / reach
        step = reach * np.minimum(np.cbrt(rounding), 0.25)
        near = x - step * _UPWARDS
        run = near - x
        rise = self.curve(near.ravel()).reshape(2, -1) - y
        slopes = chord_slope(run, rise, self.power)
        self._table[_SLOPES, new] = np.where(np.isfinite(slopes), slopes, np.nan)
        self._table[_SLOPE_ERRORS, new] = 2 * self.noise(abs(y) + abs(x * (rise / run))) / abs(run)

    def _look_beyond(self, side: int) -> tuple[Floats, Floats]:
        """Return two points and their values: near and at a finite end, or far and farther out."""
        if side in self._beyond:
            return self._beyond[side]
        end, x = self.ends[side], self.x[side]
        if np.isfinite(end):
            last = np.nextafter(end, x)
            far = np.array([last + (x - last) * 1e-9, last])
            self._beyond[side] = far, self.curve(far)
        else:
            reach = max(self.x[-1] - self.x[0], abs(x)) or 1.0
            far = x + np.sign(end) * reach * 4.0 ** np.arange(1, 30)
            y = self.curve(far)
            self._beyond[side] = far[np.isfinite(y)][-2:], y[np.isfinite(y)][-2:]
        return self._beyond[side]


def _by_interval(rightwards: Floats, leftwards: Floats) -> Floats:
    """Turn slopes that are listed by their points into a pair of slopes."""
    return np.concatenate([_NO_LINE, rightwards, leftwards, _NO_LINE]).reshape(2, -1)
