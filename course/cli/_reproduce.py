"""``course reproduce``: run a paper's experiments again, and compare with its printed results."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    command = commands.add_parser(
        "reproduce", help="run a paper's experiments again, and set the results beside its own"
    )
    add = command.add_argument
    add("name", nargs="?", metavar="NAME", help="the paper; leave it out for a list")
    add("--quick", action="store_true", help="few replications, so larger Monte Carlo errors")
    add("--jobs", type=int, default=-1, metavar="N", help="how many processes (one for each core)")
    add("--out", type=Path, metavar="DIR", help="the report's folder (reproduced/NAME)")
    add("--store", action="store_true", help="for authors: also replace the lectures' results")
    command.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Reproduce the named paper, or list the papers if none is named."""
    from course.papers import _reproduce

    if options.name is None:
        print(_reproduce.listing())
    else:
        flags = {name: getattr(options, name) for name in ("out", "quick", "jobs", "store")}
        print(_reproduce.reproduce(options.name, **flags))
