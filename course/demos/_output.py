"""Chapter 11's demos: the warm-up, and the coverage of batch means."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import output, plots, processes
from course._core.inputs import Floats
from course._core.tails import t_multiple
from course.demos._controls import Choice, Slider, Stepper
from course.demos._demo import Demo, two_panels, write_headline
from course.plots._style import BLUE, PALE, RED

_N, _WELCH = 4096, 1500
_STARTS = "a backlog", "empty", "steady"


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


def mser(**start: Any) -> Demo:
    """Move MSER's cut along one run. Settings: ``start``, ``seed`` and ``cut``."""
    controls = [
        Choice("start", "start", "a backlog", _STARTS),
        Slider("seed", "run", 1, 1, 20),
        Stepper("cut", "cut", 200, 0, 1000, 25, milliseconds=300),
    ]
    return Demo("MSER, cut by cut", _draw_mser, controls, **start)


@lru_cache(maxsize=8)
def _runs(load: float, count: int, n: int, start: str) -> Floats:
    rng, queue = np.random.default_rng(11), processes.Queue(load)
    return np.array([queue.simulate(n, rng, start) for _ in range(count)])


def _draw_hundred(figure: Figure, load: float, batches: int) -> None:
    truth = processes.Queue(load).mean
    means = _runs(load, 100, _N, "steady").reshape(100, batches, -1).mean(axis=2)
    errors = means.std(axis=1, ddof=1) / batches**0.5
    half = errors * t_multiple(batches - 1, 0.95)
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


def _draw_mser(figure: Figure, start: str, seed: int, cut: int) -> None:
    queue = processes.Queue(0.8)
    if start == "a backlog":
        gaps, services = np.random.default_rng(seed).exponential([1, 0.8], (2000, 2)).T
        x = processes.delays(gaps, np.append(60, services[1:]))
    else:
        x = queue.simulate(2000, seed, start)
    found = output.mser(x)
    seen = found.cuts <= cut
    best = found.cuts[found.errors[seen].argmin()]
    left, right = two_panels(
        figure,
        f"Cut {cut:,}:  the rest has mean {x[cut:].mean():.2f}, and the truth is {queue.mean:.2f}\n"
        f"least error so far at {best:,}, where the mean is {x[best:].mean():.2f}",
    )
    left.axvspan(0, cut, color=PALE)
    left.plot(x, color=BLUE, linewidth=0.6)
    left.set(xlim=(0, x.size), xlabel="customer", ylabel="delay")
    right.plot(found.cuts[seen], found.errors[seen], color=BLUE)
    right.plot(best, found.errors[seen].min(), "o", color=RED, clip_on=False)
    right.set(xlim=(0, 1000), ylim=(0, 1.1 * found.errors.max()))
    right.set(xlabel="cut", ylabel="naive error of the rest")
    for ax in left, right:
        ax.locator_params(nbins=3)
