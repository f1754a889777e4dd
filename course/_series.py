"""What the methods for dependent data ask of a series: that it varies, and does not drift."""

from typing import Any

import numpy as np

from course._inputs import Floats, as_series


def as_varying(x: Any, at_least: int = 2, name: str = "x") -> Floats:
    """Return a series that is not constant."""
    series = as_series(x, name, at_least)
    if series.min() == series.max():
        raise ValueError(
            f"All {series.size:,} values of {name} equal {series[0]:g}. A constant series shows "
            "nothing of its own randomness. Check which column you took, or make a longer run."
        )
    return series


def standardised(x: Floats) -> tuple[Floats, float, float]:
    """Return z, centre and unit with ``x = centre + unit * z``, so that no square overflows.

    z has mean 0, and lies between -2 and 2.
    """
    unit = float(x.max() / 2 - x.min() / 2) or 1.0
    z = (x - (middle := float(x.max() / 2 + x.min() / 2))) / unit
    z -= (shift := float(z.mean()))
    return z, middle + unit * shift, unit


def trend(x: Floats) -> str:
    """A sentence if the means of ten equal parts lie plainly along a slope, or else nothing.

    The slope must be five standard errors from 0. If the parts are long enough to be nearly
    independent, that happens by chance about once in a thousand series.
    """
    if x.size < 20:
        return ""
    z, centre, unit = standardised(x)
    means = z[x.size % 10 :].reshape(10, -1).mean(axis=1)
    time = np.arange(10) - 4.5
    slope = time @ means / (time @ time)
    scatter = np.sum((means - means.mean() - slope * time) ** 2) / 8
    if slope**2 * (time @ time) <= 25 * scatter + 1e-20:
        return ""
    first, last = centre + unit * means[[0, -1]]
    return (
        f"The series seems to have a trend: its first tenth averages {first:.6g}, and its last "
        f"{last:.6g}."
    )
