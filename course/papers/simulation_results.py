"""Kim and Kim (2021), Analysis of simulation results using statistical models.

The paper's raw results are not published, so its study cannot be repeated. This module holds its
printed matrix (3.1), and three experiments of our own that measure how often its intervals cover.
In those experiments the errors are normal, and the true means are known. The stored results come
from the seed ``SEED``, with ``REPLICATIONS`` simulated studies in each condition. See chapter 13.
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

SEED = 13
REPLICATIONS = 2000
# Each simulated study has the shape of the paper's own.
_METHODS = 6
_RUNS = 50
_FACTORS = ["e1", "e2", "e3", "e4"]


def printed_z() -> pd.DataFrame:
    """The paper's matrix (3.1), as it is printed. See chapter 13.

    Each entry compares two methods in one condition. It is the row's mean RMSE minus the column's,
    divided by the standard error of that difference.

    Returns
    -------
    DataFrame
        A row and a column for each of the methods M1 to M6.

    Examples
    --------
    >>> from course.papers import simulation_results
    >>> float(simulation_results.printed_z().loc["M1", "M3"])
    -2.682
    """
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
    """Run one of our experiments on the coverage of the paper's intervals. See chapter 13.

    Each replication simulates and analyses a whole study, with 6 methods and 50 runs of each.

    Parameters
    ----------
    name : str
        "variances" tries equal and unequal variances, with each adjustment for many comparisons.
        "sharing" tries methods that share their data. "selection" tries models that are chosen by
        AIC from the same data.
    replications : int
        The number of studies to simulate in each condition.
    **options
        These are passed to ``studies.run``. An example is ``n_jobs=-1``.

    Returns
    -------
    DataFrame
        One row for each study and each way to analyse it. The column ``all`` says whether all 15
        intervals covered their true values, and ``width`` is their mean width. ``first_pair`` and
        ``last_pair`` say whether those two intervals covered.

    Examples
    --------
    >>> from course.papers import simulation_results
    >>> table = simulation_results.experiment("sharing", replications=1, progress=False)
    >>> table["covariance"].unique().tolist()
    ['HC3', 'clustered']
    """
    simulate, conditions = _EXPERIMENTS[as_option(name, "name", tuple(_EXPERIMENTS))]
    return studies.run(simulate, conditions, replications, SEED, **options)


def stored(name: str) -> pd.DataFrame:
    """The stored results of one experiment, averaged over its studies. See chapter 13.

    Parameters
    ----------
    name : str
        "variances", "sharing" or "selection", as in ``experiment``.

    Returns
    -------
    DataFrame
        The mean of each column that ``experiment`` gives, so ``all`` is the simultaneous coverage.
        Each column whose name ends in ``_se`` holds Monte Carlo standard errors.

    Examples
    --------
    >>> from course.papers import simulation_results
    >>> table = simulation_results.stored("sharing")
    >>> table.query("data == 'shared'")["width"].round(2).tolist()
    [1.15, 0.5]
    """
    return _PAPER.stored(as_option(name, "name", tuple(_EXPERIMENTS)))


def _run(quick: bool, **options: Any) -> Results:
    """Run all three experiments, for ``course reproduce``."""
    runs = 12 if quick else REPLICATIONS
    tables = {name: means(experiment(name, runs, **options)) for name in _EXPERIMENTS}
    return Results(tables, runs)


def _sections(results: Results) -> list[Section]:
    """Arrange the results as the sections of a report."""
    z = printed_z().rename_axis("method").reset_index()
    scores = (
        f" Column 'all' is the proportion of {results.replications:,} studies in which all 15 "
        "intervals covered. It should be 0.95. Columns that end in _se are Monte Carlo errors."
    )
    questions = {
        "variances": "What do unequal variances and many comparisons do to coverage?",
        "sharing": "What happens when the methods share their data?",
        "selection": "What does it cost to choose the model on the same data?",
    }
    unpublished = "The paper's raw results are not published, so this cannot be run again."
    sections = [Section("Matrix (3.1), as printed", unpublished, z)]
    for name, question in questions.items():
        sections.append(Section(f"Our experiment: {name}", question + scores, results.tables[name]))
    return sections


def _fit(y: Floats, **options: Any) -> studies.Model:
    """Fit an array indexed by method, then any factors, then replication."""
    factors = _FACTORS[: y.ndim - 2]
    places = np.indices(y.shape).reshape(y.ndim, -1)
    table = pd.DataFrame(dict(zip(["method", *factors, "replication"], places, strict=True)))
    # Among thousands of studies, the test for shared data gives a few false alarms.
    with warnings.catch_warnings(action="ignore", category=studies.StudyWarning):
        return studies.fit(table.assign(y=y.ravel()), "y", "method", factors, **options)


def _score(pairs: pd.DataFrame, true_means: Floats | None = None) -> dict[str, Any]:
    """Say whether the intervals cover. By default, all the true means are equal."""
    truth = 0 if true_means is None else true_means[pairs["first"]] - true_means[pairs["second"]]
    covers = ((pairs.lower <= truth) & (truth <= pairs.upper)).to_numpy()
    width = (pairs.upper - pairs.lower).mean()
    return {"all": covers.all(), "first_pair": covers[0], "last_pair": covers[-1], "width": width}


def _variances(rng: np.random.Generator, spread: tuple[float, ...]) -> list[dict[str, Any]]:
    """Simulate one study, in which ``spread`` holds each method's standard deviation."""
    model = _fit(np.array(spread)[:, None] * rng.normal(size=(_METHODS, _RUNS)))
    rows = []
    for kind, adjust in product(["classical", "HC3"], ["none", "bonferroni", "max-t"]):
        pairs = model.with_covariance(kind).compare(adjust=adjust)
        rows.append({"covariance": kind, "adjust": adjust} | _score(pairs))
    return rows


def _sharing(rng: np.random.Generator, data: tuple[float, ...]) -> list[dict[str, Any]]:
    """Simulate one study, in which ``data`` holds each method's correlation with a common error."""
    rho = np.array(data)[:, None]
    common = rng.normal(size=_RUNS)
    own = rng.normal(size=(_METHODS, _RUNS))
    clustered = _fit(rho * common + np.sqrt(1 - rho**2) * own, cluster="replication")
    models = {"HC3": clustered.with_covariance("HC3", clustered=False), "clustered": clustered}
    return [{"covariance": name} | _score(model.compare()) for name, model in models.items()]


def _selection(rng: np.random.Generator, interactions: float) -> list[dict[str, Any]]:
    """Simulate one study, and compare the methods in one condition that is chosen at random.

    Each cell's true mean is a sum of main effects, plus a normal deviation whose standard deviation
    is ``interactions``.
    """
    shape = _METHODS, 2, 2, 2, 2
    true_means = 0.3 * np.indices(shape).sum(axis=0) + interactions * rng.normal(size=shape)
    y = true_means[..., None] + rng.normal(size=(*shape, _RUNS))
    levels = rng.integers(2, size=len(_FACTORS))
    condition = dict(zip(_FACTORS, levels, strict=True))
    rows = []
    for terms in "saturated", "backward", "stepwise", "main":
        model = _fit(y, terms=terms)
        score = _score(model.compare(condition), true_means[:, *levels])
        rows.append({"terms": terms, "columns": model.n_columns} | score)
    return rows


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
