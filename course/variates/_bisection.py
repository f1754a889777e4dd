"""Inversion without a formula for the inverse."""

from typing import Any

import numpy as np

from course._core.floats import rank
from course._core.functions import Curve, as_cdf, require_rising
from course._core.inputs import Floats, as_domain, as_integer
from course._core.rng import RNG, uniforms

_NEGLIGIBLE = 1e-9  # of probability


def numerical_inversion(
    cdf: Any, n: int, domain: tuple[float, float] = (-np.inf, np.inf), rng: RNG = None
) -> Floats:
    """Draw n values by solving ``cdf(x) = u`` by bisection, with one uniform each.

    Each is the least float with ``cdf(x) >= u``, so jumps and flat parts are handled, at any
    scale. Probability that ``cdf`` gives to a finite lower end of ``domain`` is drawn at that end.

    Parameters
    ----------
    cdf : callable or SciPy distribution
        Called about 64 times for each draw, and only inside the domain.
    n : int
    domain : (low, high)
        Where the formula for ``cdf`` holds. It must reach 1 by the upper end.
    rng : optional

    Examples
    --------
    >>> from course.generators import LCG
    >>> numerical_inversion(lambda x: x * x, 1, domain=(0, 1), rng=LCG(5, 3, 8, seed=3)).tolist()
    [0.5]
    """
    curve, u = as_cdf(cdf), uniforms(rng)(as_integer(n, "n", low=0))
    low, high = as_domain(domain)
    start = min(max(0.0, np.nextafter(low, high)), high)
    first = _bracket(curve, start, low, u.min(initial=_NEGLIGIBLE))
    last = _bracket(curve, start, high, u.max(initial=1 - _NEGLIGIBLE))
    shares = np.linspace(0, 1, 257)[1:-1]
    grid = np.sort(np.clip(first * (1 - shares) + last * shares, first, last))
    require_rising(grid, curve(grid))

    # Halve the number of floats between the two, not the distance: 64 rounds always suffice.
    below, above = (rank(np.full(u.size, end).view(np.int64)) for end in (first, last))
    while (active := np.flatnonzero(below + 1 < above)).size:
        left, right = below[active], above[active]
        middle = (left >> 1) + (right >> 1) + (left & right & 1)
        reached = curve(rank(middle).view(float)) >= u[active]
        below[active], above[active] = np.where(reached, [left, middle], [middle, right])
    x = rank(above).view(float) + 0.0
    return np.where(x == np.nextafter(low, high), low, x)


def _bracket(curve: Curve, start: float, end: float, p: float) -> float:
    """Go from start towards an end of the domain until cdf has passed p."""
    rising, step = end >= start, 1.0
    if not rising and np.isfinite(end):
        return end
    while np.isfinite(x := min(start + step, end) if rising else start - step):
        value = curve(np.array([x]))[0]
        if value >= p if rising else value < p:
            return x
        if x == end and value > 1 - _NEGLIGIBLE:
            return x
        if x == end:
            break
        step *= 2
    raise ValueError(
        f"cdf does not reach {int(rising)} towards {end:g}: it gets to {value:.6g}. Check its "
        "formula and its normalising constant, and set domain= to where the formula holds."
    )
