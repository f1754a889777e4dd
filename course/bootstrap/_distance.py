"""How unlike two series are. Kim and Kim promise such a distance and define none: this is ours."""

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_integer
from course._core.series import as_varying

LAGS = 20


def distance(x: ArrayLike, y: ArrayLike, lags: int = LAGS) -> float:
    """The root of the summed squared differences of the first ``lags`` autocorrelations.

    It sees linear dependence only, and is blind to the level, the spread and the histogram.
    """
    lags = as_integer(lags, "lags", low=1)
    first, second = (as_varying(s, lags + 1, name)[None] for s, name in ((x, "x"), (y, "y")))
    return float(np.linalg.norm(correlograms(first, lags) - correlograms(second, lags)))


def between(points: Floats) -> Floats:
    """The distance between each pair of correlograms."""
    first, second = np.triu_indices(len(points), 1)
    return np.linalg.norm(points[first] - points[second], axis=1)


def between_parts(points: Floats) -> Floats:
    """The same for the parts of one trace, which must differ to be of any use."""
    if not (distances := between(points)).any():
        raise ValueError(
            "All the parts of the trace are alike, so it repeats. Resample one period."
        )
    return distances


def parts_of(x: Floats, parts: int) -> Floats:
    """Equal sub-series, one to a row. The few values left over at the end are not used."""
    return x[: x.size // parts * parts].reshape(parts, -1)
