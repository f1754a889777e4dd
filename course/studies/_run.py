"""Run every replication of every condition, each with its own stream of random numbers."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import as_integer
from course._core.warnings import warn
from course.studies._checkpoint import open_checkpoint
from course.studies._frames import StudyWarning, describe
from course.studies._grid import all_combinations, key_of, seed_for
from course.studies._outside_randomness import run_on_workers_and_watch
from course.studies._replication import Outcomes, Replication
from course.studies._workers import ONE_UNLESS_CONFIGURED, as_n_jobs

if TYPE_CHECKING:
    import pandas as pd


def run(
    simulate: Callable[..., Any],
    conditions: Mapping[str, Any],
    replications: int,
    seed: int = 0,
    n_jobs: int | None = ONE_UNLESS_CONFIGURED,
    generator: Callable[[int], Any] | None = None,
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    retry: bool = False,
    trust_checkpoint: bool = False,
    progress: bool = True,
) -> "pd.DataFrame":
    """Run a simulation study, and collect its results in a table.

    A factor is a setting that the study varies, such as the sample size, and its levels are the
    values that are tried. A condition is a choice of one level for each factor. In effect, the
    study is this loop::

        for each condition:
            for k = 0, 1, ..., replications - 1:
                rng = a new generator, seeded by a hash of (seed, condition, k)
                add simulate(rng, **condition) to the table

    A replication's random numbers depend on nothing else. So the table is the same however many
    workers (Python processes) share the loop, and adding levels or replications changes no earlier
    row. There is a warning if ``simulate`` is seen to take random numbers from anywhere other than
    ``rng``. See chapter 13.

    Parameters
    ----------
    simulate : callable
        Runs one replication. It must take all of its random numbers from ``rng``, its first
        argument. It returns a dictionary of numbers and text, or a list with one dictionary for
        each method when several methods are given the same data. If it raises an error, the
        error is recorded in the table and the study goes on.
    conditions : dict
        A list of levels for each factor. Every combination of levels is run. Levels that are not
        numbers, text or named functions get their labels from a dictionary, as in
        ``{"noise": {"normal": stats.norm(), "heavy": stats.t(3)}}``.
    replications : int
        The number of independent runs of each condition.
    seed : int
        The seed of the whole study.
    n_jobs : int, optional
        The number of workers, where -1 means one for each processor. The default is 1. Inside a
        block ``with joblib.parallel_config(...)``, the default is the number that the block sets.
    generator : callable, optional
        A function that makes ``rng`` from a seed between 1 and ``2**31 - 2``, such as
        ``generators.MINSTD``. By default, ``rng`` is a NumPy Generator.
    checkpoint : str or Path, optional
        A file in which each finished replication is saved, so that the same call can resume
        after an interruption. Two checks refuse the file if the study has changed. First, the code
        of ``simulate``, and the numbers, text and arrays that it uses, must be the same as before.
        Second, a few saved replications are run again, and must give the same results.
    retry : bool
        Whether to run again the replications that the checkpoint records as failed.
    trust_checkpoint : bool
        Whether to resume without those two checks. Use it only when you are sure that the saved
        results are still right.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    DataFrame
        One row for each dictionary that ``simulate`` returned. The columns are the factors,
        ``replication`` (counted from 0), the results, ``seed`` and ``failure``. The last is empty
        text unless the replication raised an error.

    Examples
    --------
    >>> from course import studies
    >>> def simulate(rng, n):
    ...     return {"largest": rng.random(n).max()}
    >>> table = studies.run(simulate, {"n": [2, 9]}, replications=200, progress=False)
    >>> list(table.columns)
    ['n', 'replication', 'largest', 'seed', 'failure']

    The largest of n uniforms has the mean n / (n + 1), which is 0.67 and 0.9 here.

    >>> table.groupby("n")["largest"].mean().round(1).tolist()
    [0.7, 0.9]
    """
    from tqdm.auto import tqdm

    grid = all_combinations(conditions)
    replications = as_integer(replications, "replications", low=1)
    seed = as_integer(seed, "seed", low=0)
    n_jobs = as_n_jobs(n_jobs)
    make_rng = np.random.default_rng if generator is None else generator
    if not callable(simulate) or not callable(make_rng):
        raise ValueError(
            "simulate and generator must be functions. Pass them without calling them."
        )

    # List every replication, each with a seed of its own.
    plan = []
    for condition in grid:
        for k in range(replications):
            own_seed = seed_for(seed, condition.key, k, for_lcg=generator is not None)
            plan.append(Replication(simulate, make_rng, condition, k, own_seed))

    # An outcome is a replication's results, or its error. We begin with the outcomes that are
    # saved in the checkpoint. If there is no checkpoint, we begin with none, and save does nothing.
    with open_checkpoint(checkpoint, plan, seed, n_jobs, trust_checkpoint) as (outcomes, save):
        if retry:  # Forget the errors, which are saved as text.
            outcomes = {key: saved for key, saved in outcomes.items() if not isinstance(saved, str)}
        to_do = [replication for replication in plan if replication.key not in outcomes]
        done = len(plan) - len(to_do)
        with tqdm(total=len(plan), initial=done, unit="run", disable=not progress) as bar:
            # A worker calls simulate(make_rng(own_seed), **condition). In the first few calls, it
            # also watches for random numbers that do not come from rng.
            for replication, outcome in run_on_workers_and_watch(to_do, n_jobs):
                outcomes[replication.key] = outcome
                save(replication, outcome)
                bar.update()

    _warn_of_repeated_seeds(plan)
    return _table(plan, outcomes)


def replay(
    simulate: Callable[..., Any],
    conditions: Mapping[str, Any],
    row: Any,
    generator: Callable[[int], Any] | None = None,
) -> Any:
    """Run again the one replication that gave a row of a study's table.

    The replication gets the same random numbers as before. If it raises an error, the error is
    not caught, so you can read its traceback or use a debugger. See chapter 13.

    Parameters
    ----------
    simulate : callable
        The function that was given to ``run``.
    conditions : dict
        The conditions that were given to ``run``.
    row : Series or dict
        One row of the table, such as ``table.loc[17]``.
    generator : callable, optional
        The generator that was given to ``run``, if there was one.

    Returns
    -------
    dict or list of dict
        Whatever ``simulate`` returns.

    Examples
    --------
    >>> from course import studies
    >>> def simulate(rng, n):
    ...     return {"largest": rng.random(n).max()}
    >>> table = studies.run(simulate, {"n": [2, 9]}, replications=3, progress=False)
    >>> again = studies.replay(simulate, {"n": [2, 9]}, table.loc[4])
    >>> print(again["largest"] == table.loc[4, "largest"])
    True
    """
    grid = {condition.key: condition for condition in all_combinations(conditions)}
    if np.ndim(row) > 1 or not all(name in row for name in (*conditions, "seed")):
        raise ValueError("row must be one row of the study's table, such as table.loc[17].")
    labels = {factor: row[factor] for factor in conditions}
    condition = grid.get(key_of(labels))
    if condition is None:
        raise ValueError(
            f"{describe(labels)} is not among these conditions. Pass the conditions that were "
            "given to run."
        )
    # Seeds for generator= are below 2**31. The others go up to 2**53, and are rarely so small.
    if generator is None and row["seed"] < 2**31:
        warn(
            "This row's seed looks as if the study was run with generator=. If it was, pass the "
            "same generator here. Otherwise the replication gets different random numbers.",
            StudyWarning,
        )

    make_rng = np.random.default_rng if generator is None else generator
    rng = make_rng(int(row["seed"]))
    return simulate(rng, **condition.values)


def _warn_of_repeated_seeds(plan: list[Replication]) -> None:
    repeats = len(plan) - len({replication.seed for replication in plan})
    if repeats > 0:
        warn(
            f"Of this study's {len(plan):,} seeds, {repeats:,} repeat an earlier one, so some "
            "replications share their random numbers. Seeds for generator= have only 31 bits. "
            "Leave that argument out to use NumPy's generator, whose seeds have 53 bits.",
            StudyWarning,
        )


def _table(plan: list[Replication], outcomes: Outcomes) -> "pd.DataFrame":
    """Put the outcomes into one table, in the order of the plan, and warn of any failures."""
    import pandas as pd

    rows: list[dict[str, Any]] = []
    failures = []
    for replication in plan:
        labels = replication.condition.labels
        common = {**labels, "replication": replication.number, "seed": replication.seed}
        outcome = outcomes[replication.key]
        if isinstance(outcome, str):
            failures.append(f"row {len(rows)} ({describe(labels)}), with {outcome}")
            rows.append({**common, "failure": outcome})
        else:
            rows += [{**common, **results, "failure": ""} for results in outcome]
    if failures:
        warn(
            f"{len(failures):,} of {len(plan):,} replications failed. The first is {failures[0]}\n"
            "The column 'failure' has each error, and studies.replay gives its traceback. "
            "Failures that are saved in a checkpoint are run again only with retry=True.",
            StudyWarning,
        )
    table = pd.DataFrame(rows)
    last = ["seed", "failure"]
    return table[[name for name in table if name not in last] + last]
