"""``course build``: run the notebooks again, and derive the students' labs from the solutions."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    command = commands.add_parser(
        "build", help="for authors: run the notebooks again, and derive the student labs"
    )
    command.add_argument(
        "notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="lectures or solutions (all)"
    )
    command.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Build each notebook, and say whether its file changed."""
    from course._classroom import build

    for path, changed in build.build(options.notebooks):
        outcome = "wrote" if changed else "unchanged"
        print(f"{outcome:<9} {path}", flush=True)
