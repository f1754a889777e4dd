"""``course progress``: run a student's labs, and say which exercises pass."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    command = commands.add_parser("progress", help="say which lab exercises pass so far")
    add = command.add_argument
    add("folder", nargs="?", type=Path, metavar="DIR", help="a working folder (my-course) or a lab")
    add("--timeout", type=int, default=60, metavar="SECONDS", help="the limit for one cell (60)")
    command.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Print each line of the report as soon as it is known."""
    from course._classroom import progress, workspace

    folder = (options.folder or workspace.default_folder()).expanduser()
    for line in progress.report(folder, options.timeout):
        print(line, flush=True)
