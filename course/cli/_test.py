"""``course test``: put a file of supposed uniform random numbers to the battery of tests."""

import argparse
from typing import Any

from course.cli import _reading


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "put a file of supposed uniforms to the test battery"
    add = _reading.add_command(commands, "test", run, summary).add_argument
    add("--column", metavar="NAME", help="a name, a position from 0, or * for all")


def run(options: argparse.Namespace) -> None:
    """Print the battery's verdicts on the numbers in the file."""
    from course import randomness
    from course._core.inputs import as_uniforms

    u, where = _reading.located_series(options)
    try:
        as_uniforms(u)
    except ValueError as error:
        first = int(((u < 0) | (u > 1)).argmax())
        raise ValueError(f"{options.file.name}: {where(first)}. So {error}") from None
    print(randomness.battery(u))
