"""From uniforms to any distribution (chapter 05).

Everything here takes ``rng=``: None, a seed, a NumPy Generator, or any object with
``.random(size)``, such as an ``LCG``. Uniforms are used in the order of the textbook algorithm.
"""

from course.variates._alias import Alias
from course.variates._bisection import numerical_inversion
from course.variates._inversion import (
    composition,
    discrete_inversion,
    inversion,
)
from course.variates._normal import box_muller, polar
from course.variates._rejection import EnvelopeError, Rejection, Trial

__all__ = [
    "Alias",
    "EnvelopeError",
    "Rejection",
    "Trial",
    "box_muller",
    "composition",
    "discrete_inversion",
    "inversion",
    "numerical_inversion",
    "polar",
]
