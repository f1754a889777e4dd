"""Call a user's function on an array, whether it was written for arrays or for single numbers."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from course._core.inputs import Floats

Curve: TypeAlias = Callable[[Floats], Floats]


class OnArrays:
    """A user's function of one number, made to take arrays. Its values may be infinite or NaN.

    If ``function`` has the named ``method``, as a SciPy distribution has ``cdf``, that is used.
    """

    def __init__(self, function: Any, name: str, method: str = "") -> None:
        self.function, self.name = getattr(function, method, function), name
        self._takes_arrays: bool | None = None
        if not callable(self.function):
            raise ValueError(
                f"{name} must be a function, or a distribution like stats.norm, not {function!r}."
            )

    def __call__(self, x: Floats, forgive: bool = False) -> Floats:
        """The values at x. To ``forgive`` is to give NaN where the arithmetic fails."""
        with np.errstate(all="ignore"):
            if self._takes_arrays or (self._takes_arrays is None and x.size > 1):
                y = self._together(x)
                if self._takes_arrays is None:
                    self._takes_arrays = y is not None and self._agrees(x, y)
                if y is not None and self._takes_arrays:
                    return y
            return np.array([self._one(value, forgive) for value in x], dtype=float)

    def _together(self, x: Floats) -> Floats | None:
        try:
            y = np.asarray(self.function(x.copy()), dtype=float)  # it might work in place
        except (ArithmeticError, TypeError, ValueError):  # math and if take only one number
            return None
        return y if y.shape == x.shape else None

    def _agrees(self, x: Floats, y: Floats) -> bool:
        """A sum over data takes an array of the data's length, and gives nonsense."""
        i = np.isfinite(y[1:]).argmax() + 1
        try:
            return math.isclose(self._one(x[i], False), y[i], rel_tol=1e-6) or math.isnan(y[i])
        except (AttributeError, IndexError, ValueError):  # it takes nothing but arrays
            return True

    def _one(self, x: float, forgive: bool) -> float:
        try:
            y = self.function(x)
            return float(y.item() if isinstance(y, np.ndarray) else y)
        except (ArithmeticError, TypeError, ValueError) as error:
            if forgive and not isinstance(error, TypeError):
                return math.nan
            raise ValueError(
                f"{self.name}({x:g}) failed: {error}. It must give one number for each input."
            ) from error


def as_curve(function: Any, name: str, method: str = "") -> Curve:
    """Return a function from arrays to arrays of finite floats."""
    on_arrays = OnArrays(function, name, method)

    def curve(x: Floats) -> Floats:
        y = on_arrays(x)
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


def cumulative(logpdf: Callable[[Floats], Floats], grid: Floats) -> tuple[Floats, float]:
    """By the midpoint rule: the share of the mass below each point, and the log of the total."""
    y = logpdf((grid[1:] + grid[:-1]) / 2)
    totals = np.append(0, np.cumsum(np.exp(y - y.max()) * np.diff(grid)))
    return totals / totals[-1], float(y.max() + np.log(totals[-1]))
