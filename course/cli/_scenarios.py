"""``course scenarios``: turn one trace in a file into many."""

import argparse
import os
import secrets
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from course._core.writing import write_whole
from course.cli import _reading

if TYPE_CHECKING:
    from course._core.inputs import Floats


def add_to(commands: Any) -> None:
    """Declare the command and its arguments."""
    summary = "make many lifelike traces from one"
    add = _reading.add_command(commands, "scenarios", run, summary).add_argument
    add("--count", required=True, type=int, metavar="N", help="how many scenarios")
    add(
        "--out", required=True, type=Path, metavar="FILE", help="a CSV file, with a column for each"
    )
    add("--column", metavar="NAME", help="a name, or a position from 0")
    add("--seed", type=int, metavar="N", help="by default a new one, which is printed")
    add("--size", type=int, metavar="N", help="chunks to a piece; by default it is tuned")
    add("--threshold", default="mean", type=_threshold, help="mean (default), median, or a number")
    add("--overwrite", action="store_true", help="replace the --out file, if it exists")


def _threshold(text: str) -> str | float:
    try:
        return text if text in ("mean", "median") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give mean, median or a number") from None


def run(options: argparse.Namespace) -> None:
    import numpy as np

    from course import bootstrap
    from course._core.inputs import as_integer
    from course.bootstrap._threshold import Inspected

    x = _reading.read_series(options)
    out, count = options.out.expanduser(), as_integer(options.count, "--count", low=1)
    _require_free(out, options)
    seed = (
        secrets.randbelow(10**6) if options.seed is None else as_integer(options.seed, "--seed", 0)
    )
    rng, size = np.random.default_rng(seed), options.size
    scheme = bootstrap.Threshold(x, options.threshold)
    print(
        f"{x.size:,} values, in {len(scheme.chunks):,} chunks at threshold {scheme.threshold:.6g}"
    )
    if size is None:
        try:
            tuning = bootstrap.tune(x, options.threshold, rng)
            size = tuning.size
            print(f"\n{tuning}")
        except ValueError as error:
            print(f"\n{error}\nGoing on with size 1.")
    if size not in (None, 1):
        scheme = Inspected(x, options.threshold, size)
    scenarios = scheme.resample(count, rng)
    _save(scenarios, out)
    try:
        # A few scenarios say little about the method, so judge it on more of the same kind.
        print(f"\n{bootstrap.assess(x, scheme.resample(min(200, 2 + 10**7 // x.size), rng))}")
    except ValueError as error:
        print(f"\nThe scenarios could not be assessed: {error}")
    print(f"\nWrote {out}: {x.size:,} rows, and a column for each scenario ({count:,}).")
    print(f"To make the same ones again, add --seed {seed}")


def _require_free(out: Path, options: argparse.Namespace) -> None:
    if out.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError("Scenarios are written as text. End --out with .csv, which Excel opens.")
    if out.is_dir() or not out.parent.is_dir():
        raise ValueError(f"--out must name a file in a folder that exists, and {out} does not.")
    if out.exists() and out.samefile(options.file.expanduser()):
        raise ValueError(f"{out} is the trace itself. Choose another --out.")
    if out.exists() and not options.overwrite:
        raise ValueError(f"{out} exists. Choose another --out, or add --overwrite.")


def _save(scenarios: "Floats", out: Path) -> None:
    mark = "\t" if out.suffix.lower() == ".tsv" else ","
    names = [f"scenario_{i + 1}" for i in range(len(scenarios))]
    rows = chain([names], (map(repr, row.tolist()) for row in scenarios.T))
    write_whole(out, ((mark.join(row) + os.linesep).encode() for row in rows))
