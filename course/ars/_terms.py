"""The terms of GARS: checking their shapes, and the tuned form of their replacement by lines."""

from collections.abc import Callable
from typing import Any

import numpy as np

from course._core.floats import last_true
from course._core.inputs import Floats
from course.ars._formula import Formula, merged
from course.ars._knots import Knots
from course.ars._shape import bends, sign_changes, values_on
from course.ars._survey import Domain, Noise, Survey, reliable

_ALMOST_MINUS_INFINITY = -1e300
_FAR_APART = 100  # on the log scale


class WorkingTerm:
    """One term U(g(x)), written so that its inner function is convex or linear.

    If the user's inner function is concave, then ``g`` is its negative, and ``U`` and ``M`` are
    reflected to match. Calling the term gives its contribution to the log-density, -U(g(x)).
    """

    def __init__(self, outer: Any, inner: Any, minimiser: float, name: str, domain: Domain) -> None:
        self.outer = Formula(outer, f"{name}.outer")
        self.inner = Formula(inner, f"{name}.inner", domain)
        self._minimiser = minimiser

    def __call__(self, x: Floats) -> Floats:
        return -self.outer(self.inner(x))

    def unforgiving(self, x: Floats) -> Floats:
        return -self.outer.unforgiving(self.inner.unforgiving(x))

    def U(self, t: Any) -> Any:
        return self.outer(self._sign * np.ravel(t)).reshape(np.shape(t))[()]

    def study(self, grid: Floats, found: Survey) -> None:
        """Check the shapes of the two functions, and find the ``solutions`` of g = M."""
        x, g = values_on(grid, self.inner)
        noise = Noise(1e-14 * abs(self.inner(found.shoulders(8))).max())
        signs = bends(x, g, noise)
        if signs.min() < 0 < signs.max():
            where = x[sign_changes(signs)[1][0]]
            raise ValueError(
                f"{self.inner.name} has an inflection point near {where:.4g}. It must be convex, "
                "concave or linear. Split the target into other terms, or use ESARS."
            )
        self._require_convex_outer(g, found.noise)
        self.inner.memory = self.outer.memory = None  # The grid will not be needed again.
        self.is_linear = not signs.any()
        self._sign = -1.0 if signs.min() < 0 else 1.0
        self.M = self._sign * self._minimiser
        self.g = Knots(lambda x: self._sign * self.inner(x), found.domain, noise)

        # Where g falls for ever towards M, the constant M can stand in for it. But if U is far
        # lower at M than at g, or has no lower bound at all, that envelope would be useless.
        self.floor = max(self.M, _ALMOST_MINUS_INFINITY)
        self.floor_is_close = False
        if not np.isposinf(self.M) and not self.is_linear:
            typical = self.outer(self.inner(found.shoulders())).min()
            self.floor_is_close = bool(abs(self.U(self.floor) - typical) < _FAR_APART)

        self.solutions = []
        for before, after in zip(*sign_changes(np.sign(g - self._minimiser)), strict=True):
            under, over = (before, after) if g[before] < self._minimiser else (after, before)
            solution = last_true(lambda x: self.inner(x) <= self._minimiser, x[under], x[over])
            self.solutions.append(solution)

    def _require_convex_outer(self, g: Floats, noise: Noise) -> None:
        """Require U to be convex and least at M, over the values that g takes and nearer to M."""
        M = self._minimiser
        nearer = M + (g - M) / 64
        t = np.append(g, nearer[np.isfinite(nearer)])
        t, U = reliable(*merged((t, self.outer(t))))
        rise = np.diff(U)
        rounding = 30 * noise(U[1:])
        rises_before_M = (t[1:] <= M) & (rise > rounding)
        falls_after_M = (t[:-1] >= M) & (-rise > rounding)
        is_concave_somewhere = t.size > 2 and (bends(t, U, noise) < 0).any()
        if np.isnan(M) or rises_before_M.any() or falls_after_M.any() or is_concave_somewhere:
            raise ValueError(
                f"{self.outer.name} must be convex, and least at its minimiser, which you gave as "
                f"{M:g}. Check both conditions. Remember that the terms add up to minus the "
                "log-density."
            )

    def along_lines(self, x: Floats, chords_to_the_ends: Callable[..., Floats]) -> Floats:
        """Return -U(r(x)), where r is the line that replaces g. This is the tuned ``GARS._line``.

        ``x`` has a column for each interval, and its middle row is inside that interval.
        """
        if self.is_linear:
            return self(x.ravel()).reshape(x.shape)
        g = self.g
        under = g.curve(x[1]) < self.M
        chords = chords_to_the_ends(g, under)
        tangents = g.tangents(above=False)
        values = np.concatenate([[np.nan], g.y, [np.nan]])
        has_left_point = ~np.isnan(values[:-1])

        rises = tangents[0] >= 0
        falls = tangents[1] <= 0
        level = ~(under | rises | falls)
        from_left = np.where(under | level, has_left_point, rises)

        slopes = np.where(under, chords, tangents)
        slope = np.where(from_left, slopes[0], slopes[1])
        s = np.where(from_left, g.ends[:-1], g.ends[1:])
        r = np.where(from_left, values[:-1], values[1:]) + slope * (x - s)
        if level.any():
            (under_g,) = g.lines(tangents)
            lowest_at = np.concatenate([g.ends[:1], under_g.edges[2:-1:2], g.ends[-1:]])
            keeps_tangent = np.isinf(lowest_at) & (not self.floor_is_close)
            r = np.where(level & ~keeps_tangent, under_g(lowest_at), r)
            r = np.where(level, np.fmax(r, self.floor), r)
        return -self.U(r)
