"""A computer that its terminals share by round robin."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from course._core.inputs import Floats, as_integer, as_number
from course._core.rng import Draw
from course.processes._process import Process

_BLOCK = 512


@dataclass(frozen=True)
class TimeShared(Process):
    """The response times of jobs, listed as they finish.

    Each of the ``terminals`` thinks, sends a job, and waits for it. The times are exponential, with
    the means ``thinking`` and ``service``. The processor gives the jobs a ``quantum`` each in turn,
    and loses ``overhead`` on every slice.

    Empty means that all are thinking. A warm-up stands in for a steady start.
    """

    terminals: int = 35
    thinking: float = 25.0
    service: float = 0.8
    quantum: float = 0.1
    overhead: float = 0.015

    def __post_init__(self) -> None:
        as_integer(self.terminals, "terminals", 1, 10_000)
        for name in "thinking", "service":
            as_number(getattr(self, name), name, above=0)
        as_number(self.quantum, "quantum", above=self.service / 1000)
        if as_number(self.overhead, "overhead") < 0:
            raise ValueError(f"overhead must be at least 0, but it is {self.overhead}.")

    @property
    def mean(self) -> float:
        """The steady-state mean response time.

        Jobs have no memory, so their number behaves as if each ran to its end. The processor's
        idle share then follows from Takács's formula for a queue with a finite source.
        """
        unfinished = np.exp(-self.quantum / self.service)
        work = self.service + self.overhead / (1 - unfinished)
        k = np.arange(1, self.terminals)
        s = k / self.thinking
        lasts, swap = unfinished * np.exp(-s * self.quantum), np.exp(-s * self.overhead)
        transform = swap * (1 - lasts) / (1 + s * self.service) / (1 - lasts * swap)
        terms = np.cumsum(np.log((self.terminals - k) / k * (1 / transform - 1)))
        log_odds = np.log(self.terminals * work / self.thinking) + np.logaddexp.reduce([0, *terms])
        return float(self.terminals * work * (1 + np.exp(-log_odds)) - self.thinking)

    @property
    def warm_up(self) -> int:
        """30 jobs for each terminal."""
        return 30 * self.terminals

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        thinkers = [*sorted((-self.thinking * np.log(draw(self.terminals))).tolist()), np.inf]
        clock, jobs, full = 0.0, deque[float](), self.quantum + self.overhead
        while True:
            # With no memory, it does not matter whose a slice is: draw the slices in their order.
            whole, last = np.divmod(-self.service * np.log(draw(_BLOCK)), self.quantum)
            thoughts, responses = -self.thinking * np.log(draw(_BLOCK)), []
            for slices, rest, thought in zip(
                whole.tolist(), last.tolist(), thoughts.tolist(), strict=True
            ):
                if not jobs:
                    clock = max(clock, thinkers[0])
                    jobs.append(heappop(thinkers))
                for _ in range(int(slices)):
                    clock += full
                    while thinkers[0] <= clock:  # newcomers go ahead of the job that is put back
                        jobs.append(heappop(thinkers))
                    jobs.rotate(-1)
                clock += rest + self.overhead
                responses.append(clock - jobs.popleft())
                heappush(thinkers, clock + thought)
                while thinkers[0] <= clock:
                    jobs.append(heappop(thinkers))
            yield np.array(responses)
