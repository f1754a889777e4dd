"""The one form of envelope: straight pieces, in the log scale or in a power of the density."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_uniforms

Indices: TypeAlias = NDArray[np.intp]
MANY = 2048  # from this many draws on, tables repay the time that it takes to make them
_CELLS = 2**14


@dataclass(frozen=True)
class Lines:
    """Piece j runs from ``edges[j]`` to ``edges[j + 1]``. Its line passes through ``(x[j], y[j])``.

    ``y`` and ``slope`` are those of the log-density. A slope of NaN means that there is no line.
    """

    edges: Floats
    x: Floats
    y: Floats
    slope: Floats
    power: float = 0.0

    def piece(self, x: Floats) -> Indices:
        return self.edges[1:-1].searchsorted(x, "right")

    def __call__(self, x: Floats, j: Indices | slice | None = None) -> Floats:
        j = self.piece(x) if j is None else j
        return self.y[j] + self.gain(self.slope[j] * (x - self.x[j]))

    def gain(self, straight: Floats) -> Floats:
        """What log f gains along a line, where its tangent would gain ``straight``."""
        c = self.power
        return np.log1p(np.maximum(c * straight, -1)) / c if c else straight


class Envelope:
    """A sampler's envelope and squeeze at one moment. It never changes: the sampler makes new ones.

    Attributes
    ----------
    support : array
        The points that it is built on.
    edges : array
        Where its pieces begin and end.
    log_area : float
        The logarithm of the area under ``exp(upper(x))``.
    """

    def __init__(self, support: Floats, upper: Lines, lower: Lines | None = None) -> None:
        self.support, self.edges, self._upper, self._lower = support, upper.edges, upper, lower
        self.support.flags.writeable = self.edges.flags.writeable = False
        # Measure each piece from its higher end, so that nothing overflows.
        left, right, c = upper.edges[:-1], upper.edges[1:], upper.power
        width = right - left
        rising = upper.slope > 0
        self._peak = np.where(rising, right, left)
        height = upper(self._peak, slice(None))
        steep = abs(upper.slope) * np.exp(c * (upper.y - height)) if c else abs(upper.slope)
        steep = np.maximum(steep, 1e-18 / width)  # so a level piece needs no other formula
        length = np.expm1((1 + c) * upper.gain(-steep * width)) / (-(1 + c) * steep)
        log_areas = np.where(width > 0, height + np.log(length), -np.inf)
        top = log_areas.max()
        areas, totals = np.exp(log_areas - top), np.zeros(self.edges.size)
        total = areas.cumsum(out=totals[1:])[-1]
        self._log_areas, self._totals = log_areas, totals / total
        # Inversion starts from each piece's higher end.
        self._origin = np.where(rising, self._totals[1:], self._totals[:-1])
        slope = np.where(rising, steep, -steep)
        self._rate, self._inverse_slope = slope * length * ((1 + c) * total) / areas, 1 / slope
        self.log_area = float(top + np.log(total))

    def __repr__(self) -> str:
        return f"Envelope on {self.support.size} support points"

    def upper(self, x: ArrayLike) -> Any:
        """The logarithm of the envelope."""
        return self._anywhere(self._upper, x)

    def lower(self, x: ArrayLike) -> Any:
        """The logarithm of the squeeze. It is minus infinity where there is none."""
        return self._anywhere(self._lower, x)

    def quantile(self, u: ArrayLike) -> Any:
        """The x with a share u of the envelope's area to its left."""
        with np.errstate(all="ignore"):
            shares = np.clip(as_uniforms(np.ravel(u)), 2.0**-54, 1 - 2.0**-53)
            return self._locate(shares)[0].reshape(np.shape(u))[()]

    def _anywhere(self, lines: Lines | None, x: ArrayLike) -> Any:
        x = np.asarray(x, dtype=float)
        if np.isnan(x).any():
            raise ValueError("x holds NaN. Give numbers only.")
        with np.errstate(all="ignore"):
            y = -np.inf if lines is None else np.fmax(lines(x), -np.inf)
        return np.where((self.edges[0] <= x) & (x <= self.edges[-1]), y, -np.inf)[()]

    def _locate(self, u: Floats) -> tuple[Floats, Indices]:
        """Invert the distribution function: find the piece, then the place in it."""
        if u.size < MANY:
            j = self._totals[1:].searchsorted(u)
        else:
            j = self._guide[(u * _CELLS).astype(np.intp)]
            unsure = np.flatnonzero(j < 0)
            j[unsure] = np.searchsorted(self._totals[1:], u[unsure])
        origin, rate, inverse_slope = self._origin, self._rate, self._inverse_slope
        c = self._upper.power
        fall = np.log1p(np.maximum((u - origin[j]) * rate[j], 2.0**-53 - 1))
        x = (np.expm1(c / (1 + c) * fall) / c if c else fall) * inverse_slope[j] + self._peak[j]
        low, high = math.nextafter(self.edges[0], np.inf), math.nextafter(self.edges[-1], -np.inf)
        return np.minimum(np.maximum(x, low, out=x), high, out=x), j

    @cached_property
    def _guide(self) -> Indices:
        """The piece for each small cell of uniforms, or -1 if the cell holds more than one."""
        cells = (self._totals * _CELLS).astype(np.intp)
        guide = np.repeat(np.arange(cells.size - 1), np.diff(cells))
        guide[cells[cells < _CELLS]] = -1
        return guide

    @cached_property
    def _floor(self) -> Floats:
        """For each piece, the least ratio of squeeze to envelope."""
        floor = np.zeros(self._peak.size)
        if self._lower is not None:
            knots = np.sort(np.concatenate([self.edges, self._lower.edges[1:-1]]))
            j, k = self._upper.piece(knots[:-1]), self._lower.piece(knots[:-1])
            gaps = [self._lower(x, k) - self._upper(x, j) for x in (knots[:-1], knots[1:])]
            floor += 1
            np.minimum.at(floor, j, np.exp(np.fmax(np.minimum(*gaps), -np.inf)))
        return floor
