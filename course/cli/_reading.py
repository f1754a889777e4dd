"""What the commands that analyse a user's file share: its flags, and the reading itself."""

import argparse
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from course._core.inputs import Floats


def add_command(
    commands: Any, name: str, run: Callable[[argparse.Namespace], None], summary: str
) -> argparse.ArgumentParser:
    def reported(options: argparse.Namespace) -> int:
        with _in_terms_of_flags():
            run(options)
        return 0

    command = commands.add_parser(name, help=summary, description=summary)
    command.set_defaults(run=reported)
    command.add_argument("file", type=Path, metavar="FILE", help="a CSV, TSV, text or xlsx file")
    add = command.add_argument_group(
        "if the file is ambiguous, a message asks for these"
    ).add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="such as cp949 or cp1252")
    add("--delimiter", type=_delimiter, metavar="MARK", help="between columns: , ; | tab or space")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names")
    add("--skip", type=int, default=0, metavar="N", help="lines to ignore at the top")
    add("--footer", type=int, metavar="N", help="rows to ignore at the bottom")
    add("--missing", choices=["refuse", "drop"], default="refuse", help="what to do about gaps")
    return command


@contextmanager
def _in_terms_of_flags() -> Iterator[None]:
    """Make errors and warnings name the command's flags, not the library's arguments."""
    from course.data import FileError

    def flags(message: object) -> str:
        return re.sub(
            r"([Pp]ass|Use|such as|with) (cluster|missing|terms|covariance|adjust|quantiles)=",
            r"\1 --\2 ",
            str(message),
        )

    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(
            f"Warning: {flags(message)}", file=sys.stderr
        )
        try:
            yield
        except FileError as error:
            raise ValueError(error._for_command_line()) from None
        except ValueError as error:
            raise ValueError(flags(error)) from None


def _file_options(options: argparse.Namespace) -> dict[str, Any]:
    names = "sheet", "encoding", "delimiter", "decimal", "header", "skip", "footer"
    return {name: getattr(options, name) for name in names}


def read_series(options: argparse.Namespace) -> "Floats":
    """Read the column of numbers that the command is to analyse."""
    return located_series(options)[0]


def located_series(options: argparse.Namespace) -> tuple["Floats", Callable[[int], str]]:
    from course.data import _read

    return _read.located_series(
        options.file, options.column, options.missing, **_file_options(options)
    )


def read_table(options: argparse.Namespace) -> "pd.DataFrame":
    """Read the table that the command is to analyse."""
    from course import data

    return data.read_table(options.file, **_file_options(options))


def _delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " "}.get(text.lower(), text)
