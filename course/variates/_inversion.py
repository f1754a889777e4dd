"""Inversion: X = the least x with F(x) >= U. And composition, which inverts twice."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.functions import as_curve
from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, uniforms
from course.variates._tables import as_probabilities, as_table, look_up


def inversion(quantile: Any, n: int, rng: RNG = None) -> Floats:
    """Draw n values as ``quantile(u)``, with one uniform each.

    ``quantile`` is the inverse of the distribution function, or a SciPy distribution.

    Examples
    --------
    >>> from course.generators import LCG
    >>> inversion(lambda u: 8 * u, 3, rng=LCG(5, 3, 8, seed=3)).tolist()
    [2.0, 5.0, 4.0]
    """
    return as_curve(quantile, "quantile", "ppf")(uniforms(rng)(as_integer(n, "n", low=0)))


def discrete_inversion(
    probabilities: ArrayLike, n: int, values: ArrayLike | None = None, rng: RNG = None
) -> NDArray[Any]:
    """Draw n of the ``values`` with one uniform each.

    By default the values are the labels of a dictionary or Series, and otherwise 0, 1, 2, ...
    """
    p, outcomes = as_table(probabilities, values)
    return outcomes[look_up(p, uniforms(rng)(as_integer(n, "n", low=0)))]


def composition(weights: ArrayLike, components: Sequence[Any], n: int, rng: RNG = None) -> Floats:
    """Draw n values from a mixture: one uniform picks a component, and a second inverts it.

    ``components`` are quantile functions or SciPy distributions, one for each weight.
    """
    p, n = as_probabilities(weights, "weights"), as_integer(n, "n", low=0)
    if not isinstance(components, Sequence) or len(components) != p.size:
        raise ValueError(f"There are {p.size} weights, so components must be a list of {p.size}.")
    quantiles = [as_curve(part, f"components[{i}]", "ppf") for i, part in enumerate(components)]
    first, second = uniforms(rng)(2 * n).reshape(n, 2).T
    chosen, x = look_up(p, first), np.empty(n)
    for i, quantile in enumerate(quantiles):
        x[chosen == i] = quantile(second[chosen == i])
    return x
