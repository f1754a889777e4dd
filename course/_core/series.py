"""Get a series ready for computation: check that it varies, and put it in safe units.

A float overflows near 1e308, so the square of 1e160 is infinite, and the square of 1e-170 is 0.
A sum of squares also loses its digits when the values are close together and far from zero. The
methods avoid both problems by working on a standardised copy of the series.
"""

from collections.abc import Callable
from typing import Any

from course._core.inputs import Floats, as_series

_LARGEST_SAFE = 1e150
_SHRINK = 2.0**600  # Dividing by a power of two causes no rounding.


def as_varying(x: Any, at_least: int = 2, name: str = "x") -> Floats:
    """Return a series that is not constant."""
    series = as_series(x, name, at_least)
    require_variation(series, name)
    return series


def require_variation(series: Floats, name: str = "x") -> None:
    """Refuse a series whose values are all equal."""
    if series.min() < series.max():
        return
    values = "values" if name == "x" else f"values of {name}"
    raise ValueError(
        f"All {series.size:,} {values} equal {series[0]:g}. A constant series shows "
        "nothing of its own randomness. Check the generator's seed and which column you took, "
        "or make a longer run."
    )


def standardised(x: Floats) -> tuple[Floats, float, float]:
    """Return ``z``, ``centre`` and ``unit``, such that ``x = centre + unit * z``.

    ``centre`` is the mean of ``x``, and ``unit`` is half of its range. So ``z`` has mean 0 and lies
    between -2 and 2, whatever the unit and the origin of ``x``.
    """
    # Halve first, because the sum or the difference of two very large floats can overflow.
    half_lowest = float(x.min()) / 2
    half_highest = float(x.max()) / 2
    middle = half_highest + half_lowest
    unit = half_highest - half_lowest
    if unit == 0:
        unit = 1.0

    z = x - middle
    z /= unit
    mean_of_z = float(z.mean())
    z -= mean_of_z
    return z, middle + unit * mean_of_z, unit


def safely(average: Callable[[Floats], Any], x: Floats) -> float:
    """Apply ``np.mean`` or ``np.median`` to ``x`` in such a way that no sum overflows."""
    if max(-x.min(), x.max()) < _LARGEST_SAFE:
        return float(average(x))
    return float(average(x / _SHRINK) * _SHRINK)
