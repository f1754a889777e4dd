"""What every reproduction is made of: experiments, stored results, and a verdict on each cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from course._core.writing import write_whole

_STORE = Path(__file__).parent / "stored"
Z_LIMIT = 3


@dataclass(frozen=True)
class Results:
    """The summarised experiments, by name."""

    tables: dict[str, pd.DataFrame]
    replications: int


@dataclass(frozen=True)
class Section:
    """A part of a report. The text also describes the figure."""

    title: str
    text: str
    table: pd.DataFrame | None = None
    draw: Callable[[Figure], None] | None = None
    height: float = 3.4  # of the figure, in inches


@dataclass(frozen=True)
class Paper:
    """``run(quick, **options)`` passes its options on to ``studies.run``."""

    name: str
    citation: str
    seed: int
    run: Callable[..., Results]
    sections: Callable[[Results], list[Section]]

    def stored(self, table: str) -> pd.DataFrame:
        return pd.read_csv(self._path(table), comment="#")

    def store(self, results: Results) -> None:
        origin = f"# course reproduce {self.name} --store; seed {self.seed}; "
        for name, table in results.tables.items():
            runs = table.runs.max() if "runs" in table else results.replications
            text = f"{origin}{runs} replications\n" + table.to_csv(
                index=False, float_format="%.5g", lineterminator="\n"
            )
            write_whole(self._path(name), text.encode())

    def _path(self, table: str) -> Path:
        return _STORE / f"{self.name.replace('-', '_')}_{table}.csv"


def read_printed(name: str) -> pd.DataFrame:
    """A paper's own figures."""
    return pd.read_csv(
        _STORE.with_name("printed") / f"{name}.csv", comment="#", dtype={"table": str}
    )


def means(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Average a study's results over its replications, and add their standard errors.

    Columns of text make the groups, and so do those named in ``by``.
    """
    if (table.failure != "").any():
        raise ValueError(f"A replication failed, so there is no report: {table.failure.max()}")
    table = table.drop(columns=["replication", "seed", "failure"])
    labels = [name for name in table if name in by or table[name].dtype.kind not in "bif"]
    groups = table.groupby(labels, sort=False)
    return groups.mean().join(groups.sem().add_suffix("_se")).reset_index()


def judged(table: pd.DataFrame, printed_se: Any) -> pd.DataFrame:
    """Add ``z`` and a ``verdict`` to a table with the columns ours, ours_se and printed."""
    z = (table.ours - table.printed) / np.hypot(table.ours_se, printed_se)
    verdict = np.where(abs(z) <= Z_LIMIT, "agrees", np.where(z > 0, "ours higher", "ours lower"))
    return table.assign(printed_se=printed_se, z=z.round(1), verdict=verdict)


def tally(table: pd.DataFrame) -> str:
    agree = (table.verdict == "agrees").sum()
    return f"{agree} of {len(table)} printed values are within {Z_LIMIT} standard errors of ours"
