"""The inverse transform method, and composition, which uses it twice."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course._core.functions import as_curve
from course._core.inputs import Floats, as_integer
from course._core.rng import RNG, uniforms
from course.variates._tables import as_pairs, as_table


def inversion(quantile: Any, n: int, rng: RNG = None) -> Floats:
    """Draw values from a distribution by inversion, also called the inverse transform method.

    Let F be the distribution function that you want, and let U be uniform on (0, 1). Then this
    value X has the distribution function F::

        X = F^-1(U),  where F^-1(u) is the least x with F(x) >= u

    F^-1 is called the quantile function. Each value uses one uniform. See chapter 05.

    Parameters
    ----------
    quantile : callable or SciPy distribution
        The quantile function F^-1. If you have a formula only for F, use `numerical_inversion`.
    n : int
        The number of values to draw.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n values.

    Examples
    --------
    An exponential waiting time with rate 2 has F(x) = 1 - exp(-2x). Solving F(x) = u gives the
    quantile function. The first uniforms of this small generator are 2/8, 5/8 and 4/8.

    >>> import numpy as np
    >>> from course import generators, variates
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> variates.inversion(lambda u: -np.log(1 - u) / 2, 3, rng=tiny).round(3).tolist()
    [0.144, 0.49, 0.347]
    """
    quantile = as_curve(quantile, "quantile", method="ppf")  # SciPy's name for F^-1 is ppf.
    n = as_integer(n, "n", low=0)
    draw_uniforms = uniforms(rng)

    u = draw_uniforms(n)
    return quantile(u)


def discrete_inversion(
    probabilities: ArrayLike | Mapping[Any, float],
    n: int,
    values: ArrayLike | Mapping[Any, Any] | None = None,
    rng: RNG = None,
) -> NDArray[Any]:
    """Draw values from a table of probabilities by inversion.

    For each uniform U, take the first outcome whose cumulative probability reaches U::

        X = values[j],  where j is the least index with p[0] + ... + p[j] >= U

    Each value uses one uniform. For a long table, `Alias` is faster. See chapter 05.

    Parameters
    ----------
    probabilities : array_like, dict or pandas.Series
        The probability of each outcome. They must add up to 1.
    n : int
        The number of values to draw.
    values : array_like, dict or pandas.Series, optional
        The outcomes. By default they are the labels of ``probabilities`` (the keys of a dict, or
        the index of a Series), or 0, 1, 2, ... if it has no labels. If both inputs have labels,
        they are matched by label. Otherwise they are paired by position.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n outcomes that were drawn.

    Examples
    --------
    The cumulative probabilities are 0.1, 0.5, 0.8 and 1, and the uniforms are 2/8, 5/8, 4/8, 7/8.

    >>> from course import generators, variates
    >>> tiny = generators.LCG(a=5, c=3, m=8, seed=3)
    >>> variates.discrete_inversion([0.1, 0.4, 0.3, 0.2], 4, rng=tiny).tolist()
    [1, 2, 1, 3]
    >>> variates.discrete_inversion({"dry": 0.7, "wet": 0.3}, 3, rng=1).tolist()
    ['dry', 'wet', 'dry']
    """
    p, outcomes = as_table(probabilities, values)
    n = as_integer(n, "n", low=0)
    draw_uniforms = uniforms(rng)

    cumulative = np.cumsum(p)
    cumulative /= cumulative[-1]  # Rounding must not leave the last total just below 1.
    u = draw_uniforms(n)
    j = np.searchsorted(cumulative, u)  # For each u, the least j with cumulative[j] >= u.
    return outcomes[j]


def composition(
    weights: ArrayLike | Mapping[Any, float],
    components: Sequence[Any] | Mapping[Any, Any],
    n: int,
    rng: RNG = None,
) -> Floats:
    """Draw values from a mixture of distributions, by the composition method.

    A mixture has the density::

        f(x) = w[0] f_0(x) + w[1] f_1(x) + ...

    Each value uses two uniforms. The first picks component j with probability w[j]. The second
    draws a value from that component by inversion. See chapter 05.

    Parameters
    ----------
    weights : array_like, dict or pandas.Series
        The probability w[j] of each component. They must add up to 1.
    components : list, dict or pandas.Series
        A quantile function or a SciPy distribution for each weight. If both inputs have labels,
        they are matched by label. Otherwise they are paired by position.
    n : int
        The number of values to draw.
    rng : int, generator or None
        A seed, or a source of uniform random numbers.

    Returns
    -------
    numpy.ndarray
        The n values.

    Examples
    --------
    Of the calls to a help desk, 70% are quick and the others take about six minutes.

    >>> from scipy import stats
    >>> from course import variates
    >>> quick = stats.expon(scale=1)
    >>> slow = stats.gamma(30, scale=0.2)
    >>> calls = variates.composition([0.7, 0.3], [quick, slow], 10_000, rng=1)
    >>> print(f"{calls.mean():.1f}")  # In theory it is 0.7 * 1 + 0.3 * 6.
    2.5
    """
    w, components = as_pairs(weights, components, ("weights", "components"))
    quantiles = [as_curve(each, f"components[{j}]", "ppf") for j, each in enumerate(components)]
    n = as_integer(n, "n", low=0)
    draw_uniforms = uniforms(rng)

    u, v = draw_uniforms(2 * n).reshape(n, 2).T  # Each value gets one pair (u, v).

    # Step 1: u picks the first component whose cumulative weight reaches u.
    cumulative = np.cumsum(w)
    chosen = np.searchsorted(cumulative / cumulative[-1], u)

    # Step 2: v goes through the quantile function of that component.
    x = np.empty(n)
    for j, quantile in enumerate(quantiles):
        x[chosen == j] = quantile(v[chosen == j])
    return x
