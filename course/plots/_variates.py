"""Pictures for the methods that turn uniforms into other distributions."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course._core.functions import as_curve
from course._core.inputs import as_integer, as_series
from course.plots._axes import as_limits, require_axes, require_result
from course.plots._bars import bars
from course.plots._style import BLUE, GREEN, RED, SKY
from course.variates import Alias, Trial


def sample(
    ax: Axes, x: ArrayLike, density: Any, limits: tuple[float, float], bins: int = 40
) -> None:
    """Draw a sample's histogram under the density that it should have.

    Values beyond the limits still count towards the total, so the two can be compared.
    """
    require_axes(ax)
    x, limits = as_series(x), as_limits(limits)
    counts, edges = np.histogram(x, as_integer(bins, "bins", low=1), limits)
    width, grid = edges[1] - edges[0], np.linspace(*limits, 402)[1:-1]
    bars(ax, edges[:-1], counts / (x.size * width), width, SKY)
    ax.plot(grid, as_curve(density, "density", "pdf")(grid), color="black", linewidth=1.4)
    ax.set(xlim=limits, ylim=(0, None), xlabel="x", ylabel="density")


def trials(ax: Axes, steps: Iterable[Trial]) -> None:
    """Plot a rejection sampler's points: dots if kept, triangles if squeezed, crosses if not."""
    require_axes(ax)
    steps = list(steps)
    for step in steps:
        require_result(step, Trial, "Rejection.steps")
    looks = ("accepted", "o", BLUE), ("squeezed", "^", GREEN), ("rejected", "x", RED)
    for verdict, marker, colour in looks:
        if points := [(step.x, step.height) for step in steps if step.verdict == verdict]:
            ax.plot(*np.transpose(points), marker, color=colour, markersize=4, label=verdict)
    ax.set(xlabel="candidate x", ylabel="height")


def alias_table(ax: Axes, table: Alias) -> None:
    """Draw each column of an alias table: its own outcome below the cutoff, its alias above."""
    require_axes(ax)
    require_result(table, Alias, "variates.Alias")
    for j, (cutoff, alias) in enumerate(zip(table.cutoffs, table.aliases, strict=True)):
        for outcome, bottom, top in (j, 0, cutoff), (alias, cutoff, 1):
            if top - bottom > 1e-9:
                ax.bar(j, top - bottom, bottom=bottom, color=f"C{outcome}", edgecolor="white")
                ax.text(
                    j, (bottom + top) / 2, str(outcome), color="white", ha="center", va="center"
                )
    ax.set(xlabel="column", ylabel="second uniform", xticks=range(table.cutoffs.size), ylim=(0, 1))
