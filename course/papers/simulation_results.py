"""Kim and Kim (2021), Analysis of simulation results using statistical models.

The paper's raw results are not published. Here are its printed matrix (3.1), and three experiments
of our own on how often its intervals cover. Their errors are normal, and their true means known.
The stored results come from ``SEED``, with ``REPLICATIONS`` studies each.
"""

import warnings
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from course import studies
from course._core.inputs import Floats, as_option
from course.papers._paper import Paper, Results, Section, means

__all__ = ["REPLICATIONS", "SEED", "experiment", "printed_z", "stored"]

SEED, REPLICATIONS = 13, 2000
_METHODS, _RUNS, _FACTORS = 6, 50, ["e1", "e2", "e3", "e4"]


def printed_z() -> pd.DataFrame:
    """Matrix (3.1) as printed: z for the row's RMSE minus the column's, in one condition."""
    z = np.zeros((6, 6))
    z[np.triu_indices(6, 1)] = [
        *(-4.493, -2.682, -8.406, -14.539, -8.518),
        *(1.826, -4.776, -11.827, -4.997),
        *(-6.225, -12.889, -6.398),
        *(-7.320, -0.346),
        6.875,
    ]
    names = [f"M{i}" for i in range(1, 7)]
    return pd.DataFrame(z - z.T, names, names)


def experiment(name: str, replications: int = REPLICATIONS, **options: Any) -> pd.DataFrame:
    """Run "variances", "sharing" or "selection". The options go to ``studies.run``.

    Each replication is a whole study. Each row says whether ``all`` 15 intervals of one condition
    covered, and gives their mean ``width``.
    """
    simulate, conditions = _EXPERIMENTS[as_option(name, "name", tuple(_EXPERIMENTS))]
    return studies.run(simulate, conditions, replications, SEED, **options)


def stored(name: str) -> pd.DataFrame:
    """An experiment's stored means, each with its Monte Carlo standard error.

    They come from ``REPLICATIONS`` studies and ``SEED``.
    """
    return _PAPER.stored(as_option(name, "name", tuple(_EXPERIMENTS)))


def _run(quick: bool, **options: Any) -> Results:
    runs = 12 if quick else REPLICATIONS
    return Results({name: means(experiment(name, runs, **options)) for name in _EXPERIMENTS}, runs)


def _sections(results: Results) -> list[Section]:
    z = printed_z().rename_axis("method").reset_index()
    scores = (
        " Column 'all' is how often all 15 intervals covered, at a nominal 0.95, in "
        f"{results.replications:,} studies. Columns that end in _se are Monte Carlo errors."
    )
    questions = {
        "variances": "What do unequal variances and many comparisons do to coverage?",
        "sharing": "What happens when the methods share their data?",
        "selection": "What does it cost to choose the model on the same data?",
    }
    unpublished = "The paper's raw results are not published, so this cannot be run again."
    return [Section("Matrix (3.1), as printed", unpublished, z)] + [
        Section(f"Our experiment: {name}", question + scores, results.tables[name])
        for name, question in questions.items()
    ]


def _fit(y: Floats, **options: Any) -> studies.Model:
    """Fit an array indexed by method, then any factors, then replication."""
    factors = _FACTORS[: y.ndim - 2]
    places = np.indices(y.shape).reshape(y.ndim, -1)
    table = pd.DataFrame(dict(zip(["method", *factors, "replication"], places, strict=True)))
    with warnings.catch_warnings(action="ignore", category=studies.StudyWarning):
        return studies.fit(table.assign(y=y.ravel()), "y", "method", factors, **options)


def _score(pairs: pd.DataFrame, means: Floats | None = None) -> dict[str, Any]:
    truth = 0 if means is None else means[pairs["first"]] - means[pairs.second]
    covers = ((pairs.lower <= truth) & (truth <= pairs.upper)).to_numpy()
    width = (pairs.upper - pairs.lower).mean()
    return {"all": covers.all(), "first_pair": covers[0], "last_pair": covers[-1], "width": width}


def _variances(rng: np.random.Generator, spread: tuple[float, ...]) -> list[dict[str, Any]]:
    model = _fit(np.array(spread)[:, None] * rng.normal(size=(_METHODS, _RUNS)))
    return [
        {"covariance": kind, "adjust": adjust}
        | _score(model.with_covariance(kind).compare(adjust=adjust))
        for kind, adjust in product(["classical", "HC3"], ["none", "bonferroni", "max-t"])
    ]


def _sharing(rng: np.random.Generator, data: tuple[float, ...]) -> list[dict[str, Any]]:
    """``data`` holds each method's correlation with a factor common to the replication."""
    loads = np.array(data)[:, None]
    y = loads * rng.normal(size=_RUNS) + np.sqrt(1 - loads**2) * rng.normal(size=(_METHODS, _RUNS))
    clustered = _fit(y, cluster="replication")
    models = {"HC3": clustered.with_covariance("HC3", clustered=False), "clustered": clustered}
    return [{"covariance": name} | _score(model.compare()) for name, model in models.items()]


def _selection(rng: np.random.Generator, interactions: float) -> list[dict[str, Any]]:
    """Each cell's mean is a sum of main effects, plus a normal deviation of the given size."""
    shape = _METHODS, 2, 2, 2, 2
    means = 0.3 * np.indices(shape).sum(axis=0) + interactions * rng.normal(size=shape)
    y = means[..., None] + rng.normal(size=(*shape, _RUNS))
    levels = rng.integers(2, size=4)
    condition, truth = dict(zip(_FACTORS, levels, strict=True)), means[(slice(None), *levels)]
    models = {
        terms: _fit(y, terms=terms) for terms in ("saturated", "backward", "stepwise", "main")
    }
    return [
        {"terms": terms, "columns": model.n_columns} | _score(model.compare(condition), truth)
        for terms, model in models.items()
    ]


_EXPERIMENTS: dict[str, tuple[Callable[..., Any], dict[str, Any]]] = {
    "variances": (_variances, {"spread": {"equal": (1,) * 6, "unequal": (1, 1, 1, 1, 3, 3)}}),
    "sharing": (
        _sharing,
        {"data": {"independent": (0,) * 6, "shared": (0.9,) * 6, "opposed": (0.9, -0.9) * 3}},
    ),
    "selection": (
        _selection,
        {"interactions": {"none": 0, "small": 0.07, "medium": 0.14, "large": 0.5}},
    ),
}
_PAPER = Paper(
    "simulation-results",
    "Kim and Kim (2021), Analysis of simulation results using statistical models",
    SEED,
    _run,
    _sections,
)
