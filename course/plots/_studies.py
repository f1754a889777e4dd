"""Kim and Kim's four figures for a simulation study."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from course.plots._axes import require_axes, require_figure, require_result
from course.plots._labels import verbatim
from course.plots._style import BLUE, GREY, RED, SKY
from course.studies import Model

if TYPE_CHECKING:
    import pandas as pd

_MOST_PANELS = 36


def study_boxes(figure: Figure, model: Model, where: Mapping[str, Any] | None = None) -> None:
    """Fill a figure with box plots of the response by method, one panel for each condition.

    ``where``, such as ``{"n": 50}``, keeps only the conditions with those levels.
    """
    for ax, condition in _panels(figure, model, where, share_x=False):
        response, cells = model.fitted + model.residuals, model._fit.cells.of_row
        samples = [response[cells == cell] for cell in model._cells_in(condition)]
        ax.boxplot(
            samples,
            widths=0.65,
            patch_artist=True,
            boxprops={"facecolor": SKY},
            medianprops={"color": "black"},
            flierprops={"markersize": 2},
        )
        places, names = range(1, len(samples) + 1), map(str, model.methods)
        ax.set_xticks(places, names, rotation=90, **verbatim())
    figure.supylabel(str(model.response), size=11, **verbatim())


def residuals(ax: Axes, model: Model) -> None:
    """Plot residuals against fitted values. Dashes mark the cells' means, ideally 0."""
    require_axes(ax)
    require_result(model, Model, "studies.fit")
    cells = model._fit.cells
    filled = cells.counts > 0
    x, y = (cells.totals(v)[filled] / cells.counts[filled] for v in (model.fitted, model.residuals))
    ax.plot(model.fitted, model.residuals, ".", color=SKY, markersize=2)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.plot(x, y, "_", color=RED, markersize=7, markeredgewidth=2)
    ax.set_xlabel(f"fitted {model.response}", **verbatim())
    ax.set_ylabel("residual")


def intervals(ax: Axes, pairs: "pd.DataFrame") -> None:
    """Draw what ``Model.compare`` returns. Intervals that exclude 0 are blue, with a filled dot."""
    require_axes(ax)
    if not {"first", "second", "difference", "lower", "upper"} <= set(
        getattr(pairs, "columns", ())
    ):
        raise ValueError("This plot shows what model.compare(condition) returns. Pass that.")
    y, clear = np.arange(len(pairs)), ((pairs.lower > 0) | (pairs.upper < 0)).to_numpy()
    colours = np.where(clear, BLUE, GREY).tolist()
    ax.axvline(0, color="black", linewidth=0.8)
    ax.hlines(y, pairs.lower, pairs.upper, colors=colours)
    faces = np.where(clear, BLUE, "white").tolist()
    ax.scatter(pairs.difference, y, s=18, c=faces, edgecolors=colours, zorder=3)
    names = [f"{a} − {b}" for a, b in zip(pairs["first"], pairs.second, strict=True)]
    ax.set_yticks(y, names, size=9, **verbatim())
    ax.set(ylim=(len(pairs) - 0.4, -0.6), xlabel="difference")
    ax.locator_params(axis="x", nbins=4)


def study_intervals(
    figure: Figure,
    model: Model,
    where: Mapping[str, Any] | None = None,
    adjust: str = "max-t",
    level: float = 0.95,
) -> None:
    """Fill a figure with every pair's interval, in a panel for each condition that is chosen."""
    for ax, condition in _panels(figure, model, where, share_x=True):
        intervals(ax, model.compare(condition, adjust, level))
        ax.set_xlabel("")
    figure.supxlabel(f"difference in {model.response}", size=11, **verbatim())


def _panels(
    figure: Figure, model: Model, where: Mapping[str, Any] | None, share_x: bool
) -> Iterator[tuple[Axes, dict[str, Any]]]:
    require_figure(figure)
    require_result(model, Model, "studies.fit")
    where = where or {}
    chosen = [condition for condition in model.conditions if where.items() <= condition.items()]
    if not 0 < len(chosen) <= _MOST_PANELS:
        raise ValueError(
            f"{len(chosen)} conditions match, and 1 to {_MOST_PANELS} can be shown. Choose some "
            f"with where=, which takes a part of a condition such as {model.conditions[0]}."
        )
    across = min(4, len(chosen))
    axes = figure.subplots(
        -(-len(chosen) // across), across, sharex=share_x, sharey=True, squeeze=False
    )
    for spare in axes.flat[len(chosen) :]:
        spare.remove()
    for i, (ax, condition) in enumerate(zip(axes.flat, chosen, strict=False)):
        ax.set_title(
            _two_to_a_line([f"{k} = {v}" for k, v in condition.items() if k not in where]),
            size=9,
            **verbatim(),
        )
        yield ax, condition
        ax.tick_params(labelbottom=i + across >= len(chosen), labelsize=9)


def _two_to_a_line(parts: Sequence[str]) -> str:
    return "\n".join(", ".join(parts[i : i + 2]) for i in range(0, len(parts), 2))
