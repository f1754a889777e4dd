"""Lindley's recursion, for a single server that takes its customers in order of arrival."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_series
from course._core.labels import labels_of, matched_by_label
from course._core.warnings import warn

_BLOCK = 2**14  # Short sums lose less to rounding, and fit in the processor's cache.


def delays(gaps: ArrayLike, services: ArrayLike) -> Floats:
    """Each customer's delay in a single-server queue, by Lindley's recursion.

    The queue starts empty, and customers are served in order of arrival. A customer's delay is the
    time from arrival until service begins. Customer i waits for as long as the customer before
    did, plus that customer's service time, minus the gap between their arrivals::

        delay[0] = 0
        delay[i] = max(0, delay[i-1] + services[i-1] - gaps[i])

    See chapters 10 and 11.

    Parameters
    ----------
    gaps : array_like or float
        For each customer, the time since the previous customer arrived. The first gap has no
        effect. If you have the arrival times, pass ``np.diff(arrivals, prepend=0)``.
    services : array_like or float
        Each customer's service time. One of the two arguments may be a single number, which then
        applies to every customer. If both are pandas Series or dictionaries, they must have the
        same labels in the same order.

    Returns
    -------
    ndarray
        The delays, in order of arrival.

    Examples
    --------
    >>> from course import processes
    >>> processes.delays(1, [3, 0.5, 0.25, 1]).tolist()
    [0.0, 2.0, 1.5, 0.75]
    """
    gaps, services = _as_customers(gaps, services)  # This checks them.
    n = len(gaps)
    if n > 20:  # For many customers, this gives the same delays as the loop below, but faster.
        return _delays_by_running_minimum(gaps, services)

    delay = np.zeros(n)
    for i in range(1, n):
        delay[i] = max(0, delay[i - 1] + services[i - 1] - gaps[i])
    return delay


def _delays_by_running_minimum(gaps: Floats, services: Floats) -> Floats:
    """Compute the same delays with whole arrays, a block of customers at a time."""
    delay = np.zeros(len(gaps))
    for start in range(1, len(gaps), _BLOCK):
        stop = min(start + _BLOCK, len(gaps))
        previous_delay = delay[start - 1]
        previous_services = services[start - 1 : stop - 1]
        changes = previous_services - gaps[start:stop]
        # No gap can do more than empty the queue. A huge one would spoil the sums that follow it.
        all_the_work = previous_delay + previous_services.sum()
        changes = np.maximum(changes, -2 * all_the_work)
        delay[start:stop] = lindley_recursion(previous_delay, changes)
    return delay


def lindley_recursion(delay: float, changes: Floats) -> Floats:
    """Apply ``delay = max(0, delay + change)`` for each change, and return all the new delays.

    Without the ``max``, the delays would be a running total of the changes. The ``max`` adds
    whatever is needed to keep that total from going below 0, which is its lowest value so far.
    """
    total = np.cumsum(changes)
    lowest_so_far = np.minimum.accumulate(total)
    return total - np.minimum(lowest_so_far, -delay)


def _as_customers(gaps: Any, services: Any) -> tuple[Floats, ...]:
    """Return one gap and one service time for each customer."""
    # Labels that differ only in their order are refused too, because the order is that of arrival.
    plain_gaps, matched = matched_by_label(gaps, services, ("gaps", "services"))
    if matched is not services and labels_of(gaps) not in (None, labels_of(services)):
        raise ValueError(
            "gaps and services have the same labels in different orders, so the order of "
            "arrival is not clear. Put both in that order, for example with sort_index()."
        )
    gaps = _as_times(plain_gaps, "gaps")
    services = _as_times(matched, "services")
    are_both_numbers = gaps.ndim == services.ndim == 0
    are_both_series = gaps.ndim == services.ndim == 1
    if are_both_numbers or (are_both_series and gaps.size != services.size):
        raise ValueError(
            f"There are {gaps.size:,} gaps and {services.size:,} services. Give two series of the "
            "same length, or one series and one number."
        )
    # The times on a clock never fall, and they rise at most steps.
    if gaps.size > 20 and np.all(gaps[1:] >= gaps[:-1]) and np.mean(gaps[1:] > gaps[:-1]) > 0.5:
        warn(
            "gaps never decreases, so it may hold arrival times. It must hold the times between "
            "arrivals, which are np.diff(arrivals, prepend=0).",
            UserWarning,
        )
    return np.broadcast_arrays(gaps, services)


def _as_times(times: Any, name: str) -> Floats:
    """Return one time, or a series of times, none of which is negative."""
    series = as_series([times] if np.isscalar(times) else times, name)
    if series.min() < 0:
        raise ValueError(
            f"{name}[{series.argmin()}] is {series.min():g}, but times cannot be negative. Use a "
            "trace whose values are positive, or transform this one."
        )
    return series.reshape(()) if np.isscalar(times) else series
