"""The ``course`` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import course

if TYPE_CHECKING:
    from course._inputs import Floats


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every console can print Hangul or ✓
    words = list(sys.argv[1:] if arguments is None else arguments)
    cut = words.index("--") if words[:1] == ["start"] and "--" in words else len(words)
    parser = _parser()
    options, unknown = parser.parse_known_args(words[:cut])
    if unknown:
        hint = ". Options for JupyterLab go after --" * (words[0] == "start")
        parser.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    options.jupyter = words[cut + 1 :]
    if "run" not in options:
        parser.print_help()
        return 0
    try:
        return options.run(options)
    except (ValueError, OSError) as error:
        print(f"course: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="course", description="A course in stochastic simulation."
    )
    parser.add_argument("--version", action="version", version=course.__version__)
    commands = parser.add_subparsers(title="commands")

    start = commands.add_parser(
        "start",
        help="copy the lectures and labs to a working folder, and open it",
        epilog="Options after -- go to JupyterLab, as in: course start -- --port 8900",
    )
    start.add_argument(
        "folder", nargs="?", type=Path, metavar="DIR", help="the working folder (my-course)"
    )
    start.add_argument("--no-launch", action="store_true", help="copy, but do not open JupyterLab")
    start.set_defaults(run=_start)

    build = commands.add_parser(
        "build", help="for authors: run the notebooks again, and derive the student labs"
    )
    build.add_argument(
        "notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="lectures or solutions (all)"
    )
    build.set_defaults(run=_build)

    test = commands.add_parser("test", help="put a file of supposed uniforms to the test battery")
    _add_series_arguments(test)
    test.set_defaults(run=_test)
    return parser


def _add_series_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help="a CSV, TSV, text or xlsx file")
    command.add_argument("--column", metavar="NAME", help="a name, a position from 0, or * for all")
    group = command.add_argument_group("if the file is ambiguous, a message asks for one of these")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--encoding", metavar="NAME", help="such as cp949 or cp1252")
    group.add_argument("--delimiter", metavar="MARK", help="what separates the columns")
    group.add_argument("--decimal", metavar="MARK", help="a point or a comma")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names"
    )
    group.add_argument(
        "--skip", type=int, default=0, metavar="N", help="lines to ignore at the top"
    )
    group.add_argument("--footer", type=int, metavar="N", help="rows to ignore at the bottom")
    group.add_argument("--missing", choices=["refuse", "drop"], default="refuse", help="for gaps")


def _read_series(options: argparse.Namespace) -> "Floats":
    from course import data

    names = "sheet", "encoding", "delimiter", "decimal", "header", "skip", "footer", "missing"
    try:
        return data.read_series(
            options.file, options.column, **{n: getattr(options, n) for n in names}
        )
    except data.FileError as error:
        raise ValueError(error._for_command_line()) from None


def _test(options: argparse.Namespace) -> int:
    from course import randomness

    print(randomness.battery(_read_series(options)))
    return 0


def _start(options: argparse.Namespace) -> int:
    from course._classroom import jupyter, workspace

    folder = (options.folder or workspace.default_folder()).expanduser().resolve()
    for line in workspace.update(folder):
        print(line)
    print(f"Your notebooks are in {folder}", flush=True)
    return 0 if options.no_launch else jupyter.launch(folder, options.jupyter)


def _build(options: argparse.Namespace) -> int:
    from course._classroom import build

    for path, changed in build.build(options.notebooks):
        print(f"{'wrote    ' if changed else 'unchanged'} {path}", flush=True)
    return 0
