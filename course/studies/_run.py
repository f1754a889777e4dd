"""Run every replication of every condition, each on a stream of its own."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from course._core.inputs import as_integer
from course._core.warnings import warn
from course.studies import _checkpoint
from course.studies._checkpoint import Done, Outcome
from course.studies._fingerprint import fingerprint
from course.studies._frames import StudyWarning, describe, plain
from course.studies._grid import OWN_COLUMNS, Condition, crossed, is_plain, key_of, seed_for

if TYPE_CHECKING:
    import pandas as pd


def run(
    simulate: Callable[..., Any],
    conditions: Mapping[str, Any],
    replications: int,
    seed: int = 0,
    n_jobs: int = 1,
    generator: Callable[[int], Any] | None = None,
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    retry: bool = False,
    trust_checkpoint: bool = False,
    progress: bool = True,
) -> "pd.DataFrame":
    """Call ``simulate(rng, **condition)`` for every condition and replication.

    A replication's stream depends only on ``seed``, its condition and its number. So the table is
    the same for any ``n_jobs``, and more levels or replications change no earlier row.

    Parameters
    ----------
    simulate : callable
        Returns a dictionary of numbers and text, or a list of them for methods that share data.
        If it raises, the error goes into the table and the study goes on.
    conditions : dict
        Each factor's levels, which are crossed. Levels that are not numbers or text get their
        labels from a dictionary: ``{"law": {"normal": stats.norm(), "heavy": stats.t(3)}}``.
    replications : int
    seed : int
    n_jobs : int
        How many processes to use. -1 means one for each processor.
    generator : callable, optional
        Makes ``rng`` from an integer between 1 and 2**31 - 2. By default, rng is NumPy's.
    checkpoint : path, optional
        A file that keeps finished replications, so that the same call resumes after a stop.
    retry : bool
        Run again the replications that the checkpoint records as failed.
    trust_checkpoint : bool
        Resume although the code has changed. You vouch that the saved results still stand.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    DataFrame
        The factors, ``replication`` (from 0), the results, ``seed``, and ``failure``, which is
        empty text unless the replication raised.

    Examples
    --------
    >>> table = run(lambda rng, n: {"top": rng.random(n).max()}, {"n": [2, 9]}, 3, progress=False)
    >>> list(table), len(table)
    (['n', 'replication', 'top', 'seed', 'failure'], 6)
    """
    from joblib import Parallel, delayed
    from tqdm.auto import tqdm

    grid, seed = crossed(conditions), as_integer(seed, "seed", low=0)
    count = as_integer(replications, "replications", low=1)
    if not as_integer(n_jobs, "n_jobs"):
        raise ValueError("n_jobs cannot be 0. Use 1, more, or -1 for every processor.")
    if not callable(simulate) or not (generator is None or callable(generator)):
        raise ValueError(
            "simulate and generator must be functions. Pass them without calling them."
        )
    tasks = [
        (condition, k, seed_for(seed, condition.key, k, small=generator is not None))
        for condition in grid
        for k in range(count)
    ]

    with ExitStack() as stack:
        done: Done = {}
        save = None
        if checkpoint is not None:
            study = {"seed": seed, "factors": sorted(conditions)}
            study |= {"simulate": fingerprint(simulate), "generator": fingerprint(generator)}
            done, save = stack.enter_context(
                _checkpoint.opened(Path(checkpoint).expanduser(), study, grid, trust_checkpoint)
            )
        outcomes = {i: done.get((c.key, k)) for i, (c, k, _) in enumerate(tasks)}
        todo = [
            i
            for i, outcome in outcomes.items()
            if outcome is None or (retry and isinstance(outcome, str))
        ]
        bar = tqdm(
            total=len(tasks), initial=len(tasks) - len(todo), unit="run", disable=not progress
        )
        stack.enter_context(bar)
        calls = (delayed(_attempt)(i, simulate, generator, tasks[i][0], tasks[i][2]) for i in todo)
        for i, outcome in Parallel(n_jobs, return_as="generator_unordered")(calls):
            outcomes[i] = outcome
            if save:
                condition, k, own_seed = tasks[i]
                save(condition, k, own_seed, outcome)
            bar.update()
    return _table(tasks, list(outcomes.values()))


def replay(
    simulate: Callable[..., Any],
    conditions: Mapping[str, Any],
    row: Any,
    generator: Callable[[int], Any] | None = None,
) -> Any:
    """Run the replication behind one row of a study's table again, and let any error through.

    ``conditions`` and ``generator`` are those of the study. Returns what ``simulate`` returns.
    """
    grid = {condition.key: condition for condition in crossed(conditions)}
    if np.ndim(row) > 1 or not all(name in row for name in (*conditions, "seed")):
        raise ValueError("row must be one row of the study's table, such as table.loc[17].")
    labels = {name: row[name] for name in conditions}
    if (condition := grid.get(key_of(labels))) is None:
        raise ValueError(f"{describe(labels)} is not among these conditions. Pass the study's own.")
    if generator is None and row["seed"] < 2**31:  # NumPy's seeds are this small once in 4 million
        message = (
            "This row's seed looks like one for generator=. Pass the study's, or the data differ."
        )
        warn(message, StudyWarning)
    return simulate((generator or np.random.default_rng)(int(row["seed"])), **condition.values)


def _attempt(
    i: int, simulate: Callable[..., Any], generator: Any, condition: Condition, seed: int
) -> tuple[int, Outcome]:
    try:
        result = simulate((generator or np.random.default_rng)(seed), **condition.values)
        return i, _rows(result, condition)
    except (Exception, SystemExit) as error:
        return i, f"{type(error).__name__}: {error}"


def _rows(result: Any, condition: Condition) -> list[dict[str, Any]]:
    rows = [result] if isinstance(result, Mapping) else result
    if not (isinstance(rows, list | tuple) and rows and all(isinstance(r, Mapping) for r in rows)):
        raise TypeError(
            f"simulate returned a {type(result).__name__}. Return a dictionary, such as "
            "{'estimate': x.mean()}, or a list with one for each method."
        )
    tidy = [{name: plain(value) for name, value in row.items()} for row in rows]
    for name, value in (item for row in tidy for item in row.items()):
        if not (isinstance(name, str) and is_plain(value)):
            raise TypeError(
                f"The result {name!r} must have a name in text, and be one number or text."
            )
        if name in OWN_COLUMNS or (name in condition.labels and value != condition.labels[name]):
            raise ValueError(f"The table has a column {name!r} already. Rename that result.")
    return tidy


def _table(tasks: Sequence[tuple[Condition, int, int]], outcomes: Sequence[Any]) -> "pd.DataFrame":
    import pandas as pd

    rows, failures = list[dict[str, Any]](), []
    for (condition, k, seed), outcome in zip(tasks, outcomes, strict=True):
        failure = outcome if isinstance(outcome, str) else ""
        if failure:
            failures.append(f"row {len(rows)} ({describe(condition.labels)}), with {failure}")
        for results in [{}] if failure else outcome:
            rows.append(
                {**condition.labels, "replication": k, **results, "seed": seed, "failure": failure}
            )
    if failures:
        message = (
            f"{len(failures):,} of {len(tasks):,} replications failed. The first is {failures[0]}\n"
            "See the column 'failure', and use studies.replay to get the traceback. "
            "Failures in a checkpoint are run again only with retry=True."
        )
        warn(message, StudyWarning)
    if repeats := len(tasks) - len({seed for _, _, seed in tasks}):
        message = f"Seeds for generator= have 31 bits, and {repeats} of them repeat an earlier one."
        warn(f"{message} NumPy's default has room for any study.", StudyWarning)
    table, last = pd.DataFrame(rows), ["seed", "failure"]
    return table[[name for name in table if name not in last] + last]
