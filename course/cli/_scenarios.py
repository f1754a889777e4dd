"""``course scenarios``: turn one trace in a file into many."""

import argparse
import os
import secrets
from itertools import chain
from pathlib import Path

import numpy as np

from course import bootstrap
from course._core.inputs import Floats, as_integer
from course._core.writing import write_whole
from course.bootstrap._threshold import Inspected


def write_scenarios(x: Floats, options: argparse.Namespace) -> None:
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


def _save(scenarios: Floats, out: Path) -> None:
    mark = "\t" if out.suffix.lower() == ".tsv" else ","
    names = [f"scenario_{i + 1}" for i in range(len(scenarios))]
    rows = chain([names], (map(repr, row.tolist()) for row in scenarios.T))
    write_whole(out, ((mark.join(row) + os.linesep).encode() for row in rows))
