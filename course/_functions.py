"""Call a user's function on an array, whether it was written for arrays or for single numbers."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from course._inputs import Floats

Curve: TypeAlias = Callable[[Floats], Floats]


def as_curve(function: Any, name: str, method: str = "") -> Curve:
    """Return a function from arrays to arrays of finite floats.

    If ``function`` has the named ``method``, as a SciPy distribution has ``cdf``, that is used.
    """
    function = getattr(function, method, function)
    if not callable(function):
        raise ValueError(
            f"{name} must be a function, or a distribution like stats.norm, not {function!r}."
        )

    def one(x: float) -> float:
        try:
            return float(function(x))
        except (ArithmeticError, TypeError, ValueError) as error:
            raise ValueError(
                f"{name}({x:g}) failed: {error}. It must give one number for each input."
            ) from error

    def curve(x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            try:
                # A copy, in case the function works in place.
                y = np.asarray(function(x.copy()), dtype=float) if x.size > 1 else None
            except (TypeError, ValueError):  # it uses math or if, which take one number
                y = None
            if y is None or y.shape != x.shape:
                y = np.array([one(value) for value in x])
        if not (finite := np.isfinite(y)).all():
            i = finite.argmin()
            raise ValueError(
                f"{name}({x[i]:g}) is {y[i]}, not a finite number. Check its formula and its range."
            )
        return y

    return curve


def as_cdf(cdf: Any) -> Curve:
    """Return a distribution function that refuses to give anything but probabilities."""
    curve = as_curve(cdf, "cdf", method="cdf")

    def checked(x: Floats) -> Floats:
        p = curve(x)
        if p.size and (p.min() < -1e-12 or p.max() > 1 + 1e-12):
            i = abs(p - 0.5).argmax()
            raise ValueError(
                f"cdf({x[i]:g}) is {p[i]:g}, which is not a probability. Check its formula, and "
                "whether it holds there. For numerical_inversion, set domain=."
            )
        return np.clip(p, 0, 1)

    return checked


def require_rising(x: Floats, p: Floats) -> None:
    """Refuse a supposed distribution function that falls anywhere along the sorted points x."""
    if (falls := np.diff(p) < -1e-9).any():
        i = falls.argmax()
        raise ValueError(
            f"cdf falls between {x[i]:g} and {x[i + 1]:g}, which a distribution function never "
            "does. Have you given the density instead?"
        )
