"""The generalised sampler: replace each inner function by a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isinf, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_domain
from course._core.rng import RNG
from course.ars._batches import Batch, Points
from course.ars._envelope import Envelope, Lines
from course.ars._formula import EVERYWHERE, Formula
from course.ars._points import chord
from course.ars._sampler import Sampler, Trial
from course.ars._shape import fine_grid
from course.ars._target import SumOfTerms, as_terms
from course.ars._terms import WorkingTerm


@dataclass(frozen=True)
class Term:
    """One term U(g(x)) of *minus* the log-density, for ``GARS``.

    The terms describe the density f by::

        -log f(x) = U_1(g_1(x)) + U_2(g_2(x)) + ...

    See chapter 08.

    Parameters
    ----------
    outer : callable
        The outer function U, which must be convex.
    inner : callable
        The inner function g, which must be convex, concave or linear.
    minimiser : float
        The point M at which U is least. It is ``-np.inf`` if U only rises, and ``np.inf`` if U
        only falls.

    Examples
    --------
    A reading of 3 for exp(x), with standard normal noise, contributes this term.

    >>> import numpy as np
    >>> from course import ars
    >>> reading = ars.Term(lambda t: (t - 3) ** 2 / 2, np.exp, minimiser=3)
    >>> float(reading.outer(reading.inner(0.0)))
    2.0
    """

    outer: Any
    inner: Any
    minimiser: float = 0.0


class GARS(Sampler):
    """Generalised ARS (Martino and Miguez): exact, independent values, for several modes.

    The log-density has the form::

        h(x) = -(U_1(g_1(x)) + U_2(g_2(x)) + ...)

    Each outer function U is convex and is least at M, and each inner function g is convex, concave
    or linear. On each interval between support points, g is replaced by a line r that lies between
    g and M. Then U(r) <= U(g), so the new log-density is at least h. It is also concave, so any of
    its tangents is an envelope. The inflection points of h are not needed. See chapter 08.

    If U only falls, then M is infinity, and the line must lie above g. Where g becomes infinitely
    steep towards an end of the domain, no line does. The domain is then cut short, at a place
    beyond which the mass is negligible.

    Parameters
    ----------
    terms : list of Term
        The terms of minus the log-density. A tuple ``(outer, inner, minimiser)`` stands for a Term.
    domain : (float, float)
        The interval on which the terms hold.
    start : sequence of float, optional
        The first support points, besides the solutions of g = M, which are always included.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes two uniforms, v and u.
    check : bool
        If false, do not test the envelope. The values may then be wrong.

    Examples
    --------
    This term is U(t) = t^2 / 8 with g(x) = x^2 - 4. Its M is 0, which is the default.

    >>> from course import ars
    >>> two_wells = ars.GARS([ars.Term(lambda t: t * t / 8, lambda x: x * x - 4)], start=[0])
    >>> two_wells.support.round(6).tolist()
    [-2.0, 0.0, 2.0]
    >>> print(f"{two_wells.envelope.upper(1):.2f}")
    -0.50
    """

    _REMEDY = (
        "Each outer function must be convex and least at its minimiser, and each inner function "
        "must be convex, concave or linear."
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
        self._terms = _as_working_terms(terms, as_domain(domain))
        super().__init__(SumOfTerms(self._terms, domain), start, rng, check)

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate x from the envelope. There is no squeeze, so h is always evaluated.
        v, u = self._uniforms(2)
        x, upper, _ = self._candidate(v)  # by the inverse transform, as in ARS
        h = self._checked_log_density(x, upper)

        # 2. The rejection test. Only a rejected candidate joins the support.
        if log(u) + upper <= h:
            return Trial(x, u, "accepted", value=x, log_density=h)
        self._add_to_support(x, h, upper)
        return Trial(x, u, "rejected", value=None, log_density=h)

    def _upper(self, x: float) -> float:
        """Return the log of the envelope at x.

        This is written for you to read. The sampler runs ``_tuned_envelope``, which gives the same.
        """
        interval = self._knots.x.searchsorted(x)
        touching_points, reaches = self._touching_points()
        t = touching_points[interval]  # Any t in the interval gives a tangent that is above h.
        lines = [self._line(term, t) for term in self._terms]

        def modified(x: float) -> float:
            """The log-density with each g replaced by its line r. It is concave, and above h."""
            return -sum(term.U(r(x)) for term, r in zip(self._terms, lines, strict=True))

        # The envelope on this interval is the tangent to the modified log-density at t.
        step = 1e-5 * reaches[interval]  # a small step, for a numerical derivative
        slope = (modified(t + step) - modified(t - step)) / (2 * step)
        return modified(t) + slope * (x - t)

    def _line(self, term: WorkingTerm, t: float) -> Callable[[float], float]:
        """Return a line r that lies between g and M, on the interval that holds the point t.

        Here g is convex, because a concave g has been replaced by -g, with U(-t) and -M.
        The solutions of g = M are support points, so g stays on one side of M in the interval.
        """
        points = term.g.beside(t)  # g and its slope at the interval's ends. A tail has only one.
        first, last = points[0], points[-1]
        if term.is_linear:
            return first.tangent

        # Where g is under M, the chord lies between them. The last one runs to the domain's end.
        if term.g.curve(np.array([t])) < term.M:
            p, q = term.g.chord_ends(t)
            return lambda x: chord(p, q, x)

        # Where g is over M, use the tangent at the end where g is lowest, and so nearest to M.
        if first.s < t and first.slope >= 0:  # g rises from the left end.
            return first.tangent
        if t < last.s and last.slope <= 0:  # g falls to the right end.
            return last.tangent

        # Otherwise g turns round inside the interval, or it falls towards an end of the domain.
        # Use a constant that is under g, but not under M: the lowest point of the tangents,
        # which is at z. ``term.floor`` is M, or a very large negative number if M is -infinity.
        if len(points) == 2:
            z = first.s + (last.tangent(first.s) - first.value) / (first.slope - last.slope)
        else:
            z = term.g.ends[0] if t < first.s else term.g.ends[-1]
        if isinf(z) and not term.floor_is_close:
            # The constant would be M, where U is far lower than at typical values of g, and such an
            # envelope would be useless. So follow the tangent down to M. U(r) is still convex.
            return lambda x: max(first.tangent(x), term.floor)
        return lambda x: max(first.tangent(z), term.floor)

    def _touching_points(self) -> tuple[Floats, Floats]:
        """Return the point t where the tangent touches in each interval, and its ``reach``.

        The reach is the distance from t to the end where h is higher. It is half of the interval
        or, if h is steep, about the distance in which h falls by 1. A tail has the reach of the
        interval next to it.
        """
        ends = self._knots.ends
        widths = np.diff(ends)
        rise = np.diff(self._knots.y)
        reach = widths[1:-1] / np.clip(abs(rise), 2, 1e4)
        reach = np.minimum(np.concatenate([reach[:1], reach, reach[-1:]]), widths / 2)
        right_end_is_higher = np.concatenate([[True], rise > 0, [False]])
        return np.where(right_end_is_higher, ends[1:] - reach, ends[:-1] + reach), reach

    def _first_support(self, start: Floats) -> Floats:
        """Return the solutions of g = M for every term, with the starting points."""
        grid = fine_grid(self._survey)
        self._h(grid)  # Every envelope will be tested against these values.
        points = start
        for term in self._terms:
            term.study(grid, self._survey)
            points = np.union1d(points, term.solutions)
        self._parts = [term.g for term in self._terms]
        return points if points.size > 1 else np.union1d(points, self._survey.shoulders())

    # The tuned form: the same steps on whole arrays, for speed.

    def _users_functions(self) -> Sequence[Formula]:
        return [term.outer for term in self._terms] + [term.inner for term in self._terms]

    def _add_knots(self, x: Floats, h: Floats) -> None:
        super()._add_knots(x, h)
        for g in self._parts:
            g.add(x, g.curve(x))

    def _tuned_envelope(self) -> Envelope:
        domain = self._survey.domain
        noise = self._survey.noise
        t, reach = self._touching_points()
        # Two very short chords, extended past t, stand in for the tangent there.
        step = np.minimum(np.cbrt(noise(self._knots.y.max())), 0.25) * reach
        x = np.array([t - step, t, t + step])
        y = np.sum([term.along_lines(x, self._chords_to_the_ends) for term in self._terms], axis=0)
        if self._survey.domain != domain:  # An end has moved, so the outer intervals have changed.
            return self._tuned_envelope()
        rightwards = (y[1] - y[0] + 2 * noise(y[1])) / (x[1] - x[0])
        leftwards = (y[2] - y[1] - 2 * noise(y[1])) / (x[2] - x[1])
        ends = self._knots.ends
        edges = np.append(np.column_stack([ends[:-1], t]), ends[-1])
        slopes = np.column_stack([leftwards, rightwards]).ravel()
        return Envelope(self._knots.x.copy(), Lines(edges, t.repeat(2), y[1].repeat(2), slopes))

    def _tuned_outcome(self, batch: Batch, uniforms: Floats) -> tuple[Floats, Points]:
        return batch.x[batch.passed], batch.evaluated.chosen(~batch.passed)


def _as_working_terms(terms: Sequence[Any], domain: tuple[float, float]) -> list[WorkingTerm]:
    working = []
    for i, given in enumerate(as_terms(terms)):
        try:
            term = given if isinstance(given, Term) else Term(*given)
            minimiser = float(term.minimiser)
        except (TypeError, ValueError):
            raise ValueError(
                f"terms[{i}] must be ars.Term(outer, inner, minimiser), which holds two functions "
                "and a number."
            ) from None
        working.append(WorkingTerm(term.outer, term.inner, minimiser, f"terms[{i}]", domain))
    return working
