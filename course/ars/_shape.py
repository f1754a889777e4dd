"""Where a function rises and falls, and where it is concave or convex.

A power c stands for the transformation T(f) = f**c / c, and 0 for T = log. All values are kept as
log f, and the slope of a line in the T scale as the slope of log f at the point where it starts.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from course._core.functions import OnArrays
from course._core.inputs import Floats
from course.ars._survey import Noise, Survey, reliable

_EIGHTHS = np.arange(8) / 8
_SHARES = np.array([1e-4, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1 - 1e-4])
_MOST_INFLECTIONS = 200


def quotient(run: Floats, rise: Floats, power: float = 0.0) -> Floats:
    """The slope of the line, straight in the T scale, along which log f gains ``rise``."""
    return np.expm1(power * rise) / (power * run) if power else rise / run


def bends(x: Floats, y: Floats, noise: Noise, power: float = 0.0) -> Floats:
    """At each inner point: 1 if convex, -1 if concave, 0 if straight to within rounding."""
    run, rise = x[1:] - x[:-1], y[1:] - y[:-1]
    slope, size = rise / run, abs(y)
    if power:
        turn = quotient(run[1:], rise[1:], power) - quotient(-run[:-1], -rise[:-1], power)
    else:
        turn = slope[1:] - slope[:-1]
    deep = y[1:] < y.max() - 15  # where formulas like log(1 - p) have lost digits
    error = (noise(size[1:] + size[:-1] + abs(x[1:] * slope)) + 1e-9 * deep) / run
    return np.copysign(abs(turn) > 8 * (error[:-1] + error[1:]), turn)


def fine_grid(survey: Survey) -> Floats:
    """About 2,500 points: even across the bulk of the mass, and ever wider apart beyond it."""
    x, (low, high) = survey.x, survey.domain
    towards = 2.0 ** -np.arange(1, 30)
    left, right = survey.shoulders(20)
    parts = [_divide(x[:-1], x[1:]), x[-1:], np.linspace(left, right, 1025)]
    parts += [low + (x[0] - low) * towards, high - (high - x[-1]) * towards]
    x = np.unique(np.concatenate(parts))
    x = x[(low < x) & (x < high)]
    gap = np.diff(x, prepend=-np.inf)  # two points too close together would hide a bend
    return x[gap > np.minimum(np.roll(gap, 1), np.roll(gap, -1)) / 20]


def _divide(left: Floats, right: Floats) -> Floats:
    return (left[:, None] + (right - left)[:, None] * _EIGHTHS).ravel()


def values_on(x: Floats, curve: OnArrays) -> tuple[Floats, Floats]:
    """The points where the function can be relied on, and its values there."""
    y = curve(x, forgive=True)
    finite = np.isfinite(y)
    if finite.sum() < 3:
        curve(x)  # its own error, if it has one
        raise ValueError(f"{curve.name} is not finite on the domain. Check its formula.")
    return reliable(x[finite], y[finite])


def critical_points(x: Floats, y: Floats, noise: Noise) -> Floats:
    """The points of a grid where the values turn."""
    rise = np.diff(y)
    first, last = sign_changes(np.sign(rise) * (abs(rise) > 8 * noise(y[1:])))
    return x[(first + last + 1) // 2][:_MOST_INFLECTIONS]


def _outline(survey: Survey, curve: OnArrays) -> tuple[Floats, Floats]:
    """The fine grid and its values, refined at each turn so that a narrow peak shows its height."""
    x, y = values_on(fine_grid(survey), curve)
    for _ in range(3):
        turns = np.searchsorted(x, critical_points(x, y, survey.noise))
        cells = np.clip(np.add.outer(turns, [-2, -1, 0, 1]), 0, x.size - 2).ravel()
        x, y = values_on(np.union1d(x, _divide(x[cells], x[cells + 1])), curve)
    return x, y


def landmarks(survey: Survey, curve: OnArrays) -> Floats:
    """Points that outline the density: its turns, the sides of each peak, and some quantiles."""
    x, y = _outline(survey, curve)
    turns = np.searchsorted(x, critical_points(x, y, survey.noise))
    picks = [*turns]
    for first, last in pairwise([0, *turns, x.size - 1]):  # each slope, from its top down
        slope = np.arange(first, last + 1)[:: 1 if y[first] > y[last] else -1]
        if y[slope[0]] > y.max() - 30:
            picks += [slope[(y[slope] < y[slope[0]] - fall).argmax()] for fall in (0.7, 8)]
    totals = np.cumsum(np.exp(np.maximum(y[1:], y[:-1]) - y.max()) * np.diff(x))
    picks += [*np.searchsorted(totals, _SHARES * totals[-1])]
    inner = np.clip(picks, 1, x.size - 2)
    return np.unique(x[inner])


def without_rough_tails(survey: Survey, curve: OnArrays) -> Survey:
    """End the domain early on a side that still changes its bend where the mass is under e**-45.

    No uniform could reach so far, and out there a formula's bends are often only rounding.
    """
    x, y = _outline(survey, curve)
    mass = y + np.log(np.gradient(x))
    first, last = np.flatnonzero(mass > mass.max() - 45)[[0, -1]]
    before, after = sign_changes(bends(x, y, survey.noise))
    low = x[first - 1] if (after + 1 < first).any() else survey.domain[0]
    high = x[last + 1] if (before + 1 > last).any() else survey.domain[1]
    inside = (low < survey.x) & (survey.x < high)
    return Survey(survey.x[inside], survey.y[inside], (low, high), survey.noise)


def sign_changes(signs: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices just before and just after each change of sign, passing over zeros."""
    clear = np.flatnonzero(signs)
    change = np.flatnonzero(signs[clear[1:]] != signs[clear[:-1]])
    return clear[change], clear[change + 1]


@dataclass(frozen=True)
class Stretches:
    """The ``inflections``, and for each stretch between them whether it is ``convex``."""

    inflections: Floats
    convex: NDArray[np.bool_]

    def after(self, x: Floats) -> NDArray[np.intp]:
        """The stretch that lies just to the right of each x."""
        return np.searchsorted(self.inflections, x, side="right")


def stretches(curve: OnArrays, grid: Floats, noise: Noise, power: float = 0.0) -> Stretches:
    """Find the inflection points: look for changes of bend, and refine the grid round each."""
    for _ in range(6):
        x, y = values_on(grid, curve)
        signs = bends(x, y, noise, power)
        first, last = sign_changes(signs)
        if first.size > _MOST_INFLECTIONS:
            raise ValueError(
                f"{curve.name} has over {_MOST_INFLECTIONS} inflection points. Narrow the domain, "
                "or use IA2RMS, which needs none."
            )
        if not first.size:
            break
        cells = np.concatenate([first, first + 1, last, last + 1])
        grid = np.union1d(x, _divide(x[cells], x[cells + 1]))
    starts_convex = signs[abs(signs).argmax()] > 0
    convex = np.arange(first.size + 1) % 2 != starts_convex
    return Stretches((x[first + 1] + x[last + 1]) / 2, convex)
