"""Chapter 13's demo: how the verdicts of a study depend on the analysis."""

from functools import cache
from typing import Any

from matplotlib.figure import Figure

from course import plots
from course.demos._controls import Choice
from course.demos._demo import Demo
from course.plots._axes import require_result
from course.plots._labels import verbatim
from course.plots._style import BLUE, GREY
from course.studies import Model
from course.studies._model import ADJUSTMENTS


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
