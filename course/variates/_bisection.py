"""Inversion for a distribution function that can be computed, but not solved for x."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.floats import rank
from course._core.functions import Curve, require_rising
from course._core.inputs import Floats, as_domain, as_integer
from course._core.rng import RNG, uniforms
from course.variates._cdf import NEGLIGIBLE, DistributionFunction

_NUMBER_OF_ZERO = np.uint64(2**63)  # Half of the floats are negative.


def numerical_inversion(
    cdf: Any, n: int, domain: tuple[float, float] = (-np.inf, np.inf), rng: RNG = None
) -> Floats:
    """Draw values by inversion, using bisection to solve F(x) = u.

    For each uniform U, the value is::

        X = the least x with F(x) >= U

    Bisection keeps an interval (low, high] that contains X, and halves it again and again::

        1. Find low and high with F(low) < U <= F(high).
        2. Take the middle of the interval. If F(middle) >= U, set high = middle.
           Otherwise set low = middle.
        3. Repeat step 2 until no float lies between low and high. Then X = high.

    It needs only that F never decreases, so F may have jumps and flat parts. See chapter 05.

    Parameters
    ----------
    cdf : callable or SciPy distribution
        The distribution function F. It is evaluated about 64 times for each value, and only
        inside the domain. The formula may fail (overflow, or give NaN) to the left of a point
        where F is 0, and to the right of a point where F is 1.
    n : int
        The number of values to draw.
    domain : (float, float)
        The interval on which the formula for F holds. F must reach 1 by its upper end. If F
        starts above 0, say at 0.2, then 20% of the values equal the lower end.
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

    # Step 1: move outwards by 1, 2, 4, 8, ... until the interval is wide enough for every u.
    first, last = _starting_interval(cdf, domain, u)

    # We number all the floats in increasing order, and halve an interval of these numbers. There
    # are under 2^64 floats, so 64 halvings give every digit, whether X is near 1e-300 or 1e300.
    low = np.full(n, _number_of_float(first))  # The arrays have one entry for each u.
    high = np.full(n, _number_of_float(last))

    # Steps 2 and 3.
    while np.any(high - low > 1):
        middle = low + (high - low) // 2
        middle = middle.clip(low + 1, high)  # An interval that is finished stays as it is.
        reached = cdf(_float_with_number(middle)) >= u
        high = np.where(reached, middle, high)  # If F(middle) >= u, X is in the lower half.
        low = np.where(reached, low, middle)  # Otherwise X is in the upper half.
    x = _float_with_number(high)

    # F is not evaluated at the domain's lower end. If X is the very next float, it means that end.
    x[x == np.nextafter(domain[0], np.inf)] = domain[0]
    return x


def _number_of_float(x: float) -> NDArray[np.uint64]:
    """Return the place of x among all the floats, counted from the most negative one."""
    return rank(np.array([x]).view(np.int64)).view(np.uint64) ^ _NUMBER_OF_ZERO


def _float_with_number(number: NDArray[np.uint64]) -> Floats:
    """Return the floats at these places."""
    x = rank((number ^ _NUMBER_OF_ZERO).view(np.int64)).view(float)
    return x + 0.0  # Floats have two zeros, and this turns -0.0 into 0.0.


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
