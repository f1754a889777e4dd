"""The one engine: draw pieces, join them, and cut the last to length."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, Draw, uniforms
from course._core.series import as_varying
from course._core.stationarity import RESAMPLING_LOSES_SEASON, stationarity_doubt
from course._core.warnings import warn
from course.bootstrap._estimate import Estimate, apply

Integers: TypeAlias = NDArray[np.intp]
_BATCH = 2**16  # values at a time, which fit in the cache
_MOST_VALUES = 2 * 10**8


class BootstrapWarning(UserWarning):
    """The resamples can be made, but should not be trusted."""


class Scheme:
    """A way to resample the trace ``x``. A subclass says only how its pieces are drawn."""

    _length: float  # of a piece, on average
    _spread = 1.0  # the lengths' standard deviation, as a share of that

    def __init__(self, x: ArrayLike) -> None:
        self.x = as_varying(x).copy()
        self.x.flags.writeable = False
        self._inspect()

    def _inspect(self) -> None:
        if_drift = "Resamples will not be like it. Remove the trend, or take differences."
        doubt = stationarity_doubt(self.x, if_drift, if_season=RESAMPLING_LOSES_SEASON)
        if doubt:
            warn(doubt, BootstrapWarning)

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}: {self.x.size:,} values, in pieces of mean length {self._length:.3g}"

    def resample(self, count: int, rng: RNG = None) -> Floats:
        """Return ``count`` resamples: an array with a row for each, as long as the trace."""
        return self._rows(self.x, count, rng)

    def indices(self, count: int, rng: RNG = None) -> Integers:
        """Where each value of ``resample(count, rng)`` is in the trace.

        Use them to resample several series together.
        """
        return self._rows(np.arange(self.x.size), count, rng)

    def steps(self, rng: RNG = None) -> list[tuple[int, int]]:
        """The pieces of ``resample(1, rng)``: where each starts in the trace, and its length."""
        starts, _, begins = self._fill(uniforms(rng), 1)
        edges = np.append(begins[begins < self.x.size], self.x.size)
        return list(zip(starts[0].tolist(), np.diff(edges).tolist(), strict=False))

    def estimate(
        self, statistic: Callable[..., Any], count: int = 2000, rng: RNG = None
    ) -> Estimate:
        """Find a statistic's bias, standard error and intervals from ``count`` resamples.

        ``statistic`` takes a series and returns one number. It is much faster if, like
        ``np.mean``, it also takes ``axis=``. The resamples are never all in memory together.
        """
        batches = self._batches(self.x, as_integer(count, "count", low=2), rng)
        found = apply(statistic, self.x, batches)
        if np.mean(found.replicates == found.value) > 0.9:
            warn(
                "The statistic is the same on nearly every resample, as a median of tied values "
                "is. Its standard error and intervals may be far too small.",
                BootstrapWarning,
            )
        return found

    def _pieces(self, draw: Draw, rows: int, columns: int) -> tuple[Integers, Integers | int]:
        """Draw a table of pieces. Return where each starts, and their lengths."""
        raise NotImplementedError

    def _rows(self, source: Any, count: int, rng: RNG) -> Any:
        if as_integer(count, "count", low=0) * source.size > _MOST_VALUES:
            raise ValueError(
                f"{count:,} resamples of {source.size:,} values would fill too much memory. Ask "
                "for fewer at a time, or use estimate, which keeps only the statistic."
            )
        rows, done = np.empty((count, source.size), source.dtype), 0
        for batch in self._batches(source, count, rng):
            rows[done : done + len(batch)] = batch
            done += len(batch)
        return rows

    def _batches(self, source: Any, count: int, rng: RNG) -> Iterator[Any]:
        draw, n = uniforms(rng), source.size
        ring, height = np.tile(source, 2), max(1, _BATCH // n)  # a piece may wrap round the end
        places = np.arange(min(height, count) * n)
        for done in range(0, count, height):
            rows = min(height, count - done)
            starts, lengths, begins = self._fill(draw, rows)
            if isinstance(lengths, int):
                blocks = np.lib.stride_tricks.sliding_window_view(ring, lengths)
                yield (blocks[starts] if lengths > 1 else ring[starts]).reshape(rows, -1)[:, :n]
                continue
            # Within a piece, the place in the trace and the place in the batch rise together.
            kept = np.clip(n - begins, 0, lengths)
            starts -= begins + n * np.arange(rows)[:, None]
            index = starts.ravel().repeat(kept.ravel())
            index += places[: index.size]
            yield ring.take(index).reshape(rows, n)

    def _fill(self, draw: Draw, rows: int) -> tuple[Integers, Integers | int, Integers]:
        """Draw pieces until every row is full. Return their starts, lengths and places in it."""
        n = self.x.size
        starts, lengths = self._pieces(draw, rows, self._enough(n))
        if isinstance(lengths, int):
            return starts, lengths, np.arange(0, n, lengths)[None]
        while (least := (ends := lengths.cumsum(axis=1))[:, -1].min()) < n:
            more = self._pieces(draw, rows, self._enough(n - least))
            starts, lengths = np.hstack([starts, more[0]]), np.hstack([lengths, more[1]])
        return starts, lengths, ends - lengths

    def _enough(self, n: int) -> int:
        """An even number of pieces that nearly always fills n places."""
        pieces = n / self._length
        return 2 * math.ceil(pieces / 2 + 1.5 * self._spread * math.sqrt(pieces))


def choose(draw: Draw, rows: int, columns: int, among: Any) -> Integers:
    """A table of integers, each equally likely to be anything under ``among``."""
    return (draw(rows * columns).reshape(rows, columns) * among).astype(np.intp)
