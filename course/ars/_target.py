"""The distribution to draw from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course._core.functions import Curve, OnArrays, as_curve
from course._core.inputs import Floats, as_domain

EVERYWHERE = (-np.inf, np.inf)


@dataclass(frozen=True, repr=False)
class Target:
    """A density, given by its logarithm. It need not integrate to 1.

    Parameters
    ----------
    logpdf : callable or SciPy distribution
        Written for arrays or for single numbers. It may be minus infinity where the density is 0.
    domain : (low, high)
        It is called only strictly between these. A distribution's own support is applied too.
    derivative : callable, optional
        Of ``logpdf``. Without it, each support point costs two more calls of ``logpdf``.
    """

    logpdf: Any
    domain: tuple[float, float] = EVERYWHERE
    derivative: Any = None
    _curve: OnArrays = field(init=False, compare=False)
    _slope: Curve | None = field(init=False, compare=False)

    def __post_init__(self) -> None:
        curve, (low, high) = OnArrays(self.logpdf, "logpdf", "logpdf"), as_domain(self.domain)
        owner = getattr(curve.function, "__self__", None)
        if callable(getattr(owner, "support", None)):
            if (method := curve.function.__name__) != "logpdf":
                raise ValueError(
                    f"A target needs a continuous distribution's logpdf, and this is its {method}. "
                    "Pass the distribution itself. For a discrete one, see variates.Alias."
                )
            low, high = _within_support(owner, low, high)
        slope = None if self.derivative is None else as_curve(self.derivative, "derivative")
        settled = {
            "logpdf": curve.function,
            "domain": (low, high),
            "_curve": curve,
            "_slope": slope,
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return "Target on ({:g}, {:g})".format(*self.domain)

    def _evaluate(self, x: Floats) -> Floats:
        """The log-density, which may be minus infinity but nothing worse."""
        y = self._curve(x)
        if np.count_nonzero(fine := y < np.inf) < y.size:
            i = fine.argmin()
            improper = " The target is improper or unbounded, or it overflows." * int(y[i] > 0)
            raise ValueError(
                f"logpdf({x[i]:g}) is {y[i]}.{improper} Check its formula, and set domain= to "
                "where it holds."
            )
        return y


def _within_support(distribution: Any, low: float, high: float) -> tuple[float, float]:
    try:
        first, last = map(float, distribution.support())
    except TypeError:
        raise ValueError("Give the distribution its parameters, as in stats.gamma(3).") from None
    if not (first < last and first < high and low < last):
        raise ValueError(
            f"The distribution runs from {first:g} to {last:g}, so it has nothing between {low:g} "
            f"and {high:g}. Check its parameters, and domain=."
        )
    return max(low, first), min(high, last)


def as_terms(terms: Any) -> Sequence[Any]:
    """Return the terms of a sum."""
    if not isinstance(terms, list | tuple) or not terms:
        raise ValueError(f"terms must be a list with at least one term, but it is {terms!r}.")
    return terms


def add_up(terms: Sequence[Callable[[Floats, bool], Floats]]) -> Callable[[Any], Any]:
    """Return the sum of the terms, as a function of a number or an array."""

    def total(x: Any) -> Any:
        flat = np.ravel(x).astype(float, copy=False)
        values = terms[0](flat, flat.size > 1)
        for term in terms[1:]:
            values = values + term(flat, flat.size > 1)
        return values.reshape(np.shape(x))[()]

    return total


def as_target(target: Any, domain: tuple[float, float] | None = None) -> Target:
    """Return a Target, on this domain if one is given. A log-density or distribution will do."""
    if not isinstance(target, Target):
        return Target(target, EVERYWHERE if domain is None else domain)
    return target if domain is None else Target(target.logpdf, domain, target.derivative)
