"""The one form of envelope: straight pieces, on the log scale or in a power of the density."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_uniforms

Indices: TypeAlias = NDArray[np.intp]
MANY = 2048  # From this many draws on, look-up tables repay the time that it takes to make them.
_CELLS = 2**14


@dataclass(frozen=True)
class Lines:
    """Piece j runs from ``edges[j]`` to ``edges[j + 1]``. Its line passes through ``(x[j], y[j])``.

    ``y`` and ``slope`` are those of the log-density. A slope of NaN means that there is no line.
    The lines are straight on the scale of the density to this ``power``, where 0 means its log.
    """

    edges: Floats
    x: Floats
    y: Floats
    slope: Floats
    power: float = 0.0

    def piece(self, x: Any) -> Any:
        """Return the number of the piece that holds each x."""
        return self.edges[1:-1].searchsorted(x, "right")

    def __call__(self, x: Any, j: Indices | slice | None = None) -> Any:
        if j is None:
            j = self.piece(x)
        return self.y[j] + self.gain(self.slope[j] * (x - self.x[j]))

    def gain(self, straight: Floats) -> Floats:
        """Return what log f gains along a line, where its tangent would gain ``straight``."""
        c = self.power
        if c:
            return np.log1p(np.maximum(c * straight, -1)) / c
        return straight


class Envelope:
    """A sampler's envelope and squeeze at one moment.

    You get one from a sampler's ``.envelope``. It never changes, because the sampler makes a new
    one whenever it adds a support point. For the exact samplers, at every x::

        lower(x) <= log f(x) <= upper(x)

    See chapter 06.

    Parameters
    ----------
    support : array
        The support points.
    upper, lower
        The straight pieces of the envelope and of the squeeze, which the sampler works out.

    Attributes
    ----------
    support : array
        The points that the envelope is built on.
    edges : array
        The points where its pieces begin and end.
    log_area : float
        The logarithm of the area under ``exp(upper(x))``.

    Examples
    --------
    >>> from course import ars
    >>> normal = ars.Target(lambda x: -x * x / 2, derivative=lambda x: -x)
    >>> hull = ars.ARS(normal, start=[-1, 1]).envelope
    >>> print(f"{hull.lower(0):.2f} {hull.upper(0):.2f} {hull.quantile(0.25):.2f}")
    -0.50 0.50 -0.69
    """

    def __init__(self, support: Floats, upper: Lines, lower: Lines | None = None) -> None:
        self.support = support
        self.edges = upper.edges
        self.support.flags.writeable = self.edges.flags.writeable = False
        self._upper = upper
        self._lower = lower

        # Each piece is measured from its higher end, so that nothing overflows.
        c = upper.power
        left, right = upper.edges[:-1], upper.edges[1:]
        width = right - left
        rising = upper.slope > 0
        self._peak = np.where(rising, right, left)
        height = upper(self._peak, slice(None))
        steepness = abs(upper.slope)
        if c:
            steepness = steepness * np.exp(c * (upper.y - height))
        steepness = np.maximum(steepness, 1e-18 / width)  # So a level piece is no special case.

        # A piece has the area of a rectangle that has its height and this length.
        length = np.expm1((1 + c) * upper.gain(-steepness * width)) / (-(1 + c) * steepness)
        self._log_areas = np.where(width > 0, height + np.log(length), -np.inf)
        largest = self._log_areas.max()
        areas = np.exp(self._log_areas - largest)
        totals = np.zeros(self.edges.size)
        total = areas.cumsum(out=totals[1:])[-1]
        self._totals = totals / total
        self.log_area = float(largest + np.log(total))

        # The inverse transform also starts from each piece's higher end.
        self._origin = np.where(rising, self._totals[1:], self._totals[:-1])
        slope = np.where(rising, steepness, -steepness)
        self._rate = slope * length * ((1 + c) * total) / areas
        self._inverse_slope = 1 / slope

    def __repr__(self) -> str:
        return f"Envelope on {self.support.size} support points"

    def upper(self, x: ArrayLike) -> Any:
        """Return the logarithm of the envelope.

        Parameters
        ----------
        x : float or array_like
            The points at which to evaluate it.

        Returns
        -------
        float or array
            The values, which are minus infinity outside the domain.
        """
        return self._anywhere(self._upper, x)

    def lower(self, x: ArrayLike) -> Any:
        """Return the logarithm of the squeeze.

        Parameters
        ----------
        x : float or array_like
            The points at which to evaluate it.

        Returns
        -------
        float or array
            The values, which are minus infinity wherever there is no squeeze.
        """
        return self._anywhere(self._lower, x)

    def quantile(self, u: ArrayLike) -> Any:
        """Return the point that has a proportion u of the envelope's area to its left.

        Parameters
        ----------
        u : float or array_like
            Proportions between 0 and 1.

        Returns
        -------
        float or array
            The quantiles. If u is a uniform random number, the result is a candidate.
        """
        proportions = np.clip(as_uniforms(np.ravel(u)), 2.0**-54, 1 - 2.0**-53)
        with np.errstate(all="ignore"):
            x, _ = self._locate(proportions)
        return x.reshape(np.shape(u))[()]

    def _anywhere(self, lines: Lines | None, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        if np.isnan(x).any():
            raise ValueError("x holds NaN, which is not a point of the domain. Give numbers only.")
        with np.errstate(all="ignore"):
            y = -np.inf if lines is None else np.fmax(lines(x), -np.inf)
        return np.where((self.edges[0] <= x) & (x <= self.edges[-1]), y, -np.inf)[()]

    def _locate(self, u: Floats) -> tuple[Floats, Indices]:
        """Invert the distribution function: find the piece j, and then the place x in it."""
        if u.size < MANY:
            j = self._totals[1:].searchsorted(u)
        else:
            j = self._guide[(u * _CELLS).astype(np.intp)]
            unsure = np.flatnonzero(j < 0)
            j[unsure] = np.searchsorted(self._totals[1:], u[unsure])
        c = self._upper.power
        fall = np.log1p(np.maximum((u - self._origin[j]) * self._rate[j], 2.0**-53 - 1))
        if c:
            fall = np.expm1(c / (1 + c) * fall) / c
        x = fall * self._inverse_slope[j] + self._peak[j]
        # Rounding must not put a candidate on an end of the domain.
        np.maximum(x, math.nextafter(self.edges[0], np.inf), out=x)
        np.minimum(x, math.nextafter(self.edges[-1], -np.inf), out=x)
        return x, j

    @cached_property
    def _guide(self) -> Indices:
        """The piece for each small cell of uniforms, or -1 if the cell holds more than one."""
        cells = (self._totals * _CELLS).astype(np.intp)
        guide = np.repeat(np.arange(cells.size - 1), np.diff(cells))
        guide[cells[cells < _CELLS]] = -1
        return guide

    @cached_property
    def _least_ratio(self) -> Floats:
        """For each piece, the least ratio of the squeeze to the envelope."""
        assert self._lower is not None
        corners = np.sort(np.concatenate([self.edges, self._lower.edges[1:-1]]))
        j, k = self._upper.piece(corners[:-1]), self._lower.piece(corners[:-1])
        gaps = [self._lower(x, k) - self._upper(x, j) for x in (corners[:-1], corners[1:])]
        ratio = np.ones(self._peak.size)
        np.minimum.at(ratio, j, np.exp(np.fmax(np.minimum(*gaps), -np.inf)))
        return ratio
