"""Standard normal values, two at a time. For odd n, the last pair's second value is not used."""

import numpy as np

from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, uniforms

_PATIENCE = 1000  # points in a row outside the circle; for uniforms each has chance 0.21


def box_muller(n: int, rng: RNG = None) -> Floats:
    """Draw n standard normals. Each pair of uniforms (u, v) gives a radius and an angle.

    The pair is sqrt(-2 log u) times cos(2 pi v), then times sin(2 pi v).
    """
    n = as_integer(n, "n", low=0)
    u, v = uniforms(rng)(n + n % 2).reshape(-1, 2).T
    radius, angle = np.sqrt(-2 * np.log(u)), 2 * np.pi * v
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]).ravel()[:n]


def polar(n: int, rng: RNG = None) -> Floats:
    """Draw n standard normals by Marsaglia's polar method, which needs no sine or cosine.

    A point w is drawn in the square [-1, 1]**2 until s = w @ w is between 0 and 1. The pair is
    w sqrt(-2 log(s) / s).
    """
    n, draw = as_integer(n, "n", low=0), uniforms(rng)
    pairs, missing, wasted = [np.empty((0, 2))], (n + 1) // 2, 0
    while missing:
        w = 2 * draw(2 * missing).reshape(-1, 2) - 1
        s = np.sum(w * w, axis=1)
        inside = (s > 0) & (s < 1)
        wasted = 0 if inside.any() else wasted + missing
        if wasted > _PATIENCE:
            raise ValueError(
                f"{wasted:,} points in a row missed the circle, so rng is not uniform. "
                "If it is an LCG, check its period with generators.cycle."
            )
        pairs.append(w[inside] * np.sqrt(-2 * np.log(s[inside]) / s[inside])[:, None])
        missing -= len(pairs[-1])
    return np.concatenate(pairs).ravel()[:n]
