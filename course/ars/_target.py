"""The distribution to draw from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from course._core.distributions import distribution_behind, is_discrete, method_of
from course._core.inputs import as_domain
from course.ars._formula import EVERYWHERE


@dataclass(frozen=True, repr=False)
class Target:
    """The distribution to draw from, given by the logarithm of its density.

    The density f need not integrate to 1, so any constant may be left out of::

        h(x) = log f(x)

    See chapter 06.

    Parameters
    ----------
    logpdf : callable or SciPy distribution
        The log-density h. It may be written for arrays or for single numbers, and it may be minus
        infinity where the density is 0. Both kinds of continuous SciPy distribution work, such
        as ``stats.norm(0, 1)`` and ``stats.Normal()``.
    domain : (float, float)
        The interval on which the formula holds. The function is called only strictly inside it.
        A SciPy distribution is also kept to its own support.
    derivative : callable, optional
        The derivative of h. Without it, each tangent costs two more evaluations of h.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> from course import ars
    >>> ars.Target(lambda x: 2 * np.log(x) - x, domain=(0, np.inf))
    Target on (0, inf)
    >>> ars.Target(stats.beta(2, 3))
    Target on (0, 1)
    """

    logpdf: Any
    domain: tuple[float, float] = EVERYWHERE
    derivative: Any = None

    def __post_init__(self) -> None:
        logpdf, domain = as_logpdf(self.logpdf, "logpdf", self.domain)
        if self.derivative is not None and not callable(self.derivative):
            raise ValueError(f"derivative must be a function, but it is {self.derivative!r}.")
        # This is how a frozen dataclass changes its own fields.
        object.__setattr__(self, "logpdf", logpdf)
        object.__setattr__(self, "domain", domain)

    def __repr__(self) -> str:
        low, high = self.domain
        return f"Target on ({low:g}, {high:g})"


def as_target(target: Any, domain: tuple[float, float] | None = None) -> Target:
    """Return a Target, on this domain if one is given. A log-density or distribution will do."""
    if not isinstance(target, Target):
        return Target(target, EVERYWHERE if domain is None else domain)
    if domain is None:
        return target
    return Target(target.logpdf, domain, target.derivative)


def as_logpdf(given: Any, name: str, domain: Any) -> tuple[Any, tuple[float, float]]:
    """Return the log-density of a function or distribution, and the part of the domain it has."""
    low, high = as_domain(domain)
    if is_discrete(given):
        raise ValueError(
            f"{name} belongs to a discrete distribution, but the adaptive samplers need a "
            "continuous one. To draw from a discrete distribution, use variates.Alias."
        )
    logpdf = method_of(given, "logpdf") or given
    if not callable(logpdf):
        raise ValueError(
            f"{name} must be a function, or a distribution like stats.norm, but it is {given!r}."
        )
    distribution = distribution_behind(logpdf)
    if not callable(getattr(distribution, "support", None)):
        return logpdf, (low, high)

    if logpdf.__name__ != "logpdf":
        raise ValueError(
            f"A target needs a distribution's logpdf, but this is its {logpdf.__name__}. Pass the "
            "distribution itself."
        )
    try:
        first, last = map(float, distribution.support())
    except TypeError:
        raise ValueError(
            "Give the distribution its parameters, with one number for each, as in stats.gamma(3)."
        ) from None
    if not (first < last and first < high and low < last):
        raise ValueError(
            f"The distribution runs from {first:g} to {last:g}, so it has nothing between {low:g} "
            f"and {high:g}. Check its parameters, and check domain=."
        )
    return logpdf, (max(low, first), min(high, last))


def as_terms(terms: Any) -> Sequence[Any]:
    """Return the terms of a sum."""
    if not isinstance(terms, list | tuple) or not terms:
        raise ValueError(f"terms must be a list with at least one term, but it is {terms!r}.")
    return terms


class SumOfTerms(Target):
    """A target whose log-density is a sum. Each of the ``terms`` is called as a Formula is."""

    def __init__(self, terms: Sequence[Any], domain: tuple[float, float]) -> None:
        def total(x: Any) -> Any:
            flat = np.ravel(x).astype(float, copy=False)
            # A call at one point lets a term's own error through, so that it can be reported.
            values = [term(flat) if flat.size > 1 else term.unforgiving(flat) for term in terms]
            return sum(values[1:], values[0]).reshape(np.shape(x))[()]

        super().__init__(total, domain)
        self.terms = terms
