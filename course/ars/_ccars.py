"""The concave-convex sampler: bound the two parts of the log-density separately."""

from collections.abc import Sequence
from math import inf, log
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_domain
from course._core.rng import RNG
from course.ars._envelope import Envelope
from course.ars._formula import EVERYWHERE, Formula
from course.ars._knots import Knots
from course.ars._points import Point, chord
from course.ars._sampler import Sampler, Trial
from course.ars._shape import critical_points, fine_grid, stretches, values_on
from course.ars._survey import Noise
from course.ars._target import SumOfTerms, as_logpdf, as_terms


class CCARS(Sampler):
    """Concave-convex ARS (Gorur and Teh): exact, independent values, for several modes.

    The log-density is split as h = h_concave + h_convex, and each part is bounded in its own way::

        upper = tangents of h_concave + chords of h_convex
        lower = chords of h_concave + tangents of h_convex

    The loop is that of ``ARS``. Make a sampler with ``CCARS.minimal``, which splits the whole of h
    at its inflection points, or with ``CCARS.additive``, which splits each term of a sum.
    See chapter 08.

    Beyond the outermost support point, the chord of h_convex runs to the end of the domain. In an
    infinite tail it has the slope that h_convex tends to. If h_convex becomes infinitely steep,
    the domain is cut short where the mass is negligible. Inflection points are sought on a grid
    of about 2,500 points, which can miss a narrow, distant mode.

    Parameters
    ----------
    target : Target, callable or SciPy distribution
        The distribution to draw from. A function is taken to be the log-density h.
    start : sequence of float, optional
        The first support points. By default they are the critical and inflection points.
    rng : None, int or generator
        The source of uniforms, or a seed. Each trial takes two uniforms, v and u.
    domain : (float, float), optional
        An interval to use in place of the target's own domain.
    check : bool
        If false, do not test the envelope. The values may then be wrong.

    Attributes
    ----------
    inflections : array
        The inflection points of the log-density, or of its terms.

    Examples
    --------
    >>> from course import ars
    >>> terms = [lambda x: -(x**4) / 4, lambda x: x**2]
    >>> hull = ars.CCARS.additive(terms, domain=(-3, 3), start=[0, 2]).envelope
    >>> print(f"{hull.lower(1):.2f} {hull.upper(1):.2f}")
    -2.00 2.00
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
        if isinstance(target, _Additive):  # Each sampler counts its own calls of the terms.
            target = _Additive([term.function for term in target.terms], target.domain)
        super().__init__(target, start, rng, check, domain)

    def _trial(self) -> Trial:
        """Make one trial. ``sample(n)`` repeats trials until n of them have given a value."""
        # 1. Draw a candidate x from the envelope, and a height under the envelope at x.
        v, u = self._uniforms(2)
        x, upper, lower = self._candidate(v)  # by the inverse transform, as in ARS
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
        # Each part's value and slope at the support points beside x. In a tail there is one point.
        concave = self._concave.beside(x)
        convex = self._convex.beside(x)
        p, q = self._convex.chord_ends(x)  # In a tail, the chord runs to the end of the domain.
        upper = min(point.tangent(x) for point in concave) + chord(p, q, x)
        if len(concave) == 1:
            return -inf, upper
        lower = chord(concave[0], concave[1], x) + max(point.tangent(x) for point in convex)
        return lower, upper

    def convex(self, x: ArrayLike) -> Any:
        """Return the convex part of the log-density.

        Parameters
        ----------
        x : float or array_like
            Points of the domain.

        Returns
        -------
        float or array
            The function whose second derivative is the sum of ``max(term'', 0)`` over the terms.
            The minimal split has only one term, which is h itself.
        """
        flat = np.ravel(x).astype(float)
        total = np.zeros(flat.size)
        for split in self._splits:
            is_convex = split.stretches.convex  # for each stretch between inflection points
            stretch = split.stretches.after(flat)  # the number of the stretch that holds each x
            part = np.zeros(flat.size)
            part[is_convex[stretch]] = split.term(flat[is_convex[stretch]])
            # Where a convex stretch ends, the part goes on along the term's tangent. Where one
            # begins, that tangent is subtracted, so that the part has no jump and no corner.
            for i, inflection in enumerate(split.inflections):
                tangent = np.where(stretch > i, inflection.tangent(flat), 0)
                part += tangent if is_convex[i] else -tangent
            total += part
        return total.reshape(np.shape(x))[()]

    def concave(self, x: ArrayLike) -> Any:
        """Return the concave part of the log-density.

        Parameters
        ----------
        x : float or array_like
            Points of the domain.

        Returns
        -------
        float or array
            What is left of the log-density when the convex part is taken away.
        """
        h = self._h(np.ravel(x).astype(float))
        return h.reshape(np.shape(x))[()] - self.convex(x)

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
        """Make CCARS-M, which splits the whole log-density h at its inflection points.

        The second derivatives of the two parts are ``min(h'', 0)`` and ``max(h'', 0)``. Calling
        ``CCARS`` itself gives the same sampler.

        Parameters
        ----------
        target, start, rng, domain, check
            These are as for ``CCARS``.

        Returns
        -------
        CCARS
            A new sampler.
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
        """Make CCARS-A, which puts each term of a sum with the concave or the convex part.

        Parameters
        ----------
        terms : list of callable
            Functions that add up to the log-density. A SciPy distribution stands for its own
            log-density. A term that is neither concave nor convex is split as in ``minimal``.
        domain : (float, float)
            The interval on which the terms hold.
        start, rng, check
            These are as for ``CCARS``.

        Returns
        -------
        CCARS
            A new sampler.
        """
        return cls(_Additive(terms, domain), start, rng, check=check)

    # The rest is the set-up, and the tuned form: the same steps on whole arrays, for speed.

    def _users_functions(self) -> Sequence[Formula]:
        return self.target.terms if isinstance(self.target, _Additive) else [self._h]

    def _first_support(self, start: Floats) -> Floats:
        found = self._cut_rough_tails()
        grid = fine_grid(found)
        terms = self._users_functions()
        # Large terms may cancel, and then the parts have larger rounding errors than their sum.
        size = sum(abs(term(found.shoulders())).max() for term in terms)
        noise = Noise(float(found.noise(size)), found.noise.in_tails)
        self._splits = [_Split(term, grid, noise) for term in terms]
        self.inflections = np.unique(np.hstack([s.stretches.inflections for s in self._splits]))
        self._concave = Knots(self.concave, found.domain, noise)
        self._convex = Knots(self.convex, found.domain, noise)
        self._parts = self._concave, self._convex
        if self._inside(start).size:
            return start
        critical = critical_points(*values_on(grid, self._h), found.noise)
        points = np.union1d(critical, self.inflections)
        return points if points.size > 1 else np.union1d(points, found.shoulders())

    def _add_knots(self, x: Floats, h: Floats) -> None:
        super()._add_knots(x, h)
        convex = self.convex(x)
        self._concave.add(x, h - convex)
        self._convex.add(x, convex)

    def _tuned_envelope(self) -> Envelope:
        upper = self._chords_to_the_ends(self._convex) + self._concave.tangents()
        lower = self._concave.chords() + self._convex.tangents(above=False)
        return self._envelope_between(upper, lower)


class _Split:
    """One ``term``, its concave and convex ``stretches``, and the ``inflections`` between them."""

    def __init__(self, term: Formula, grid: Floats, noise: Noise) -> None:
        self.term = term
        self.stretches = stretches(term, grid, noise)
        x = self.stretches.inflections
        y = term(x)
        # Each slope comes from a central difference, whose step must stay inside the stretches.
        gaps = np.diff(np.concatenate([grid[:1], x, grid[-1:]]))
        cell = np.diff(grid)[np.clip(np.searchsorted(grid, x) - 1, 0, grid.size - 2)]
        step = np.minimum(gaps[:-1], gaps[1:]) / 16
        step = np.minimum(step, 10 * cell * np.cbrt(noise(y)))
        near = np.array([x - step, x + step])
        values = term(near.ravel()).reshape(2, -1)
        works = np.isfinite(values)  # If the term fails on one side, the difference is one-sided.
        near, values = np.where(works, near, x), np.where(works, values, y)
        slopes = (values[1] - values[0]) / (near[1] - near[0])
        self.inflections = [Point(*values) for values in zip(x, y, slopes, strict=True)]


class _Additive(SumOfTerms):
    """The target of ``CCARS.additive``."""

    def __init__(self, terms: Sequence[Any], domain: tuple[float, float]) -> None:
        domain = as_domain(domain)
        formulas = []
        for i, term in enumerate(as_terms(terms)):
            logpdf, _ = as_logpdf(term, f"terms[{i}]", domain)
            formulas.append(Formula(logpdf, f"terms[{i}]", domain))
        super().__init__(formulas, domain)
