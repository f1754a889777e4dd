"""One way to use both kinds of SciPy distribution.

SciPy has an older kind, such as ``stats.norm(0, 1)``, and a newer kind, such as
``stats.Normal(mu=0, sigma=1)``. They give some of their methods different names. The library
asks for a method by its older name, and this module finds it on either kind.
"""

from typing import Any

_NEWER_NAMES = {"ppf": "icdf", "isf": "iccdf", "sf": "ccdf", "logsf": "logccdf"}


def method_of(distribution: Any, name: str) -> Any:
    """Return the method with this older name, such as ``"ppf"``, or None if there is none."""
    if isinstance(distribution, type) and hasattr(distribution, "icdf"):
        class_name = distribution.__name__
        raise ValueError(
            f"{class_name} is a family of distributions, and one distribution is needed. "
            f"Call it with its parameters, as in {class_name}(...)."
        )
    if hasattr(distribution, name):
        return getattr(distribution, name)
    return getattr(distribution, _NEWER_NAMES.get(name, name), None)


def distribution_behind(function: Any) -> Any:
    """Return the distribution when given one of its methods, and anything else unchanged."""
    return getattr(function, "__self__", function)


def is_discrete(distribution: Any) -> bool:
    """Say whether a SciPy distribution, or the one that a method belongs to, is discrete."""
    distribution = distribution_behind(distribution)
    if hasattr(distribution, "icdf"):
        # Every distribution of the newer kind has both pmf and pdf, so only its class can tell.
        classes = type(distribution).__mro__
        return any(each.__name__ == "DiscreteDistribution" for each in classes)
    return hasattr(distribution, "pmf")
