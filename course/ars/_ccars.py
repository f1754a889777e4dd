"""Görür and Teh's concave-convex sampler: bound the two parts of the log-density separately."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from course._core.functions import OnArrays
from course._core.inputs import Floats
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._knots import Knots
from course.ars._sampler import Sampler
from course.ars._shape import critical_points, fine_grid, stretches, values_on
from course.ars._survey import Noise
from course.ars._target import EVERYWHERE, Target, add_up, as_terms


class _Split:
    """The minimal decomposition: each part bends where the function bends its way, and only there.

    On stretch j, the convex part is a line, plus the function itself if that is convex there. At
    each inflection point the line changes by the function's tangent, so both parts stay smooth.
    """

    def __init__(self, curve: OnArrays, grid: Floats, noise: Noise) -> None:
        self._curve, self.stretches = curve, stretches(curve, grid, noise)
        self._x = x = self.stretches.inflections
        gaps = np.diff(np.concatenate([grid[:1], x, grid[-1:]]))
        cell = np.diff(grid)[np.clip(np.searchsorted(grid, x) - 1, 0, grid.size - 2)]
        self._y = curve(x)
        step = np.minimum(gaps[:-1], gaps[1:]) / 16
        step = np.minimum(step, 10 * cell * np.cbrt(noise(self._y)))
        self._slope = (curve(x + step) - curve(x - step)) / ((x + step) - (x - step))

    def convex(self, x: Floats) -> Floats:
        is_convex, j = self.stretches.convex, self.stretches.after(x)
        part, bent = np.zeros(x.size), is_convex[j]
        part[bent] = self._curve(x[bent], forgive=True)
        for i, (at, y, slope) in enumerate(zip(self._x, self._y, self._slope, strict=True)):
            part += np.where(j > i, y + slope * (x - at), 0) * (1 if is_convex[i] else -1)
        return part


class CCARS(Sampler):
    """Independent draws from a target whose log-density is a concave plus a convex function.

    The envelope is the concave part's tangents plus the convex part's chords, and the squeeze is
    the other way round. Make one with ``CCARS.minimal`` or ``CCARS.additive``. In an endless tail
    the convex part's slope must have a limit. Inflection points are sought on a grid of about
    2,500 points, which can miss a narrow distant mode.

    Attributes
    ----------
    inflections : array
        Those of the log-density, or of its terms.
    """

    _REMEDY = (
        "An inflection point was missed. Pass start= with points round that place, narrow the "
        "domain, or give CCARS.additive simpler terms."
    )

    def __init__(
        self,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        check: bool = True,
    ) -> None:
        super().__init__(target, start, rng, check, domain)

    @classmethod
    def minimal(
        cls,
        target: Any,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        domain: tuple[float, float] | None = None,
        check: bool = True,
    ) -> Self:
        """CCARS-M: split the whole log-density at its inflection points.

        By default it starts from those and the critical points. ``check`` is as for ``ARS``.
        """
        return cls(target, start, rng, domain=domain, check=check)

    @classmethod
    def additive(
        cls,
        terms: Sequence[Any],
        domain: tuple[float, float] = EVERYWHERE,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        check: bool = True,
    ) -> Self:
        """CCARS-A: the log-density is the sum of the functions in ``terms``.

        Each is found to be concave or convex. One that is neither is split as in ``minimal``.
        """
        curves = [OnArrays(t, f"terms[{i}]", "logpdf") for i, t in enumerate(as_terms(terms))]
        return cls(_Sum(curves, domain), start, rng, check=check)

    def convex(self, x: ArrayLike) -> Any:
        """The convex part of the log-density."""
        parts = [split.convex(np.ravel(x).astype(float)) for split in self._splits]
        return np.sum(parts, axis=0).reshape(np.shape(x))[()]

    def concave(self, x: ArrayLike) -> Any:
        """The concave part: what is left of the log-density."""
        whole = self.target._curve(np.ravel(x).astype(float), forgive=True)
        return whole.reshape(np.shape(x))[()] - self.convex(x)

    def _prepare(self, start: Floats) -> Floats:
        found, whole = self._cut_rough_tails(), self.target._curve
        grid, bulk = fine_grid(found), found.shoulders()
        terms = self.target.terms if isinstance(self.target, _Sum) else [whole]
        noise = Noise(found.noise.floor + 4e-15 * sum(abs(term(bulk)).max() for term in terms))
        self._splits = [_Split(term, grid, noise) for term in terms]
        self.inflections = np.unique(np.hstack([s.stretches.inflections for s in self._splits]))
        self._parts = [
            Knots(OnArrays(part, "logpdf"), None, found.domain, noise)
            for part in (self.concave, self.convex)
        ]
        if self._within(start).size:
            return start
        points = np.union1d(critical_points(*values_on(grid, whole), found.noise), self.inflections)
        return points if points.size > 1 else np.union1d(points, bulk)

    def _add(self, x: Floats, y: Floats) -> None:
        super()._add(x, y)
        convex = self.convex(x)
        for part, values in zip(self._parts, (y - convex, convex), strict=True):
            part.add(x, values)

    def _cover(self) -> Envelope:
        concave, convex = self._parts
        upper = concave.tangents() + convex.chords_to_the_ends()
        return self._between(upper, concave.chords() + convex.tangents(above=False))


class _Sum(Target):
    def __init__(self, terms: list[OnArrays], domain: tuple[float, float]) -> None:
        super().__init__(add_up(terms), domain)
        self.terms = terms
