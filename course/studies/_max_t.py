"""The critical value for the largest of several correlated normal statistics."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from course._core.inputs import Floats, as_level

_POINTS, _BINS = 2**11, 400
_FEWEST, _MOST = 8, 1024  # sets of points
_STANDARD_ERROR = 0.001


def max_t(correlation: ArrayLike, level: float = 0.95) -> float:
    """The c for which every ``abs(Z[i])`` is below c with probability ``level``.

    Z is standard normal with the given correlation matrix, which may be singular. The value is
    good to 0.005, and is the same at every call.

    Notes
    -----
    Z is a random radius times a random direction. The radius is integrated exactly. Directions
    come from fixed sets of Sobol' points, added until the standard error is below 0.001.

    Examples
    --------
    >>> round(max_t([[1, 0], [0, 1]]), 2)
    2.24
    """
    from scipy.optimize import brentq
    from scipy.special import chdtr, ndtri

    level, loadings = as_level(level), _loadings(correlation)
    count, rank = loadings.shape
    if rank == 1:
        return float(ndtri((1 + level) / 2))
    reach = (np.arange(_BINS) + 1) / _BINS  # the largest |Z| for a radius of 1
    shares: list[Floats] = []
    while True:
        for i in range(len(shares), max(_FEWEST, 2 * len(shares))):
            # Each point is shared between the two nearest values of the grid.
            place = np.clip(
                abs(loadings @ _directions(rank, i)).max(axis=0) * _BINS - 1, 0, _BINS - 1
            )
            below = np.minimum(place.astype(np.intp), _BINS - 2)
            upper = np.bincount(below + 1, place - below, _BINS)
            shares.append((np.bincount(below, 1 + below - place, _BINS) + upper) / _POINTS)
        sets = np.array(shares)

        def cover(c: float, sets: Floats = sets) -> Floats:
            return sets @ chdtr(rank, (c / reach) ** 2)

        c = brentq(lambda c: cover(c).mean() - level, 0, 1 - ndtri((1 - level) / (2 * count)))
        slope = (cover(c + 0.001).mean() - level) / 0.001
        if cover(c).std(ddof=1) / len(sets) ** 0.5 < _STANDARD_ERROR * slope:
            return float(c)
        if len(sets) >= _MOST:
            raise ValueError(
                f"max-t cannot be found to 0.005 for {count} statistics at level {level}. "
                "Use adjust='bonferroni', which is nearly as sharp there."
            )


def _loadings(correlation: ArrayLike) -> Floats:
    """L with L L' = correlation, and no more columns than its rank: Cholesky's, skipping zeros."""
    rest = np.array(correlation, dtype=float)
    square = rest.ndim == 2 and rest.shape[0] == rest.shape[1] > 0
    columns = []
    if square and np.allclose(np.diag(rest), 1):
        for i in range(len(rest)):
            if rest[i, i] > 1e-7:
                columns.append(rest[i] / rest[i, i] ** 0.5)
                rest -= np.outer(columns[-1], columns[-1])
    if not columns or not abs(rest).max() < 1e-3:
        raise ValueError(
            "correlation must be a square, symmetric matrix with ones on its diagonal, and no "
            "negative eigenvalue. Divide a covariance matrix by the standard errors first."
        )
    return np.transpose(columns)


@lru_cache(maxsize=256)
def _directions(rank: int, seed: int) -> Floats:
    from scipy.special import ndtri
    from scipy.stats.qmc import Sobol

    # Plain Sobol' points with our own shift, which no library's change of scrambling can alter.
    shift = np.random.default_rng(seed).integers(2**30, size=rank)
    points = (Sobol(rank, scramble=False, bits=30).random(_POINTS) * 2**30).astype(np.int64) ^ shift
    normals = ndtri((points.T + 0.5) / 2**30)
    return normals / np.linalg.norm(normals, axis=0)
