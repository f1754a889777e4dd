"""The subcommands that analyse a user's own file."""

import argparse
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from course._core.inputs import Floats


def add_to(commands: Any) -> None:
    test = _add(commands, "test", _test, "put a file of supposed uniforms to the test battery")
    test.add_argument("--column", metavar="NAME", help="a name, a position from 0, or * for all")

    scenarios = _add(commands, "scenarios", _scenarios, "make many lifelike traces from one")
    add = scenarios.add_argument
    add("--count", required=True, type=int, metavar="N", help="how many scenarios")
    add(
        "--out", required=True, type=Path, metavar="FILE", help="a CSV file, with a column for each"
    )
    add("--column", metavar="NAME", help="a name, or a position from 0")
    add("--seed", type=int, metavar="N", help="by default a new one, which is printed")
    add("--size", type=int, metavar="N", help="chunks to a piece; by default it is tuned")
    add("--threshold", default="mean", type=_threshold, help="mean (default), median, or a number")
    add("--overwrite", action="store_true", help="replace the --out file, if it exists")

    interval = _add(commands, "interval", _interval, "put an interval on a run's steady-state mean")
    add = interval.add_argument
    add("--column", metavar="NAME", help="a name, or a position from 0")
    add("--level", type=float, default=0.95, metavar="L", help="of the intervals (0.95)")
    add(
        "--warm-up",
        type=int,
        metavar="N",
        help="values to drop; by default MSER's, if the start is odd",
    )

    compare = _add(commands, "compare", _compare, "compare the methods of a simulation study")
    add = compare.add_argument
    add("--response", required=True, metavar="NAME", help="the column of the performance measure")
    add("--method", required=True, metavar="NAME", help="the column of methods")
    add("--factors", nargs="*", default=[], metavar="NAME", help="the columns of the conditions")
    add("--cluster", metavar="NAME", help="the column whose equal values mark shared data")
    add(
        "--terms",
        default="saturated",
        help="saturated (default), main, stepwise, forward, backward",
    )
    add("--covariance", default="HC3", help="classical, HC0 to HC3 (default), jackknife")
    add("--adjust", default="max-t", help="none, bonferroni, max-t (default)")
    add("--level", type=float, default=0.95, help="of the intervals (0.95)")
    add("--larger-is-better", action="store_true", help="by default, smaller is better")
    add("--pairs", action="store_true", help="print every pair's interval in every condition")


def _add(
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
            r"([Pp]ass|Use|such as|with) (cluster|missing|terms|covariance|adjust)=",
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


def _reading(options: argparse.Namespace) -> dict[str, Any]:
    names = "sheet", "encoding", "delimiter", "decimal", "header", "skip", "footer"
    return {name: getattr(options, name) for name in names}


def _series(options: argparse.Namespace) -> "Floats":
    from course import data

    return data.read_series(
        options.file, options.column, missing=options.missing, **_reading(options)
    )


def _delimiter(text: str) -> str:
    return {"tab": "\t", r"\t": "\t", "space": " "}.get(text.lower(), text)


def _threshold(text: str) -> str | float:
    try:
        return text if text in ("mean", "median") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give mean, median or a number") from None


def _test(options: argparse.Namespace) -> None:
    from course import randomness
    from course._core.inputs import as_uniforms
    from course.data._read import located_series

    u, where = located_series(options.file, options.column, options.missing, **_reading(options))
    try:
        as_uniforms(u)
    except ValueError as error:
        first = int(((u < 0) | (u > 1)).argmax())
        raise ValueError(f"{options.file.name}: {where(first)}. So {error}") from None
    print(randomness.battery(u))


def _scenarios(options: argparse.Namespace) -> None:
    from course.cli._scenarios import write_scenarios

    write_scenarios(_series(options), options)


def _interval(options: argparse.Namespace) -> None:
    from course.cli._interval import advise

    print(advise(_series(options), options.level, options.warm_up))


def _compare(options: argparse.Namespace) -> None:
    from course import data
    from course.cli._compare import compare

    compare(data.read_table(options.file, **_reading(options)), options)
