"""Single-server queues with arrival rate 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from course._core.inputs import Floats, as_number, as_option
from course._core.rng import Draw
from course.processes._lindley import lindley_recursion
from course.processes._process import (
    Process,
    block_sizes,
    exponentials,
    geometric,
    require_load_below_one,
)

# An H2 service is short with this probability, and otherwise long. Each kind is exponential, and
# makes up half of the mean. This probability makes the standard deviation twice the mean.
_PROBABILITY_OF_SHORT = (1 + math.sqrt(3 / 5)) / 2


@dataclass(frozen=True)
class Queue(Process):
    """The delays of successive customers in a queue that has one server.

    A delay is the time from arrival until service begins. Customers arrive at rate 1, and are
    listed in the order in which they begin service. When the first to arrive is the first to be
    served, the delays follow Lindley's recursion::

        next delay = max(0, delay + service time - gap until the next arrival)

    For the M/M/1 queue with load rho, the steady-state mean delay is ``rho^2 / (1 - rho)``. See
    chapter 11.

    Parameters
    ----------
    load : float
        The mean service time, rho. It is also the proportion of time for which the server is busy.
    kind : {"M/M/1", "E4/M/1", "M/H2/1"}
        The distribution of the gaps between arrivals, and then that of the service times. M is
        exponential. E4 is a sum of four exponentials, and so is more regular. H2 is a mixture of
        two exponentials, and has a standard deviation of twice its mean.
    order : {"FIFO", "LIFO", "random"}
        Which waiting customer is served next: the first to have arrived, the last, or any one at
        random. The order does not change the mean delay. A steady start is exact for FIFO. For the
        other orders, the run starts empty and the first ``warm_up`` customers are dropped.

    Examples
    --------
    >>> from course import processes
    >>> queue = processes.Queue(load=0.5)
    >>> queue.mean
    0.5
    >>> round(float(queue.simulate(100_000, rng=1).mean()), 1)
    0.5
    """

    load: float = 0.8
    kind: str = "M/M/1"
    order: str = "FIFO"

    def __post_init__(self) -> None:
        load = as_number(self.load, "load", above=0)
        object.__setattr__(self, "load", load)  # This is how a frozen class sets it.
        as_option(self.kind, "kind", ("M/M/1", "E4/M/1", "M/H2/1"))
        as_option(self.order, "order", ("FIFO", "LIFO", "random"))

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        """Yield the delays in blocks. ``draw(n)`` gives n uniform numbers."""
        fifo = self._fifo_blocks(draw, steady)
        if self.order == "FIFO":
            return (delays for delays, _ in fifo)
        return self._served_in_another_order(fifo, draw)

    def _fifo_blocks(self, draw: Draw, steady: bool) -> Iterator[tuple[Floats, Floats]]:
        """Yield blocks of FIFO delays, each with the gaps that follow those customers."""
        delay = 0.0
        if steady:
            # A steady-state delay is the sum of a geometric number of unfinished services. For H2,
            # the service that is in progress is equally likely to be short or long.
            unfinished = geometric(draw, self._probability_of_waiting())
            delay = float(self._services(draw, unfinished, probability_of_short=0.5).sum())
        for size in block_sizes():
            gaps = self._gaps(draw, size)
            services = self._services(draw, size, _PROBABILITY_OF_SHORT)
            next_delays = lindley_recursion(delay, services - gaps)
            yield np.append(delay, next_delays[:-1]), gaps
            delay = next_delays[-1]

    def _gaps(self, draw: Draw, n: int) -> Floats:
        """Draw n gaps between arrivals. Each is the mean of one or four exponentials."""
        phases = 4 if self.kind == "E4/M/1" else 1
        u = draw(phases * n).reshape(phases, n)
        return np.log(u.prod(axis=0)) / -phases  # The log of a product is the sum of the logs.

    def _services(self, draw: Draw, n: int, probability_of_short: float) -> Floats:
        """Draw n service times."""
        times = exponentials(draw, n, mean=self.load)
        if self.kind == "M/H2/1":
            is_short = draw(n) < probability_of_short
            short = 0.5 / _PROBABILITY_OF_SHORT
            long = 0.5 / (1 - _PROBABILITY_OF_SHORT)
            times *= np.where(is_short, short, long)
        return times

    def _served_in_another_order(
        self, fifo: Iterator[tuple[Floats, Floats]], draw: Draw
    ) -> Iterator[Floats]:
        """Yield the delays under LIFO or random order.

        Services begin at the same moments as under FIFO. Only the choice of customer differs.
        """
        clock = 0.0
        later_starts = np.empty(0)
        waiting: list[float] = []  # the arrival times of the customers in the queue
        for fifo_delays, gaps in fifo:
            times = clock + np.append(0, gaps.cumsum())
            arrivals = times[:-1]
            clock = times[-1]

            # A service that starts after the next block's first arrival is left for that block.
            starts = np.append(later_starts, arrivals + fifo_delays)
            starts, later_starts = np.split(starts, [np.searchsorted(starts, clock)])

            # At each start, a number u in (0, 1) picks a place in the queue. LIFO picks the last.
            if self.order == "random":
                picks = draw(len(starts))
            else:
                picks = np.full(len(starts), np.nextafter(1, 0))
            yield starts - _arrivals_of_those_served(waiting, arrivals, starts, picks)

    @property
    def mean(self) -> float:
        """The exact steady-state mean delay."""
        p = self._probability_of_waiting()
        mean_number_unfinished = p / (1 - p)
        return mean_number_unfinished * self.load * self._variability

    @property
    def warm_up(self) -> int:
        """The number of customers dropped to imitate a steady start, which is 0 for FIFO."""
        self._require_stable()
        if self.order == "FIFO":
            return 0
        # The effect of the start fades over about this many customers.
        relaxation_time = self._variability / (1 - math.sqrt(self.load)) ** 2
        return math.ceil(20 * relaxation_time)

    @property
    def _variability(self) -> float:
        """The factor (1 + c^2) / 2, where c is the coefficient of variation of a service time."""
        return 2.5 if self.kind == "M/H2/1" else 1

    def _probability_of_waiting(self) -> float:
        """Return the steady-state probability that a customer finds the server busy."""
        self._require_stable()
        if self.kind != "E4/M/1":
            return self.load
        # The probability p solves p = (1 + (1 - p) / (4 load))^-4. Put p = r^4, and divide out the
        # solution r = 1. What remains is r^4 + r^3 + r^2 + r = 4 load.
        roots = np.roots([1, 1, 1, 1, -4 * self.load])
        real_roots = roots[abs(roots.imag) < 1e-9].real
        return float(real_roots.max() ** 4)

    def _require_stable(self) -> None:
        require_load_below_one(self.load)


def _arrivals_of_those_served(
    waiting: list[float], arrivals: Floats, starts: Floats, picks: Floats
) -> Floats:
    """Return the arrival time of the customer who is picked at each start of service.

    The list ``waiting`` is updated, and in the end it holds the customers who are still waiting.
    """
    arrived_by_start = np.searchsorted(arrivals, starts, side="right")
    newcomers = arrivals.tolist()  # A Python loop is much faster on lists than on arrays.
    joined = 0
    served = []
    for arrived, u in zip(arrived_by_start.tolist(), picks.tolist(), strict=True):
        if arrived > joined:
            waiting += newcomers[joined:arrived]
            joined = arrived
        served.append(waiting.pop(int(u * len(waiting))))
    waiting += newcomers[joined:]
    return np.array(served)
