"""Pictures of successive values as points in the square and the cube."""

from itertools import combinations, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from course._core.inputs import as_integer, as_uniforms
from course.generators import spectral_test
from course.plots._axes import require_axes
from course.plots._style import BLUE, GREY, ORANGE


def pairs(ax: Axes, u: ArrayLike, lag: int = 1) -> None:
    """Plot each uniform against the one that comes ``lag`` steps later."""
    require_axes(ax)
    lag = as_integer(lag, "lag", low=1)
    u = as_uniforms(u, "u", at_least=lag + 1)
    size = np.clip(70 / u.size**0.5, 1.2, 5)
    ax.plot(u[:-lag], u[lag:], "o", markersize=size, markeredgewidth=0, color=BLUE, clip_on=False)
    _unit_square(ax, "u[n]", f"u[n+{lag}]")


def lattice(ax: Axes, a: int, m: int, lines: bool = False) -> None:
    """Plot (x / m, (a x mod m) / m) for every state x, and on request the widest-spaced lines."""
    require_axes(ax)
    m = as_integer(m, "To plot every pair, m", low=2, high=2**16)
    shortest, x = spectral_test(a, m, 2).vector, np.arange(m)
    if lines:
        family(ax, *shortest)
    size = np.clip(50 / m**0.5, 1, 6)
    ax.plot(
        x / m, a * x % m / m, "o", markersize=size, markeredgewidth=0, color=BLUE, clip_on=False
    )
    _unit_square(ax, "u[n]", "u[n+1]")


def family(ax: Axes, s0: int, s1: int) -> None:
    """Draw the lines on which s0 u + s1 v is a whole number."""
    normal, along = np.array([s0, s1]) / (s0**2 + s1**2), np.array([-s1, s0]) / np.hypot(s0, s1)
    levels = range(min(s0, 0) + min(s1, 0), max(s0, 0) + max(s1, 0) + 1)
    ends = [[k * normal - 2 * along, k * normal + 2 * along] for k in levels]
    width = min(1.2, 60 / len(levels))
    ax.add_collection(LineCollection(np.array(ends).tolist(), colors=ORANGE, linewidths=width))


def cube(ax: Axes, triples: ArrayLike, turn: float = 20, tilt: float = 15) -> None:
    """Draw points of the unit cube, turned about the upright axis and seen from above (degrees)."""
    require_axes(ax)
    points = np.asarray(triples)
    if points.ndim != 2 or points.shape[1] != 3:
        raise ValueError(
            f"The points need three columns, but their shape is {points.shape}. "
            "Draw them with g.random((n, 3))."
        )
    as_uniforms(points.ravel(), "triples.flat")
    t, e = np.radians([turn, tilt])
    across, up = (
        [-np.sin(t), np.cos(t), 0],
        [-np.cos(t) * np.sin(e), -np.sin(t) * np.sin(e), np.cos(e)],
    )
    screen = np.array([across, up]).T
    corners = np.array(list(product((-0.5, 0.5), repeat=3)))
    edges = np.array([(p, q) for p, q in combinations(corners, 2) if np.sum(p != q) == 1])
    ax.add_collection(LineCollection((edges @ screen).tolist(), colors=GREY, linewidths=0.8))
    x, y = ((points - 0.5) @ screen).T
    ax.plot(x, y, "o", markersize=1.7, markeredgewidth=0, color=BLUE)
    for axis, label in enumerate(["u[n]", "u[n+1]", "u[n+2]"]):
        middles = edges[edges[:, 0, axis] != edges[:, 1, axis]].mean(axis=1) @ screen
        x0, y0 = middles[middles[:, 0 if axis == 2 else 1].argmin()]  # the left or the lowest edge
        if axis == 2:
            ax.text(x0 - 0.03, y0, label, ha="right", va="center", rotation=90)
        elif abs(screen[axis, 0]) > 0.15:  # an edge seen end-on gets no label
            ax.text(1.15 * x0, y0 - 0.13, label, ha="center", va="center")
    ax.set(xlim=(-0.9, 0.9), ylim=(-0.92, 0.88), aspect="equal")
    ax.set_axis_off()


def _unit_square(ax: Axes, xlabel: str, ylabel: str) -> None:
    ticks = [0, 0.5, 1]
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=ticks, yticks=ticks, xlabel=xlabel, ylabel=ylabel)
    ax.set_aspect("equal")
    ax.spines[:].set_visible(True)
