"""What every bootstrap scheme shares: draw pieces, join them, and cut the result to length."""

import math
import reprlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_integer
from course._core.report import counted
from course._core.rng import RNG, Draw, uniforms
from course._core.series import as_varying
from course._core.stationarity import RESAMPLING_LOSES_SEASON, stationarity_doubt
from course._core.warnings import warn
from course.bootstrap._estimate import Estimate
from course.bootstrap._statistic import value_on, values_on_rows

Integers: TypeAlias = NDArray[np.intp]

_BATCH = 2**16  # Resamples are built about this many values at a time, which fit in the cache.
_MOST_VALUES = 2 * 10**8  # These take 1.6 GB of memory.


class BootstrapWarning(UserWarning):
    """The warning that resamples can be made, but that their results should not be trusted.

    It is given for a trace with a trend or a season, or one that wanders like a random walk. It is
    also given when there are too few pieces to draw from. See chapter 09.

    Examples
    --------
    >>> import warnings
    >>> from course import bootstrap
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     scheme = bootstrap.IID(range(100))  # This series has a trend.
    >>> caught[0].category.__name__
    'BootstrapWarning'
    """


class Scheme:
    """The base class of the bootstrap schemes. Use one of its subclasses, such as `Threshold`.

    Every scheme makes a resample in the same way. It draws pieces of the trace at random, with
    replacement. It joins them until there are at least as many values as the trace has, and cuts
    the result to that length. The schemes differ only in what a piece is. See chapter 09.

    Parameters
    ----------
    x : array_like
        The trace: the observations in time order. It should be stationary.

    Attributes
    ----------
    x : numpy.ndarray
        A read-only copy of the trace.

    Examples
    --------
    >>> from course import bootstrap
    >>> scheme = bootstrap.MovingBlock([10, 11, 12, 13, 14, 15, 16], size=3)
    >>> scheme.steps(rng=1)
    [(2, 3), (4, 3), (0, 1)]
    >>> scheme.indices(1, rng=1).tolist()
    [[2, 3, 4, 4, 5, 6, 0]]
    >>> scheme.resample(1, rng=1).tolist()
    [[12.0, 13.0, 14.0, 14.0, 15.0, 16.0, 10.0]]
    """

    # A subclass sets these two, so that enough pieces can be drawn at the first attempt.
    _length: float  # The mean length of a piece.
    _spread = 1.0  # The standard deviation of the lengths, divided by their mean.

    def __init__(self, x: ArrayLike) -> None:
        self.x = as_varying(x).copy()
        self.x.flags.writeable = False
        self._warn_unless_stationary()

    def resample(self, count: int, rng: RNG = None) -> Floats:
        """Make resamples of the trace.

        Parameters
        ----------
        count : int
            The number of resamples.
        rng : int, generator or None
            A seed, or a source of uniform random numbers.

        Returns
        -------
        numpy.ndarray
            A table with one row for each resample. Each row is as long as the trace.
        """
        return self._table(self.x, count, rng)

    def indices(self, count: int, rng: RNG = None) -> Integers:
        """Give the positions in the trace from which ``resample(count, rng)`` takes its values.

        Use them to resample several series together, so that their values stay paired.

        Parameters
        ----------
        count : int
            The number of resamples.
        rng : int, generator or None
            A seed, or a source of uniform random numbers.

        Returns
        -------
        numpy.ndarray
            A table of positions, counted from 0, with one row for each resample.
        """
        return self._table(np.arange(self.x.size), count, rng)

    def steps(self, rng: RNG = None) -> list[tuple[int, int]]:
        """List the pieces that ``resample(1, rng)`` joins together.

        Parameters
        ----------
        rng : int, generator or None
            A seed, or a source of uniform random numbers.

        Returns
        -------
        list of (int, int)
            For each piece in turn, the position at which it starts in the trace, and its length.
        """
        starts, _, offsets = self._fill(uniforms(rng), rows=1)
        used = offsets[offsets < self.x.size]
        lengths = np.diff(used, append=self.x.size)
        return list(zip(starts[0].tolist(), lengths.tolist(), strict=False))

    def estimate(
        self, statistic: Callable[..., Any], count: int = 2000, rng: RNG = None
    ) -> Estimate:
        """Estimate the bias and the standard error of a statistic, and give intervals for it.

        The statistic is computed on the trace, and then on each of B resamples. The B results are
        called replicates. The returned `Estimate` works out::

            bias           = mean of the replicates - value on the trace
            standard error = standard deviation of the replicates, with divisor B - 1

        Parameters
        ----------
        statistic : callable
            A function that takes a series and returns one number. It is applied much faster if,
            like ``np.mean``, it also takes the argument ``axis``.
        count : int
            The number B of resamples.
        rng : int, generator or None
            A seed, or a source of uniform random numbers.

        Returns
        -------
        Estimate
            The value, the replicates, the bias, the standard error and the intervals.
        """
        count = as_integer(count, "count", low=2)
        if not callable(statistic):
            raise ValueError(
                "statistic must be a function, such as np.mean without brackets, but it is "
                f"{reprlib.repr(statistic)}."
            )

        value = value_on(self.x, statistic)
        # The resamples are made in batches, so that they are never all in memory together.
        replicates = values_on_rows(self._batches(self.x, count, rng), statistic)

        _check_replicates(value, replicates)
        replicates.flags.writeable = False
        return Estimate(value, replicates)

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}: {self.x.size:,} values, in pieces of mean length {self._length:.3g}"

    def _warn_unless_stationary(self) -> None:
        if_drift = (
            "The bootstrap assumes a stationary series, so the resamples will not be like this "
            "one. Remove the trend, or resample the differences between successive values."
        )
        doubt = stationarity_doubt(self.x, if_drift, if_season=RESAMPLING_LOSES_SEASON)
        if doubt:
            warn(doubt, BootstrapWarning)

    # The methods below build many resamples at once. Each subclass also has a plain version,
    # _one_resample, which is the one to read first. The tests check that the two agree.

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers | int]:
        """Draw a table of pieces, with a row for each resample. Return their starts and lengths.

        If all pieces have the same length, that length is returned as one integer.
        """
        raise NotImplementedError

    def _pieces_needed(self, n: int) -> int:
        """Return an even number of pieces that nearly always has at least n values in total."""
        expected = n / self._length
        margin = 3 * self._spread * math.sqrt(expected)  # This is three standard deviations.
        return 2 * math.ceil((expected + margin) / 2)

    def _fill(self, draw: Draw, rows: int) -> tuple[Integers, Integers | int, Integers]:
        """Draw pieces until every row is full.

        Return their starts in the trace, their lengths, and their offsets in the resample.
        """
        n = self.x.size
        starts, lengths = self._pieces(draw, rows, self._pieces_needed(n))
        if isinstance(lengths, int):
            return starts, lengths, np.arange(0, n, lengths)
        while True:
            ends = lengths.cumsum(axis=1)
            shortfall = n - ends[:, -1].min()
            if shortfall <= 0:
                return starts, lengths, ends - lengths
            more_starts, more_lengths = self._pieces(draw, rows, self._pieces_needed(shortfall))
            starts = np.hstack([starts, more_starts])
            lengths = np.hstack([lengths, more_lengths])

    def _batches(self, series: Any, count: int, rng: RNG) -> Iterator[Any]:
        """Yield ``count`` resamples of the trace or of its positions, a few rows at a time."""
        draw = uniforms(rng)
        n = series.size
        twice = np.tile(series, 2)  # A piece that wraps round the end runs on into the second copy.
        batch_rows = max(1, _BATCH // n)
        positions = np.arange(min(batch_rows, count) * n)
        for done in range(0, count, batch_rows):
            rows = min(batch_rows, count - done)
            starts, lengths, offsets = self._fill(draw, rows)
            if isinstance(lengths, int):
                blocks = sliding_window_view(twice, lengths) if lengths > 1 else twice
                yield blocks[starts].reshape(rows, -1)[:, :n]
            else:
                # Think of the batch as one long row. Within a piece, a value's position in the
                # trace is its position in that row plus a shift, which is the same for the piece.
                shifts = starts - (offsets + n * np.arange(rows)[:, np.newaxis])
                lengths_that_fit = np.clip(n - offsets, 0, lengths)
                index = np.repeat(shifts.ravel(), lengths_that_fit.ravel())
                index += positions[: index.size]
                yield twice.take(index).reshape(rows, n)

    def _table(self, series: Any, count: int, rng: RNG) -> Any:
        """Collect the batches into one table."""
        count = as_integer(count, "count", low=0)
        if count * series.size > _MOST_VALUES:
            raise ValueError(
                f"{counted(count, 'resample')} of {series.size:,} values would take too much "
                "memory. Ask for fewer at a time, or use estimate, which keeps only the statistic."
            )
        table = np.empty((count, series.size), series.dtype)
        done = 0
        for batch in self._batches(series, count, rng):
            table[done : done + len(batch)] = batch
            done += len(batch)
        return table


def random_integers(draw: Draw, rows: int, columns: int, below: Any) -> Integers:
    """Return a table of independent integers, each uniform on 0, 1, ..., below - 1."""
    return (draw(rows * columns).reshape(rows, columns) * below).astype(np.intp)


def _check_replicates(value: float, replicates: Floats) -> None:
    """Refuse a statistic that is ever missing or infinite, and doubt one that hardly varies."""
    failures = np.count_nonzero(~np.isfinite(replicates))
    if failures > 0 or not math.isfinite(value):
        where = f"{failures:,} of the resamples" if math.isfinite(value) else "the trace itself"
        raise ValueError(
            f"The statistic is missing, or is not a finite number, on {where}. Make it return a "
            "number in every case, such as a resample whose values are all equal."
        )
    if np.mean(replicates == value) > 0.9:
        warn(
            "The statistic is the same on nearly every resample. This happens, for example, to the "
            "median of data with many ties. Its standard error and its intervals may be far too "
            "small.",
            BootstrapWarning,
        )
