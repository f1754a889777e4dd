"""``course scenarios``: turn one trace in a file into many."""

import argparse
import os
import secrets
import warnings
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from course._core.writing import write_whole
from course.cli import _reading

if TYPE_CHECKING:
    from course._core.inputs import Floats
    from course._core.rng import RNG


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "make many input scenarios from one observed series"
    add = _reading.add_command(commands, "scenarios", run, summary).add_argument
    add("--count", required=True, type=int, metavar="N", help="the number of scenarios to make")
    add("--out", required=True, type=Path, metavar="FILE", help="the CSV or TSV file to write")
    add("--column", metavar="NAME", help="the column to read: its name, or its position from 0")
    add("--seed", type=int, metavar="N", help="by default, a new seed is chosen and printed")
    add("--size", type=int, metavar="N", help="the chunks in each piece; by default it is tuned")
    add("--threshold", default="mean", type=_threshold, help="mean (default), median, or a number")
    add("--overwrite", action="store_true", help="replace the --out file, if it exists")


def _threshold(text: str) -> str | float:
    try:
        return text if text in ("mean", "median") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give mean, median or a number") from None


def run(options: argparse.Namespace) -> None:
    """Read the trace, choose the size of a piece, write the scenarios, and assess them."""
    import numpy as np

    from course import bootstrap
    from course._core.inputs import as_integer
    from course._core.report import counted

    x = _reading.read_series(options)
    count = as_integer(options.count, "--count", low=1)
    out = options.out.expanduser()
    _require_free(out, options)
    seed = secrets.randbelow(10**6) if options.seed is None else options.seed
    rng = np.random.default_rng(as_integer(seed, "--seed", low=0))

    # The scheme that makes the scenarios will give any warnings, so this first one must not.
    with warnings.catch_warnings(action="ignore", category=bootstrap.BootstrapWarning):
        scheme = bootstrap.Threshold(x, options.threshold)
    print(
        f"The threshold {scheme.threshold:.6g} cuts the trace into {len(scheme.chunks):,} chunks."
    )
    size = _tuned_size(x, options.threshold, rng) if options.size is None else options.size
    scheme = bootstrap.Threshold(x, options.threshold, size)
    _save(scheme.resample(count, rng), out)

    # A few scenarios say little about the method, so assess up to 200 more of the same kind.
    assessed = min(200, 2 + 10**7 // x.size)
    try:
        print(f"\n{bootstrap.assess(x, scheme.resample(assessed, rng))}")
    except ValueError as error:
        print(f"\nThe scenarios could not be assessed. {error}")
    print(f"\nWrote {counted(count, 'scenario')} to {out}, each as a column of {x.size:,} values.")
    print(f"To make the same ones again, add --seed {seed}")


def _tuned_size(x: "Floats", threshold: str | float, rng: "RNG") -> int:
    """Tune the size and print the evidence. A trace that cannot be tuned gets size 1."""
    from course import bootstrap

    try:
        tuning = bootstrap.tune(x, threshold, rng)
    except ValueError as error:
        print(f"\n{error}\nThe scenarios will be made with size 1.")
        return 1
    print(f"\n{tuning}")
    return tuning.size


def _require_free(out: Path, options: argparse.Namespace) -> None:
    """Refuse an output file that cannot be written, or that must not be replaced."""
    if out.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError("Scenarios are written as text. End --out with .csv, which Excel opens.")
    if out.is_dir() or not out.parent.is_dir():
        raise ValueError(f"--out must name a file in a folder that exists, and {out} does not.")
    if out.exists() and out.samefile(options.file.expanduser()):
        raise ValueError(f"{out} is the trace itself. Choose another --out.")
    if out.exists() and not options.overwrite:
        raise ValueError(f"{out} already exists. Choose another --out, or add --overwrite.")


def _save(scenarios: "Floats", out: Path) -> None:
    """Write a column for each scenario. ``repr`` keeps every digit of a float."""
    delimiter = "\t" if out.suffix.lower() == ".tsv" else ","
    header = [f"scenario_{i + 1}" for i in range(len(scenarios))]
    rows = (map(repr, row.tolist()) for row in scenarios.T)
    lines = (delimiter.join(row) + os.linesep for row in chain([header], rows))
    write_whole(out, (line.encode() for line in lines))
