"""Chapter 10's demos: a queue, the tuning of scenarios, and the Turing test."""

import re
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from course import bootstrap, plots, processes
from course._core.inputs import Floats
from course.demos._controls import Choice, Slider, Stepper, Typing
from course.demos._demo import Demo, two_panels, write_headline
from course.plots._bars import bars
from course.plots._style import BLUE, PALE, RED, SKY

_RESAMPLERS = {"IID": 0, "threshold, size 1": 1, "threshold, size 4": 4}
_ORDERS = "in spells", "shuffled", "heaviest first", "heavy and light by turns"
_DAYS = 40


def lindley(**start: Any) -> Demo:
    """Step a queue that gets one job a day. Settings: ``order``, ``load`` and ``step``."""
    controls = [
        Choice("order", "order", "in spells", _ORDERS),
        Slider("load", "mean work", 0.8, 0.5, 1.2, 0.05),
        Stepper("step", "job", 26, 1, _DAYS),
    ]
    return Demo("a queue, job by job", _draw_lindley, controls, 420, **start)


def tuning(**start: Any) -> Demo:
    """Step through the sizes that tuning tries. Settings: ``process``, ``seed`` and ``step``."""
    controls = [
        Choice("process", "process", "AR(1) -0.9", processes.BOOTSTRAP_TESTS),
        Slider("seed", "trace", 1, 1, 10),
        Stepper(
            "step",
            "step",
            1,
            1,
            lambda s: len(_tuned(s["process"], s["seed"]).scores),
            milliseconds=1200,
        ),
    ]
    return Demo("tuning, size by size", _draw_tuning, controls, **start)


def turing(**start: Any) -> Demo:
    """Spot the resample. Settings: ``process``, ``fake``, ``game`` and ``guesses``."""
    controls = [
        Choice("process", "process", "AR(1) +0.9", (*processes.BOOTSTRAP_TESTS, "oil")),
        Choice("fake", "the fake is", "threshold, size 1", tuple(_RESAMPLERS)),
        Slider("game", "game", 1, 1, 100),
        Typing("guesses", "your guesses", ""),
    ]
    return Demo("the Turing test", _draw_turing, controls, 520, **start)


def _work(order: str, load: float) -> Floats:
    work = np.exp(processes.ARMA([0.85], noise=0.35).simulate(_DAYS, rng=1))
    work *= load / work.mean()
    falling = np.sort(work)[::-1]
    by_turns = np.column_stack([falling, falling[::-1]]).ravel()[:_DAYS]
    shuffled = np.random.default_rng(1).permutation(work)
    return (work, shuffled, falling, by_turns)[_ORDERS.index(order)]


def _draw_lindley(figure: Figure, order: str, load: float, step: int) -> None:
    work = _work(order, load)
    waits, days, i = processes.delays(1, work), np.arange(1, _DAYS + 1), step - 1
    working = f"max(0, {waits[i - 1]:.2f} + {work[i - 1]:.2f} − 1) = " * (step > 1)
    write_headline(
        figure,
        f"Job {step} waits {working}{waits[i]:.2f}\n"
        f"mean wait so far {waits[:step].mean():.2f} days",
    )
    above = figure.add_axes((0.09, 0.6, 0.88, 0.23))
    bars(above, days - 0.5, work, 1, np.where(days <= step, SKY, PALE))
    above.axhline(1, color="black", linewidth=1)
    above.set(xlim=(0, _DAYS + 1), ylim=(0, None), xticks=[], ylabel="work")
    below = figure.add_axes((0.09, 0.13, 0.88, 0.42))
    # The work in hand jumps at each arrival, and then drains at rate 1 until it is gone.
    tops = waits + work
    times = np.transpose([days, days, days + tops.clip(0, 1)])[:step].ravel()
    heights = np.transpose([waits, tops, (tops - 1).clip(0)])[:step].ravel()
    below.plot(times, heights, color=BLUE, linewidth=1.2, clip_on=False)
    below.plot(days[:step], waits[:step], "o", color=RED, markersize=4, clip_on=False)
    most = processes.delays(1, _work("heaviest first", load)).max() + work.max()
    below.set(xlim=(0, _DAYS + 1), ylim=(0, most), xlabel="day", ylabel="work in hand")
    for ax in above, below:
        ax.locator_params(axis="y", nbins=3)
    below.set_xticks([1, 10, 20, 30, 40])


@cache
def _tuned(process: str, seed: int) -> bootstrap.Tuning:
    return bootstrap.tune(processes.get(process).simulate(6000, seed), rng=seed)


def _draw_tuning(figure: Figure, process: str, seed: int, step: int) -> None:
    found = _tuned(process, seed)
    sizes = list(found.scores)
    size, own = sizes[step - 1], found.distances[sizes[step - 1]]
    left, right = two_panels(
        figure,
        f"Size {size}:  median distance {np.median(own):.2f} to resamples, and "
        f"{np.median(found.sisters):.2f} between sisters\nK-S score {found.scores[size]:.2f}"
        + f".  The least is at size {found.best}"
        * (step == len(sizes)),
    )
    for distances, colour, style in (found.sisters, "black", "-"), (own, RED, "--"):
        left.ecdf(distances, color=colour, linestyle=style)
    left.set(xlim=(0, 1.1 * max(found.sisters.max(), found.distances[1].max())))
    left.set(xlabel="distance (sisters solid)", ylabel="share of distances", yticks=[0, 0.5, 1])
    right.plot(range(step), list(found.scores.values())[:step], "o-", color=BLUE)
    right.set_xticks(range(0, len(sizes), 2), map(str, sizes[::2]))
    right.set(
        xlim=(-0.5, len(sizes) - 0.5),
        ylim=(0, 1),
        yticks=[0, 0.5, 1],
        xlabel="size",
        ylabel="K-S score",
    )
    left.locator_params(axis="x", nbins=3)


@cache
def _oil() -> Floats:
    from course.papers import threshold_bootstrap  # it loads pandas

    return threshold_bootstrap.trace("oil").to_numpy()[:6000]


@cache
def _lineup(process: str, fake: str, game: int, round_: int) -> bootstrap.Lineup:
    rng = np.random.default_rng([game, round_, _RESAMPLERS[fake], *process.encode()])
    x = _oil() if process == "oil" else processes.get(process).simulate(6000, rng)
    return bootstrap.lineup(x, _RESAMPLERS[fake], rng)


def _draw_turing(figure: Figure, process: str, fake: str, game: int, guesses: str) -> None:
    said = re.sub(r"[\s,]", "", guesses)
    if not re.fullmatch("[1-5]{0,60}", said):
        raise ValueError("Choose a panel from 1 to 5 for each round, for up to 60 rounds.")
    answers = [_lineup(process, fake, game, i).fake for i in range(len(said))]
    news = "One of the five is a resample. Type its number in the box."
    if said:
        right = sum(int(guess) == answer for guess, answer in zip(said, answers, strict=True))
        p = bootstrap.turing_score(right, len(said)).pvalue
        news = f"You said {said[-1]}, and it was {answers[-1]}.  "
        news += f"Score {right} of {len(said)},  p = {p:.2g}"
    write_headline(figure, f"{news}\nRound {len(said) + 1}")
    plots.lineup(figure, _lineup(process, fake, game, len(said)), top=0.88)
