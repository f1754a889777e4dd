"""Chun, A study on the improvement of the batch-means method in simulation analysis."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from course import studies
from course._core.inputs import as_option
from course.papers._batch_anova import anova
from course.papers._batch_experiments import EXPERIMENTS, LEVEL
from course.papers._paper import Paper, Results, Section, judged, means, read_printed

__all__ = ["comparison", "experiment", "printed", "stored"]

SEED = 12
_PAPERS_RUNS = 200
_MEASURES = {"4": "coverage", "5": "half_width", "6": "spread"}
_QUICK = dict.fromkeys(EXPERIMENTS, 10) | {"dominance": 100, "tables": 50, "twenty": 50}


def printed() -> pd.DataFrame:
    """Tables 4 to 6 as printed, one value to a row."""
    return read_printed("batch_means")


def experiment(name: str, replications: int | None = None, **options: Any) -> pd.DataFrame:
    """Run "dominance", "sensitivity", "tables", "twenty", "variants", "sequential" or "goals".

    The options go to ``studies.run``. Runs in which no batch size passed are marked ``failed``.
    """
    simulate, conditions, _, full = EXPERIMENTS[as_option(name, "name", tuple(EXPERIMENTS))]
    runs = full if replications is None else replications
    return studies.run(simulate, conditions, runs, SEED, **options)


def stored(name: str) -> pd.DataFrame:
    """An experiment's stored means, each with its Monte Carlo standard error; or "anova"."""
    return _PAPER.stored(as_option(name, "name", (*EXPERIMENTS, "anova")))


def comparison(table: str) -> pd.DataFrame:
    """Our stored results beside Table "1", "4", "5" or "6", with a verdict on each value."""
    tables = {name: stored(name) for name in ("dominance", "tables")}
    return _compare(as_option(table, "table", ("1", *_MEASURES)), tables)


def _summarise(name: str, runs: pd.DataFrame) -> pd.DataFrame:
    table = means(runs, EXPERIMENTS[name][2]).assign(runs=runs.replication.nunique())
    if name == "tables":
        widths = runs.groupby(["process", "n", "method"], sort=False).half_width
        spread, kurtosis = widths.std().to_numpy(), widths.agg(pd.Series.kurt).to_numpy()
        table["spread"] = spread
        table["spread_se"] = spread / 2 * np.sqrt((kurtosis + 2) / widths.count().to_numpy())
    if name == "sequential":
        table["longest"] = runs.groupby("process").length.max().to_numpy()
    return table


def _run(quick: bool, **options: Any) -> Results:
    tables = {}
    for name in EXPERIMENTS:
        runs = experiment(name, _QUICK[name] if quick else None, **options)
        tables[name] = _summarise(name, runs)
        if name == "sensitivity":
            tables["anova"] = anova(runs).assign(runs=runs.replication.nunique())
    return Results(tables, max(table.runs.max() for table in tables.values()))


def _compare(number: str, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The paper's error is that of 200 runs with the spread of ours, and its rounding."""
    if number == "1":
        keys, cells = ["ratio", "limit", "size"], read_printed("batch_means_dominance")
        table = cells.merge(tables["dominance"], on=keys)
    else:
        keys, measure = ["process", "n", "method"], _MEASURES[number]
        table = printed().query("table == @number").merge(tables["tables"], on=keys)
        table = table.assign(ours=table[measure], ours_se=table[f"{measure}_se"])
        keys.append("failed")
    rounding = (0.01 if number in "56" else 0.001) / 12**0.5
    theirs = np.hypot(table.ours_se * np.sqrt(table.runs / _PAPERS_RUNS), rounding)
    return judged(table[[*keys, "ours", "ours_se", "printed"]], theirs)


_SETTINGS = (
    " BSS is ARMA(1,1) with the first size to pass at 0.01, unguarded, and BM has four batches. "
    "The paper leaves unstated that the level is 90%, that widths are half-widths, and that queues "
    "have arrival rate 1. 'failed' is the share of our runs in which no size passed; the measures "
    "describe the others."
)
_WIDTHS = (
    " Process 12 at n = 512 is a misprint: it repeats row 11. So, it seems, are 1.35 for process 7 "
    "and 1.46 for process 4. The paper does not describe process 6, so ours may differ. For "
    "processes 13 and 15, even BM's printed widths are too large for the printed coefficients."
)


def _sections(results: Results) -> list[Section]:
    tables = results.tables
    compared = {number: _compare(number, tables) for number in ("1", *_MEASURES)}
    overall = tables["variants"].groupby(["n", "method"], sort=False)
    variants = overall[["coverage", "failed", "fits"]].mean()
    variants["coverage_se"] = overall.coverage_se.agg(lambda se: np.hypot.reduce(se) / se.size)
    variants["worst_coverage"] = overall.coverage.min()
    return [
        Section(
            "Table 1",
            "How often the first AR or MA coefficient of the batch means is over 'limit' times a "
            "later one, for AR(3) processes drawn uniformly from the stationary region. The paper "
            "does not say quite how it drew its 200.",
            compared["1"],
        ),
        Section(
            "Tables 2 and 3",
            "F ratios for the cells' coverage (Table 2) and relative half-width (Table 3). P is "
            "the process, N the length, F the model and R the rule. They depend on the "
            "number of runs in a cell, and all models and rules share their data, so compare them "
            "only in kind.",
            tables["anova"],
        ),
        Section("The sensitivity study", "The cells behind Tables 2 and 3.", tables["sensitivity"]),
        Section(
            "Table 4", "Coverage." + _SETTINGS, compared["4"], partial(_draw, compared["4"]), 3.6
        ),
        Section("Table 5", "Mean half-width." + _SETTINGS + _WIDTHS, compared["5"]),
        Section("Table 6", "Standard deviation of the half-width." + _WIDTHS, compared["6"]),
        Section(
            "Twenty batches",
            "The runs of Tables 4 and 5, by batch means with the usual 20 batches.",
            tables["twenty"],
        ),
        Section(
            "Finer sizes and a search downwards",
            "Two of the paper's open problems, averaged over the 15 processes. 'fits' counts the "
            "models fitted. The guard falls back on AR(1) when an ARMA(1,1)'s terms cancel.",
            variants.reset_index(),
        ),
        Section("Those variants by process", "The cells behind that table.", tables["variants"]),
        Section(
            "The sequential procedure",
            "The third open problem. It asks for a half-width of 7.5% of the mean for queues, and "
            "of the standard deviation for ARMA models, from 1,024 values up to 2^22.",
            tables["sequential"],
        ),
        Section(
            "Looser goals",
            "The M/M/1 queue at load 0.9, for a half-width of 'goal' times the mean. 'close' is "
            "how often the estimate is that near to the truth. The other rule stops at the first "
            "interval that is short enough.",
            tables["goals"],
        ),
    ]


def _draw(table: pd.DataFrame, figure: Figure) -> None:
    for ax, (method, rows) in zip(figure.subplots(1, 2), table.groupby("method"), strict=True):
        ax.errorbar(
            rows.printed, rows.ours, 2 * rows.ours_se, 2 * rows.printed_se, "o", lw=0.5, ms=3
        )
        ax.axline((LEVEL, LEVEL), slope=1, color="black", linewidth=1)
        ax.set(title=method, xlabel="printed coverage, ± 2 errors", ylabel="ours")


_PAPER = Paper(
    "batch-means",
    "Chun, A study on the improvement of the batch-means method in simulation analysis",
    SEED,
    _run,
    _sections,
)
