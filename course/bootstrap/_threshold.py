"""Schemes that cut the trace where it crosses a threshold."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_number, as_option
from course._core.rng import Draw
from course._core.series import safely, standardised
from course._core.warnings import warn
from course.bootstrap._scheme import BootstrapWarning, Integers, Scheme, choose

FEW = 10  # pieces


def as_threshold(x: Floats, threshold: Any) -> float:
    if not isinstance(threshold, str):
        return as_number(threshold, "threshold")
    if as_option(threshold, "threshold", ("mean", "median")) == "median":
        return safely(np.median, x)
    centre, unit = standardised(x)[1:]
    tied = x[abs(x - centre).argmin()]  # rounding must not decide which side a tie is on
    return float(tied) if abs(tied - centre) < 1e-12 * unit else centre


def run_edges(x: Floats, threshold: float) -> Integers:
    """Where each run begins, and where the last ends. A tie is low."""
    return np.concatenate([[0], np.flatnonzero(np.diff(x > threshold)) + 1, [x.size]])


def count_chunks(x: Floats, threshold: Any = "mean") -> int:
    return (run_edges(x, as_threshold(x, threshold)).size - 1) // 2


class _Crossings(Scheme):
    def __init__(self, x: ArrayLike, threshold: Any) -> None:
        super().__init__(x)
        self.threshold = as_threshold(self.x, threshold)
        self._edges = run_edges(self.x, self.threshold)
        if (crossings := self._edges.size - 2) < 3:
            remedy = (
                "Choose a threshold nearer the middle, remove any trend, or use a longer trace."
            )
            if self.threshold == self.x.max():
                remedy = "It equals the largest value, and ties are low. Use the mean."
            raise ValueError(
                f"Crossings of the threshold {self.threshold:g}: {crossings}. Two chunks need at "
                f"least 3. {remedy}"
            )

    def __repr__(self) -> str:
        return f"{super().__repr__()}, cut at the threshold {self.threshold:.6g}"

    def _warn_if_few(self, count: int, what: str, remedy: str) -> None:
        if count < FEW:
            warn(
                f"The trace has only {count} {what}, so its resamples are much alike and its "
                f"standard errors too small. {remedy}",
                BootstrapWarning,
            )


class Threshold(_Crossings):
    """Kim's threshold bootstrap. A *chunk* is a run on one side, and the next run on the other.

    A value equal to the threshold is low. If a single run is left at the end, it joins the last
    chunk, so that every value can be drawn.

    Parameters
    ----------
    x : series
    threshold : "mean", "median" or a number
    size : int
        How many successive chunks make one piece. Chunks left over make a last, shorter piece.
    overlapping : bool
        Let a piece begin at *any* chunk, and wrap round the end. With size 1 it changes nothing.

    Attributes
    ----------
    chunks : list of arrays
    threshold : float
    """

    def __init__(
        self, x: ArrayLike, threshold: Any = "mean", size: int = 1, *, overlapping: bool = False
    ) -> None:
        super().__init__(x, threshold)
        n, self.size = self.x.size, as_integer(size, "size", low=1)
        self._cuts = cuts = self._edges[:-2:2]
        if self.size >= cuts.size:
            raise ValueError(
                f"size is {self.size}, but the trace has only {cuts.size} chunks, so every "
                "resample would be a copy. Choose a smaller size."
            )
        if overlapping:
            self._starts, ends = cuts, np.append(cuts, cuts + n)[self.size :][: cuts.size]
        else:
            self._starts, ends = cuts[:: self.size], np.append(cuts[self.size :: self.size], n)
        self._lengths = ends - self._starts
        self._length = float(self._lengths.mean())
        self._spread = float(self._lengths.std()) / self._length
        if self.size == 1:
            self._warn_if_few(cuts.size, "chunks", "Use a longer trace.")
        else:
            self._warn_if_few(self._count, f"pieces of {self.size} chunks", "Use a smaller size.")

    @property
    def _count(self) -> int:
        """How many separate pieces there are."""
        return -(-self._cuts.size // self.size)

    @property
    def chunks(self) -> list[Floats]:
        """The trace, cut into its chunks."""
        return np.split(self.x, self._cuts[1:])

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        which = choose(draw, rows, columns, self._starts.size)
        return self._starts.take(which), self._lengths.take(which)


class Inspected(Threshold):
    """For a trace whose trend or season has been reported already, or does not matter."""

    def _inspect(self) -> None:
        pass


class ThresholdRuns(_Crossings):
    """Single runs as the pieces, high and low by turns, beginning on the side that the trace does.

    This gives more variety than chunks, and loses any link between a run and the next.
    """

    def __init__(self, x: ArrayLike, threshold: Any = "mean") -> None:
        super().__init__(x, threshold)
        self._lengths = np.diff(self._edges)
        self._length = float(self._lengths.mean())
        self._warn_if_few(self._lengths.size // 2, "pairs of runs", "Use a longer trace.")

    @property
    def runs(self) -> list[Floats]:
        """The trace, cut into its runs."""
        return np.split(self.x, self._edges[1:-1])

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        side = np.arange(columns) % 2
        which = 2 * choose(draw, rows, columns, (self._lengths.size + 1 - side) // 2) + side
        return self._edges.take(which), self._lengths.take(which)
