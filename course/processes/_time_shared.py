"""A computer that serves the jobs of its users in turn, a short slice of time for each."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from course._core.inputs import Floats, as_integer, as_number
from course._core.rng import Draw
from course.processes._process import Process, exponentials

_BLOCK = 512


@dataclass(frozen=True)
class TimeShared(Process):
    """The response times of the jobs in a time-shared computer, in the order that they finish.

    The user at each terminal thinks for a while, sends a job, waits until it is finished, and then
    thinks again. The processor works on the job at the front of its queue for one slice of time.
    If the job is not finished, it goes to the back of the queue. This rule is called round robin.
    A response time is the time from the sending of a job until it is finished.

    In an "empty" start, every user is thinking. For a steady start, the run starts empty and the
    first ``warm_up`` jobs are dropped. See chapter 12.

    Parameters
    ----------
    terminals : int
        The number of users.
    thinking : float
        The mean of the thinking times, which are exponential.
    service : float
        The mean of the processor time that a job needs, which is exponential.
    quantum : float
        The most work that is done on a job in one slice.
    overhead : float
        The time that the processor loses on every slice.

    Examples
    --------
    >>> from course import processes
    >>> round(processes.TimeShared(terminals=35).mean, 2)
    8.25
    """

    terminals: int = 35
    thinking: float = 25.0
    service: float = 0.8
    quantum: float = 0.1
    overhead: float = 0.015

    def __post_init__(self) -> None:
        as_integer(self.terminals, "terminals", low=1, high=10_000)
        as_number(self.thinking, "thinking", above=0)
        as_number(self.service, "service", above=0)
        as_number(self.quantum, "quantum", above=self.service / 1000)
        if as_number(self.overhead, "overhead") < 0:
            raise ValueError(f"overhead must be at least 0, but it is {self.overhead}.")
        # A 32-bit time would make the clock a 32-bit float too, and a long run would lose digits.
        for name in "thinking", "service", "quantum", "overhead":
            object.__setattr__(self, name, float(getattr(self, name)))

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        """Yield the response times in blocks. ``draw(n)`` gives n uniform numbers."""
        clock = 0.0
        whole_slice = self.quantum + self.overhead
        jobs: deque[float] = deque()  # the processor's queue: the time at which each job was sent
        # The times at which the users who are thinking will send their jobs. This is a heap, so
        # its first item is always the earliest. The infinite time keeps it from becoming empty.
        sending = sorted(exponentials(draw, self.terminals, self.thinking).tolist())
        sending.append(np.inf)

        while True:
            # The exponential distribution is memoryless. So the work that is done until some job
            # finishes is exponential too, whichever jobs the slices go to.
            work = exponentials(draw, _BLOCK, self.service)
            slice_counts, remainders = np.divmod(work, self.quantum)
            thinking_times = exponentials(draw, _BLOCK, self.thinking)

            responses = []
            for slice_count, remainder, thinking_time in zip(
                slice_counts.tolist(), remainders.tolist(), thinking_times.tolist(), strict=True
            ):
                if not jobs:  # The processor is idle until the next job is sent.
                    clock = max(clock, sending[0])
                    jobs.append(heappop(sending))

                # In each whole slice, new jobs join the queue, and then the front job goes last.
                for _ in range(int(slice_count)):
                    clock += whole_slice
                    while sending[0] <= clock:
                        jobs.append(heappop(sending))
                    jobs.rotate(-1)

                # In a last, shorter slice, the front job finishes, and its user begins to think.
                clock += remainder + self.overhead
                responses.append(clock - jobs.popleft())
                heappush(sending, clock + thinking_time)
                while sending[0] <= clock:
                    jobs.append(heappop(sending))
            yield np.array(responses)

    @property
    def mean(self) -> float:
        """The exact steady-state mean response time.

        Service times are memoryless, so the number of jobs behaves as if each job ran to its end.
        Takacs's formula for a queue with a finite number of users then gives the proportion of
        time for which the processor is busy, and Little's law gives the mean response time.
        """
        n = self.terminals
        needs_another_slice = np.exp(-self.quantum / self.service)
        mean_work = self.service + self.overhead / (1 - needs_another_slice)

        # The Laplace transform E[exp(-s W)] of one job's work W, with its overheads.
        k = np.arange(1, n)
        s = k / self.thinking
        of_whole_slice = needs_another_slice * np.exp(-s * self.quantum)
        of_last_slice = (1 - of_whole_slice) / (1 + s * self.service)
        of_overhead = np.exp(-s * self.overhead)
        transform = of_overhead * of_last_slice / (1 - of_whole_slice * of_overhead)

        # Takacs's formula for the odds of busy to idle. Logarithms keep it from overflowing.
        log_terms = np.cumsum(np.log((n - k) / k * (1 / transform - 1)))
        log_odds = np.log(n * mean_work / self.thinking) + np.logaddexp.reduce([0, *log_terms])
        proportion_busy = 1 / (1 + np.exp(-log_odds))

        # By Little's law, the mean time of one cycle of thinking and waiting is n / throughput.
        throughput = proportion_busy / mean_work
        return float(n / throughput - self.thinking)

    @property
    def warm_up(self) -> int:
        """The number of jobs dropped to imitate a steady start, which is 30 for each terminal."""
        return 30 * self.terminals
