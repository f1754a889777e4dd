"""Lengthen a run until its interval is short enough. The paper leaves the design open."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_integer, as_level, as_number, as_series
from course._core.report import Layout, to_precision
from course._core.series import standardised
from course._core.warnings import warn
from course.output._arguments import all_equal
from course.output._bss import examine
from course.output._interval import Interval, OutputWarning, t_interval
from course.output._means import batched

BATCHES, GROWTH, MOST_CORRELATION = 64, 1.5, 0.3
_CONFIRM = "good: look again"


@dataclass(frozen=True, repr=False, eq=False)
class Sequential(Interval):
    """The last interval, from a run of ``n`` values.

    ``reached`` is false if the budget ran out first. ``looks`` holds, for each look at the run, its
    length, its interval, and why it went on.
    """

    n: int
    reached: bool
    looks: tuple[tuple[int, Interval, str], ...]

    def _layout(self) -> Layout:
        show = to_precision(self.half_width)
        rows = [
            (f"{n:,}", show(i.mean), show(i.half_width), why or "stop") for n, i, why in self.looks
        ]
        notes = ["The budget ran out first, so do not trust this interval."] * (not self.reached)
        return Layout(super()._layout().title, rows, ("n", "mean", "half-width", ""), notes)


def sequential(
    run: Any,
    half_width: float | None = None,
    relative: float | None = None,
    level: float = 0.95,
    first: int = 1024,
    budget: int = 2**22,
) -> Sequential:
    """Carry a run on, by half its length at a time, until the interval is short and believable.

    Each look fits AR(1) to 64 batch means. It is believable if the model passes its test, and the
    correlation is at most 0.3. Two looks in a row must be good, since one may be luck. At the
    budget, one is enough.

    Ask for 10% of the mean at most. With a looser goal the run stops early, and for skewed output
    its interval then covers too seldom: about 80% of the time at level 0.9, for a queue.

    Parameters
    ----------
    run : processes.Run or callable
        ``run(n)`` or ``run.take(n)`` must give the *next* n values of one run, past its warm-up.
    half_width, relative : float
        Give one: the largest half-width wanted, or that as a share of the mean.
    level : float
    first, budget : int
        The length at the first look, and the most that may be used.
    """
    take, level = getattr(run, "take", run), as_level(level)
    if not callable(take) or hasattr(run, "__len__"):
        raise ValueError(
            "run must be able to go on: pass process.run(rng), or a function that gives the next "
            "n values. For a finished series, use bss or batch_means."
        )
    if (half_width is None) == (relative is None):
        raise ValueError("Give either half_width, or relative as a share of the mean.")
    if relative is None:
        goal = as_number(half_width, "half_width", above=0)
    else:
        goal = as_number(relative, "relative, a share such as 0.05,", above=0, below=1)
    n = as_integer(first, "first", low=BATCHES)
    budget, x, looks = (
        as_integer(budget, "budget", low=n),
        np.empty(0),
        list[tuple[int, Interval, str]](),
    )
    while True:
        more = as_series(take(n - x.size), "The run's next values")
        if more.size != n - x.size:
            raise ValueError(f"The run gave {more.size:,} values, when asked for {n - x.size:,}.")
        x = np.concatenate([x, more])
        interval, why = _look(x, level)
        if not why and interval.half_width > goal * (abs(interval.mean) if relative else 1):
            why = "too wide"
        if not why and n < budget and not (looks and looks[-1][2] == _CONFIRM):
            why = _CONFIRM
        looks.append((n, interval, why))
        if not why or n == budget:
            break
        n = min(BATCHES * math.ceil(n * GROWTH / BATCHES), budget)
    if why:
        message = (
            f"The budget of {budget:,} values ran out, and the last look said: {why}. Raise the "
            "budget, or ask for less. A relative width is out of reach if the mean is near 0."
        )
        warn(message, OutputWarning)
    numbers = interval.mean, interval.standard_error, interval.df, level
    return Sequential(f"Sequential, n = {n:,}", *numbers, n, not why, tuple(looks))


def _look(x: Floats, level: float) -> tuple[Interval, str]:
    z, centre, unit = scaled = standardised(x)
    means = batched(z, x.size // BATCHES)
    plain = t_interval("Batch means", centre + unit * means, level)
    if all_equal(means):  # a rare event may be still to come
        return plain, "no variation yet"
    candidate = examine(scaled, x.size // BATCHES, (1, 0), level, guard=False)
    # A negative correlation is mostly luck, and stopping would favour the lucky.
    interval = max(plain, candidate.interval or plain, key=lambda i: i.half_width)
    if not candidate.passes(0.01):
        return interval, "AR(1) does not fit"
    return interval, "batches correlated" * (candidate.fit.ar[0] > MOST_CORRELATION)
