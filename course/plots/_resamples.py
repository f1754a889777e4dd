"""Pictures of traces that are cut up and spliced."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from course import bootstrap
from course._core.inputs import as_integer, as_series
from course.plots._axes import require_axes, require_figure, require_result
from course.plots._bars import bars
from course.plots._style import BLUE, COLOURS


def pieces(
    ax: Axes, parts: Sequence[ArrayLike], level: float = 0, colours: Sequence[int] | None = None
) -> None:
    """Draw pieces end to end, as bars from ``level``. ``colours`` numbers each one's colour."""
    require_axes(ax)
    series = [as_series(part, "Each piece") for part in parts]
    numbers = (
        range(len(series)) if colours is None else [as_integer(c, "A colour") for c in colours]
    )
    if not series or len(numbers) != len(series):
        raise ValueError("Give at least one piece, and one colour for each if any.")
    x = np.concatenate(series)
    shades = COLOURS[np.repeat(numbers, [part.size for part in series]) % COLOURS.size]
    bars(ax, np.arange(x.size) + 0.5, x, 1, shades, level)
    ax.axhline(level, color="black", linewidth=0.8)
    ax.set(xlim=(0, x.size + 1), xlabel="time", ylabel="value")
    ax.locator_params(axis="x", integer=True)


def lineup(figure: Figure, shown: bootstrap.Lineup, top: float = 0.97) -> None:
    """Draw a line-up's five panels on one scale, numbered from 1, below the height ``top``."""
    require_figure(figure)
    require_result(shown, bootstrap.Lineup, "bootstrap.lineup")
    figure.set_layout_engine("none")
    ax = figure.add_axes((0.07, 0.09, 0.91, top - 0.09))
    low, high = shown.panels.min(), shown.panels.max()
    for number, panel in enumerate(shown.panels, 1):
        ax.plot(0.95 * ((panel - low) / (high - low) - 0.5) - number, color=BLUE, linewidth=0.7)
    ax.set_yticks(range(-1, -6, -1), list("12345"), size=14)
    ax.set(xlim=(0, shown.panels.shape[1]), ylim=(-5.5, -0.5), xlabel="time", ylabel="panel")
    ax.locator_params(axis="x", nbins=4)
