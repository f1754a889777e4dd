"""What every process offers: its exact mean, and runs that can be continued."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from course._core.inputs import Floats, as_integer, as_option
from course._core.rng import RNG, Draw, uniforms

_LONGEST_WARM_UP = 10**7


class Run:
    """One run of a process, which can be continued for as long as is needed.

    ``Process.run`` makes a run. Its values do not depend on how many are taken at a time. See
    chapter 12.

    Parameters
    ----------
    blocks : iterator of ndarray
        An endless supply of the run's values, in blocks of any size.

    Examples
    --------
    >>> from course import processes
    >>> queue = processes.Queue(load=0.8)
    >>> run = queue.run(rng=1)
    >>> values = [*run.take(2), *run.take(3)]
    >>> values == list(queue.simulate(5, rng=1))
    True
    """

    def __init__(self, blocks: Iterator[Floats]) -> None:
        self._blocks = blocks
        self._ahead = np.empty(0)  # values that have been simulated, but not yet taken

    def __repr__(self) -> str:
        return "A run in progress: call .take(n) for its next n values"

    def take(self, n: int) -> Floats:
        """Continue the run.

        Parameters
        ----------
        n : int
            The number of values that are wanted.

        Returns
        -------
        ndarray
            The next n values.
        """
        n = as_integer(n, "n", low=0)
        parts = [self._ahead]
        available = len(self._ahead)
        while available < n:
            parts.append(next(self._blocks))
            available += len(parts[-1])
        values = np.concatenate(parts) if len(parts) > 1 else self._ahead
        self._ahead = values[n:]
        return values[:n]


class Process:
    """The base class of the stochastic processes: ``ARMA``, ``Queue``, ``Tandem``, ``TimeShared``.

    A subclass says how its values are simulated, in the method ``_blocks``. See chapter 11.

    Attributes
    ----------
    mean : float
        The exact steady-state mean.

    Examples
    --------
    >>> from course import processes
    >>> process = processes.Queue(load=0.5)
    >>> process.mean
    0.5
    >>> process.simulate(1, rng=1, start="empty").tolist()
    [0.0]
    """

    if TYPE_CHECKING:  # Each subclass has its own mean. This only tells the type checker so.

        @property
        def mean(self) -> float: ...

    @property
    def warm_up(self) -> int:
        """The number of values dropped to imitate a steady start, or 0 if that start is exact."""
        return 0

    def run(self, rng: RNG = None, start: str = "steady") -> Run:
        """Begin a run that can be continued.

        Parameters
        ----------
        rng : None, int or generator
            The source of random numbers, or a seed.
        start : {"steady", "empty"}
            Whether the run begins in the steady state, or with an empty system.

        Returns
        -------
        Run
            Its method ``take(n)`` gives the next n values.
        """
        if as_option(start, "start", ("steady", "empty")) == "empty":
            return Run(self._blocks(uniforms(rng), steady=False))

        self._require_stable()
        if self.warm_up > _LONGEST_WARM_UP:
            raise ValueError(
                f"A steady start would need a warm-up of {self.warm_up:,} values, which would take "
                "too long. Lower the load, or pass start='empty'."
            )
        # A process that has no exact steady start begins empty, and drops its warm-up.
        run = Run(self._blocks(uniforms(rng), steady=self.warm_up == 0))
        run.take(self.warm_up)
        return run

    def simulate(self, n: int, rng: RNG = None, start: str = "steady") -> Floats:
        """Simulate a new run of a fixed length.

        Parameters
        ----------
        n : int
            The length of the run.
        rng : None, int or generator
            The source of random numbers, or a seed.
        start : {"steady", "empty"}
            Whether the run begins in the steady state, or with an empty system.

        Returns
        -------
        ndarray
            The first n values, in time order.
        """
        return self.run(rng, start).take(n)

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        """Yield a run's values in blocks, for ever. ``draw(n)`` gives n uniform numbers."""
        raise NotImplementedError

    def _require_stable(self) -> None:
        """Refuse a process that has no steady state."""


def block_sizes() -> Iterator[int]:
    """Yield sizes that are small at first, so that a short run is cheap, and then larger."""
    size = 512
    while True:
        yield size
        size = min(2 * size, 2**14)  # A larger block would not fit in the processor's cache.


def exponentials(draw: Draw, n: int, mean: float) -> Floats:
    """Draw n exponential times with this mean, by the inverse transform."""
    return -mean * np.log(draw(n))


def geometric(draw: Draw, ratio: float) -> int:
    """Draw a count N with ``P(N >= k) = ratio**k``, by the inverse transform."""
    return int(np.log(draw(1)[0]) / np.log(ratio))


def require_load_below_one(load: float) -> None:
    """Refuse a queue whose work arrives at least as fast as it can be done."""
    if load >= 1:
        raise ValueError(
            f"With load {load:g} the queue grows for ever, so it has no steady state and no "
            "steady-state mean. Use a load below 1, or simulate it with start='empty'."
        )
