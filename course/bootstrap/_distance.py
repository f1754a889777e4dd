"""How different two series are. Kim and Kim do not define their distance, so this one is ours."""

import numpy as np
from numpy.typing import ArrayLike

from course._core.correlation import correlograms
from course._core.inputs import Floats, as_integer
from course._core.series import as_varying

LAGS = 20


def distance(x: ArrayLike, y: ArrayLike, lags: int = LAGS) -> float:
    """Measure how different the autocorrelations of two series are.

    With r_k for the sample autocorrelation at lag k::

        d(x, y) = sqrt(sum over k = 1, ..., lags of (r_k(x) - r_k(y))^2)

    The distance sees only linear dependence. It does not see a difference in the mean, the
    variance, the histogram or the direction of time. See chapter 10.

    Parameters
    ----------
    x, y : array_like
        The two series, in time order. Their lengths may differ.
    lags : int
        The number of autocorrelations to compare.

    Returns
    -------
    float
        The distance, which is 0 if the two series have the same autocorrelations.

    Examples
    --------
    >>> from course import bootstrap
    >>> round(bootstrap.distance([2, 4, 7, 8, 6, 3], [2, 8, 3, 7, 4, 6], lags=2), 2)
    1.49
    """
    lags = as_integer(lags, "lags", low=1)
    x = as_varying(x, at_least=lags + 1, name="x")
    y = as_varying(y, at_least=lags + 1, name="y")

    differences = correlograms(x, lags) - correlograms(y, lags)
    return float(np.sqrt(np.sum(differences**2)))


def pairwise_distances(r: Floats) -> Floats:
    """Return the distance between each pair of correlograms, which are the rows of ``r``."""
    first, second = np.triu_indices(len(r), 1)
    return np.linalg.norm(r[first] - r[second], axis=1)


def distances_between_parts(r: Floats) -> Floats:
    """Return the pairwise distances for the parts of a trace, which must not all be 0."""
    distances = pairwise_distances(r)
    if distances.max() < 1e-9:  # Anything smaller is rounding error.
        raise ValueError(
            "All the parts of the trace have the same autocorrelations, so it repeats itself and "
            "shows no randomness. Use only one period of it as the trace."
        )
    return distances


def parts_of(x: Floats, parts: int) -> Floats:
    """Cut x into equal sub-series, one in each row. Values left over at the end are not used."""
    length = x.size // parts
    return x[: parts * length].reshape(parts, length)
