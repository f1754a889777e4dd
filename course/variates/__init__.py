"""Methods that turn uniform random numbers into values from any distribution (chapter 05).

Every method takes ``rng=``, the source of its uniforms. This may be None, a seed, a NumPy
Generator, or any object with a method ``random(size)``, such as an ``LCG``. The uniforms are used
in the same order as in the textbook algorithm, so you can check a result by hand.

A function that you pass may be written for arrays or for single numbers. You may also pass a SciPy
distribution, of the older kind (``stats.norm()``) or the newer kind (``stats.Normal()``).
"""

from course.variates._alias import Alias
from course.variates._bisection import numerical_inversion
from course.variates._inversion import composition, discrete_inversion, inversion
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
