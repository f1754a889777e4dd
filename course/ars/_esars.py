"""Evans and Swartz's sampler: cut the domain at the inflection points."""

from math import exp, inf, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._points import Point, chord
from course.ars._sampler import Sampler, Trial
from course.ars._shape import critical_points, fine_grid, stretches, values_on

_POWERS = 0.0, -0.5, -0.75, -0.9


class ESARS(Sampler):
    """Evans and Swartz's sampler: exact, independent values, for several modes or heavy tails.

    The density f is transformed by T, which is the logarithm if c = 0, and otherwise::

        T(f) = f**c / c

    Every inflection point of T(f) is made a support point, so T(f) is either concave or convex on
    each interval. Where it is concave, its tangents give the envelope and its chord gives the
    squeeze. Where it is convex, they change places. The loop is that of ``ARS``. See chapter 08.

    The inflection points are sought on a grid of about 2,500 points, which can miss a narrow,
    distant mode. If a tail has inflection points where the mass is negligible, it is cut off.

    Parameters
    ----------
    target : Target, callable or SciPy distribution
        The distribution to draw from. A function is taken to be the log-density h = log f.
    start : sequence of float, optional
        The first support points, besides the inflection points. By default they are the critical
        points, where the slope of h is 0.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes two uniforms, v and u.
    domain : (float, float), optional
        An interval to use in place of the target's own domain.
    power : float, optional
        The power c, which must be above -1. A tail like ``1 / x**a`` needs ``c <= -1 / a``,
        because T(f) is then proportional to ``-x**(-a * c)``, and that must be concave. By
        default it is the first of 0, -0.5, -0.75 and -0.9 that makes T(f) concave in the tails.
    check : bool
        If false, do not test the envelope. The values may then be wrong.

    Attributes
    ----------
    power : float
        The power c that is in use.
    inflections : array
        The inflection points of T(f).

    Examples
    --------
    >>> from scipy import stats
    >>> from course import ars
    >>> ars.ESARS(lambda x: -((x * x - 4) ** 2) / 8).inflections.round(2).tolist()
    [-1.15, 1.15]
    >>> ars.ESARS(stats.t(3)).power
    -0.5
    """

    _REMEDY = (
        "An inflection point was missed. Pass start= with points round that place, or narrow the "
        "domain. If the density has a jump or a sharp corner, use IA2RMS."
    )

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        power: float | None = None,
        check: bool = True,
    ) -> None:
        self._powers = _POWERS if power is None else (as_number(power, "power", above=-1),)
        super().__init__(target, start, rng, check, domain)

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate x from the envelope, and a height under the envelope at x. As in ARS,
        # v chooses a piece by its area, and then the place x inside that piece. On a piece whose
        # line t(x) has the slope b, the envelope is (c t(x))^(1/c). Its integral is
        # (c t(x))^(1 + 1/c) / (b (1 + c)), which can be solved for x. If c = 0, see ARS.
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

    def _hull(self, x: float) -> tuple[float, float]:
        """Return the logs of the squeeze and the envelope at x.

        This is written for you to read. The sampler runs ``_tuned_envelope``, which gives the same.
        """
        c = self.power

        def T(point: Point) -> Point:
            """Turn the value and slope of h = log f into the value and slope of T(f)."""
            if c == 0:
                return point
            f_to_the_c = exp(c * point.value)
            return Point(point.s, f_to_the_c / c, f_to_the_c * point.slope)

        def undo_T(t: float) -> float:
            """Return the log f for which T(f) = t. A line that leaves the range of T gives f = 0.

            With c < 0 no line does so, because the set-up adds points until all stay below 0.
            """
            if c == 0:
                return t
            return log(c * t) / c if c * t > 0 else -inf

        points = [T(point) for point in self._knots.beside(x)]  # two, or one in a tail
        tangents = [point.tangent(x) for point in points]
        if self._is_convex_at(x):
            p, q = self._knots.chord_ends(x)  # The last chord runs to the end of the domain.
            return undo_T(max(tangents)), undo_T(chord(T(p), T(q), x))
        if len(points) == 1:
            return -inf, undo_T(tangents[0])
        return undo_T(chord(points[0], points[1], x)), undo_T(min(tangents))

    def _first_support(self, start: Floats) -> Floats:
        """Choose the power c, and return the inflection points with the starting points."""
        found = self._cut_rough_tails()
        grid = fine_grid(found)
        # Find where T(f) is convex and where it is concave, from second differences on the grid.
        for c in self._powers:
            self._stretches = stretches(self._h, grid, found.noise, c)
            # A chord needs two ends, so T(f) must be concave in each infinite tail.
            ends_are_convex = self._stretches.convex[[0, -1]]
            if not (ends_are_convex & np.isinf(found.domain)).any():
                break
        else:
            raise ValueError(
                f"With power={c:g}, T(f) is convex in an infinite tail, where no chord can cover "
                "it. Bound the domain, or choose a power nearer -1. A tail like 1 / x**a needs "
                "power <= -1 / a."
            )
        self.power = self._power = c
        self.inflections = self._stretches.inflections.copy()

        start = self._inside(start)
        if c:  # A power of a very small density is lost to rounding.
            start = start[self._h(start) > found.y.max() - 200]
        if not start.size:
            start = critical_points(*values_on(grid, self._h), found.noise)
        points = np.union1d(start, self.inflections)
        return points if points.size > 1 else np.union1d(points, found.shoulders())

    def _is_convex_at(self, x: Any) -> Any:
        """Say whether T(f) is convex at x. At an inflection point, look just to its right."""
        return self._stretches.convex[self._stretches.after(x)]

    # The tuned form: the same steps on whole arrays, for speed.

    def _tuned_envelope(self) -> Envelope:
        h = self._knots
        convex = self._is_convex_at(h.ends[:-1])
        upper = np.where(convex, self._chords_to_the_ends(h, convex), h.tangents())
        lower = np.where(convex, h.tangents(above=False), h.chords())
        return self._envelope_between(upper, lower)
