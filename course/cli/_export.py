"""``course export``: make slides, a book, or a course for nbgrader from the notebooks."""

import argparse
from importlib import import_module
from pathlib import Path
from typing import Any

# Each kind of export, and the module of course._classroom.export that makes it.
_MODULES = {"slides": "slides", "book": "book", "nbgrader": "grading"}


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    command = commands.add_parser("export", help="make slides, a book, or a course for nbgrader")
    command.add_argument("what", choices=_MODULES)
    command.add_argument("--out", required=True, type=Path, metavar="DIR", help="a new folder")
    command.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Make the export, and say where it is."""
    module = import_module(f"course._classroom.export.{_MODULES[options.what]}")
    print(module.export(options.out))
