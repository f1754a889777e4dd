"""Pictures of an LCG's cycles."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course._core.inputs import as_integer
from course.generators import LCG
from course.generators._recurrence import as_residue
from course.plots._axes import require_axes
from course.plots._style import BLUE, ORANGE, PALE, RED, SKY


def clock(ax: Axes, a: int, c: int, m: int, seed: int, steps: int | None = None) -> None:
    """Draw the states 0 to m - 1 round a dial, with an arrow for each step from the seed.

    The seed has a ring. Given a number of ``steps``, the last one stands out.
    """
    require_axes(ax)
    m = as_integer(m, "On a clock face, m", low=2, high=64)
    count = m if steps is None else as_integer(steps, "steps", low=0)
    path = np.array([seed, *LCG(a, c, m, seed).states(count)])
    angles = 2 * np.pi * np.arange(m) / m
    dial = np.column_stack([np.sin(angles), np.cos(angles)])
    fill = [SKY if state in path else "white" for state in range(m)]
    moves = dict.fromkeys(pairwise(path), BLUE)
    if steps is not None:
        fill[path[-1]] = ORANGE
        moves |= {(path[-2], path[-1]): RED} if steps else {}
    if moves := {move: colour for move, colour in moves.items() if move[0] != move[1]}:
        tails, heads = 0.88 * dial[np.array(list(moves)).T]
        arrows = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.006, "headwidth": 5}
        ax.quiver(*tails.T, *(heads - tails).T, color=list(moves.values()), **arrows)  # type: ignore[arg-type]
    area = min(400, 300_000 / m**2)
    ax.scatter(dial[:, 0], dial[:, 1], s=area, c=fill, edgecolors=PALE, clip_on=False)
    ax.scatter(
        dial[seed, 0],
        dial[seed, 1],
        s=area,
        c="none",
        edgecolors="black",
        linewidths=2,
        clip_on=False,
    )
    for state, (x, y) in enumerate(dial):
        ax.text(x, y, str(state), ha="center", va="center_baseline", size=area**0.5 * 0.55)
    ax.set(xlim=(-1.15, 1.15), ylim=(-1.15, 1.15), aspect="equal")
    ax.set_axis_off()


def period_map(ax: Axes, m: int, seed: int = 1) -> None:
    """Colour every pair (a, c) by its period from the seed. Dots mark the full period."""
    require_axes(ax)
    m = as_integer(m, "On a map of periods, m", low=2, high=256)
    c, a = np.indices((m, m))
    x = np.full((m, m), as_residue(seed, "seed", m))
    for _ in range(m.bit_length()):  # no tail is longer than log2(m)
        x = (a * x + c) % m
    home, period = x, np.zeros((m, m), dtype=int)
    for n in range(1, m + 1):
        x = (a * x + c) % m
        period[(x == home) & (period == 0)] = n
    image = ax.imshow(
        period, origin="lower", vmin=1, vmax=m, aspect="auto", interpolation="nearest"
    )
    full = period == m
    ax.plot(a[full], c[full], "o", color="black", markersize=min(6, 100 / m))
    ax.set(xlabel="multiplier a", ylabel="increment c")
    ax.set_title(f"m = {m}: full period for {full.sum()} of {m * m} pairs", y=1)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 4, 5, 10]))
    scale = ax.inset_axes((1.04, 0, 0.04, 1))
    ax.figure.colorbar(image, cax=scale, ticks=[1, m // 2, m], label=f"period from seed {seed}")


def bits(ax: Axes, states: ArrayLike, count: int = 12) -> None:
    """Show the lowest ``count`` binary digits of each state in a column: dark for 1."""
    require_axes(ax)
    count = as_integer(count, "count", low=1)
    numbers = [as_integer(x, "Each state", low=0) for x in np.array(states, dtype=object).ravel()]
    if not numbers:
        raise ValueError("There are no states to show. Pass, for example, g.states(64).")
    digits = [[x >> bit & 1 for x in numbers] for bit in range(count)]
    extent = 0.5, len(numbers) + 0.5, -0.5, count - 0.5
    colours = ListedColormap([PALE, BLUE])
    ax.imshow(digits, colours, vmin=0, vmax=1, origin="lower", aspect="auto", extent=extent)
    ax.hlines(np.arange(count + 1) - 0.5, *extent[:2], color="white", linewidth=min(6, 36 / count))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="step n", ylabel="bit (0 is the lowest)")
