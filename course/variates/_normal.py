"""Two methods that make standard normal values in pairs."""

import numpy as np

from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, uniforms

# A uniform point misses the circle with probability 0.21, so this many misses in a row show that
# the generator is broken.
_MOST_MISSES = 1000


def box_muller(n: int, rng: RNG = None) -> Floats:
    """Draw standard normal values by the Box-Muller method.

    Two independent uniforms U and V give a radius and an angle. The point that has this radius
    and angle has two independent standard normal coordinates, X and Y::

        R = sqrt(-2 log U)
        X = R cos(2 pi V)
        Y = R sin(2 pi V)

    See chapter 05.

    Parameters
    ----------
    n : int
        The number of values to draw. If it is odd, the Y of the last pair is not used.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n values, in the order X, Y, X, Y, ...

    Examples
    --------
    The first uniforms of this small generator are U = 2/8 and V = 5/8.

    >>> from course import generators, variates
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> variates.box_muller(2, rng=tiny).round(3).tolist()
    [-1.177, -1.177]
    """
    n = as_integer(n, "n", low=0)
    draw_uniforms = uniforms(rng)

    pairs = (n + 1) // 2
    u, v = draw_uniforms(2 * pairs).reshape(pairs, 2).T
    radius = np.sqrt(-2 * np.log(u))
    angle = 2 * np.pi * v
    x = radius * np.cos(angle)
    y = radius * np.sin(angle)
    return np.column_stack([x, y]).ravel()[:n]


def polar(n: int, rng: RNG = None) -> Floats:
    """Draw standard normal values by Marsaglia's polar method, which needs no sine or cosine.

    Draw a uniform point (W1, W2) in the square from -1 to 1. Reject it, and draw another, unless
    it lies inside the unit circle. An accepted point gives two independent standard normals::

        S = W1^2 + W2^2,  which must satisfy 0 < S < 1
        X = W1 sqrt(-2 log(S) / S)
        Y = W2 sqrt(-2 log(S) / S)

    A point is accepted with probability pi/4, so each value uses about 1.27 uniforms.
    See chapter 05.

    Parameters
    ----------
    n : int
        The number of values to draw. If it is odd, the Y of the last pair is not used.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n values, in the order X, Y, X, Y, ...

    Examples
    --------
    The uniforms 2/8 and 5/8 give the point (-0.5, 0.25), which is inside the circle.

    >>> from course import generators, variates
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> variates.polar(2, rng=tiny).round(3).tolist()
    [-1.364, 0.682]
    """
    n = as_integer(n, "n", low=0)
    draw_uniforms = uniforms(rng)

    normals = [np.empty((0, 2))]
    pairs_needed = (n + 1) // 2
    misses_in_a_row = 0
    while pairs_needed > 0:
        # Try one point for each pair that is still needed. Each row of w is a point (W1, W2).
        w = 2 * draw_uniforms(2 * pairs_needed).reshape(pairs_needed, 2) - 1
        s = w[:, 0] ** 2 + w[:, 1] ** 2
        inside = (s > 0) & (s < 1)

        factor = np.sqrt(-2 * np.log(s[inside]) / s[inside])
        normals.append(w[inside] * factor[:, np.newaxis])
        pairs_needed -= factor.size

        misses_in_a_row = 0 if inside.any() else misses_in_a_row + len(w)
        if misses_in_a_row > _MOST_MISSES:  # A broken generator would keep the loop going for ever.
            raise ValueError(
                f"{misses_in_a_row:,} points in a row missed the circle, so the numbers from rng "
                "are not uniform. If rng is an LCG, check its period with generators.cycle."
            )
    return np.concatenate(normals).ravel()[:n]
