"""The plain Markov chains of chapters 06 and 07: Gibbs's sampler, and a random walk."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course._core.inputs import Floats
from course.demos._controls import Choice, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._style import BLUE, GREEN, GREY, RED

_DRAWS, _MOVES = 200, 500


def gibbs(**start: Any) -> Demo:
    """Step a Gibbs sampler for two standard normals. Settings: ``correlation`` and ``step``."""
    controls = [
        Choice("correlation", "correlation", 0.8, (0.0, 0.8, 0.95, 0.99, -0.8)),
        Stepper("step", "draw", 5, 1, _DRAWS, milliseconds=800),
    ]
    return Demo("a Gibbs sampler, draw by draw", _draw_gibbs, controls, **start)


def random_walk(**start: Any) -> Demo:
    """Step Metropolis's walk on the two-mode target. Settings: ``size`` and ``step``."""
    controls = [
        Choice("size", "size of a step", 3.0, (0.3, 1.0, 3.0, 8.0, 30.0)),
        Stepper("step", "move", 12, 1, _MOVES, milliseconds=800),
    ]
    return Demo("a random walk, move by move", _draw_walk, controls, **start)


def _gibbs_path(correlation: float, draws: int) -> Floats:
    path = np.tile([-3.0, -3.0], (draws + 1, 1))
    for i, noise in enumerate(np.random.default_rng(1).normal(size=draws)):
        path[i + 1 :, i % 2] = (
            correlation * path[i, 1 - i % 2] + (1 - correlation**2) ** 0.5 * noise
        )
    return path


def _draw_gibbs(figure: Figure, correlation: float, step: int) -> None:
    path, moved = _gibbs_path(correlation, step), (step - 1) % 2
    name, other = "xy"[moved], "yx"[moved]
    held, drawn = path[-1, 1 - moved], path[-1, moved]
    left, right = two_panels(
        figure, f"Draw {step}:  hold {other} = {held:.2f}, and draw {name} = {drawn:.2f}"
    )
    angles = np.linspace(0, 2 * np.pi, 100)
    for radius in 1, 2, 3:
        left.plot(
            radius * np.cos(angles),
            radius * np.cos(angles - np.arccos(correlation)),
            color=GREY,
            linewidth=0.6,
        )
    (left.axvline if moved else left.axhline)(held, color=RED, linestyle="--", linewidth=1)
    left.plot(*path.T, ".-", color=BLUE, linewidth=0.8)
    left.plot(*path[-1], "o", color=RED)
    ticks = [-3, 0, 3]
    left.set(xlim=(-4, 4), ylim=(-4, 4), xticks=ticks, yticks=ticks, xlabel="x", ylabel="y")
    grid, variance = np.linspace(-4, 4, 400), 1 - correlation**2
    density = (
        np.exp(-((grid - correlation * held) ** 2) / (2 * variance)) / (2 * np.pi * variance) ** 0.5
    )
    right.plot(grid, density, color=RED, linestyle="--")
    right.plot(drawn, 0, "o", color=RED, clip_on=False)
    right.set(
        xlim=(-4, 4), ylim=(0, None), xticks=ticks, xlabel=name, ylabel=f"density, given {other}"
    )
    right.locator_params(axis="y", nbins=3)


def _log_density(x: Any) -> Any:
    from course.papers.adaptive_rejection import TARGETS  # it loads pandas

    return np.where(np.abs(x) <= 10, TARGETS["two modes"].logpdf(x), -np.inf)


@lru_cache(maxsize=8)
def _walk(size: float) -> Floats:
    """A row for each move: the state, the proposal, the ratio, the uniform, and the next state."""
    rng, x, rows = np.random.default_rng(1), -5.0, []
    for jump, u in zip(rng.normal(0, size, _MOVES), rng.random(_MOVES), strict=True):
        ratio = float(np.exp(_log_density(x + jump) - _log_density(x)))
        rows.append((x, x + jump, ratio, u, x + jump * (u <= ratio)))
        x = rows[-1][-1]
    return np.array(rows)


def _draw_walk(figure: Figure, size: float, step: int) -> None:
    moves = _walk(size)[:step]
    x, y, ratio, u, _ = moves[-1]
    made = moves[:, 3] <= moves[:, 2]
    left, right = two_panels(
        figure,
        f"Move {step}:  from {x:.2f} to {y:.2f}?  f(y) / f(x) = {ratio:.2f},  u = {u:.2f}:  "
        f"{'move' if made[-1] else 'stay'}\n{made.sum()} made, {np.mean(moves[:, 4] > 0):.0%} of "
        "the time on the right, where 23% is due",
    )
    grid, ends = np.linspace(-10, 10, 300), np.clip([x, y], -10, 10)
    peak = _log_density(grid).max()
    left.plot(grid, np.exp(_log_density(grid) - peak), color="black")
    heights = np.exp(_log_density(ends) - peak)
    left.plot(ends, heights, ":", color=GREY, linewidth=1)
    left.plot(ends[0], heights[0], "o", color=BLUE, markersize=9, clip_on=False)
    marker, colour = ("^", GREEN) if made[-1] else ("X", RED)
    left.plot(ends[1], heights[1], marker, color=colour, markersize=9, clip_on=False)
    left.set(
        xlim=(-10, 10),
        ylim=(0, 1.05),
        xticks=[-5, 0, 5],
        yticks=[0, 1],
        xlabel="x",
        ylabel="f, as a share of its peak",
    )
    right.plot(np.arange(step) + 1, moves[:, 4], ".-", color=BLUE, linewidth=0.5, markersize=3)
    right.set(
        xlim=(0, max(step, 20) + 1),
        ylim=(-10, 10),
        yticks=[-5, 0, 5],
        xlabel="move",
        ylabel="state",
    )
    right.locator_params(axis="x", nbins=3, integer=True)
