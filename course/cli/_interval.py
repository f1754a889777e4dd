"""``course interval``: warm-up advice, and intervals for the mean of one run."""

import argparse
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from course.cli import _reading

if TYPE_CHECKING:
    from course._core.inputs import Floats


_SHORTEST, _LONGEST_BOOTSTRAP = 100, 200_000


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "put an interval on a run's steady-state mean"
    add = _reading.add_command(commands, "interval", run, summary).add_argument
    add("--column", metavar="NAME", help="a name, or a position from 0")
    add("--level", type=float, default=0.95, metavar="L", help="of the intervals (0.95)")
    add(
        "--warm-up",
        type=int,
        metavar="N",
        help="values to drop; by default MSER's, if the start is odd",
    )


def run(options: argparse.Namespace) -> None:
    print(advise(_reading.read_series(options), options.level, options.warm_up))


def advise(x: "Floats", level: float, warm_up: int | None) -> str:
    from course import output
    from course._core.inputs import as_integer, as_level
    from course._core.report import Layout, to_precision
    from course._core.series import as_varying

    level, x = as_level(level), as_varying(x, _SHORTEST, "the run")
    found = output.mser(x)
    cut = found.cut if found.unusual else 0
    if warm_up is not None:
        cut = as_integer(warm_up, "--warm-up", 0, x.size - 50)
    kept = as_varying(x[cut:], name="the run after its warm-up")
    methods: dict[str, Callable[[], output.Interval]] = {
        "naive (assumes independence)": lambda: output.naive(kept, level),
        "20 batch means": lambda: output.batch_means(kept, 20, level),
        "overlapping batch means": lambda: output.overlapping_batch_means(kept, level=level),
        "BSS": lambda: output.bss(kept, level=level),
    }
    if kept.size <= _LONGEST_BOOTSTRAP:
        methods["threshold bootstrap"] = lambda: output.threshold_bootstrap(kept, level, rng=0)
    intervals, notes = {}, []
    for name, method in methods.items():
        try:
            with warnings.catch_warnings(action="ignore"):  # the doubts are given once, below
                intervals[name] = method()
        except ValueError as error:
            notes.append(f"No interval from {name}. {error}")
    show = to_precision(min(interval.half_width for interval in intervals.values()))
    rows = [
        (
            name,
            show(i.mean),
            show(i.half_width),
            f"{show(i.lower)} to {show(i.upper)}",
            f"{i.df:,.0f}",
        )
        for name, i in intervals.items()
    ]
    title = f"{100 * level:g}% intervals, with {cut:,} of {x.size:,} values dropped (--warm-up)"
    advice = "Report the widest interval above."
    if {"overlapping batch means", "BSS"} <= intervals.keys():
        advice = "Report the overlapping batch means, or BSS if that is wider."
    header = "", "mean", "half-width", "interval", "df"
    return f"{found}\n\n" + Layout(title, rows, header, notes + (_doubts(kept) or [advice])).text()


def _doubts(x: "Floats") -> list[str]:
    import numpy as np

    from course import output, randomness
    from course._core.series import standardised
    from course._core.stationarity import stationarity_doubt
    from course.output._arguments import all_equal

    doubt = stationarity_doubt(
        x,
        if_drift="Do not trust these intervals, because the run may have no steady state.",
        if_season="These intervals are not made for that. Average each period first.",
    )
    if doubt:
        return [doubt]
    z, notes = standardised(x)[0], []
    if x.size >= 200 and np.sort(z**2)[-5:].sum() > z @ z / 2:
        notes.append(
            "Five values make up over half of the variance. With such rare events or heavy tails, "
            "do not trust these intervals. Make a much longer run."
        )
    means = output.batched(z, max(1, x.size // 100))
    if not all_equal(means) and (r := randomness.correlogram(means, 1)[0]) > 0.4:
        notes.append(
            f"The run is short for its memory: 100 batch means have a correlation of {r:.2f}. Plot "
            "it, in case its level has changed. If not, make a run ten times as long."
        )
    return notes
