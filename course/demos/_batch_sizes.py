"""Chapter 12's demos: ARMA models, what batching does to them, and the two searches."""

import warnings
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import output, plots, processes, randomness
from course._core.inputs import Floats
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels
from course.output._fit import MODELS
from course.output._sequential import BATCHES
from course.plots._bars import bars
from course.plots._independence import chance_band
from course.plots._style import BLUE, GREEN, RED, SKY

_SEARCHED = "M/M/1 FIFO", "M/M/1 LIFO", "time-shared", "AR(1) +0.9", "AR(2) oscillating"
_GOALS = {"± 40%": 0.4, "± 20%": 0.2, "± 10%": 0.1}


def arma(**start: Any) -> Demo:
    """A run of ARMA(1,1), and its exact correlogram. Settings: ``phi`` and ``theta``."""
    controls = [
        Slider("phi", "AR term φ", 0.7, -0.95, 0.95, 0.05),
        Slider("theta", "MA term θ", 0.4, -1, 1, 0.05),
    ]
    return Demo("an ARMA(1,1) process", _draw_arma, controls, **start)


def batched_parameters(**start: Any) -> Demo:
    """The exact model of the batch means. Settings: ``process`` and ``size``."""
    names = "AR(5)", "ARMA(2,1)", "AR(2) oscillating", "AR(1) +0.9", "MA(4)"
    controls = [
        Choice("process", "process", "AR(5)", names),
        Stepper("size", "batch size", 4, 1, 64, milliseconds=400),
    ]
    return Demo("parameters against batch size", _draw_parameters, controls, **start)


def bss_search(**start: Any) -> Demo:
    """Step through the batch sizes. Settings: ``process``, ``model``, ``seed`` and ``step``."""
    controls = [
        Choice("process", "process", "M/M/1 LIFO", _SEARCHED),
        Choice("model", "model", "ARMA(1,1)", tuple(MODELS)),
        Slider("seed", "run", 1, 1, 20),
        Stepper("step", "step", 1, 1, 9, milliseconds=1200),
    ]
    return Demo("the search for a batch size", _draw_search, controls, **start)


def sequential(**start: Any) -> Demo:
    """Step through the looks at a growing run. Settings: ``goal``, ``seed`` and ``step``."""
    controls = [
        Choice("goal", "goal", "± 20%", tuple(_GOALS)),
        Slider("seed", "run", 1, 1, 20),
        Stepper(
            "step", "look", 3, 1, lambda s: len(_looks(s["goal"], s["seed"])), milliseconds=1200
        ),
    ]
    return Demo("a run that decides its own length", _draw_looks, controls, **start)


def _draw_arma(figure: Figure, phi: float, theta: float) -> None:
    process = processes.ARMA([phi], [theta])
    gamma, sigma2 = process.autocovariances(20), process.long_run_variance
    left, right = two_panels(
        figure,
        f"variance {gamma[0]:.3g},  long-run variance {round(sigma2, 4):.4g}\n"
        f"their ratio τ = {round(sigma2 / gamma[0], 4):.3g}",
    )
    left.plot(process.simulate(150, rng=1), color=BLUE, linewidth=1)
    left.set(xlabel="time", ylabel="value")
    bars(right, np.arange(20) + 0.6, gamma[1:] / gamma[0], 0.8, SKY)
    right.axhline(0, color="black", linewidth=0.8)
    right.set(
        ylim=(-1, 1),
        xticks=[1, 10, 20],
        yticks=[-1, 0, 1],
        xlabel="lag",
        ylabel="exact autocorrelation",
    )
    left.locator_params(nbins=3)


@cache
def _batched(process: str) -> list[processes.ARMA]:
    model: Any = processes.get(process)
    return [output.batched_arma(model, size) for size in range(1, 65)]


def _draw_parameters(figure: Figure, process: str, size: int) -> None:
    models = _batched(process)
    now = models[size - 1]
    gamma = now.autocovariances(1)
    headline = f"Batches of {size}:  ARMA({len(now.ar)}, {len(now.ma)}),  "
    headline += (
        f"lag-1 correlation {gamma[1] / gamma[0]:z.2f}\nThe first coefficient is the thick line"
    )
    for ax, name in zip(two_panels(figure, headline), ("ar", "ma"), strict=True):
        table = np.array([(*getattr(model, name), 0, 0, 0, 0, 0)[:5] for model in models])
        ax.plot(range(1, 65), table[:, 1:], color=SKY, linewidth=1)
        ax.plot(range(1, 65), table[:, 0], color=BLUE, linewidth=2.5)
        ax.plot([size] * 5, table[size - 1], "o", color=RED)
        ax.set(xlabel="batch size", ylabel=f"{name.upper()} coefficients", xticks=[1, 16, 32, 64])
        ax.set_ylim(min(table.min(), 0) - 0.1, max(table.max(), 1) + 0.1)
        ax.locator_params(axis="y", nbins=3)


@cache
def _search(process: str, model: str, seed: int) -> tuple[Floats, tuple[output.Candidate, ...]]:
    x = processes.get(process).simulate(8192, seed)
    with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
        return x, output.bss(x, MODELS[model], "min", alpha=0).search


def _draw_search(figure: Figure, process: str, model: str, seed: int, step: int) -> None:
    x, search = _search(process, model, seed)
    now, earlier = search[step - 1], [c.size for c in search[: step - 1] if c.passes(0.01)]
    verdict = "passes" if now.passes(0.01) else "fails"
    verdict += f" (BSS stopped at {earlier[0]})" if earlier else ", so stop" * now.passes(0.01)
    terms = ", ".join(f"{value:.2f}" for value in now.fit.ar + now.fit.ma)
    interval = (
        f"{now.interval.mean:.2f} ± {now.interval.half_width:.2f}" if now.interval else "none"
    )
    left, right = two_panels(
        figure,
        f"Size {now.size}:  Q = {now.statistic:.1f},  p = {now.pvalue:.3f}:  {verdict}\n"
        f"coefficients {terms};  95% interval {interval};  truth {processes.get(process).mean:.2f}",
    )
    left.plot(output.batched(x, now.size)[:200], color=BLUE, linewidth=1)
    left.set(xlabel=f"batch (of {now.batches:,})", ylabel="batch mean")
    band, r = chance_band(right, now.batches), randomness.correlogram(now.fit.residuals, 10)
    bars(right, np.arange(10) + 0.6, r, 0.8, GREEN if now.passes(0.01) else RED)
    reach = 1.1 * max(2 * band, abs(r).max())
    right.set(
        xlabel="lag", ylabel="residuals' correlation", xticks=[1, 5, 10], ylim=(-reach, reach)
    )
    left.locator_params(nbins=3)
    right.locator_params(axis="y", nbins=3)


@cache
def _looks(goal: str, seed: int) -> list[tuple[int, output.Interval, str, Floats]]:
    """For each look: the length, the interval, the verdict, and the batch means."""
    queue = processes.Queue(0.9)
    found = output.sequential(queue.run(seed), relative=_GOALS[goal], level=0.9)
    x = queue.simulate(found.n, seed)
    return [(n, i, why, output.batched(x[:n], n // BATCHES)) for n, i, why in found.looks]


def _draw_looks(figure: Figure, goal: str, seed: int, step: int) -> None:
    looks, truth = _looks(goal, seed), processes.Queue(0.9).mean
    n, now, why, means = looks[step - 1]
    left, right = two_panels(
        figure,
        f"Look {step}, at {n:,} customers:  {why or 'good again: stop'}\n"
        f"90% interval {now.mean:.2f} ± {now.half_width:.2f}, which is ± "
        f"{now.half_width / now.mean:.0%};  truth {truth:.2f}",
    )
    left.plot(np.arange(means.size) + 1, means, ".-", color=BLUE, linewidth=0.8)
    left.set(ylim=(0, None), xlabel=f"batch of {n // BATCHES:,}", ylabel="batch mean")
    plots.coverage(right, [look[1] for look in looks[:step]], truth)
    top = max(2.5 * truth, *(1.3 * look[1].mean for look in looks))
    right.set(xlim=(0, len(looks) + 1), ylim=(0, top), xlabel="look")
    for ax in left, right:
        ax.locator_params(nbins=3, integer=True)
