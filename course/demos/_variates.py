"""Chapter 05's demos: inversion, the alias table and rejection, one step at a time."""

from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import plots, variates
from course._core.inputs import Floats
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels, write_headline
from course.plots._bars import bars
from course.plots._style import BLUE, GREEN, GREY, RED, SKY

# For each: SciPy's name, its parameters, and the range to draw.
_LAWS = {
    "exponential": ("expon", (), (0, 5)),
    "normal": ("norm", (), (-3.5, 3.5)),
    "U-shaped": ("arcsine", (), (0, 1)),
    "Poisson, mean 2": ("poisson", (2,), (-0.5, 7.5)),
}
_TABLES = {
    "bicycles": (0.1, 0.4, 0.3, 0.2),
    "one favourite": (0.04, 0.06, 0.7, 0.08, 0.07, 0.05),
    "heads in five tosses": (1 / 32, 5 / 32, 10 / 32, 10 / 32, 5 / 32, 1 / 32),
}
_STEPS = 400


def inversion(**start: Any) -> Demo:
    """Turn uniforms into another distribution. Settings: ``distribution`` and ``step``."""
    controls = [
        Choice("distribution", "distribution", "exponential", tuple(_LAWS)),
        Stepper("step", "draw", 5, 1, _STEPS),
    ]
    return Demo("inversion, draw by draw", _draw_inversion, controls, **start)


def alias(**start: Any) -> Demo:
    """Build an alias table, a column at a time. Settings: ``table`` and ``step``."""
    controls = [
        Choice("table", "table", "bicycles", tuple(_TABLES)),
        Stepper("step", "step", 1, 0, lambda s: len(_TABLES[s["table"]]) - 1, milliseconds=1200),
    ]
    return Demo("an alias table, column by column", _draw_alias, controls, **start)


def rejection(**start: Any) -> Demo:
    """Sample 12 x**2 (1 - x) under a flat envelope. Settings: ``bound``, ``squeeze``, ``step``."""
    controls = [
        Slider("bound", "bound M", 2.0, 0.5, 5, 0.1),
        Choice("squeeze", "squeeze", "off", ("off", "on")),
        Stepper("step", "trial", 12, 1, _STEPS),
    ]
    return Demo("rejection, trial by trial", _draw_rejection, controls, **start)


@cache
def _law(name: str, parameters: tuple[float, ...] = ()) -> Any:
    from scipy import stats

    return getattr(stats, name)(*parameters)


def _draw_inversion(figure: Figure, distribution: str, step: int) -> None:
    name, parameters, limits = _LAWS[distribution]
    law, u = _law(name, parameters), np.random.default_rng(1).random(step)
    x, grid = law.ppf(u), np.linspace(*limits, 600)
    left, right = two_panels(figure, f"Draw {step}:  u = {u[-1]:.3f}  gives  x = {x[-1]:.3f}")
    left.plot(grid, law.cdf(grid), color="black")
    left.plot(np.full(step, limits[0]), u, "_", color=BLUE, markersize=16, alpha=0.5)
    left.plot(x, np.zeros(step), "|", color=BLUE, markersize=16, alpha=0.5)
    left.plot([limits[0], x[-1], x[-1]], [u[-1], u[-1], 0], "o-", color=RED)
    left.set(xlim=limits, ylim=(0, 1.02), yticks=[0, 0.5, 1], xlabel="x", ylabel="u = F(x)")
    if hasattr(law, "pmf"):
        k = np.arange(8)
        bars(right, k - 0.5, np.mean(x == k[:, None], axis=1), 1, SKY)
        right.plot(k, law.pmf(k), "o", color="black")
        right.set(xlim=limits, ylim=(0, None), xlabel="x", ylabel="probability")
    else:
        plots.sample(right, x, law, limits, bins=20)
    left.locator_params(axis="x", nbins=4)
    right.locator_params(nbins=3)


def _draw_alias(figure: Figure, table: str, step: int) -> None:
    p = np.array(_TABLES[table])
    heights, columns = p * p.size, np.arange(p.size)
    ax = figure.add_axes((0.09, 0.14, 0.88, 0.68))
    ax.set(xlim=(-0.6, p.size - 0.4), ylim=(0, 1.05 * heights.max()), xticks=columns)
    news = f"The probabilities, times {p.size}, have mean 1"
    alias = variates.Alias(p)
    for j in alias.fill_order[:step]:
        cutoff = alias.cutoffs[j]
        donor = alias.aliases[j]
        heights[donor] -= 1 - cutoff
        bars(ax, [j - 0.45], 1, 0.9, f"C{donor}", cutoff)
        ax.text(j, (1 + cutoff) / 2, str(donor), color="white", ha="center", va="center")
        news = f"Column {j} takes {1 - cutoff:.2f} from column {donor}, "
        news += f"which is left with {heights[donor]:.2f}"
    bars(ax, columns - 0.45, heights, 0.9, [f"C{j}" for j in columns])
    ax.axhline(1, color="black", linestyle="--", linewidth=1)
    ax.set(xlabel="column", ylabel="height", yticks=range(int(p.max() * p.size) + 1))
    level = "All are level, so the table is done" * np.allclose(heights.clip(1), 1)
    write_headline(figure, f"Step {step}:  {news}\n{level}")


def _density(x: Floats) -> Floats:
    return 12 * x**2 * (1 - x)


def _tent(x: Floats) -> Floats:
    return np.interp(x, [0.2, 0.65, 1], [0, 1.7, 0])


def _draw_rejection(figure: Figure, bound: float, squeeze: str, step: int) -> None:
    under = _tent if squeeze == "on" else None
    sampler = variates.Rejection(_density, _law("uniform"), bound, under, rng=1, check=False)
    trials = list(islice(sampler.steps(step), step))
    last, kept = trials[-1], [trial.x for trial in trials if trial.accepted]
    f = (
        "under the squeeze"
        if last.verdict == "squeezed"
        else f"f(x) = {_density(np.array(last.x)):.2f}"
    )
    headline = (
        f"Trial {step}:  x = {last.x:.2f},  height {last.height:.2f},  {f}:  "
        f"{'kept' if last.accepted else 'rejected'}\n"
        f"{len(kept)} kept, {sampler.evaluations} evaluations of f"
    )
    left, right = two_panels(figure, headline + ".  The envelope fails!" * (bound < 16 / 9))
    grid = np.linspace(0, 1, 200)
    left.plot(grid, _density(grid), color="black")
    left.axhline(bound, color=GREY, linestyle="--")
    if under:
        left.plot(grid, under(grid), color=GREEN, linewidth=1)
    plots.trials(left, trials)
    left.plot(last.x, last.height, "o", markersize=13, markerfacecolor="none", color="black")
    left.set(xlim=(0, 1), ylim=(0, 1.05 * max(bound, 2)))
    if kept:
        plots.sample(right, kept, _density, (0, 1), bins=10)
    for ax in left, right:
        ax.set_xticks([0, 0.5, 1])
        ax.locator_params(axis="y", nbins=3)
