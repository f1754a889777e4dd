"""Inversion for a distribution function that can be computed, but not solved for x."""

import sys
from typing import Any

import numpy as np

from course._core.floats import rank
from course._core.functions import Curve, require_rising
from course._core.inputs import Floats, as_domain, as_integer
from course._core.rng import RNG, uniforms
from course.variates._cdf import NEGLIGIBLE, DistributionFunction


def numerical_inversion(
    cdf: Any, n: int, domain: tuple[float, float] = (-np.inf, np.inf), rng: RNG = None
) -> Floats:
    """Draw values by inversion, using bisection to solve F(x) = u.

    For each uniform U, the value is::

        X = the least x with F(x) >= U

    Bisection keeps an interval (low, high] that contains X, and halves it again and again. It
    needs only that F never decreases, so F may have jumps and flat parts. See chapter 05.

    Parameters
    ----------
    cdf : callable or SciPy distribution
        The distribution function F. It is evaluated about 64 times for each value, and only
        inside the domain. Its formula may overflow or give NaN in a tail where F has already
        reached 0 or 1.
    n : int
        The number of values to draw.
    domain : (float, float)
        The interval on which the formula for F holds. F must reach 1 by its upper end. If F is
        above 0 at a finite lower end, then that end itself is drawn with that probability.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n values.

    Examples
    --------
    The first uniform of this small generator is 1/4, and x^2 = 1/4 has the solution 1/2.

    >>> from course import generators, variates
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> variates.numerical_inversion(lambda x: x**2, 1, domain=(0, 1), rng=tiny).tolist()
    [0.5]
    """
    n = as_integer(n, "n", low=0)
    domain = as_domain(domain)
    cdf = DistributionFunction(cdf, domain)
    draw_uniforms = uniforms(rng)

    u = draw_uniforms(n)

    # Start from an interval that is wide enough for every u: F(low) < u <= F(high). Its ends are
    # found by stepping outwards, with steps of 1, 2, 4, 8, ...
    first, last = _starting_interval(cdf, domain, u)

    # All the n equations are solved together, so low, middle and high are arrays.
    low = np.full(n, first)
    high = np.full(n, last)
    for _ in range(_halvings_to_leave_one_float(first, last)):  # This is at most 64.
        middle = _middle_float(low, high)  # Half of the interval's floats are on each side of it.
        reached = cdf(middle) >= u
        high = np.where(reached, middle, high)  # If F(middle) >= u, X is in the lower half.
        low = np.where(reached, low, middle)  # Otherwise X is in the upper half.

    # F is never evaluated at the lower end of the domain, so the float just above it stands for it.
    at_lower_end = high == np.nextafter(*domain)
    return np.where(at_lower_end, domain[0], high) + 0.0  # Adding 0.0 turns -0.0 into 0.0.


def _halvings_to_leave_one_float(low: float, high: float) -> int:
    left, right = rank(np.array([low, high]).view(np.int64)).tolist()
    return (right - left).bit_length()


def _middle_float(low: Floats, high: Floats) -> Floats:
    """Return the float that has equally many floats on each side, between low and high.

    Unlike (low + high) / 2, this finds the answer to full precision at any scale. If there is no
    float between the two, it returns high.
    """
    left = rank(low.view(np.int64))
    right = rank(high.view(np.int64))
    middle = (left >> 1) + (right >> 1) + (left & right & 1)  # (left + right) // 2 may overflow.
    return rank(np.maximum(middle, np.minimum(left + 1, right))).view(float)


def _starting_interval(cdf: Curve, domain: tuple[float, float], u: Floats) -> tuple[float, float]:
    """Return an interval that holds the answer for every u, and check that F rises across it."""
    low, high = domain
    start = float(np.clip(0, np.nextafter(low, high), high))
    if low == -np.inf:
        low = _step_out(cdf, start, low, u.min(initial=NEGLIGIBLE))
    high = _step_out(cdf, start, high, u.max(initial=1 - NEGLIGIBLE))

    fractions = np.linspace(0, 1, 257)[1:-1]
    grid = np.sort(np.clip(low * (1 - fractions) + high * fractions, low, high))
    require_rising(grid, cdf(grid))
    return low, high


def _step_out(cdf: Curve, start: float, end: float, p: float) -> float:
    """Go from start towards an end of the domain, in doubling steps, until F has passed p."""
    upwards = end >= start
    for power in range(sys.float_info.max_exp):
        x = min(start + 2.0**power, end) if upwards else start - 2.0**power
        if np.isinf(x):
            break
        value = cdf(np.array([x]))[0]
        has_passed = value >= p if upwards else value < p
        if has_passed or (x == end and value > 1 - NEGLIGIBLE):
            return x
        if x == end:
            break
    raise ValueError(
        f"cdf does not reach {int(upwards)} as x goes towards {end:g}. It only gets to "
        f"{value:.6g}. Check its formula and its normalising constant, and set domain= to the "
        "interval where the formula holds."
    )
