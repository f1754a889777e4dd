"""Evans and Swartz's sampler: cut the domain at the inflection points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_number
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._sampler import Sampler
from course.ars._shape import critical_points, fine_grid, stretches, values_on

_POWERS = 0.0, -0.5, -0.75, -0.9


class ESARS(Sampler):
    """Independent draws from any target whose transformed density has a few inflection points.

    Where T(f) is concave, tangents are the envelope and chords the squeeze. Where it is convex,
    they change places. Inflection points are sought on a grid of about 2,500 points, which can
    miss a narrow distant mode.

    Parameters
    ----------
    target : Target
    start : sequence of float, optional
        The first support points, besides the inflection points. By default the critical points.
    rng : optional
    power : float, optional
        The c in T(f) = f**c / c, above -1. For 0, T is the logarithm. A tail like 1 / x**a needs
        c <= -1 / a. By default, the first of 0, -0.5, -0.75 and -0.9 that makes the tails concave.
    check : bool
        If false, do not test the envelope. The draws may then be wrong.

    Attributes
    ----------
    power : float
    inflections : array
        Those of T(f).
    """

    _REMEDY = (
        "An inflection point was missed. Pass start= with points round that place, or narrow the "
        "domain. If the density has a jump or a cusp, use IA2RMS."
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

    def _prepare(self, start: Floats) -> Floats:
        found, curve = self._cut_rough_tails(), self.target._curve
        grid = fine_grid(found)
        for power in self._powers:
            self._stretches = stretches(curve, grid, found.noise, power)
            if not (self._stretches.convex[[0, -1]] & np.isinf(found.domain)).any():
                break
        else:
            raise ValueError(
                f"With power={power:g}, T(f) is convex in an endless tail, where no chord can "
                "cover it. Bound the domain, or choose a power nearer -1: a tail like 1 / x**a "
                "needs power <= -1 / a."
            )
        self.power = self._knots.power = power
        self.inflections = self._stretches.inflections.copy()
        start = self._within(start)
        if power:  # a power of a very small density is lost to rounding
            start = start[curve(start) > found.y.max() - 200]
        if not start.size:
            start = critical_points(*values_on(grid, curve), found.noise)
        points = np.union1d(start, self.inflections)
        return points if points.size > 1 else np.union1d(points, found.shoulders())

    def _cover(self) -> Envelope:
        knots = self._knots
        convex = self._stretches.convex[self._stretches.after(knots.ends[:-1])]
        upper = np.where(convex, knots.chords_to_the_ends(convex), knots.tangents())
        return self._between(upper, np.where(convex, knots.tangents(above=False), knots.chords()))
