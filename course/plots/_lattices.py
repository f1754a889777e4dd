"""Pictures of successive values as points in the square and the cube."""

from itertools import combinations, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_number, as_uniforms
from course.generators import spectral_test
from course.plots._axes import require_axes
from course.plots._style import BLUE, GREY, ORANGE


def pairs(ax: Axes, u: ArrayLike, lag: int = 1) -> None:
    """Plot each uniform against the one that comes ``lag`` steps later.

    Independent uniforms fill the unit square evenly, with no pattern. See chapters 02 and 04.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    u : array_like
        Values between 0 and 1, in the order in which they were generated.
    lag : int
        The number of steps between the two values of a pair.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import generators, plots
    >>> fig, ax = plt.subplots()
    >>> plots.pairs(ax, generators.MINSTD(1).random(1000))
    >>> plt.close(fig)
    """
    require_axes(ax)
    lag = as_integer(lag, "lag", low=1)
    u = as_uniforms(u, "u", at_least=lag + 1)

    _draw_in_unit_square(ax, u[:-lag], u[lag:], lag)


def lattice(ax: Axes, a: int, m: int, lines: bool = False) -> None:
    """Plot all the pairs of successive values that a multiplicative generator can give.

    There is one point for each state x from 0 to m - 1::

        (x / m, (a x mod m) / m)

    The points form a lattice, so they lie on families of parallel lines. See chapter 02.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on.
    a : int
        The multiplier.
    m : int
        The modulus, which is at most 65,536.
    lines : bool
        Whether to draw the family of lines with the widest gaps, which the spectral test finds.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import plots
    >>> fig, ax = plt.subplots()
    >>> plots.lattice(ax, a=12, m=101, lines=True)
    >>> plt.close(fig)
    """
    require_axes(ax)
    m = as_integer(m, "To plot every pair, m", low=2, high=2**16)
    shortest = spectral_test(a, m, 2).vector  # This also checks the multiplier.

    if lines:
        draw_family_of_lines(ax, *shortest)
    x = np.arange(m)
    _draw_in_unit_square(ax, x / m, (a * x % m) / m, lag=1)


def _draw_in_unit_square(ax: Axes, u: Floats, v: Floats, lag: int) -> None:
    """Plot the points (u, v), where each v comes ``lag`` steps after its u."""
    dot_size = np.clip(60 / np.sqrt(u.size), 1.1, 5)
    ax.plot(u, v, "o", markersize=dot_size, markeredgewidth=0, color=BLUE, clip_on=False)
    ax.set(xlim=(0, 1), xticks=[0, 0.5, 1], xlabel="u[n]", aspect="equal")
    ax.set(ylim=(0, 1), yticks=[0, 0.5, 1], ylabel=f"u[n+{lag}]")
    ax.spines[:].set_visible(True)


def draw_family_of_lines(ax: Axes, s0: int, s1: int) -> None:
    """Draw each line s0 u + s1 v = k that meets the unit square, where k is an integer."""
    gap = np.array([s0, s1]) / (s0**2 + s1**2)  # the shortest way from one line to the next
    along = np.array([-s1, s0]) / np.hypot(s0, s1)
    k_at_corners = 0, s0, s1, s0 + s1
    levels = range(min(k_at_corners), max(k_at_corners) + 1)
    ends = [[k * gap - 2 * along, k * gap + 2 * along] for k in levels]
    ax.add_collection(LineCollection(ends, colors=ORANGE, linewidths=min(1.2, 60 / len(levels))))


def cube(ax: Axes, triples: ArrayLike, turn: float = 20, tilt: float = 15) -> None:
    """Draw points of the unit cube, as they look from one direction.

    The triples of a linear congruential generator lie on parallel planes, but you see the planes
    only when you look along them. See chapter 02.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Ordinary two-dimensional axes to draw on.
    triples : array_like
        A table with a row for each point and three columns, with values between 0 and 1.
    turn : float
        The angle through which the cube is turned about its vertical axis, in degrees.
    tilt : float
        The angle from which you look down on the cube, in degrees.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from course import generators, plots
    >>> fig, ax = plt.subplots()
    >>> plots.cube(ax, generators.RANDU(1).random((4000, 3)), turn=58)
    >>> plt.close(fig)
    """
    require_axes(ax)
    table = np.asanyarray(triples)
    if table.ndim != 2 or table.shape[1] != 3:
        raise ValueError(
            f"The points need three columns, but their shape is {table.shape}. Generate them with "
            "g.random((n, 3)). If each point is a column of your table, pass its transpose."
        )
    points = as_uniforms(table.ravel(), "triples.flat").reshape(-1, 3)
    turn = np.radians(as_number(turn, "turn"))
    tilt = np.radians(as_number(tilt, "tilt"))

    # These two directions in space appear on the screen as rightwards and upwards.
    rightwards = [-np.sin(turn), np.cos(turn), 0]
    upwards = [-np.cos(turn) * np.sin(tilt), -np.sin(turn) * np.sin(tilt), np.cos(tilt)]
    to_screen = np.column_stack([rightwards, upwards])
    x, y = ((points - 0.5) @ to_screen).T
    ax.plot(x, y, "o", markersize=1.7, markeredgewidth=0, color=BLUE, zorder=2.1)
    _draw_edges_of_cube(ax, to_screen)
    ax.set(xlim=(-0.9, 0.9), ylim=(-0.92, 0.88), aspect="equal")
    ax.set_axis_off()


def _draw_edges_of_cube(ax: Axes, to_screen: Floats) -> None:
    """Draw the twelve edges, and label one edge in each of the three directions."""
    corners = np.array(list(product((-0.5, 0.5), repeat=3)))
    # An edge joins two corners that differ in exactly one coordinate.
    edges = np.array([(p, q) for p, q in combinations(corners, 2) if np.sum(p != q) == 1])
    ax.add_collection(LineCollection(list(edges @ to_screen), colors=GREY, linewidths=0.8))

    midpoints = edges.mean(axis=1)
    for axis, label in enumerate(["u[n]", "u[n+1]", "u[n+2]"]):
        x, y = (midpoints[midpoints[:, axis] == 0] @ to_screen).T  # the edges along this axis
        if axis == 2:  # Label the vertical edge that is furthest to the left.
            ax.text(x.min() - 0.03, y[x.argmin()], label, ha="right", va="center", rotation=90)
        elif abs(to_screen[axis, 0]) > 0.15:  # Label the lowest edge, unless it points at us.
            ax.text(1.15 * x[y.argmin()], y.min() - 0.13, label, ha="center", va="center")
