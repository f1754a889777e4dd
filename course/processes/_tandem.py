"""Exponential servers, one after another."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.inputs import Floats, as_number, as_series
from course._core.rng import Draw
from course.processes._lindley import lindley
from course.processes._process import Process, block_sizes, require_light


@dataclass(frozen=True)
class Tandem(Process):
    """Each customer's total delay in a row of FIFO queues. Arrivals are Poisson, with rate 1.

    ``loads`` holds the stations' mean service times. A steady start is exact.
    """

    loads: Any = (0.9, 0.7, 0.9)

    def __post_init__(self) -> None:
        loads = [
            as_number(load, "Each load", above=0)
            for load in as_series(self.loads, "loads").tolist()
        ]
        object.__setattr__(self, "loads", tuple(loads))

    @property
    def mean(self) -> float:
        """The steady-state mean. By Burke's theorem, each station is an M/M/1 queue."""
        self._require_stable()
        return sum(load**2 / (1 - load) for load in self.loads)

    def _require_stable(self) -> None:
        require_light(max(self.loads))

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        free = [0.0] * len(self.loads)  # when each server will have finished its work so far

        def serve(station: int, arrivals: Floats) -> tuple[Floats, Floats]:
            services = -self.loads[station] * np.log(draw(arrivals.size))
            waits = lindley(0, np.append(free[station], arrivals[:-1] + services[:-1]) - arrivals)
            leaving = arrivals + waits + services
            free[station] = leaving[-1]
            return waits, leaving

        # In steady state, an arrival finds an independent geometric number at each station.
        ahead = np.empty(0)
        for station, load in enumerate(self.loads if steady else ()):
            ahead = np.append(np.zeros(int(math.log(draw(1)[0]) / math.log(load))), ahead)
            ahead = serve(station, ahead)[1] if ahead.size else ahead
        for size in block_sizes():
            clock = np.append(0, -np.log(draw(size)).cumsum())
            times, total = clock[:-1], np.zeros(size)
            for station in range(len(free)):
                waits, times = serve(station, times)
                total += waits
            free[:] = [time - clock[-1] for time in free]
            yield total
