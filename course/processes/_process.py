"""What every process offers: its exact mean, and runs that can be carried on."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from course._core.inputs import Floats, as_integer, as_option
from course._core.rng import RNG, Draw, uniforms


class Run:
    """One run of a process. Its values do not depend on how many are taken at a time."""

    def __init__(self, blocks: Iterator[Floats]) -> None:
        self._blocks, self._ahead = blocks, np.empty(0)

    def __repr__(self) -> str:
        return "A run in progress: call .take(n) for its next n values"

    def take(self, n: int) -> Floats:
        """The next n values."""
        n, parts, total = as_integer(n, "n", low=0), [self._ahead], self._ahead.size
        while total < n:
            parts.append(next(self._blocks))
            total += parts[-1].size
        joined = np.concatenate(parts) if len(parts) > 1 else self._ahead
        self._ahead = joined[n:]
        return joined[:n]


class Process:
    """A stochastic process. ``mean`` is its exact steady-state mean."""

    if TYPE_CHECKING:

        @property
        def mean(self) -> float: ...

    @property
    def warm_up(self) -> int:
        """How many values are thrown away to stand in for a steady start. 0 if that is exact."""
        return 0

    def run(self, rng: RNG = None, start: str = "steady") -> Run:
        """Begin a run, in the "steady" state or "empty"."""
        steady = as_option(start, "start", ("steady", "empty")) == "steady"
        if steady:
            self._require_stable()
        skipped = self.warm_up if steady else 0
        if skipped > 10**7:
            raise ValueError(
                f"A steady start would need a warm-up of {skipped:,} values. Lower the load, or "
                "pass start='empty'."
            )
        run = Run(self._blocks(uniforms(rng), steady and not skipped))
        run.take(skipped)
        return run

    def simulate(self, n: int, rng: RNG = None, start: str = "steady") -> Floats:
        """Return the first n values of a new run."""
        return self.run(rng, start).take(n)

    def _blocks(self, draw: Draw, steady: bool) -> Iterator[Floats]:
        raise NotImplementedError

    def _require_stable(self) -> None:
        """Refuse a process that has no steady state."""


def block_sizes() -> Iterator[int]:
    """Small at first, so that a short run is cheap, and then as large as the cache holds."""
    size = 512
    while True:
        yield size
        size = min(2 * size, 2**14)


def require_light(load: float) -> None:
    if load >= 1:
        raise ValueError(
            f"With load {load:g} the queue grows for ever, so it has no steady state and no "
            "steady-state mean. Use a load under 1, or simulate it with start='empty'."
        )
