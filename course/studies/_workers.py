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
    from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects
    from joblib.parallel import get_active_backend

    backend, _ = get_active_backend()
    if replications and backend.supports_return_generator:
        numbered = delayed(_numbered)
        calls = (numbered(i, function, each) for i, each in enumerate(replications))
        for i, result in Parallel(n_jobs, return_as="generator_unordered")(calls):
            yield replications[i], result
    elif replications:
        # The backend "multiprocessing" returns nothing until all of its calls are done. So it gets
        # them in up to 100 groups, and a checkpoint can save each group. It also needs a wrapper
        # in order to send a lambda or a local function to a worker.
        size = max(4 * effective_n_jobs(n_jobs), len(replications) // 100 + 1)
        with Parallel(n_jobs) as parallel:
            for start in range(0, len(replications), size):
                group = replications[start : start + size]
                jobs = [wrap_non_picklable_objects(partial(function, each)) for each in group]
                yield from zip(group, parallel(delayed(job)() for job in jobs), strict=True)


def _numbered(i: int, function: Callable[[Any], Any], argument: Any) -> tuple[int, Any]:
    return i, function(argument)
