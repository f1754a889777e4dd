"""Single-server queues with arrival rate 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from course._core.inputs import Floats, as_number, as_option
from course._core.rng import Draw
from course.processes._lindley import lindley
from course.processes._process import Process, block_sizes, require_light

# H2 is a mixture of two exponentials that carry half of the mean each. Its variance is 4 means².
_COMMON = (1 + math.sqrt(3 / 5)) / 2


@dataclass(frozen=True)
class Queue(Process):
    """The delays in queue of successive customers, listed as they begin service.

    Parameters
    ----------
    load : float
        The mean service time. Arrivals have rate 1.
    kind : "M/M/1", "E4/M/1" or "M/H2/1"
        M is exponential, E4 a sum of four exponentials, and H2 a mixture of two with balanced
        means and a coefficient of variation of 2.
    order : "FIFO", "LIFO" or "random"
        Which waiting customer is served next. It does not change the mean. A steady start is exact
        for FIFO. For the others, a warm-up of ``warm_up`` customers stands in for it.
    """

    load: float = 0.8
    kind: str = "M/M/1"
    order: str = "FIFO"

    def __post_init__(self) -> None:
        as_number(self.load, "load", above=0)
        as_option(self.kind, "kind", ("M/M/1", "E4/M/1", "M/H2/1"))
        as_option(self.order, "order", ("FIFO", "LIFO", "random"))

    @property
    def mean(self) -> float:
        """The steady-state mean delay."""
        busy = self._busy()
        return busy / (1 - busy) * self.load * (2.5 if self.kind == "M/H2/1" else 1)

    @property
    def warm_up(self) -> int:
        """20 times as long as the queue takes to forget its start, or 0 for FIFO."""
        self._require_stable()
        memory = (2.5 if self.kind == "M/H2/1" else 1) / (1 - math.sqrt(self.load)) ** 2
        return 0 if self.order == "FIFO" else math.ceil(20 * memory)

    def _require_stable(self) -> None:
        require_light(self.load)

    def _busy(self) -> float:
        """The chance that a customer has to wait."""
        self._require_stable()
        if self.kind != "E4/M/1":
            return self.load
        # It solves s = (1 + (1 - s) / (4 load))**-4. Divide out the root s = 1.
        roots = np.roots([1, 1, 1, 1, -4 * self.load])
        return float(roots[abs(roots.imag) < 1e-9].real.max() ** 4)

    def _services(self, u: Floats, draw: Draw, common: float = _COMMON) -> Floats:
        times = -self.load * np.log(u)
        if self.kind == "M/H2/1":
            times *= np.where(draw(u.size) < common, 0.5 / _COMMON, 0.5 / (1 - _COMMON))
        return times

    def _in_order(self, draw: Draw, steady: bool) -> Iterator[tuple[Floats, Floats]]:
        """Blocks of FIFO delays, each with the gaps that follow those customers."""
        wait, phases = 0.0, 4 if self.kind == "E4/M/1" else 1
        if steady:  # a geometric number of unfinished services; half of H2's are of each sort
            ahead = int(math.log(draw(1)[0]) / math.log(self._busy()))
            wait = float(self._services(draw(ahead), draw, common=0.5).sum())
        for size in block_sizes():
            gaps = np.log(draw(phases * size).reshape(phases, size).prod(axis=0)) / -phases
            waits = lindley(wait, self._services(draw(size), draw) - gaps)
            yield np.append(wait, waits[:-1]), gaps
            wait = waits[-1]

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        if self.order == "FIFO":
            yield from (waits for waits, _ in self._in_order(draw, steady))
        # Services begin at the same moments in any order. Only who is chosen differs.
        clock, begins, waiting = 0.0, np.empty(0), list[float]()
        for waits, gaps in self._in_order(draw, steady):
            times = clock + np.append(0, gaps.cumsum())
            arrivals, clock = times[:-1], times[-1]
            begins = np.append(begins, arrivals + waits)
            now, begins = np.split(begins, [np.searchsorted(begins, clock)])
            picks = draw(now.size) if self.order == "random" else np.full(now.size, 1 - 2.0**-53)
            arrived = np.maximum.accumulate(np.searchsorted(arrivals, now, side="right"))
            yield now - _choose(waiting, arrivals.tolist(), arrived.tolist(), picks.tolist())


def _choose(
    waiting: list[float], new: list[float], arrived: list[int], picks: list[float]
) -> Floats:
    """The arrival time of the customer who is picked at each start of service."""
    chosen, seen = [], 0
    for count, u in zip(arrived, picks, strict=True):
        if count > seen:
            waiting += new[seen:count]
            seen = count
        chosen.append(waiting.pop(int(u * len(waiting))))
    waiting += new[seen:]
    return np.array(chosen)
