"""A single server that takes its customers in order."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_series

_BLOCK = 2**14  # short sums lose less to rounding, and stay in the cache


def delays(gaps: ArrayLike, services: ArrayLike) -> Floats:
    """Each customer's wait before service, in a queue that starts empty.

    Parameters
    ----------
    gaps, services : series or float
        For each customer, the time since the one before arrived, and the time that it needs.
        Either may be one number for all. The first gap has no effect.

    Examples
    --------
    >>> delays(1, [3, 0.5, 0.25, 1]).tolist()
    [0.0, 2.0, 1.5, 0.75]
    """
    gaps, services = _as_times(gaps, "gaps"), _as_times(services, "services")
    if gaps.ndim == services.ndim and (gaps.shape != services.shape or not gaps.ndim):
        raise ValueError(
            f"There are {gaps.size:,} gaps and {services.size:,} services. Give two series of the "
            "same length, or one series and one number."
        )
    gaps, services = np.broadcast_arrays(gaps, services)
    waits = np.zeros(gaps.size)
    for i in range(1, gaps.size, _BLOCK):
        part = slice(i, min(i + _BLOCK, gaps.size))
        work = services[i - 1 : part.stop - 1]
        # No gap can do more than empty the queue. A vast one would swamp the sums after it.
        changes = np.maximum(work - gaps[part], -2 * (waits[i - 1] + work.sum()))
        waits[part] = lindley(waits[i - 1], changes)
    return waits


def lindley(wait: float, changes: Floats) -> Floats:
    """Apply ``wait = max(0, wait + change)`` for each change: a sum, less its running minimum."""
    walk = np.cumsum(changes)
    return walk - np.minimum(np.minimum.accumulate(walk), -wait)


def _as_times(times: Any, name: str) -> Floats:
    series = as_series([times] if np.isscalar(times) else times, name)
    if series.min() < 0:
        raise ValueError(
            f"{name}[{series.argmin()}] is {series.min():g}, but times cannot be negative. Use a "
            "positive trace, or transform this one."
        )
    return series.reshape(np.shape(times))
