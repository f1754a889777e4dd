"""How replications are shared among workers. The caller's ``joblib.parallel_config`` is obeyed."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from course._core.inputs import as_integer
from course.studies._replication import Replication


class _NotGiven(int):
    """An integer that can be told apart from the same integer given by the caller."""


ONE_UNLESS_CONFIGURED: int = _NotGiven(1)


def as_n_jobs(n_jobs: Any) -> int | None:
    """Return the number of workers, or None if the choice is left to joblib."""
    if n_jobs is None or isinstance(n_jobs, _NotGiven):
        return None
    if as_integer(n_jobs, "n_jobs") == 0:
        raise ValueError("n_jobs cannot be 0. Give 1 or more, or -1 to use every processor.")
    return int(n_jobs)


def on_workers(
    function: Callable[[Replication], Any], replications: list[Replication], n_jobs: int | None
) -> Iterator[tuple[Replication, Any]]:
    """Yield each replication with ``function(replication)``, in the order in which they finish."""
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    if not replications:
        return
    backend, _ = get_active_backend()
    numbered_call = delayed(_numbered)
    calls = (numbered_call(i, function, each) for i, each in enumerate(replications))
    if backend.supports_return_generator:
        results = Parallel(n_jobs, return_as="generator_unordered")(calls)
    else:
        results = _in_rounds(list(calls), n_jobs)
    for i, result in results:
        yield replications[i], result


def _numbered(i: int, function: Callable[[Any], Any], argument: Any) -> tuple[int, Any]:
    return i, function(argument)


def _in_rounds(calls: list[Any], n_jobs: int | None) -> Iterator[Any]:
    """Serve a backend, such as "multiprocessing", that returns nothing until all calls are done.

    The calls are made in up to 100 rounds, so that a checkpoint can save each round.
    """
    from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects

    size = max(4 * effective_n_jobs(n_jobs), len(calls) // 100 + 1)
    with Parallel(n_jobs) as parallel:
        for start in range(0, len(calls), size):
            # Without the wrapper, this backend cannot send a lambda or a local function.
            yield from parallel(
                delayed(wrap_non_picklable_objects(partial(function, *arguments)))()
                for function, arguments, _ in calls[start : start + size]
            )
