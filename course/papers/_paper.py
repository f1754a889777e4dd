"""The parts that every reproduction has: experiments, stored results, and a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from course import studies
from course._core.writing import write_whole

Row: TypeAlias = dict[str, Any]  # one row of an experiment's results

_STORE = Path(__file__).parent / "stored"
_PRINTED = Path(__file__).parent / "printed"
_Z_LIMIT = 3  # A printed value agrees with ours if it is within this many standard errors.


class Experiment(NamedTuple):
    """A study for ``studies.run``, with its number of replications in a full and a quick run."""

    simulate: Callable[..., Any]
    conditions: dict[str, Any]
    full: int
    quick: int

    def run(self, replications: int | None, seed: int, **options: Any) -> pd.DataFrame:
        """Run the study. If ``replications`` is None, it is a full run."""
        if replications is None:
            replications = self.full
        return studies.run(self.simulate, self.conditions, replications, seed, **options)


@dataclass(frozen=True)
class Results:
    """The summary table of each experiment, by name, and the largest number of replications."""

    tables: dict[str, pd.DataFrame]
    replications: int


@dataclass(frozen=True)
class Section:
    """One part of a report. Its text describes its table and its figure."""

    title: str
    text: str
    table: pd.DataFrame | None = None
    draw: Callable[[Figure], None] | None = None
    height: float = 3.4  # of the figure, in inches


@dataclass(frozen=True)
class Paper:
    """One paper that ``course reproduce`` knows.

    ``run(quick, **options)`` runs its experiments, and passes the options on to ``studies.run``.
    ``sections(results)`` turns the results into the parts of a report.
    """

    name: str
    citation: str
    seed: int
    run: Callable[..., Results]
    sections: Callable[[Results], list[Section]]

    def stored(self, table: str) -> pd.DataFrame:
        """Read one of the stored summary tables."""
        return pd.read_csv(self._path(table), comment="#")

    def store(self, results: Results) -> None:
        """Replace the stored tables. The first line of each file says how it was made."""
        for name, table in results.tables.items():
            runs = table.runs.max() if "runs" in table else results.replications
            origin = (
                f"# course reproduce {self.name} --store; seed {self.seed}; {runs} replications"
            )
            rows = table.to_csv(index=False, float_format="%.5g", lineterminator="\n")
            write_whole(self._path(name), f"{origin}\n{rows}".encode())

    def _path(self, table: str) -> Path:
        return _STORE / f"{self.name.replace('-', '_')}_{table}.csv"


def read_printed(name: str) -> pd.DataFrame:
    """Read the numbers that a paper itself prints."""
    return pd.read_csv(_PRINTED / f"{name}.csv", comment="#", dtype={"table": str})


def means(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Average a study's results over its replications, and add the standard errors of the means.

    Rows are averaged together if they agree in every column of text, and in those named in ``by``.
    """
    if (table.failure != "").any():
        raise ValueError(f"A replication failed, so there is no report: {table.failure.max()}")
    table = table.drop(columns=["replication", "seed", "failure"])
    labels = [name for name in table if name in by or table[name].dtype.kind not in "bif"]
    groups = table.groupby(labels, sort=False)
    standard_errors = groups.sem().add_suffix("_se")
    return groups.mean().join(standard_errors).reset_index()


def judged(table: pd.DataFrame, runs_ratio: Any, last_digit: Any) -> pd.DataFrame:
    """Add ``z`` and a ``verdict`` to a table that has the columns ours, ours_se and printed.

    The papers give no standard errors, so we assume that their runs varied as much as ours, of
    which there are ``runs_ratio`` times as many. A printed value also has an error of rounding,
    which is uniform over one unit of its last digit.
    """
    printed_se = np.hypot(table.ours_se * np.sqrt(runs_ratio), last_digit / np.sqrt(12))
    z = (table.ours - table.printed) / np.hypot(table.ours_se, printed_se)
    disagreement = np.where(z > 0, "ours higher", "ours lower")
    verdict = np.where(abs(z) <= _Z_LIMIT, "agrees", disagreement)
    return table.assign(printed_se=printed_se, z=z.round(1), verdict=verdict)


def tally(table: pd.DataFrame) -> str:
    """Say how many of the printed values in a judged table agree with ours."""
    agree = (table.verdict == "agrees").sum()
    return f"{agree} of {len(table)} printed values are within {_Z_LIMIT} standard errors of ours"
