"""Chapter 13's demos: the choice of a model, and how a study's verdicts depend on the analysis."""

from functools import cache
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import plots
from course.demos._controls import Choice, Stepper
from course.demos._demo import Demo, two_panels
from course.plots._axes import require_result
from course.plots._labels import verbatim
from course.plots._style import BLUE, GREY, RED
from course.studies import Model
from course.studies._cells import Cells, Term
from course.studies._covariance import least_squares
from course.studies._model import ADJUSTMENTS
from course.studies._terms import choose, search


def comparisons(model: Model, /, **start: Any) -> Demo:
    """Every pair of a fitted study's methods, where a smaller response is better.

    Settings: ``condition`` (its levels as text, such as "50, high"), ``covariance``, ``adjust``.
    """
    require_result(model, Model, "studies.fit")
    conditions = {", ".join(map(str, each.values())) or "all": each for each in model.conditions}
    kinds = ("classical", "HC0", "HC3", "jackknife") + ("clustered",) * (model.cluster is not None)
    own = "clustered" if model.cluster is not None else model.covariance

    @cache
    def refitted(kind: str) -> Model:
        return model if kind == own else model.with_covariance(kind, clustered=False)

    def draw(figure: Figure, condition: str, covariance: str, adjust: str) -> None:
        _draw(figure, refitted(covariance), conditions[condition], adjust)

    controls = [
        Choice("condition", "condition", next(iter(conditions)), tuple(conditions)),
        Choice("covariance", "covariance", own, tuple(dict.fromkeys([*kinds, own]))),
        Choice("adjust", "adjustment", "max-t", ADJUSTMENTS),
    ]
    return Demo("the verdicts of a study", draw, controls, 420, **start)


def stepwise(model: Model, /, **start: Any) -> Demo:
    """Step through the search by AIC, on a fitted study's data. Setting: ``step``."""
    require_result(model, Model, "studies.fit")
    cells = model._fit.cells
    path = list(search(cells, choose(cells, "main"), add=True, drop=True))

    def draw(figure: Figure, step: int) -> None:
        _draw_search(figure, cells, path, step)

    controls = [Stepper("step", "step", 0, 0, len(path) - 1, milliseconds=1200)]
    return Demo("stepwise selection", draw, controls, **start)


def _draw_search(
    figure: Figure, cells: Cells, path: list[tuple[list[Term], float]], step: int
) -> None:
    terms, aic = path[step][0], np.array([value - path[0][1] for _, value in path])
    news = "Main effects only"
    if step:
        (term,) = set(terms) ^ set(path[step - 1][0])
        name = shorten(" × ".join(str(cells.names[i]) for i in term), 60)
        news = f"Step {step}:  {'add' if term in terms else 'drop'} {name}"
    fit = least_squares(cells, cells.design(terms))
    news += f"\n{fit.beta.size} columns" + f",  AIC falls by {aic[step - 1] - aic[step]:,.2f}" * (
        step > 0
    )
    left, right = two_panels(
        figure, news + ".  No change lowers it further" * (step == len(path) - 1)
    )
    figure.texts[0].set(**verbatim())
    left.set_position((0.14, 0.14, 0.33, 0.66))  # room for the long numbers of a large study
    right.set_position((0.63, 0.14, 0.34, 0.66))
    left.plot(aic[: step + 1], "o-", color=BLUE, markersize=4)
    left.set(xlim=(-0.5, len(path) - 0.5), ylim=(1.05 * aic[-1] - 1, 1 - 0.05 * aic[-1]))
    left.set(xlabel="step", ylabel="change in AIC")
    means, fitted = (
        cells.centre + cells.unit * np.array([cells.means, fit.x @ fit.beta])[:, cells.counts > 0]
    )
    right.plot(means, fitted, "o", color=RED, markersize=3.5)
    right.plot(*[[means.min(), means.max()]] * 2, color="black", linewidth=1)
    right.set(xlabel="a cell's own mean", ylabel="the model's mean for it")
    left.locator_params(nbins=3, integer=True)
    right.locator_params(nbins=3)


def _draw(figure: Figure, model: Model, condition: dict[str, Any], adjust: str) -> None:
    pairs, best = model.compare(condition, adjust), model.best(condition, adjust)
    ax = figure.add_axes((0.21, 0.13, 0.43, 0.78))
    plots.intervals(ax, pairs)
    ax.set_xlabel(f"difference in {model.response}", **verbatim())
    title = ", ".join(f"{name} = {level}" for name, level in condition.items())
    figure.text(0.5, 0.97, title, ha="center", va="top", **verbatim())
    clear = ((pairs.lower > 0) | (pairs.upper < 0)).sum()
    facts = f"{clear} of {len(pairs)} pairs differ\ncritical value {pairs.attrs['critical']:.2f}"
    figure.text(0.68, 0.88, facts, va="top", linespacing=1.6)
    figure.text(0.68, 0.66, "Could be the best:", va="top", color=GREY)
    names = "\n".join(map(str, best))
    figure.text(0.68, 0.59, names, va="top", color=BLUE, size=13, linespacing=1.4, **verbatim())
