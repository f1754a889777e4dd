"""A row of queues, which every customer passes through in turn."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_number, as_series
from course._core.rng import Draw
from course.processes._lindley import lindley_recursion
from course.processes._process import (
    Process,
    block_sizes,
    exponentials,
    geometric,
    require_load_below_one,
)


@dataclass(frozen=True)
class Tandem(Process):
    """Each customer's total delay in a row of single-server queues, which are called stations.

    Customers arrive at the first station at rate 1, with exponential gaps. Each station serves
    them in order, with exponential service times, so its delays follow Lindley's recursion. A
    customer who leaves one station arrives at the next. By Burke's theorem, each station behaves
    as an M/M/1 queue, so the steady-state mean is::

        sum of rho^2 / (1 - rho), over the loads rho of the stations

    A steady start is exact. See chapters 11 and 12.

    Parameters
    ----------
    loads : sequence of float
        The mean service time of each station, in order.

    Examples
    --------
    >>> from course import processes
    >>> processes.Tandem(loads=[0.5, 0.75]).mean
    2.75
    """

    loads: Any = (0.9, 0.7, 0.9)

    def __post_init__(self) -> None:
        loads = as_series(self.loads, "loads").tolist()
        as_number(min(loads), "Each load", above=0)
        object.__setattr__(self, "loads", tuple(loads))  # This is how a frozen class sets it.

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        """Yield the total delays in blocks. ``draw(n)`` gives n uniform numbers."""
        stations = range(len(self.loads))
        free_at = np.zeros(len(self.loads))  # when each server will have finished its work so far

        def serve(station: int, arrivals: Floats) -> tuple[Floats, Floats]:
            """Pass customers through one station, and return their delays and departure times."""
            services = exponentials(draw, len(arrivals), mean=self.loads[station])
            # A change is the previous customer's service time, less the gap between the arrivals.
            changes = np.append(free_at[station], arrivals[:-1] + services[:-1]) - arrivals
            delays = lindley_recursion(0, changes)
            departures = arrivals + delays + services
            free_at[station] = departures[-1]
            return delays, departures

        if steady:
            # The first customer finds an independent geometric number of others at each station.
            # Those others are served first, and then move on to the later stations.
            ahead = np.empty(0)
            for station in stations:
                here_at_time_0 = np.zeros(geometric(draw, self.loads[station]))
                ahead = np.append(here_at_time_0, ahead)
                if len(ahead) > 0:
                    _, ahead = serve(station, ahead)

        for size in block_sizes():
            clock = np.append(0, exponentials(draw, size, mean=1).cumsum())
            arrivals = clock[:-1]
            total_delays = np.zeros(size)
            for station in stations:
                delays, departures = serve(station, arrivals)
                total_delays += delays
                arrivals = departures
            free_at -= clock[-1]  # The next block measures time from its own first arrival.
            yield total_delays

    @property
    def mean(self) -> float:
        """The exact steady-state mean of the total delay."""
        self._require_stable()
        return sum(load**2 / (1 - load) for load in self.loads)

    def _require_stable(self) -> None:
        require_load_below_one(max(self.loads))
