"""The ``course`` command, with one module for each of its subcommands."""

from course.cli._main import main

__all__ = ["main"]
