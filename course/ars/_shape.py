"""Where a function rises and falls, and where it is concave or convex.

A power c stands for the transformation T(f) = f**c / c, and the power 0 stands for T = log. All
values are kept as log f, so that nothing overflows. A line that is straight on the T scale is
described by the slope that log f would have along it, at the point where the line starts.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from course._core.inputs import Floats
from course.ars._envelope import Indices
from course.ars._formula import Formula, merged
from course.ars._survey import NEGLIGIBLE, UNREACHABLE, Noise, Survey, reliable

_EIGHTHS = np.arange(1, 8) / 8
_PROBABILITIES = np.array([1e-4, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1 - 1e-4])
_MOST_INFLECTIONS = 200


def chord_slope(run: Floats, rise: Floats, power: float = 0.0) -> Floats:
    """Return the slope of the line, straight on the T scale, along which log f gains ``rise``."""
    if power:
        return np.expm1(power * rise) / (power * run)
    return rise / run


def bends(x: Floats, y: Floats, noise: Noise, power: float = 0.0) -> Floats:
    """At each inner point, return 1 if convex, -1 if concave, and 0 if straight within rounding."""
    run = x[1:] - x[:-1]
    rise = y[1:] - y[:-1]
    slope = rise / run
    if power:
        turn = chord_slope(run[1:], rise[1:], power) - chord_slope(-run[:-1], -rise[:-1], power)
    else:
        turn = slope[1:] - slope[:-1]
    size = abs(y[1:]) + abs(y[:-1]) + abs(x[1:] * slope)
    far_down = y[1:] < y.max() - 15
    slope_error = (noise(size) + noise.in_tails * far_down) / run
    return np.copysign(abs(turn) > 8 * (slope_error[:-1] + slope_error[1:]), turn)


def sign_changes(signs: Floats) -> tuple[Indices, Indices]:
    """Return the indices just before and just after each change of sign, passing over zeros."""
    clear = np.flatnonzero(signs)
    change = np.flatnonzero(signs[clear[1:]] != signs[clear[:-1]])
    return clear[change], clear[change + 1]


def fine_grid(found: Survey) -> Floats:
    """Return about 2,500 points: even across most of the mass, and ever wider apart beyond it."""
    x = found.x
    low, high = found.domain
    left, right = found.shoulders(20)
    halvings = 2.0 ** -np.arange(1, 30)
    parts = [
        x,
        _eighths(x, np.arange(x.size - 1)),
        np.linspace(left, right, 1025),
        low + (x[0] - low) * halvings,
        high - (high - x[-1]) * halvings,
    ]
    x = np.unique(np.concatenate(parts))
    x = x[(low < x) & (x < high)]
    gap = np.diff(x, prepend=-np.inf)  # Two points that are too close together would hide a bend.
    return x[gap > np.minimum(np.roll(gap, 1), np.roll(gap, -1)) / 20]


def _eighths(x: Floats, cells: Indices) -> Floats:
    """Return the points that cut each of these cells of the grid x into eight."""
    left, right = x[cells, None], x[cells + 1, None]
    return (left + (right - left) * _EIGHTHS).ravel()


def values_on(x: Floats, curve: Formula) -> tuple[Floats, Floats]:
    """Return the points where the function can be relied on, and its values there."""
    y = curve(x)
    if np.isfinite(y).sum() < 3:
        curve.unforgiving(x)  # This raises the function's own error, if it has one.
        raise ValueError(f"{curve.name} is not finite on the domain. Check its formula.")
    return reliable(x, y)


def _refined(curve: Formula, x: Floats, y: Floats, cells: Indices) -> tuple[Floats, Floats]:
    """Cut these cells of the grid into eight, and evaluate the function at the new points."""
    new = _eighths(x, np.unique(cells))
    return reliable(*merged((x, y), (new, curve(new))))


def critical_points(x: Floats, y: Floats, noise: Noise) -> Floats:
    """Return the points of a grid where the values turn from rising to falling, or back."""
    rise = np.diff(y)
    directions = np.where(abs(rise) > 8 * noise(y[1:]), np.sign(rise), 0)
    first, last = sign_changes(directions)
    return x[(first + last + 1) // 2][:_MOST_INFLECTIONS]


def _outline(found: Survey, h: Formula) -> tuple[Floats, Floats]:
    """Return the fine grid and its values, refined so that each narrow peak shows its height."""
    x, y = values_on(fine_grid(found), h)
    for _ in range(3):
        turns = np.searchsorted(x, critical_points(x, y, found.noise))
        cells = np.clip(np.add.outer(turns, [-2, -1, 0, 1]), 0, x.size - 2)
        x, y = _refined(h, x, y, cells)
    return x, y


def landmarks(found: Survey, h: Formula) -> Floats:
    """Return points that outline the density: its turns, the sides of each peak, and quantiles."""
    x, y = _outline(found, h)
    turns = np.searchsorted(x, critical_points(x, y, found.noise))
    picks = list(turns)
    for first, last in pairwise([0, *turns, x.size - 1]):
        downhill = np.arange(first, last + 1)
        if y[first] <= y[last]:
            downhill = downhill[::-1]
        top = y[downhill[0]]
        if top > y.max() - 30:
            picks += [downhill[(y[downhill] < top - fall).argmax()] for fall in (0.7, 8)]
    areas = np.exp(np.maximum(y[1:], y[:-1]) - y.max()) * np.diff(x)
    totals = np.cumsum(areas)
    picks += list(np.searchsorted(totals, _PROBABILITIES * totals[-1]))
    return np.unique(x[np.clip(picks, 1, x.size - 2)])


def without_rough_tails(found: Survey, h: Formula, second_try: bool) -> Survey:
    """End the domain early on a side that has inflection points where no mass is left.

    No sample would reach so far out, and there the bends are often only rounding errors. A
    ``second_try`` cuts farther in, and allows for larger rounding errors in what is left.
    """
    depth = NEGLIGIBLE if second_try else UNREACHABLE
    x, y = _outline(found, h)
    mass = y + np.log(np.gradient(x))
    first, last = np.flatnonzero(mass > mass.max() - depth)[[0, -1]]
    before, after = sign_changes(bends(x, y, found.noise))
    low = x[first - 1] if (after + 1 < first).any() else found.domain[0]
    high = x[last + 1] if (before + 1 > last).any() else found.domain[1]
    if second_try:
        found = replace(found, noise=Noise(found.noise.floor, in_tails=1e-6))
    return found.narrowed(low, high)


@dataclass(frozen=True)
class Stretches:
    """The ``inflections``, and for each stretch between them whether it is ``convex``."""

    inflections: Floats
    convex: NDArray[np.bool_]

    def after(self, x: Floats | float) -> Indices:
        """Return the number of the stretch that lies just to the right of each x."""
        return np.searchsorted(self.inflections, np.asarray(x), side="right")


def stretches(curve: Formula, grid: Floats, noise: Noise, power: float = 0.0) -> Stretches:
    """Find the inflection points: look for changes of bend, and refine the grid round each one."""
    x, y = values_on(grid, curve)
    for refinements_left in reversed(range(6)):
        signs = bends(x, y, noise, power)
        first, last = sign_changes(signs)
        if first.size > _MOST_INFLECTIONS:
            raise ValueError(
                f"{curve.name} has more than {_MOST_INFLECTIONS} inflection points. Narrow the "
                "domain, or use IA2RMS, which does not need them."
            )
        if not (first.size and refinements_left):
            break
        x, y = _refined(curve, x, y, np.concatenate([first, first + 1, last, last + 1]))
    starts_convex = signs[abs(signs).argmax()] > 0
    convex = np.arange(first.size + 1) % 2 != starts_convex  # The two kinds take turns.
    return Stretches((x[first + 1] + x[last + 1]) / 2, convex)
