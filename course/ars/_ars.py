"""Gilks and Wild's adaptive rejection sampling."""

from itertools import pairwise
from math import exp, expm1, inf, log, log1p, nextafter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._points import Point, chord, slope_between
from course.ars._sampler import Trial
from course.ars._shape import bends
from course.ars._without_survey import SurveyOptional
from course.variates import EnvelopeError

_ALMOST_ONE = 1 - 2.0**-53


class ARS(SurveyOptional):
    """Adaptive rejection sampling: exact, independent values from a log-concave density.

    If h = log f is concave, its tangents lie above it and its chords lie below it. So the support
    points s_1 < ... < s_k give an envelope exp(upper) and a squeeze exp(lower)::

        upper(x) = min over i of  h(s_i) + h'(s_i) (x - s_i)
        lower(x) = the chord over x, or minus infinity outside [s_1, s_k]

    Every candidate at which h has to be evaluated joins the support, so both bounds tighten as
    the sampler runs. See chapter 06.

    Parameters
    ----------
    target : Target, callable or SciPy distribution
        The distribution to draw from. A function is taken to be the log-density h.
    start : sequence of float, optional
        The first support points. More are added if these give an envelope of infinite area.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes two uniforms, v and u.
    domain : (float, float), optional
        An interval to use in place of the target's own domain.
    tangents : bool
        If false, use Gilks's derivative-free envelope, which extends the neighbouring chords.
    check : bool
        If false, test neither the target nor the envelope. The values may then be wrong.
    survey : bool
        If true, first evaluate h at about 180 points, from very near its mode to very far away,
        and refuse it on any sign that it is not concave. **No survey can find every narrow,
        distant mode**, and the sample would then lack that mode without any warning.
        If false, trust ``start``, and check only the points that the algorithm itself evaluates.
        This suits a Gibbs sampler, in which the target changes after every value. If the target
        has no derivative, the envelope is then the derivative-free one.

    Examples
    --------
    >>> from course import ars
    >>> normal = ars.Target(lambda x: -x * x / 2, derivative=lambda x: -x)
    >>> ars.ARS(normal, start=[-1, 1]).envelope.upper([-1, 0, 1]).round(6).tolist()
    [-0.5, 0.5, -0.5]
    >>> once = ars.ARS(normal, start=[-1, 1], rng=2, survey=False)
    >>> once.sample(1).round(3).tolist(), once.total_evaluations
    ([-0.648], 4)
    """

    _REMEDY = (
        "ARS needs a log-concave target. For exact draws use ESARS, CCARS or GARS, and for a "
        "Markov chain use ARMS or IA2RMS."
    )

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        tangents: bool = True,
        check: bool = True,
        survey: bool = True,
    ) -> None:
        self._uses_tangents = tangents
        self._surveys = survey
        super().__init__(target, start, rng, check, domain)

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate x from the envelope, and a height under the envelope at x.
        v, u = self._uniforms(2)
        x, upper, lower = self._candidate(v)
        log_height = log(u) + upper

        # 2. The squeeze test accepts x without evaluating h.
        if log_height <= lower:
            return Trial(x, u, "squeezed", value=x, log_density=None)

        # 3. Evaluate h(x), and check that it lies between the squeeze and the envelope. Then x
        # joins the support, whether or not it will be accepted.
        h = self._checked_log_density(x, upper, lower)
        self._add_to_support(x, h, upper)

        # 4. The rejection test.
        if log_height <= h:
            return Trial(x, u, "accepted", value=x, log_density=h)
        return Trial(x, u, "rejected", value=None, log_density=h)

    def _pieces(self, points: list[Point]) -> list[tuple[float, float, Point]]:
        """Return the log of the envelope as a list of pieces (left edge, right edge, line).

        A line is a ``Point(s, value, slope)``, and ``line.tangent(x)`` is its height at x.
        """
        # Each interval has a line from its left end and a line from its right end. None means that
        # there is no such line, as at the two ends of the domain.
        if self._uses_tangents:
            from_left = [None, *points]
            from_right = [*points, None]
        else:
            # A chord lies above h outside its own interval, so it is extended over its neighbours.
            chords = [(p, q, slope_between(p, q)) for p, q in pairwise(points)]
            from_left = [None, None, *(Point(q.s, q.value, slope) for _, q, slope in chords)]
            from_right = [*(Point(p.s, p.value, slope) for p, _, slope in chords), None, None]

        # In each interval, the envelope is the lower of those two lines.
        low, high = self.target.domain
        intervals = pairwise([low, *(point.s for point in points), high])
        pieces = []
        for (left, right), first, second in zip(intervals, from_left, from_right, strict=True):
            if first and second and first.slope > second.slope:
                z = left + (second.tangent(left) - first.value) / (first.slope - second.slope)
                z = min(max(z, left), right)  # The lines cross at z.
                pieces += [(left, z, first), (z, right, second)]
            elif first:
                pieces.append((left, right, first))
            elif second:
                pieces.append((left, right, second))
        return pieces

    def _candidate(self, v: float) -> tuple[float, float, float]:
        """Return the envelope's quantile v, with the logs of the envelope and the squeeze there."""
        points = self._listed_support()
        if points is None:  # After a survey, or with many points, arrays give the same x faster.
            return super()._candidate(v)

        # Find the area under exp(line) for each piece. We measure from the piece's higher end, and
        # subtract the largest height before taking exponentials, so that nothing overflows.
        pieces = self._pieces(points)
        tops = [line.tangent(right if line.slope > 0 else left) for left, right, line in pieces]
        largest = max(tops)
        areas = []
        for (left, right, line), top in zip(pieces, tops, strict=True):
            b = abs(line.slope)
            # At the distance t from the higher end, the piece is exp(top - b t). Over its width w,
            # exp(-b t) integrates to (1 - exp(-b w)) / b. expm1(y) is a precise exp(y) - 1.
            integral = -expm1(-b * (right - left)) / b if b else right - left
            areas.append(exp(top - largest) * integral)

        # The inverse transform: go through the pieces until a proportion v of the area is covered.
        r = v * sum(areas)
        i = 0
        while r > areas[i] and i < len(areas) - 1:
            r -= areas[i]
            i += 1

        # Then solve for the x that covers the remaining area r inside piece i. The equation is
        #     (exp(b x) - exp(b left)) / (exp(b right) - exp(b left)) = proportion.
        # Its solution is measured from the higher end. log1p(y) is a precise log(1 + y).
        left, right, line = pieces[i]
        b = line.slope
        proportion = min(r / areas[i], _ALMOST_ONE) if areas[i] else 0.0  # 1 could give log(0).
        if b > 0:
            x = right + log1p(min(1 - proportion, _ALMOST_ONE) * expm1(-b * (right - left))) / b
        elif b < 0:
            x = left + log1p(proportion * expm1(b * (right - left))) / b
        else:
            x = left + proportion * (right - left)
        x = min(max(x, nextafter(left, inf)), nextafter(right, -inf))  # in case of rounding errors

        # The squeeze is the chord over x.
        for p, q in pairwise(points):
            if p.s <= x <= q.s:
                return x, line.tangent(x), chord(p, q, x)
        return x, line.tangent(x), -inf

    # The rest is the set-up, and the tuned form: the same steps on whole arrays, for speed.

    def _first_support(self, start: Floats) -> Floats:
        """Choose the first support points. This is used only when there is a survey."""
        if self._check:
            self._require_concave_survey()
        if start.size >= (1 if self._uses_tangents else 3):
            return start
        left, right = self._survey.shoulders()  # one point on each side of the mode
        chosen = np.array([left, (left + right) / 2, right])
        return np.union1d(start, chosen) if start.size else chosen

    def _require_concave_survey(self) -> None:
        x, h = self._survey.x, self._survey.y
        (convex,) = (bends(x, h, self._survey.noise) > 0).nonzero()
        if convex.size:
            where = float(x[convex[h[convex + 1].argmax()] + 1])
            message = f"The log-density bends upwards near x = {where:.4g}. {self._REMEDY}"
            raise EnvelopeError(message, where)

    def _tuned_envelope(self) -> Envelope:
        h = self._knots
        upper = h.tangents() if self._uses_tangents else h.neighbouring_chords()
        return self._envelope_between(upper, lower=h.chords())
