"""The schemes that cut the trace where it crosses a threshold."""

import itertools
import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_integer, as_number, as_option
from course._core.rng import Draw
from course._core.series import safely, standardised
from course._core.ties import compare_with_threshold
from course._core.warnings import warn
from course.bootstrap._scheme import BootstrapWarning, Integers, Scheme, random_integers
from course.bootstrap._tuning_result import Tuning

FEWEST_PIECES = 10  # With fewer pieces than this, the resamples are too much alike.


class _Crossings(Scheme):
    """A scheme that knows where the trace crosses its threshold."""

    def __init__(self, x: ArrayLike, threshold: Any) -> None:
        super().__init__(x)
        self.threshold = _as_threshold(self.x, threshold)
        self._edges = _run_edges(self.x, self.threshold)
        crossings = self._edges.size - 2
        if crossings < 3:
            remedy = "Choose a threshold nearer the middle, remove any trend or use a longer trace."
            if self.threshold == self.x.max():
                remedy = "No value is above this threshold. Use the mean as the threshold instead."
            raise ValueError(
                f"Two chunks need at least 3 crossings of the threshold {self.threshold:g}, but "
                f"the trace has {crossings}. {remedy}"
            )

    def __repr__(self) -> str:
        return f"{super().__repr__()}, cut at the threshold {self.threshold:.6g}"


class Threshold(_Crossings):
    """Kim's threshold bootstrap, which lets the data choose where the trace is cut.

    The threshold splits the trace into *runs*: stretches of values that are all above it (high),
    or all at or below it (low). A *chunk* is one run together with the next. A resample joins
    chunks that are drawn with equal probability, and is cut to the length of the trace. So the
    resample crosses the threshold between one chunk and the next, as the trace did. The one
    exception is after the trace's last chunk, if that has three runs. See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order.
    threshold : "mean", "median", float or Tuning
        The level at which the trace is cut. A value that equals it is low. So is a value that
        differs from it only by rounding error, as 3 * 0.1 differs from 0.3.
        The result of `tune` may be given here, and then sets both the threshold and the size.
    size : int or Tuning
        The number of successive chunks that are drawn together, as one piece. Use more than 1 when
        chunks are short, as they are with negative autocorrelation. `tune` chooses a size.
    overlapping : bool
        If true, a piece may start at any chunk, and may wrap round from the last chunk to the
        first. With size 1, this changes nothing.

    Attributes
    ----------
    threshold : float
        The level that is used.
    size : int
        The number of chunks in a piece.

    Examples
    --------
    >>> from course import bootstrap
    >>> x = [4, 1, 5, 6, 2, 1, 7, 3] * 4
    >>> scheme = bootstrap.Threshold(x, threshold=3)
    >>> [chunk.tolist() for chunk in scheme.chunks[:3]]
    [[4.0, 1.0], [5.0, 6.0, 2.0, 1.0], [7.0, 3.0]]
    >>> scheme.resample(1, rng=1)[0, :8].tolist()
    [4.0, 1.0, 7.0, 3.0, 5.0, 6.0, 2.0, 1.0]
    """

    @staticmethod
    def _one_resample(
        x: Floats, threshold: float, size: int, overlapping: bool, rng: Generator
    ) -> list[float]:
        """The algorithm in plain form, for you to read. ``resample`` gives the same values."""
        # Step 1: split the trace into runs, which are high and low in turn.
        # groupby starts a new group each time the answer to "value > threshold" changes. The
        # threshold has already been raised to any value that is above it only by rounding error.
        runs = [list(run) for _, run in itertools.groupby(x, lambda value: value > threshold)]

        # Step 2: a chunk is a run and the next. A single run left at the end joins the last chunk.
        chunks = [runs[i] + runs[i + 1] for i in range(0, len(runs) - 1, 2)]
        if len(runs) % 2 == 1:
            chunks[-1] += runs[-1]

        # Step 3: a piece is `size` successive chunks. Without overlap, the last may have fewer.
        if overlapping:
            twice = chunks + chunks  # A piece near the end runs on into the second copy.
            pieces = [twice[i : i + size] for i in range(len(chunks))]
        else:
            pieces = [chunks[i : i + size] for i in range(0, len(chunks), size)]

        # Step 4: draw pieces with equal probability, join them, and cut the result to length.
        resample: list[float] = []
        while len(resample) < len(x):
            piece = pieces[int(rng.random() * len(pieces))]
            for chunk in piece:
                resample.extend(chunk)
        return resample[: len(x)]

    # The fast form follows. It does steps 1 to 3 once, and keeps only positions in the trace.

    def __init__(
        self,
        x: ArrayLike,
        threshold: Any = "mean",
        size: int | Tuning = 1,
        *,
        overlapping: bool = False,
    ) -> None:
        threshold, self.size = _as_threshold_and_size(threshold, size)
        # Step 1. This turns "mean" or "median" into a number, and finds the runs. _edges holds the
        # position at which each run starts, and then the length n of the trace.
        super().__init__(x, threshold)

        # Step 2: a chunk starts at every second run, but not at the last run.
        self._cuts = self._edges[:-2:2]
        _check_pieces(self._cuts.size, self.size)

        # Step 3: a piece ends where the chunk that is `size` places later starts.
        n = self.x.size
        if overlapping:
            self._starts = self._cuts
            ends = np.append(self._cuts[self.size :], n + self._cuts[: self.size])  # These wrap.
        else:
            self._starts = self._cuts[:: self.size]
            ends = np.append(self._starts[1:], n)
        self._lengths = ends - self._starts

        # From these two, Scheme works out how many pieces it must draw to fill a resample.
        self._length = float(self._lengths.mean())
        self._spread = float(self._lengths.std()) / self._length

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        """Step 4 for many resamples at once: the starts and the lengths of the pieces drawn."""
        chosen = random_integers(draw, rows, columns, below=self._starts.size)
        return self._starts.take(chosen), self._lengths.take(chosen)

    @property
    def chunks(self) -> list[Floats]:
        """The chunks of the trace, as a list of arrays."""
        return np.split(self.x, self._cuts[1:])


class ThresholdRuns(_Crossings):
    """The threshold bootstrap with single runs as its pieces, in place of chunks.

    A *run* is a stretch of values that are all above the threshold (high), or all at or below it
    (low). A resample takes a high run and a low run in turn, and starts on the same side as the
    trace does. More different resamples are possible than with `Threshold`, but any dependence
    between one run and the next is lost. See chapter 10.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order.
    threshold : "mean", "median" or float
        The level at which the trace is cut. A value that equals it, apart from rounding, is low.

    Attributes
    ----------
    threshold : float
        The level that is used.

    Examples
    --------
    >>> from course import bootstrap
    >>> x = [4, 1, 5, 6, 2, 1, 7, 3] * 4
    >>> [run.tolist() for run in bootstrap.ThresholdRuns(x, threshold=3).runs[:4]]
    [[4.0], [1.0], [5.0, 6.0], [2.0, 1.0]]
    """

    @staticmethod
    def _one_resample(x: Floats, threshold: float, rng: Generator) -> list[float]:
        """The algorithm in plain form, for you to read. ``resample`` gives the same values."""
        runs = [list(run) for _, run in itertools.groupby(x, lambda value: value > threshold)]
        this_side = runs[0::2]  # These runs are on the side on which the trace starts.
        other_side = runs[1::2]

        resample: list[float] = []
        while len(resample) < len(x):
            resample.extend(this_side[int(rng.random() * len(this_side))])
            this_side, other_side = other_side, this_side
        return resample[: len(x)]

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers]:
        """The fast form: the starts and the lengths of the runs, for many resamples at once."""
        side = np.arange(columns) % 2  # Side 0 has the runs 0, 2, 4, ... and side 1 has the others.
        runs_on_side = (self._lengths.size + 1 - side) // 2
        chosen = 2 * random_integers(draw, rows, columns, below=runs_on_side) + side
        return self._edges.take(chosen), self._lengths.take(chosen)

    def __init__(self, x: ArrayLike, threshold: Any = "mean") -> None:
        super().__init__(x, threshold)  # This sets _edges: where each run starts, and then n.
        self._lengths = np.diff(self._edges)
        self._length = float(self._lengths.mean())
        _warn_if_few(self._lengths.size // 2, "pairs of runs", "Use a longer trace.")

    @property
    def runs(self) -> list[Floats]:
        """The runs of the trace, as a list of arrays."""
        return np.split(self.x, self._edges[1:-1])


def _as_threshold(x: Floats, threshold: Any) -> float:
    """Turn "mean", "median" or a number into a level that no tied value is above."""
    average: Any = None
    if not isinstance(threshold, str):
        level = as_number(threshold, "threshold")
    elif as_option(threshold, "threshold", ("mean", "median")) == "median":
        average = np.median
        level = safely(np.median, x)
    else:
        average = np.mean
        _, level, _ = standardised(x)

    # 3 * 0.1 is just above 0.3 in floats. If it counted as high, chunks would depend on the unit.
    is_above, is_tied = compare_with_threshold(x, level, average)
    if is_tied.any():
        return float(x[is_tied].max())
    # Far from 0, an average may be rounded up to a value that is really above it.
    lowest_above = x[is_above].min(initial=math.inf)
    return min(level, math.nextafter(lowest_above, -math.inf))


def _run_edges(x: Floats, level: float) -> Integers:
    """Return the position at which each run starts, and then the length of the trace."""
    crossings = np.flatnonzero(np.diff(x > level)) + 1
    return np.concatenate([[0], crossings, [x.size]])


def count_chunks(x: Floats, threshold: Any = "mean") -> int:
    """Return the number of chunks, each of which takes two runs."""
    runs = _run_edges(x, _as_threshold(x, threshold)).size - 1
    return runs // 2


def _as_threshold_and_size(threshold: Any, size: Any) -> tuple[Any, int]:
    """Return the two settings, either of which may have been given as the result of ``tune``."""
    if isinstance(threshold, Tuning):
        if size != 1:
            raise ValueError("The result of tune already sets the size, so leave size out.")
        return threshold.threshold, threshold.size
    if isinstance(size, Tuning):
        if size.threshold != threshold:
            warn(
                f"The size was tuned for the threshold {size.threshold!r}, but is used here with "
                f"the threshold {threshold!r}. To use the tuned one, write Threshold(x, tuning).",
                BootstrapWarning,
            )
        return threshold, size.size
    return threshold, as_integer(size, "size", low=1)


def _check_pieces(chunks: int, size: int) -> None:
    """Refuse a size that leaves only one piece, and warn of one that leaves only a few."""
    if size >= chunks:
        raise ValueError(
            f"size is {size}, but the trace has only {chunks} chunks, so every resample would be a "
            "copy of the trace. Choose a smaller size."
        )
    if size == 1:
        _warn_if_few(chunks, "chunks", "Use a longer trace.")
    else:
        _warn_if_few(math.ceil(chunks / size), f"pieces of {size} chunks", "Use a smaller size.")


def _warn_if_few(count: int, pieces: str, remedy: str) -> None:
    if count < FEWEST_PIECES:
        warn(
            f"The trace has only {count} {pieces}, so its resamples will be too much alike, and "
            f"the standard errors too small. {remedy}",
            BootstrapWarning,
        )
