"""The cheap set-up of ``ARS(..., survey=False)``, and the guards that go with it.

A Gibbs sampler wants one value from each target. Arrays are slow when they hold only a few numbers,
so the support starts as a plain list, ``_points``, from which ARS draws by its plain form. The list
is handed over to the tuned form when a batch or an Envelope is wanted, or when the numbers become
awkward. If the formula ever gives a value that is not finite, only a survey can tell whether there
is mass at that place, and so the survey is made after all.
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

    def _set_up(self, points: list[float]) -> None:
        if self._surveys:
            super()._set_up(points)
            return
        if self._slope is None:  # Each tangent would cost two more evaluations.
            self._uses_tangents = False
        s = list(points)
        if len(s) < (1 if self._uses_tangents else 2):
            raise ValueError(
                "With survey=False, start= must give the first support points. Give at least two, "
                "with one on each side of the mode, or leave survey= out."
            )
        if len(s) == 2 and not self._uses_tangents:  # Chords need a third point.
            s.insert(1, (s[0] + s[1]) / 2)
        self._points = []
        for x in s:
            if self._points is not None:
                self._insert(x, self._h.at(x), also=s)
        self._settle()

    def _listed_support(self) -> list[Point] | None:
        """Return the support as a plain list, or None if the tuned form has taken over."""
        if self._points is not None and self._waiting is not None:
            x, h, upper = self._waiting
            if upper - h > FAR_BELOW or any(x == point.s for point in self._points):
                self._hand_over()
            else:
                self._waiting = None
                self._insert(x, h)
                self._settle()
        return self._points

    def _insert(self, x: float, h: float, also: list[float] | None = None) -> None:
        assert self._points is not None
        slope = self._slope.at(x) if self._slope and self._uses_tangents else 0.0
        if math.isfinite(h + slope):
            insort(self._points, Point(x, h, slope))
        else:
            self._survey_after_all(also or [x])

    def _settle(self) -> None:
        """Make the envelope's area finite, and check that the points lie on a concave curve."""
        for _ in range(_MOST_DOUBLINGS):
            if self._points is None:
                return
            x = self._point_beyond_the_mode(self._points)
            if x is None:
                break
            self._insert(x, self._h.at(x))
        else:
            self._survey_after_all([])
            return
        if _is_awkward(self._points):
            self._hand_over()
        elif self._check:
            self._require_concave(self._points)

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

    def _require_concave(self, points: list[Point]) -> None:
        if self._uses_tangents:
            for p, q in pairwise(points):
                if _exceeds(q.value, p.tangent(q.s)) or _exceeds(p.value, q.tangent(p.s)):
                    self._refuse_overlap(p.s, q.s)
        else:
            for p, q, r in zip(points, points[1:], points[2:], strict=False):
                if _exceeds(chord(p, r, q.s), q.value):
                    self._refuse_overlap(p.s, r.s)

    def _checked_log_density(self, x: float, upper: float, lower: float = -np.inf) -> float:
        if self._points is None:
            return super()._checked_log_density(x, upper)
        h = self._h.at(x)
        if not math.isfinite(h):
            self._survey_after_all([x])
            return super()._checked_log_density(x, upper)
        if self._check and _exceeds(h, upper):
            self._refuse_bound("envelope", *np.array([[x], [h], [upper]]))
        if self._check and _exceeds(lower, h):
            self._refuse_bound("squeeze", *np.array([[x], [h], [lower]]))
        return h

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
