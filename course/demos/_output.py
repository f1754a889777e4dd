"""The demos of chapters 11 and 12: coverage, warm-up, and the batch-size search."""

import warnings
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import output, plots, processes, randomness
from course._inputs import Floats
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels, write_headline
from course.plots._bars import bars
from course.plots._style import BLUE, GREEN, PALE, RED, SKY

_N, _WELCH = 4096, 1500
_SEARCHED = "M/M/1 FIFO", "M/M/1 LIFO", "time-shared", "AR(1) +0.9", "AR(2) oscillating"
_MODELS = {"ARMA(1,1)": (1, 1), "AR(1)": (1, 0), "AR(2)": (2, 0)}


def hundred_intervals(**start: Any) -> Demo:
    """A hundred batch-means intervals for an M/M/1 queue. Settings: ``load`` and ``batches``."""
    controls = [
        Slider("load", "load", 0.8, 0.3, 0.95, 0.05),
        Choice("batches", "batches", 256, (2, 4, 8, 16, 32, 64, 256, 1024, _N)),
    ]
    return Demo("a hundred intervals", _draw_hundred, controls, **start)


def welch(**start: Any) -> Demo:
    """Welch's plot for an empty start. Settings: ``load``, ``runs``, ``window``, ``cut``."""
    controls = [
        Choice("load", "load", 0.9, (0.8, 0.9, 0.95)),
        Choice("runs", "runs", 1000, (5, 20, 100, 1000)),
        Slider("window", "window", 0, 0, 200, 10),
        Slider("cut", "cut", 100, 0, 1200, 20),
    ]
    return Demo("Welch's plot", _draw_welch, controls, **start)


def bss_search(**start: Any) -> Demo:
    """Step through the batch sizes. Settings: ``process``, ``model``, ``seed`` and ``step``."""
    controls = [
        Choice("process", "process", "M/M/1 LIFO", _SEARCHED),
        Choice("model", "model", "ARMA(1,1)", tuple(_MODELS)),
        Slider("seed", "run", 1, 1, 20),
        Stepper("step", "step", 1, 1, 9, milliseconds=1200),
    ]
    return Demo("the search for a batch size", _draw_search, controls, **start)


def batched_parameters(**start: Any) -> Demo:
    """The exact model of the batch means. Settings: ``process`` and ``size``."""
    names = "AR(5)", "ARMA(2,1)", "AR(2) oscillating", "AR(1) +0.9", "MA(4)"
    controls = [
        Choice("process", "process", "AR(5)", names),
        Stepper("size", "batch size", 4, 1, 64, milliseconds=400),
    ]
    return Demo("parameters against batch size", _draw_parameters, controls, **start)


@lru_cache(maxsize=8)
def _runs(load: float, count: int, n: int, start: str) -> Floats:
    rng, queue = np.random.default_rng(11), processes.Queue(load)
    return np.array([queue.simulate(n, rng, start) for _ in range(count)])


def _draw_hundred(figure: Figure, load: float, batches: int) -> None:
    truth = processes.Queue(load).mean
    means = _runs(load, 100, _N, "steady").reshape(100, batches, -1).mean(axis=2)
    errors = means.std(axis=1, ddof=1) / batches**0.5
    half = errors * output.Interval("", 0, 1, batches - 1, 0.95).half_width
    centres = means.mean(axis=1)
    low, high = np.sum(centres + half < truth), np.sum(centres - half > truth)
    headline = f"{100 - low - high} of 100 cover: {low} are too low, and {high} too high\n"
    headline += (
        f"batches of {_N // batches:,};  mean half-width {half.mean() / truth:.0%} of the truth"
    )
    write_headline(figure, headline)
    ax = figure.add_axes((0.09, 0.14, 0.88, 0.68))
    plots.coverage(ax, np.transpose([centres - half, centres + half]), truth)
    ax.set(ylim=(0, 2.5 * truth), ylabel="mean delay", xticks=[1, 50, 100])
    ax.locator_params(axis="y", nbins=4)


def _draw_welch(figure: Figure, load: float, runs: int, window: int, cut: int) -> None:
    table, truth = _runs(load, 1000, _WELCH, "empty")[:runs], processes.Queue(load).mean
    kept = table[:, cut:].mean(axis=1)
    estimate = f"{kept.mean():.2f} ± {kept.std(ddof=1) / runs**0.5:.2f}"
    write_headline(figure, f"Mean after the cut: {estimate}.  The truth, dashed, is {truth:.2f}")
    ax = figure.add_axes((0.09, 0.14, 0.88, 0.72))
    ax.axvspan(0, cut, color=PALE)
    ax.plot(output.welch([table.mean(axis=0)] * 2, window), color=BLUE)
    ax.axhline(truth, color="black", linestyle="--", linewidth=1)
    ax.set(
        xlim=(0, _WELCH), ylim=(0, 1.8 * truth), xlabel="customer", ylabel="mean delay over runs"
    )
    ax.locator_params(nbins=4)


@cache
def _search(process: str, model: str, seed: int) -> tuple[Floats, tuple[output.Candidate, ...]]:
    x = processes.get(process).simulate(8192, seed)
    with warnings.catch_warnings(action="ignore", category=output.OutputWarning):
        return x, output.bss(x, _MODELS[model], "min", alpha=0).search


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
    band, r = 1.96 / now.batches**0.5, randomness.correlogram(now.fit.residuals, 10)
    right.axhspan(-band, band, color=PALE, linewidth=0)
    bars(right, np.arange(10) + 0.6, r, 0.8, GREEN if now.passes(0.01) else RED)
    reach = 1.1 * max(2 * band, abs(r).max())
    right.set(
        xlabel="lag", ylabel="residuals' correlation", xticks=[1, 5, 10], ylim=(-reach, reach)
    )
    left.locator_params(nbins=3)
    right.locator_params(axis="y", nbins=3)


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
