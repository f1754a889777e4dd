"""Choose the threshold bootstrap's size from one trace."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_integer, as_sizes
from course._core.report import Layout, Report
from course._core.rng import RNG, uniforms
from course._core.series import as_varying
from course.bootstrap._distance import LAGS, between_parts, parts_of
from course.bootstrap._scheme import BootstrapWarning
from course.bootstrap._threshold import FEW, Inspected, as_threshold, count_chunks

_SIZES = 1, 2, 3, 4, 6, 8, 11, 16, 23, 32, 45, 64
_SHORTEST = 40  # sub-series


@dataclass(frozen=True, repr=False, eq=False)
class Tuning(Report):
    """The outcome of ``tune``.

    Attributes
    ----------
    size : int
        The size for the whole trace.
    best : int
        The best size for a sub-series of ``length`` values.
    sisters : array
        The distances between the sub-series.
    distances, scores : dict
        For each size tried: the distances from sub-series to their own resamples, and the K-S
        distance between those and ``sisters``. It is a score, and not a test.
    """

    size: int
    best: int
    length: int
    sisters: Floats
    distances: dict[int, Floats]
    scores: dict[int, float]

    def _layout(self) -> Layout:
        rows = [
            (
                str(size),
                f"{np.median(self.distances[size]) / np.median(self.sisters):.2f}",
                f"{score:.2f}",
                "best" * (size == self.best),
            )
            for size, score in self.scores.items()
        ]
        note = (
            "The ratio is of the median distance from a sub-series to its own resamples, and to "
            "its sisters. Over 1, resamples are too unlike. Under 1, they are too near to copies."
        )
        notes = [note]
        if np.median(self.distances[self.best]) > 1.4 * np.median(self.sisters):
            notes.append("No size makes the resamples like sisters. Is there a season or a trend?")
        title = f"Size {self.best} for sub-series of {self.length:,}, so {self.size} for the trace"
        return Layout(title, rows, ("size", "ratio", "K-S score", ""), notes)


def tune(
    x: ArrayLike,
    threshold: Any = "mean",
    rng: RNG = None,
    *,
    parts: int = 10,
    sizes: Sequence[int] | None = None,
    count: int = 50,
) -> Tuning:
    """Find the size at which a resample is as far from its trace as an independent series is.

    The trace is cut into ``parts`` sub-series, which stand in for independent ones. Each is
    resampled ``count`` times at each of the ``sizes``. The best size is then multiplied by the
    square root of ``parts``, but kept small enough to leave the whole trace ten pieces.
    """
    parts, count = as_integer(parts, "parts", low=3), as_integer(count, "count", low=1)
    x, source = as_varying(x), SimpleNamespace(random=uniforms(rng))
    series, level = parts_of(x, parts), as_threshold(x, threshold)
    chunks = (
        np.array([count_chunks(part, threshold) for part in series]) if series.size else np.zeros(1)
    )
    if series.shape[1] < _SHORTEST or (usual := int(np.median(chunks))) < 3:
        raise ValueError(
            f"The trace is too short to tune. Each of its {parts} parts needs {_SHORTEST} values "
            f"and about 3 chunks, but they have {series.shape[1]} and {np.median(chunks):g}. Use a "
            "longer trace, a threshold nearer the middle, or size 1."
        )
    if sizes is None:
        sizes = [size for size in _SIZES if size <= usual / 3]
    sizes = as_sizes(sizes, "Each size", usual - 1)
    lags = min(LAGS, series.shape[1] // 4)
    own = correlograms(series, lags)
    sisters = between_parts(own)

    def away(i: Any, size: int) -> Floats:
        resamples = Inspected(series[i], threshold, size).resample(count, source)
        return np.linalg.norm(correlograms(resamples, lags) - own[i], axis=1)

    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        distances = {
            size: np.concatenate([away(i, size) for i in np.flatnonzero(chunks > size)])
            for size in sizes
        }
    scores = {size: _largest_gap(sisters, distances[size]) for size in sizes}
    best = min(sizes, key=scores.__getitem__)
    size = max(1, min(round(best * parts**0.5), count_chunks(x, level) // FEW))
    return Tuning(size, best, series.shape[1], sisters, distances, scores)


def _largest_gap(first: Floats, second: Floats) -> float:
    both = np.concatenate([first, second])
    below = [np.searchsorted(np.sort(x), both, side="right") / x.size for x in (first, second)]
    return float(abs(below[0] - below[1]).max())
