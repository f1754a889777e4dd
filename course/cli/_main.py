"""The ``course`` command. Each subcommand imports what it needs only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import course
from course.cli import _files

_EXPORTS = {"slides": "slides", "book": "book", "nbgrader": "grading"}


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
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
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

    progress = commands.add_parser("progress", help="which lab exercises pass so far")
    add = progress.add_argument
    add(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="a working folder (my-course), or one lab",
    )
    add("--timeout", type=int, default=60, metavar="SECONDS", help="the most for one cell (60)")
    progress.set_defaults(run=_progress)

    export = commands.add_parser("export", help="make slides, a book, or a course for nbgrader")
    export.add_argument("what", choices=_EXPORTS)
    export.add_argument("--out", required=True, type=Path, metavar="DIR", help="a new folder")
    export.set_defaults(run=_export)

    reproduce = commands.add_parser(
        "reproduce", help="run a paper's experiments again, and set the results beside its own"
    )
    add = reproduce.add_argument
    add("name", nargs="?", metavar="NAME", help="the paper; leave it out for a list")
    add("--quick", action="store_true", help="few replications, so larger Monte Carlo errors")
    add("--jobs", type=int, default=-1, metavar="N", help="how many processes (one for each core)")
    add("--out", type=Path, metavar="DIR", help="the report's folder (reproduced/NAME)")
    add("--store", action="store_true", help="for authors: also replace the lectures' results")
    reproduce.set_defaults(run=_reproduce)

    _files.add_to(commands)
    return parser


def _start(options: argparse.Namespace) -> int:
    from course._classroom import jupyter, workspace

    folder = (options.folder or workspace.default_folder()).expanduser().resolve()
    for line in workspace.update(folder):
        print(line)
    print(f"Your notebooks are in {folder}", flush=True)
    return 0 if options.no_launch else jupyter.launch(folder, options.jupyter)


def _progress(options: argparse.Namespace) -> int:
    from course._classroom import progress, workspace

    folder = (options.folder or workspace.default_folder()).expanduser()
    for line in progress.report(folder, options.timeout):
        print(line, flush=True)
    return 0


def _export(options: argparse.Namespace) -> int:
    print(import_module(f"course._classroom.export.{_EXPORTS[options.what]}").export(options.out))
    return 0


def _reproduce(options: argparse.Namespace) -> int:
    from course.papers import _reproduce

    if options.name is None:
        print(_reproduce.listing())
    else:
        flags = {name: getattr(options, name) for name in ("out", "quick", "jobs", "store")}
        print(_reproduce.reproduce(options.name, **flags))
    return 0


def _build(options: argparse.Namespace) -> int:
    from course._classroom import build

    for path, changed in build.build(options.notebooks):
        print(f"{'wrote    ' if changed else 'unchanged'} {path}", flush=True)
    return 0
