"""Arithmetic that keeps its precision when huge and tiny numbers meet.

A float has about 16 significant digits, so 1e20 + 1 - 1e20 gives 0. In a study, one method that
diverges once can produce such a value. It must not spoil the results for the other methods.
"""

import math
from fractions import Fraction

import numpy as np

from course._core.inputs import Floats

EPSILON = float(np.finfo(float).eps)  # the relative gap between neighbouring floats, about 2e-16
TINY = float(np.finfo(float).tiny)  # the smallest float that has all its digits, about 2e-308
UNIMPORTANT = 1e-9  # A change of this relative size matters to no study.
_NEGLIGIBLE = 1e-11  # A weight that should be 0 is computed as a number well below this.


def exact_sum(values: Floats) -> Fraction:
    """Return the sum of some floats, with no rounding at all."""
    terms = values.tolist()
    total = Fraction(0)
    # fsum rounds only its final answer. So take that answer away, and add up what is left.
    part = math.fsum(terms)
    while part != 0:
        total += Fraction(part)
        terms.append(-part)
        part = math.fsum(terms)
    return total


def rescaled(values: Floats) -> tuple[Floats, Floats]:
    """Return the values in a unit in which the largest is near 1, and return that unit.

    Their squares then neither overflow nor vanish. Each column of a matrix gets a unit of its own.
    The unit is a power of 2, because dividing by a power of 2 causes no rounding.
    """
    _, exponent = np.frexp(abs(values).max(axis=0, initial=TINY))
    unit = np.ldexp(0.5, exponent)
    return values / unit, unit


def norm(values: Floats) -> Floats:
    """Return the square root of the sum of squares, of a vector or of each column of a matrix."""
    scaled, unit = rescaled(values)
    return unit * np.sqrt(np.sum(scaled**2, axis=0))


def with_exact_zeros(weights: Floats, typical: Floats | float = 1.0) -> Floats:
    """Replace by 0 each weight that is only rounding error, compared with a typical weight.

    A weight of 1e-17 in place of 0 does no harm, until it multiplies a residual of 1e30.
    """
    return np.where(abs(weights) < _NEGLIGIBLE * typical, 0.0, weights)
