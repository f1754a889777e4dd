"""Martino and Míguez's generalised sampler: replace each inner function by a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.floats import last_true
from course._core.functions import OnArrays
from course._core.inputs import Floats
from course._core.rng import RNG
from course.ars._envelope import Envelope, Lines
from course.ars._knots import Knots
from course.ars._sampler import Batch, Lesson, Sampler
from course.ars._shape import bends, fine_grid, sign_changes, values_on
from course.ars._survey import Noise, Survey
from course.ars._target import EVERYWHERE, Target, add_up, as_terms


@dataclass(frozen=True)
class Term:
    """One term ``outer(inner(x))`` of *minus* the log-density. The paper writes U(g(x)).

    Parameters
    ----------
    outer : callable
        A convex function.
    inner : callable
        A convex, concave or linear function.
    minimiser : float
        Where ``outer`` is least: the paper's M. It is ``-np.inf`` if ``outer`` only rises, and
        ``np.inf`` if it only falls.
    """

    outer: Any
    inner: Any
    minimiser: float = 0.0


class _Replacement:
    """A term at work. A concave inner function is turned over, so that ``g`` is always convex."""

    def __init__(self, term: Any, name: str) -> None:
        try:
            term = term if isinstance(term, Term) else Term(*term)
            self._least = float(term.minimiser)
        except (TypeError, ValueError):
            raise ValueError(
                f"{name} must be ars.Term(outer, inner, minimiser): two functions and a number."
            ) from None
        self._outer, self._name = OnArrays(term.outer, f"{name}.outer"), name
        self._inner = OnArrays(term.inner, f"{name}.inner")

    def __call__(self, x: Floats, forgive: bool = False) -> Floats:
        return -self._outer(self._inner(x, forgive), forgive)

    def prepare(self, grid: Floats, found: Survey) -> list[float]:
        """Check the term's shape, and return the solutions of g = M."""
        x, g = values_on(grid, self._inner)
        noise = Noise(1e-14 * abs(self._inner(found.shoulders(8))).max())
        signs = bends(x, g, noise)
        if signs.min() < 0 < signs.max():
            where = x[sign_changes(signs)[1][0]]
            raise ValueError(
                f"{self._name}.inner has an inflection point near {where:.4g}. It must be convex, "
                "concave or linear. Split the target differently, or use ESARS."
            )
        self._require_bowl(g, found.noise)
        self._linear, self._sign = not signs.any(), -1.0 if signs.min() < 0 else 1.0
        turned = OnArrays(lambda x: self._sign * self._inner(x, forgive=True), self._inner.name)
        self.g = Knots(turned, None, found.domain, noise)
        before, after = sign_changes(np.sign(g - self._least))
        brackets = np.where(g[before] < self._least, x[[before, after]], x[[after, before]])
        return [last_true(lambda t: self._inner(t) <= self._least, *ends) for ends in brackets.T]

    def _require_bowl(self, g: Floats, noise: Noise) -> None:
        near = self._least + (g - self._least) / 64
        t, u = values_on(np.unique(np.append(g, near[np.isfinite(near)])), self._outer)
        rise, doubt = np.diff(u), 30 * noise(u[1:])
        wrong = ((t[1:] <= self._least) & (rise > doubt)) | (
            (t[:-1] >= self._least) & (-rise > doubt)
        )
        if wrong.any() or np.isnan(self._least) or (bends(t, u, noise) < 0).any():
            raise ValueError(
                f"{self._name}.outer must be convex, and least at its minimiser, {self._least:g}. "
                "Check both. The terms add up to minus the log-density."
            )

    def along_lines(self, x: Floats) -> Floats:
        """The term with g replaced, in each interval, by a line that lies between g and M.

        ``x`` has a column for each interval, and its middle row is inside that interval.
        """
        if self._linear:
            return self(x.ravel(), forgive=True).reshape(x.shape)
        g, least = self.g, self._sign * self._least
        ends, y = g.ends, np.concatenate([[np.nan], g.y, [np.nan]])
        under = g.curve(x[1]) < least

        # Under M: the chord. In a tail that has none, g falls, so a constant will do.
        chords = g.chords_to_the_ends(under, or_level=True)
        # Over M: the tangent at the lower end, or a constant round an inner minimum.
        tangents = g.tangents(above=False)
        from_left = np.where(under, ~np.isnan(y[:-1]), tangents[0] >= 0)
        level = ~(under | from_left | (tangents[1] <= 0))
        slope = np.choose(1 - from_left, np.where(under, chords, tangents))
        line = np.where(from_left, y[:-1], y[1:]) + slope * (
            x - np.where(from_left, ends[:-1], ends[1:])
        )
        if level.any():
            (bound,) = g.lines(tangents)
            cuts = np.concatenate([ends[:1], bound.edges[2:-1:2], ends[-1:]])
            line = np.where(level, np.fmax(bound(cuts), max(least, -1e300)), line)
        return -self._outer(self._sign * line.ravel(), forgive=True).reshape(x.shape)


class GARS(Sampler):
    """Independent draws from the density proportional to ``exp(-sum of U(g(x)))``.

    In each interval every g is replaced by a line, which makes the log-density concave and no
    lower. A tangent to that is the envelope. There is no squeeze, only rejected candidates
    join the support, and no inflection points are needed.

    Parameters
    ----------
    terms : sequence of Term
        A tuple ``(outer, inner, minimiser)`` stands for a Term.
    domain : (low, high)
    start : sequence of float, optional
        The first support points, besides the solutions of g = M, which are always found.
    rng : optional
    check : bool
        If false, do not test the envelope. The draws may then be wrong.

    Examples
    --------
    >>> two_wells = GARS([Term(lambda t: t * t, lambda x: x * x - 4)], start=[0])
    >>> two_wells.support.round(6).tolist()
    [-2.0, 0.0, 2.0]
    """

    _REMEDY = (
        "Each outer function must be convex and least at its minimiser, and each inner one convex, "
        "concave or linear."
    )

    def __init__(
        self,
        terms: Sequence[Any],
        domain: tuple[float, float] = EVERYWHERE,
        start: ArrayLike | None = None,
        rng: RNG = None,
        *,
        check: bool = True,
    ) -> None:
        self._terms = [_Replacement(t, f"terms[{i}]") for i, t in enumerate(as_terms(terms))]
        super().__init__(Target(add_up(self._terms), domain), start, rng, check)

    def _prepare(self, start: Floats) -> Floats:
        grid = fine_grid(self._survey)
        points = np.unique(
            [*start, *(x for t in self._terms for x in t.prepare(grid, self._survey))]
        )
        return points if points.size > 1 else np.union1d(points, self._survey.shoulders())

    def _add(self, x: Floats, y: Floats) -> None:
        super()._add(x, y)
        for term in self._terms:
            term.g.add(x)

    def _conclude(self, batch: Batch) -> tuple[Floats, Lesson]:
        return batch.x[batch.passed], batch.rejected()

    def _cover(self) -> Envelope:
        ends, noise, rise = self._knots.ends, self._survey.noise, np.diff(self._knots.y)
        # Touch in the middle of each interval or, if it is steep, nearer the end that has the mass.
        widths = np.diff(ends)
        reach = widths[1:-1] / np.clip(abs(rise), 2, 1e4)
        reach = np.minimum(np.concatenate([reach[:1], reach, reach[-1:]]), widths / 2)
        from_right = np.concatenate([[True], rise > 0, [False]])
        middle = np.where(from_right, ends[1:] - reach, ends[:-1] + reach)
        # Two tiny chords, carried on past the middle, stand in for the tangent there.
        share = min(np.cbrt(noise(self._knots.y.max())), 0.25)
        x = middle + share * reach * np.array([[-1], [0], [1]])
        y = np.sum([term.along_lines(x) for term in self._terms], axis=0)
        run = np.diff(x, axis=0)
        slopes = (np.diff(y, axis=0) + 2 * noise(y[1]) * np.array([[1], [-1]])) / run
        edges = np.append(np.column_stack([ends[:-1], middle]), ends[-1])
        upper = Lines(edges, middle.repeat(2), y[1].repeat(2), slopes[::-1].T.ravel())
        return Envelope(self._knots.x.copy(), upper)
