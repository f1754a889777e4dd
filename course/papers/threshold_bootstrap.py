"""Kim and Kim (2005), Generation of simulation input stream using threshold bootstrap.

``FIGURE_2`` is the paper's small series, and ``TABLE_1`` holds its printed size for each process.
"""

import warnings
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from course import bootstrap, plots, studies
from course._core.inputs import as_option
from course.papers._paper import Paper, Results, Section, means
from course.papers._threshold_experiments import EXPERIMENTS, TABLE_1
from course.papers._traces import trace
from course.papers._turing_sheets import write_sheets

__all__ = ["FIGURE_2", "TABLE_1", "experiment", "stored", "trace", "write_sheets"]

SEED = 9
FIGURE_2 = (1, 3, 4, -2, -4, -2, 1, 1, -3, 5, -1, -3, 1, -1, 2, 3, -1, -1, -2, -1)
_PRINTED_RESAMPLES = [3, 1, 1, 0, 2, 1], [4, 2, 3, 1, 2, 2], [0, 4, 3, 2, 1]  # by chunk, from 0


def experiment(name: str, replications: int | None = None, **options: Any) -> pd.DataFrame:
    """Run one of our experiments. The options go to ``studies.run``.

    "coverage" and "short" resample AR(1) series of 500 and of 100 values. ``ratio`` is the mean's
    standard error over the exact one, and ``miss`` is its distance from 1. "chunks" measures the
    mean length of a chunk, and "sizes" tunes the paper's five processes.
    """
    simulate, conditions, full = EXPERIMENTS[as_option(name, "name", tuple(EXPERIMENTS))]
    runs = full if replications is None else replications
    return studies.run(simulate, conditions, runs, SEED, **options)


def stored(name: str) -> pd.DataFrame:
    """An experiment's stored means, each with its Monte Carlo standard error."""
    return _PAPER.stored(as_option(name, "name", tuple(EXPERIMENTS)))


def _figure_2() -> bootstrap.Threshold:
    with warnings.catch_warnings(action="ignore", category=bootstrap.BootstrapWarning):
        return bootstrap.Threshold(FIGURE_2)


def _exact_moments(scheme: bootstrap.Threshold) -> tuple[float, float]:
    """The mean and standard deviation of the resamples' mean, over every possible resample."""

    @cache
    def moments(room: int) -> tuple[float, float]:
        if room <= 0:
            return 0, 0
        ways = [(chunk[:room].sum(), *moments(room - chunk.size)) for chunk in scheme.chunks]
        first, second = np.mean([(s + m, s * s + 2 * s * m + v) for s, m, v in ways], axis=0)
        return first, second

    first, second = moments(n := scheme.x.size)
    return first / n, (second - first**2) ** 0.5 / n


def _run(quick: bool, **options: Any) -> Results:
    tables = {}
    for name, (_, conditions, full) in EXPERIMENTS.items():
        runs = full // 30 if quick else full
        tables[name] = means(experiment(name, runs, **options), list(conditions)).assign(runs=runs)
    return Results(tables, max(table.runs.max() for table in tables.values()))


def _sections(results: Results) -> list[Section]:
    scheme, tables = _figure_2(), results.tables
    three = [np.concatenate([scheme.chunks[i] for i in row]).mean() for row in _PRINTED_RESAMPLES]
    drawn = scheme.estimate(np.mean, 100_000, SEED)
    figure_2 = {
        "measure": ["bias", "standard error"],
        "printed": [0.0, 0.1],
        "from_its_three_resamples": [np.mean(three).round(12), np.std(three, ddof=1)],
        "exact": _exact_moments(scheme),
        "ours": [drawn.bias, drawn.standard_error],
        "ours_se": drawn.standard_error / np.sqrt([100_000, 200_000]),
    }
    table_1 = tables["sizes"].query("length == 600").drop(columns="length")
    table_1.insert(1, "printed", table_1.process.map(TABLE_1))
    score = bootstrap.turing_score(11, 60)
    turing = {
        "measure": ["z", "exact p"],
        "printed": [-0.3227, np.nan],
        "ours": [score.z, score.pvalue],
    }
    return [
        Section(
            "Figure 2",
            "The five chunks are the paper's. Its bias and standard error are right for its three "
            "resamples, but not over all of them: cutting the last chunk keeps its high run, so "
            "the mean is biased upwards. Ours are from 100,000 resamples.",
            pd.DataFrame(figure_2),
            lambda figure: plots.pieces(figure.subplots(), scheme.chunks),
            2.6,
        ),
        Section(
            "Table 1",
            "The best size for series of 600. The paper never defines its distance, so this can "
            "agree only in kind. 'best' is our mean, and 'as_printed' how often we chose the "
            "printed size. Both find that AR(1) -0.9 needs several chunks, and that MA(4) and "
            "ARMA(1,1) usually need one. We seldom find its 4 for AR(5). Its yen series is not "
            "shipped.",
            table_1,
        ),
        Section(
            "Chunk length against correlation",
            "As the paper says, chunks lengthen with the AR(1) coefficient. The curve is the exact "
            "value for a long series, 2π / arccos φ.",
            tables["chunks"],
            partial(_draw_chunks, tables["chunks"]),
        ),
        Section(
            "Best size against length",
            "The paper reports that the best size grows with the length for every process. Ours "
            "does so plainly for three, unevenly for AR(1) +0.9, and hardly at all for MA(4). "
            "The bars are two Monte Carlo errors.",
            tables["sizes"],
            partial(_draw_sizes, tables["sizes"]),
        ),
        Section(
            "The Turing arithmetic",
            "The paper's judges found 11 of 60 resamples. We check its arithmetic only: we have no "
            "panel of judges, and claim none.",
            pd.DataFrame(turing),
        ),
        Section(
            "Our experiment: coverage",
            "Nominal 95% percentile intervals for the mean of 500 AR(1) values. 'ratio' is the "
            "standard error over the exact one, and 'miss' is its distance from 1.",
            tables["coverage"],
        ),
        Section(
            "Our experiment: the two extensions",
            "The same for 100 values. Variety and distortion are in units of the mean distance "
            "between independent series, at 10 lags.",
            tables["short"],
        ),
    ]


def _draw_chunks(table: pd.DataFrame, figure: Figure) -> None:
    ax, phi = figure.subplots(), np.linspace(-0.92, 0.92, 101)
    ax.plot(phi, 2 * np.pi / np.arccos(phi), color="black")
    ax.errorbar(table.phi, table.length, 2 * table.length_se, fmt="o")
    ax.set(xlabel="AR(1) coefficient φ", ylabel="mean length of a chunk", ylim=(0, None))


def _draw_sizes(table: pd.DataFrame, figure: Figure) -> None:
    ax = figure.subplots()
    for marker, (name, rows) in zip("os^vD", table.groupby("process", sort=False), strict=True):
        ax.errorbar(rows.length, rows.best, 2 * rows.best_se, marker=marker, label=name)
    ax.set(xlabel="length of the series", ylabel="mean best size", ylim=(0, None))
    figure.legend(loc="outside right center")


_PAPER = Paper(
    "threshold",
    "Kim and Kim (2005), Generation of simulation input stream using threshold bootstrap",
    SEED,
    _run,
    _sections,
)
