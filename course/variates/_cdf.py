"""A user's distribution function, made safe to evaluate anywhere in its domain."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from course._core.distributions import distribution_behind, is_discrete
from course._core.floats import last_true
from course._core.functions import OnArrays, as_cdf
from course._core.inputs import Floats

NEGLIGIBLE = 1e-9  # A probability as small as this is treated as 0.


class DistributionFunction:
    """A distribution function F whose formula may fail where there is no probability.

    For example, ``1 / (1 + math.exp(-x))`` overflows below -710. F never decreases, so if it is 0
    at the last point where its formula works, then it is 0 everywhere below that point. The same
    holds for 1 in the upper tail. Any other failure raises a ValueError.
    """

    def __init__(self, cdf: Any, domain: tuple[float, float]) -> None:
        self._checked = as_cdf(cdf)
        self._formula = OnArrays(cdf, "cdf", method="cdf")
        self._domain = domain
        # Between the integers, stats.Binomial's cdf is a smooth curve, and not a staircase.
        self._integers_only = is_discrete(cdf) and hasattr(distribution_behind(cdf), "icdf")

    def __call__(self, x: Floats) -> Floats:
        if self._integers_only:
            x = np.floor(x)
        with suppress(ValueError):
            return self._checked(x)
        first, last = self._interval_with_all_probability
        p = np.where(x > last, 1.0, 0.0)
        inside = (x >= first) & (x <= last)
        p[inside] = self._checked(x[inside])
        return p

    @cached_property
    def _interval_with_all_probability(self) -> tuple[float, float]:
        """The domain, without any tail in which the formula fails after reaching 0 or 1."""
        low, high = self._domain
        distances = np.geomspace(1e-300, 1e300, 2001)
        origins = [point for point in (0, low, high) if np.isfinite(point)]
        x = np.unique(np.add.outer(origins, np.append(-distances, distances)))
        x = x[(x > low) & (x < high)]
        p = self._formula(x, forgive=True)
        works = np.isfinite(p)
        if not works.any():
            return low, high

        # From the middle of the distribution, go each way to the last point where F works.
        centre = x[works][abs(p[works] - 0.5).argmin()]
        first = last_true(self._works, centre, x[~works & (x < centre)].max(initial=x[0]))
        last = last_true(self._works, centre, x[~works & (x > centre)].min(initial=x[-1]))
        p_first, p_last = self._formula(np.array([first, last]))
        low = first if abs(p_first) <= NEGLIGIBLE else low
        high = last if abs(p_last - 1) <= NEGLIGIBLE else high
        return low, high

    def _works(self, x: Floats) -> NDArray[np.bool_]:
        return np.isfinite(self._formula(x, forgive=True))
