"""The cheap set-up of ``ARS(..., survey=False)``, and the guards that go with it.

A Gibbs sampler wants one value from each target. Arrays are slow when they hold only a few numbers,
so the support starts as a plain list, ``_points``, from which ARS draws by its plain form. The list
is handed over to the tuned form when a batch or an Envelope is wanted, or when the numbers become
awkward. It is also handed over at any sign that h is not concave, and the tuned form's checks then
decide whether to refuse. If the formula ever gives a value that is not finite, only a survey can
tell whether there is mass at that place, and so the survey is made after all.
"""

import math
from bisect import insort
from itertools import pairwise

import numpy as np

from course._core.inputs import Floats
from course.ars._envelope import Envelope
from course.ars._points import Point, chord, slope_between
from course.ars._sampler import FAR_BELOW, MOST_ADDED, TOO_CLOSE, Sampler
from course.ars._survey import Noise, Survey

_LONGEST_LIST = 16
_LARGEST_VALUE = 1e6  # A larger log-density has rounding errors that the plain form ignores.
_MOST_DOUBLINGS = 60
_ASSUMED_NOISE = Noise(1e-10)


class SurveyOptional(Sampler):
    """A sampler for log-concave targets that can do without the survey."""

    _surveys: bool
    _uses_tangents: bool
    _points: list[Point] | None = None

    @property
    def envelope(self) -> Envelope:
        """The envelope that the next trial will use."""
        if self._points is not None and not self._failure:
            with np.errstate(all="ignore"):
                self._hand_over()
        return super().envelope

    def _searches_a_grid(self, start: Floats) -> bool:
        return False

    def _set_up(self, s: list[float]) -> None:
        if self._surveys:
            super()._set_up(s)
            return
        if self._slope is None:  # Each tangent would cost two more evaluations.
            self._uses_tangents = False
        if len(s) < (1 if self._uses_tangents else 2):
            raise ValueError(
                "With survey=False, start= must give the first support points. Give at least two, "
                "with one on each side of the mode, or leave survey= out."
            )
        if len(s) == 2 and not self._uses_tangents:  # Chords need a third point.
            s = [s[0], (s[0] + s[1]) / 2, s[1]]
        self._settle([self._point(x, self._h.at(x)) for x in s])

    def _listed_support(self) -> list[Point] | None:
        """Return the support as a plain list, or None if the tuned form has taken over."""
        if self._points is not None and self._waiting is not None:
            x, h, upper = self._waiting
            if upper - h > FAR_BELOW or any(x == point.s for point in self._points):
                self._hand_over()
            else:
                self._waiting = None
                self._settle(sorted([*self._points, self._point(x, h)]))
        return self._points

    def _point(self, x: float, h: float) -> Point:
        return Point(x, h, self._slope.at(x) if self._slope and self._uses_tangents else 0.0)

    def _settle(self, points: list[Point]) -> None:
        """Take these points as the support, with more if the envelope's area would be infinite."""
        self._points = points
        for _ in range(_MOST_DOUBLINGS):
            if not math.isfinite(sum(point.value + point.slope for point in points)):
                break
            x = self._point_beyond_the_mode(points)
            if x is None:
                if _is_awkward(points) or self._bends_upwards(points):
                    self._hand_over()
                return
            insort(points, self._point(x, self._h.at(x)))
        self._survey_after_all([])

    def _point_beyond_the_mode(self, points: list[Point]) -> float | None:
        """Return a point farther out, if the envelope does not yet fall in an infinite tail."""
        first, last = points[0], points[-1]
        first_slope, last_slope = first.slope, last.slope
        if not self._uses_tangents:
            first_slope = slope_between(first, points[1])
            last_slope = slope_between(points[-2], last)
        span = last.s - first.s or max(1.0, abs(first.s) * TOO_CLOSE)
        least_fall = 1e-6 / span  # A smaller slope might be only a rounding error.
        low, high = self.target.domain
        if low == -math.inf and first_slope < least_fall:
            return first.s - span
        if high == math.inf and last_slope > -least_fall:
            return last.s + span
        return None

    def _bends_upwards(self, points: list[Point]) -> bool:
        if self._uses_tangents:
            return any(
                _exceeds(q.value, p.tangent(q.s)) or _exceeds(p.value, q.tangent(p.s))
                for p, q in pairwise(points)
            )
        triples = zip(points, points[1:], points[2:], strict=False)
        return any(_exceeds(chord(p, r, q.s), q.value) for p, q, r in triples)

    def _checked_log_density(self, x: float, upper: float, lower: float = -np.inf) -> float:
        if self._points is not None:
            h = self._h.at(x)
            if not math.isfinite(h):
                self._survey_after_all([x])
            elif _exceeds(h, upper) or _exceeds(lower, h):
                self._hand_over()
            else:
                return h
        return super()._checked_log_density(x, upper)

    def _evaluate(self, x: Floats) -> Floats:
        if not self._surveys:
            h = self._h(x)
            if np.isfinite(h).all():
                return h
            self._survey_after_all(x[~np.isfinite(h)][:1].tolist())
        return super()._evaluate(x)

    def _support_so_far(self) -> list[float]:
        if self._points is None:
            return self._knots.x.tolist()
        return [point.s for point in self._points]

    def _hand_over(self) -> None:
        """Build the tuned form on the listed points, without evaluating anything again."""
        x, h, slopes = np.array(self._points).T
        self._points = None
        self._survey = Survey(x, h, self.target.domain, _ASSUMED_NOISE)
        self._seen = x, h
        self._knots = self._new_knots()
        self._knots.add(x, h, slopes)
        self._grow(np.empty(0), np.empty(0))
        self._most = x.size + MOST_ADDED

    def _survey_after_all(self, hints: list[float]) -> None:
        start = sorted({*self._support_so_far(), *hints})
        try:
            self._surveys = True
            super()._set_up(start)
        except ValueError as error:
            self._failure = error
            raise
        self._points = None


def _is_awkward(points: list[Point]) -> bool:
    """Say whether the points are too many, too close, or too extreme for the plain form."""
    closest = TOO_CLOSE * (points[-1].s - points[0].s)
    previous = -math.inf
    for s, h, _ in points:
        if s - previous < closest or abs(h) > _LARGEST_VALUE:
            return True
        previous = s
    return len(points) > _LONGEST_LIST


def _exceeds(a: float, b: float) -> bool:
    """Say whether the log-density a is larger than b by more than rounding error."""
    return a - b > 1e-7 + 1e-12 * abs(b)
