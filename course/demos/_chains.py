"""The plain Markov chains of chapters 06 and 07: the Gibbs and Metropolis samplers."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from course._core.inputs import Floats
from course.demos._controls import Choice, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._style import BLUE, GREEN, GREY, RED

_DRAWS = 200
_MOVES = 500


def gibbs(**start: Any) -> Demo:
    """Step through a Gibbs sampler for two standard normals that have correlation r.

    Each draw holds one coordinate fixed, and takes the other from its conditional distribution::

        x given y  is normal, with mean r y and variance 1 - r**2

    The left panel shows the path, and a black line on which the fixed coordinate has its value.
    The right panel shows the conditional density along that line. See chapter 06.

    Parameters
    ----------
    **start
        Starting values for the controls ``correlation`` and ``step``.

    Returns
    -------
    Demo
        End a notebook cell with it to show it.

    Examples
    --------
    >>> from course import demos
    >>> demos.gibbs(correlation=0.95).settings
    {'correlation': 0.95, 'step': 5}
    """
    controls = [
        Choice("correlation", "correlation", 0.8, (0.0, 0.8, 0.95, 0.99, -0.8)),
        Stepper("step", "draw", 5, 1, _DRAWS, milliseconds=800),
    ]
    return Demo("a Gibbs sampler, draw by draw", _draw_gibbs, controls, **start)


def random_walk(**start: Any) -> Demo:
    """Step through the random-walk Metropolis algorithm on a target that has two modes.

    From the state x, the chain proposes the candidate y = x + size * z, where z is standard
    normal. It accepts the candidate with probability::

        min(1, f(y) / f(x))

    If the candidate is rejected, the next state is x again. The left panel shows the state (a
    circle) and the candidate (a triangle if accepted, a cross if rejected). The right panel shows
    all the states so far. See chapter 07.

    Parameters
    ----------
    **start
        Starting values for the controls ``size`` and ``step``.

    Returns
    -------
    Demo
        End a notebook cell with it to show it.

    Examples
    --------
    >>> from course import demos
    >>> demos.random_walk(size=8.0).settings
    {'size': 8.0, 'step': 12}
    """
    controls = [
        Choice("size", "step size", 3.0, (0.3, 1.0, 3.0, 8.0, 30.0)),
        Stepper("step", "iteration", 12, 1, _MOVES, milliseconds=800),
    ]
    return Demo("random-walk Metropolis, one iteration at a time", _draw_walk, controls, **start)


def _gibbs_path(correlation: float, draws: int) -> Floats:
    """Return the point (x, y) at the start and after each draw. x and y are drawn in turn."""
    point = [-3.0, -3.0]
    path = [point.copy()]
    spread = np.sqrt(1 - correlation**2)
    for i, z in enumerate(np.random.default_rng(1).normal(size=draws)):
        drawn = i % 2
        point[drawn] = correlation * point[1 - drawn] + spread * z
        path.append(point.copy())
    return np.array(path)


def _draw_gibbs(figure: Figure, correlation: float, step: int) -> None:
    path = _gibbs_path(correlation, step)
    x, y = path[-1]
    x_was_drawn = step % 2 == 1
    name, other = ("x", "y") if x_was_drawn else ("y", "x")
    drawn, held = (x, y) if x_was_drawn else (y, x)
    title = f"Draw {step}:  hold {other} fixed at {held:.2f}, and draw {name} = {drawn:.2f}"
    left, right = two_panels(figure, title)

    angles = np.linspace(0, 2 * np.pi, 100)
    contour = np.cos([angles, angles - np.arccos(correlation)])  # an ellipse of equal density
    for radius in 1, 2, 3:
        left.plot(*radius * contour, color=GREY, linewidth=0.6)
    draw_slice = left.axhline if x_was_drawn else left.axvline
    draw_slice(held, color="black", linewidth=1)
    left.plot(*path.T, ".-", color=BLUE, linewidth=0.8)
    left.plot(x, y, "o", color=BLUE, markersize=9)
    ticks = [-3, 0, 3]
    left.set(xlim=(-4, 4), ylim=(-4, 4), xticks=ticks, yticks=ticks, xlabel="x", ylabel="y")

    grid = np.linspace(-4, 4, 400)
    mean = correlation * held
    variance = 1 - correlation**2
    density = np.exp(-((grid - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    right.plot(grid, density, color="black")  # A target is solid black in every chapter.
    right.plot(drawn, 0, "o", color=BLUE, markersize=9, clip_on=False)
    right.set(xlim=(-4, 4), ylim=(0, None), xticks=ticks)
    right.set(xlabel=name, ylabel=f"density of {name}, given {other}")
    right.locator_params(axis="y", nbins=3)


def _log_density(x: Any) -> Any:
    from course.papers.adaptive_rejection import TARGETS  # This waits, since it loads pandas.

    return np.where(np.abs(x) <= 10, TARGETS["two modes"].logpdf(x), -np.inf)


class _Move(NamedTuple):
    """One iteration from the state x. The candidate y is accepted if u <= ratio = f(y) / f(x)."""

    x: float
    y: float
    ratio: float
    u: float
    after: float  # the next state


@lru_cache(maxsize=8)
def _walk(size: float) -> list[_Move]:
    rng = np.random.default_rng(1)
    x = -5.0
    moves = []
    for jump, u in zip(rng.normal(0, size, _MOVES), rng.random(_MOVES), strict=True):
        y = x + jump
        ratio = float(np.exp(_log_density(y) - _log_density(x)))
        after = y if u <= ratio else x
        moves.append(_Move(x, y, ratio, u, after))
        x = after
    return moves


def _draw_walk(figure: Figure, size: float, step: int) -> None:
    moves = _walk(size)[:step]
    x, y, ratio, u, _ = moves[-1]
    is_accepted = u <= ratio
    states = np.array([move.after for move in moves])
    accepted = sum(move.u <= move.ratio for move in moves)
    verdict = "accept" if is_accepted else "reject"
    left, right = two_panels(
        figure,
        f"Iteration {step}:  x = {x:.2f},  y = {y:.2f},  f(y) / f(x) = {ratio:.2f},  "
        f"u = {u:.2f}:  {verdict} y\n{accepted} accepted so far;  "
        f"{np.mean(states > 0):.0%} of the states are positive (target: 23%)",
    )

    grid = np.linspace(-10, 10, 300)
    peak = _log_density(grid).max()
    left.plot(grid, np.exp(_log_density(grid) - peak), color="black")
    ends = np.clip([x, y], -10, 10)
    heights = np.exp(_log_density(ends) - peak)
    left.plot(ends, heights, ":", color=GREY, linewidth=1)
    left.plot(ends[0], heights[0], "o", color=BLUE, markersize=9, clip_on=False)
    marker, colour = ("^", GREEN) if is_accepted else ("X", RED)
    left.plot(ends[1], heights[1], marker, color=colour, markersize=9, clip_on=False)
    left.set(xlim=(-10, 10), ylim=(0, 1.05), xticks=[-5, 0, 5], yticks=[0, 1])
    left.set(xlabel="x", ylabel="density / peak")

    right.plot(np.arange(step) + 1, states, ".-", color=BLUE, linewidth=0.5, markersize=3)
    right.set(xlim=(0, max(step, 20) + 1), ylim=(-10, 10), yticks=[-5, 0, 5])
    right.set(xlabel="iteration", ylabel="state")
    right.locator_params(axis="x", nbins=3, integer=True)
