"""Call a user's function on an array, whether it was written for arrays or for single numbers."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from course._core.distributions import method_of
from course._core.inputs import Floats

Curve: TypeAlias = Callable[[Floats], Floats]


class OnArrays:
    """A user's function of one number, made to take arrays. Its values may be infinite or NaN.

    If ``function`` is a SciPy distribution, its ``method``, such as ``"cdf"``, is used instead.
    ``name`` is what error messages call the function. ``calls`` counts the points at which the
    function has been called.
    """

    calls = 0

    def __init__(self, function: Any, name: str, method: str = "") -> None:
        found = method_of(function, method)
        self.function = function if found is None else found
        self.name = name
        self._takes_arrays: bool | None = None  # None until the first array has been tried
        if not callable(self.function):
            raise ValueError(
                f"{name} must be a function, or a distribution like stats.norm, not {function!r}."
            )

    @np.errstate(all="ignore")
    def __call__(self, x: Floats, forgive: bool = False) -> Floats:
        """Return the values at ``x``. With ``forgive``, arithmetic that fails gives NaN."""
        if self._takes_arrays is None and x.size > 1:
            y = self._all_at_once(x)
            self._takes_arrays = y is not None and self._agrees_at_one_point(x, y)
            if y is not None and self._takes_arrays:
                return y
        elif self._takes_arrays:
            y = self._all_at_once(x)
            if y is not None:
                return y
        return np.array([self._at_one_point(point, forgive) for point in x], dtype=float)

    def _all_at_once(self, x: Floats) -> Floats | None:
        """Call the function on the whole array, and return None if it cannot take an array."""
        try:
            y = self.function(x.copy())  # A copy, because the function might change its argument.
            y = np.asarray(_masked_as_nan(y), dtype=float)
        except (ArithmeticError, TypeError, ValueError):  # math.log and `if` take only one number
            return None
        self.calls += x.size
        if y.shape != x.shape:
            return None
        return y

    def _agrees_at_one_point(self, x: Floats, y: Floats) -> bool:
        """Check one value of ``y`` by calling the function on that point alone.

        A log-likelihood that sums over data may accept an array that happens to have the same
        length as the data. It then returns wrong values, and raises no error.
        """
        i = np.isfinite(y[1:]).argmax() + 1
        try:
            alone = self._at_one_point(x[i], forgive=False)
        except (AttributeError, IndexError, ValueError):  # The function takes only arrays.
            return True
        return math.isclose(alone, y[i], rel_tol=1e-6) or math.isnan(y[i])

    def _at_one_point(self, x: float, forgive: bool) -> float:
        self.calls += 1
        try:
            y = self.function(x)
            if isinstance(y, np.ndarray):
                y = _masked_as_nan(y).item()
            return float(y)
        except (ArithmeticError, TypeError, ValueError) as error:
            if forgive and not isinstance(error, TypeError):
                return math.nan
            raise ValueError(
                f"{self.name}({x:g}) failed: {error}. The function must give one number for each "
                "input."
            ) from error


def _masked_as_nan(y: Any) -> Any:
    """A masked value is missing, so the number that lies under the mask must not be used."""
    if isinstance(y, np.ma.MaskedArray):
        return np.ma.filled(y.astype(float), np.nan)
    return y


def as_curve(function: Any, name: str, method: str = "") -> Curve:
    """Return a function from arrays to arrays, which refuses any value that is not finite."""
    on_arrays = OnArrays(function, name, method)

    def curve(x: Floats) -> Floats:
        y = on_arrays(x)
        finite = np.isfinite(y)
        if not finite.all():
            i = finite.argmin()
            raise ValueError(
                f"{name}({x[i]:g}) is {y[i]}, not a finite number. Check its formula, and check "
                "that the formula holds at this point."
            )
        return y

    return curve


def as_cdf(cdf: Any) -> Curve:
    """Return a distribution function, which refuses any value that is not a probability."""
    curve = as_curve(cdf, "cdf", method="cdf")

    def checked(x: Floats) -> Floats:
        p = curve(x)
        rounding = 1e-12
        if p.size > 0 and (p.min() < -rounding or p.max() > 1 + rounding):
            worst = abs(p - 0.5).argmax()
            raise ValueError(
                f"cdf({x[worst]:g}) is {p[worst]:g}, which is not a probability. Check its "
                "formula, and check that the formula holds at this point. If you are using "
                "numerical_inversion, set domain= to the interval where the formula holds."
            )
        return np.clip(p, 0, 1)

    return checked


def require_rising(x: Floats, p: Floats) -> None:
    """Refuse the values ``p`` of a distribution function if they fall along the sorted ``x``."""
    falls = np.diff(p) < -1e-9
    if falls.any():
        i = falls.argmax()
        raise ValueError(
            f"cdf falls between {x[i]:g} and {x[i + 1]:g}, but a distribution function never "
            "decreases. Check whether you have given the density instead."
        )


def cumulative(logpdf: Curve, grid: Floats) -> tuple[Floats, float]:
    """Integrate a density over a grid by the midpoint rule.

    Return the proportion of the total mass that lies below each point of the grid, and the
    logarithm of the total mass.
    """
    midpoints = (grid[1:] + grid[:-1]) / 2
    log_heights = logpdf(midpoints)
    highest = log_heights.max()  # Dividing by the highest value keeps exp from overflowing.
    areas = np.exp(log_heights - highest) * np.diff(grid)
    mass_below = np.append(0, np.cumsum(areas))
    total = mass_below[-1]
    return mass_below / total, float(highest + np.log(total))
