"""``course interval``: advice on the warm-up, and confidence intervals for the mean of one run."""

import argparse
from typing import Any

from course.cli import _reading


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "make a confidence interval for a run's steady-state mean"
    add = _reading.add_command(commands, "interval", run, summary).add_argument
    add("--column", metavar="NAME", help="the column's name, or its position counted from 0")
    add("--level", type=float, default=0.95, metavar="L", help="the confidence level (0.95)")
    add(
        "--warm-up",
        type=int,
        metavar="N",
        help="how many values to drop; by default MSER's choice, if the start is unusual",
    )


def run(options: argparse.Namespace) -> None:
    """Read the run, and print the report."""
    from course.cli._interval_report import report  # It imports NumPy, which --help does not need.

    print(report(_reading.read_series(options), options.level, options.warm_up))
